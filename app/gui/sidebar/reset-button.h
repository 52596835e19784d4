/* The reset button. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* The small arrow that resets a value, which other kinds of row use too. It keeps its room while there is
 * nothing to reset. */
GtkWidget *reset_button_new(const char *label);
void reset_button_update(GtkWidget *button, bool differs, const char *standard_text);
