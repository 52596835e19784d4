/* Real pointer and key events, sent through the X server by xdotool. Each function returns once GTK has
 * handled them. A widget is scrolled into view first, and the test fails if it is covered or goes away.
 *
 * These functions run the main loop. To use a dialog or a short-lived widget after one of them, hold a
 * reference to it. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* A place within a widget, in the widget's own coordinates. */
typedef struct {
    double x, y;
} Spot;

Spot middle_of(void *widget);

void point_at(void *widget, Spot spot);
void click(void *widget);
void click_at(void *widget, Spot spot, int button);
void drag(void *widget, Spot from, Spot to, int button);
void press_button(int button);
void release_button(int button);
void turn_wheel(int notches_down);

/* These go to the window or dialog that `widget` is in. Keys are named as in "ctrl+shift+z" or "Return". */
void press_keys(void *widget, const char *keys);
void hold_key(void *widget, const char *key);
void release_key(void *widget, const char *key);
void type_text(void *widget, const char *text);

/* For a dialog that may be about to close. Returns false, and sends nothing, if it closes first. */
bool press_keys_unless_closed(void *widget, const char *keys);

/* Clicks an entry, replaces its text and presses Enter. */
void fill_in(void *entry, const char *text);

/* Waits until a label with this text is on show under `ancestor`, menus included, and returns it. */
void *labelled(void *ancestor, const char *text);

/* Waits until a window that is transient for this one is on show. */
void *dialog_of(void *window);

/* Use this only between attempts, where GTK gives no sign that it is ready. */
void let_time_pass(unsigned ms);
