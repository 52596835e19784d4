/* Other screens and drivers. meson.build gives each case its environment. */
#include "cases.h"

static void test_hidpi(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "");
    GtkWidget *viewport = GTK_WIDGET(viewport_of(harness));
    if (gtk_widget_get_scale_factor(viewport) == 1) {
        g_test_skip("It needs GDK_SCALE=2");
        return;
    }
    g_assert_cmpint(settled(harness).width_px, ==, 2L * gtk_widget_get_width(viewport));
    hover(harness, spot_of(harness, (Vec3){4, 0, 4.5}));
    g_assert_true(says(harness, "readout", "Wall\n90.0° from the horizontal\n4."));
}

static void test_without_opengl(Harness *harness) {
    const Job *job = open_with(harness, specimen_slab("slab.stl", 4), "");
    if (!g_getenv("GDK_DEBUG") && !g_getenv("GDK_DISABLE") && !g_getenv("MESA_GL_VERSION_OVERRIDE")) {
        g_test_skip("It needs OpenGL to be switched off");
        return;
    }
    g_assert_true(says(harness, "view", "No 3D View"));
    g_assert_true(says(harness, "view", "OpenGL 3.3"));
    g_assert_false(gtk_widget_get_mapped(find(harness->window, "fit_button")));
    press_keys(harness->window, "c x d n 1");
    g_assert_false(gtk_widget_get_mapped(find(harness->window, "section_bar")));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Verified");
    g_assert_cmpuint(stl_triangle_count(export_as(harness, "out.stl", OUTPUT_SUPPORTS)), ==,
                     job->supports->mesh->face_count);
}

void add_machine_cases(void) {
    harness_add("/hidpi", test_hidpi);
    harness_add("/no-gl", test_without_opengl);
}
