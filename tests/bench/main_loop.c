/* Opens a part in the real window, lets it run, and runs it again at another lift. Prints, as JSON, how long
 * the main loop was held by anything but drawing, and what a frame then costs at rest and in a drag. */
#include "gui/application.h"
#include "gui/view/viewport.h"

#include <stdio.h>
#include <time.h>

#define FRAMES_TIMED 5

typedef struct {
    double wall_ms, cpu_ms;
} Span;

/* This is global because a GPollFunc takes no user data. */
static struct { Span woke, layout_ended, drawing, longest; } watch;

static double clock_ms(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

static Span now(void) {
    return (Span){clock_ms(CLOCK_MONOTONIC), clock_ms(CLOCK_THREAD_CPUTIME_ID)};
}

static Span minus(Span a, Span b) {
    return (Span){a.wall_ms - b.wall_ms, a.cpu_ms - b.cpu_ms};
}

/* The main loop is blocked for all the time between two polls. */
static int timed_poll(GPollFD *descriptors, guint count, int timeout_ms) {
    Span held = minus(minus(now(), watch.woke), watch.drawing);
    watch.longest = (Span){MAX(watch.longest.wall_ms, held.wall_ms), MAX(watch.longest.cpu_ms, held.cpu_ms)};
    int ready = g_poll(descriptors, count, timeout_ms);
    watch.drawing = (Span){0};
    watch.woke = now();
    return ready;
}

static void before_drawing(void) {
    watch.layout_ended = now();
}

static void after_drawing(void) {
    watch.drawing = minus(now(), watch.layout_ended);
}

static void await_frame(GdkFrameClock *clock) {
    gint64 before = gdk_frame_clock_get_frame_counter(clock);
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
    while (gdk_frame_clock_get_frame_counter(clock) == before)
        g_main_context_iteration(NULL, TRUE);
}

static bool await_result(EspalierDocument *document, GdkFrameClock *clock) {
    State state;
    while ((state = espalier_document_get_status(document).state) == STATE_READING || state == STATE_RUNNING)
        g_main_context_iteration(NULL, TRUE);
    await_frame(clock);
    g_main_context_iteration(NULL, FALSE);
    return state == STATE_DONE;
}

static EspalierViewport *viewport_in(GtkWidget *widget) {
    EspalierViewport *found = ESPALIER_IS_VIEWPORT(widget) ? ESPALIER_VIEWPORT(widget) : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = viewport_in(child);
    return found;
}

static void print_frames(const char *name, EspalierViewport *viewport, GdkFrameClock *clock, Drag drag) {
    espalier_viewport_get_navigation(viewport)->drag = drag;
    double least_ms = INFINITY;
    for (int i = 0; i < FRAMES_TIMED; i++) {
        gtk_gl_area_queue_render(GTK_GL_AREA(viewport));
        await_frame(clock);
        least_ms = MIN(least_ms, watch.drawing.wall_ms);
    }
    printf(", \"%s_ms\": %ld, \"%s_triangles\": %zu", name, lround(least_ms), name,
           espalier_viewport_get_stats(viewport).triangles);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("Usage: main-loop PART\n", stderr);
        return 2;
    }
    g_autoptr(GApplication) application = G_APPLICATION(espalier_application_new());
    g_application_set_flags(application, G_APPLICATION_NON_UNIQUE | G_APPLICATION_HANDLES_OPEN);
    g_application_register(application, NULL, NULL);
    EspalierDocument *document = espalier_application_get_document(ESPALIER_APPLICATION(application));
    espalier_document_load_preset(document, "lpbf");
    GtkWidget *window = GTK_WIDGET(gtk_application_get_active_window(GTK_APPLICATION(application)));
    GdkFrameClock *clock = gtk_widget_get_frame_clock(window);
    const char *const earlier_phases[] = {"before-paint", "update", "layout"};
    for (size_t i = 0; i < G_N_ELEMENTS(earlier_phases); i++)
        g_signal_connect_after(clock, earlier_phases[i], before_drawing, NULL);
    g_signal_connect_after(clock, "paint", after_drawing, NULL);
    while (gdk_frame_clock_get_frame_counter(clock) < 3)
        await_frame(clock);

    watch.woke = now();
    watch.drawing = (Span){0};
    g_main_context_set_poll_func(NULL, timed_poll);
    g_action_group_activate_action(G_ACTION_GROUP(application), "open", g_variant_new_string(argv[1]));
    bool done = await_result(document, clock);
    Span opening = watch.longest;
    watch.longest = (Span){0};
    espalier_document_set_value(document, settings_find("lift"), 4);
    if (!done || !await_result(document, clock)) {
        fprintf(stderr, "%s gave no result.\n", argv[1]);
        return 1;
    }
    /* Only whole numbers are printed, since GTK has switched the locale on. */
    printf("{\"open_ms\": %ld, \"open_cpu_ms\": %ld, \"rerun_ms\": %ld, \"rerun_cpu_ms\": %ld",
           lround(opening.wall_ms), lround(opening.cpu_ms), lround(watch.longest.wall_ms),
           lround(watch.longest.cpu_ms));
    print_frames("still", viewport_in(window), clock, DRAG_NONE);
    print_frames("drag", viewport_in(window), clock, DRAG_ORBITS);
    puts("}");
    gtk_window_destroy(GTK_WINDOW(window));
    return 0;
}
