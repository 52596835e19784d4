/* Any turn of the main loop may close a dialog or replace a widget. So every function here that waits holds a
 * reference to its widget, and asks again after each wait whether the widget is still on show. */
#include "input.h"

#include <gdk/x11/gdkx.h>

#define DRAG_STEPS 4

/* Keeps a widget alive until the end of the block. */
#define HOLD(widget) G_GNUC_UNUSED g_autoptr(GObject) held = g_object_ref((void *)(widget))

static gboolean set_flag(void *flag) {
    *(bool *)flag = true;
    return G_SOURCE_REMOVE;
}

static void await_source(GSource *source, int priority) {
    bool has_fired = false;
    g_source_set_priority(source, priority);
    g_source_set_callback(source, set_flag, &has_fired, NULL);
    g_source_attach(source, NULL);
    g_source_unref(source);
    while (!has_fired)
        g_main_context_iteration(NULL, TRUE);
}

void let_time_pass(unsigned ms) {
    await_source(g_timeout_source_new(ms), G_PRIORITY_DEFAULT);
}

/* Lets GTK handle the events that the X server has sent. GDK holds them back until a frame that it has
 * begun is drawn. Waiting for an idle main loop would not do, since it may never be idle while a job runs. */
static void handle_events(void) {
    gdk_display_sync(gdk_display_get_default());
    for (int i = 0; i < 2; i++) {
        await_source(g_idle_source_new(), GDK_PRIORITY_REDRAW);
        await_source(g_idle_source_new(), G_PRIORITY_HIGH_IDLE);
    }
    for (int i = 0; i < 5 && g_main_context_iteration(NULL, FALSE); i++) {
    }
}

/* Layout and compressed motion events both wait for a frame. */
static void await_frame(GtkWidget *widget) {
    HOLD(widget);
    handle_events();
    if (!gtk_widget_get_mapped(widget))
        return;
    g_autoptr(GdkFrameClock) clock = g_object_ref(gtk_widget_get_frame_clock(widget));
    gint64 before = gdk_frame_clock_get_frame_counter(clock);
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    while (gtk_widget_get_mapped(widget) && gdk_frame_clock_get_frame_counter(clock) == before)
        g_main_context_iteration(NULL, TRUE);
}

G_GNUC_PRINTF(1, 2) static void xdotool(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *command = g_strconcat("xdotool ", words, NULL);
    g_auto(GStrv) argv = NULL;
    g_assert_true(g_shell_parse_argv(command, NULL, &argv, NULL));
    g_autoptr(GError) error = NULL;
    int status = 0;
    /* With these flags GLib need not fork, which is slow under the sanitizers. */
    if (g_spawn_sync(NULL, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_LEAVE_DESCRIPTORS_OPEN, NULL, NULL, NULL,
                     NULL, &status, &error))
        g_spawn_check_wait_status(status, &error);
    g_assert_no_error(error);
    handle_events();
}

static unsigned long xid_of(void *native) {
    return gdk_x11_surface_get_xid(gtk_native_get_surface(native));
}

static void await_shown(GtkWidget *widget) {
    HOLD(widget);
    while (!gtk_widget_get_mapped(widget) || gtk_widget_get_allocated_width(widget) == 0)
        g_main_context_iteration(NULL, TRUE);
    await_frame(widget);
}

static void assert_shown(GtkWidget *widget) {
    if (!gtk_widget_get_mapped(widget))
        g_error("The %s went away before the pointer got there", G_OBJECT_TYPE_NAME(widget));
}

static void scroll_to(GtkWidget *widget, Spot spot) {
    GtkWidget *port = gtk_widget_get_ancestor(widget, GTK_TYPE_VIEWPORT);
    if (!port || gtk_widget_get_native(port) != gtk_widget_get_native(widget))
        return;
    gtk_widget_translate_coordinates(widget, port, spot.x, spot.y, &spot.x, &spot.y);
    double height = gtk_widget_get_height(port);
    if (spot.y > 4 && spot.y < height - 4)
        return;
    GtkAdjustment *scroll = gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(port));
    gtk_adjustment_set_value(scroll, gtk_adjustment_get_value(scroll) + spot.y - height / 2);
    await_frame(widget);
}

static Spot in_native(GtkWidget *widget, Spot spot) {
    gtk_widget_translate_coordinates(widget, GTK_WIDGET(gtk_widget_get_native(widget)), spot.x, spot.y,
                                     &spot.x, &spot.y);
    return spot;
}

static void move_to(GtkWidget *widget, Spot spot) {
    HOLD(widget);
    assert_shown(widget);
    GtkNative *native = gtk_widget_get_native(widget);
    Spot border = {0};
    gtk_native_get_surface_transform(native, &border.x, &border.y);
    spot = in_native(widget, spot);
    int scale = gtk_widget_get_scale_factor(widget);
    xdotool("mousemove --window %lu %d %d", xid_of(native), (int)((spot.x + border.x) * scale),
            (int)((spot.y + border.y) * scale));
    await_frame(widget);
}

Spot middle_of(void *widget) {
    HOLD(widget);
    await_shown(widget);
    return (Spot){gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0};
}

void point_at(void *widget, Spot spot) {
    HOLD(widget);
    await_shown(widget);
    scroll_to(widget, spot);
    assert_shown(widget);
    Spot at = in_native(widget, spot);
    GtkWidget *top =
        gtk_widget_pick(GTK_WIDGET(gtk_widget_get_native(widget)), at.x, at.y, GTK_PICK_INSENSITIVE);
    if (!top ||
        (top != widget && !gtk_widget_is_ancestor(top, widget) && !gtk_widget_is_ancestor(widget, top)))
        g_error("The %s is out of sight or covered", G_OBJECT_TYPE_NAME(widget));
    /* GTK sends a press to where it last saw the pointer move. A mouse reports many moves, but a single
     * jump gets lost while a popup is going away. */
    move_to(widget, (Spot){spot.x + 1, spot.y});
    move_to(widget, spot);
}

void click_at(void *widget, Spot spot, int button) {
    point_at(widget, spot);
    xdotool("mousedown %d mouseup %d", button, button);
}

void click(void *widget) {
    HOLD(widget);
    click_at(widget, middle_of(widget), GDK_BUTTON_PRIMARY);
}

void press_button(int button) {
    xdotool("mousedown %d", button);
}

void release_button(int button) {
    xdotool("mouseup %d", button);
}

void drag(void *widget, Spot from, Spot to, int button) {
    HOLD(widget);
    point_at(widget, from);
    press_button(button);
    for (int i = 1; i <= DRAG_STEPS; i++)
        move_to(widget,
                (Spot){from.x + (to.x - from.x) * i / DRAG_STEPS, from.y + (to.y - from.y) * i / DRAG_STEPS});
    release_button(button);
}

void turn_wheel(int notches_down) {
    xdotool("click --delay 1 --repeat %d %d", ABS(notches_down), notches_down > 0 ? 5 : 4);
}

/* Focuses the widget's window, since there is no window manager to do it. Returns false if the window has
 * closed meanwhile: keys that were sent then would reach some other window. */
static bool give_keyboard(void *widget) {
    g_autoptr(GtkWidget) root = g_object_ref(GTK_WIDGET(gtk_widget_get_root(widget)));
    await_shown(root);
    if (gtk_widget_get_mapped(root) && !gtk_window_is_active(GTK_WINDOW(root)))
        xdotool("windowfocus %lu", xid_of(root));
    return gtk_widget_get_mapped(root);
}

bool press_keys_unless_closed(void *widget, const char *keys) {
    if (!give_keyboard(widget))
        return false;
    xdotool("key --delay 1 %s", keys);
    return true;
}

void press_keys(void *widget, const char *keys) {
    g_assert_true(press_keys_unless_closed(widget, keys));
}

void hold_key(void *widget, const char *key) {
    g_assert_true(give_keyboard(widget));
    xdotool("keydown %s", key);
}

void release_key(void *widget, const char *key) {
    g_assert_true(give_keyboard(widget));
    xdotool("keyup %s", key);
}

void type_text(void *widget, const char *text) {
    g_autofree char *quoted = g_shell_quote(text);
    g_assert_true(give_keyboard(widget));
    xdotool("type --delay 1 -- %s", quoted);
}

void fill_in(void *entry, const char *text) {
    HOLD(entry);
    click(entry);
    press_keys(entry, "ctrl+a");
    type_text(entry, text);
    press_keys(entry, "Return");
}

static GtkWidget *shown_label(GtkWidget *widget, const char *text) {
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    GtkWidget *found =
        GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), text) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = shown_label(child, text);
    return found;
}

void *labelled(void *ancestor, const char *text) {
    HOLD(ancestor);
    g_test_message("Waiting for the label \"%s\"", text);
    while (!shown_label(ancestor, text))
        g_main_context_iteration(NULL, TRUE);
    return shown_label(ancestor, text);
}

void *dialog_of(void *window) {
    GListModel *windows = gtk_window_get_toplevels();
    for (;; g_main_context_iteration(NULL, TRUE))
        for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
            g_autoptr(GtkWindow) other = g_list_model_get_item(windows, i);
            if (gtk_window_get_transient_for(other) == window && gtk_widget_get_mapped(GTK_WIDGET(other)))
                return other; /* GTK keeps it */
        }
}
