/* What is shown, in which colours, and where it is cut. */
#include "cases.h"

static void choose_display(Harness *harness, const char *label) {
    GtkWidget *button = find(harness->window, "display_button");
    click(button);
    click(labelled(button, label));
    press_keys(button, "Escape");
    WAIT_UNTIL(!gtk_widget_get_visible(GTK_WIDGET(gtk_menu_button_get_popover(GTK_MENU_BUTTON(button)))));
    /* GTK learns that the pointer is back in the window only from a motion. */
    hover(harness, (Spot){15, 15});
}

static void test_toggles(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "lift=6");
    GtkWidget *window = harness->window;
    Picture all = picture_take(harness);
    g_assert_cmpuint(MIN(MIN(all.part, all.overhang), all.support), >, 1000);
    g_assert_true(says(harness, "legend", "Supports"));

    choose_display(harness, "Supports");
    Picture bare = picture_take(harness);
    g_assert_cmpuint(bare.support, ==, 0);
    g_assert_cmpuint(bare.contact, >, 200);
    g_assert_false(says(harness, "legend", "Supports"));

    press_keys(window, "t p");
    Picture overhangs = picture_take(harness);
    g_assert_cmpuint(overhangs.contact, ==, 0);
    g_assert_cmpuint(overhangs.part, <, all.part / 4);
    g_assert_cmpuint(overhangs.overhang, >, bare.overhang);

    press_keys(window, "o l");
    Picture lattice = picture_take(harness);
    g_assert_cmpuint(lattice.overhang + all.lattice, ==, 0);
    g_assert_cmpuint(lattice.lattice, >, 500);

    press_keys(window, "l o p t s");
    g_assert_cmpuint(picture_take(harness).hash, ==, all.hash);

    press_keys(window, "1");
    g_assert_cmpuint(picture_take(harness).support, ==, 0);
    press_keys(window, "o t");
    click(find(window, "see_through_button"));
    g_assert_true(options_of(harness)->see_through);
    g_assert_cmpuint(picture_take(harness).support, >, 1000);
}

static SceneHit hit_of(Harness *harness, Vec3 at) {
    Spot spot = spot_of(harness, at);
    return espalier_viewport_hit_test(viewport_of(harness), spot.x, spot.y);
}

static void cut_a_cavity_open(Harness *harness, GdkGLAPI api) {
    picture_choose_api(harness, api);
    open_with(harness, specimen_cavity("cavity.stl"), "lift=0");
    GtkWidget *window = harness->window;
    press_keys(window, "3 k s t");
    g_assert_cmpuint(picture_take(harness).cut, <, 100);
    click(find(window, "section_button"));
    g_assert_cmpint(options_of(harness)->section.axis, ==, 1);
    g_assert_cmpint(hit_of(harness, (Vec3){1, 5, 5}).kind, ==, HIT_CUT);
    g_assert_cmpfloat_with_epsilon(hit_of(harness, (Vec3){5, 5, 5}).at.y, 8, 1e-6);

    /* The cavity takes 36% of the square. */
    double square_px = squared(spot_of(harness, (Vec3){10, 0, 0}).x - spot_of(harness, (Vec3){0, 0, 0}).x);
    g_assert_cmpfloat_with_epsilon(picture_take(harness).cut, 0.64 * square_px, 0.02 * square_px);
}

static void test_section(Harness *harness) {
    cut_a_cavity_open(harness, GDK_GL_API_GL);
    GtkWidget *window = harness->window;
    unsigned through_cavity = picture_take(harness).cut;
    fill_in(find(window, "section_entry"), "1");
    g_assert_cmpfloat(options_of(harness)->section.position_mm, ==, 1);
    g_assert_cmpfloat(camera_of(harness)->pitch_rad, ==,
                      0); /* the entry took the "1", which otherwise selects the top view */
    g_assert_cmpuint(picture_take(harness).cut, >, through_cavity * 3 / 2);

    GtkWidget *slider = find(window, "section_slider");
    click(slider);
    g_assert_cmpfloat_with_epsilon(options_of(harness)->section.position_mm, 5, 1);
    click(find(window, "flip_button"));
    g_assert_cmpfloat_with_epsilon(hit_of(harness, (Vec3){5, 5, 5}).at.y, 0, 1e-6);

    press_keys(window, "1");
    click(find(window, "cut_z"));
    Spot middle = spot_of(harness, (Vec3){5, 5, 5});
    Pick floor;
    g_assert_true(espalier_view_pick(find(window, "view"), middle.x, middle.y, &floor));
    g_assert_cmpfloat_with_epsilon(floor.at.z, 2, 1e-6);
    press_keys(window, "c");
    g_assert_false(gtk_widget_get_mapped(slider));
    g_assert_cmpfloat_with_epsilon(hit_of(harness, (Vec3){5, 5, 5}).at.z, 10, 1e-6);
}

static void test_section_on_gles(Harness *harness) {
    cut_a_cavity_open(harness, GDK_GL_API_GLES);
}

static void test_colourings(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 6), "lift=8 max_slenderness=12");
    Picture plain = picture_take(harness);
    g_assert_true(says(harness, "legend", "45°"));
    g_assert_cmpuint(plain.fault, ==, 0);

    choose_display(harness, "By distance to a hold");
    WAIT_UNTIL(says(harness, "legend", "Distance to the nearest hold"));
    g_assert_true(says(harness, "legend", "0.5 mm"));
    g_assert_cmpuint(picture_take(harness).hash, !=, plain.hash);
    press_keys(harness->window, "d");
    g_assert_cmpuint(picture_take(harness).hash, ==, plain.hash);

    choose_display(harness, "By slenderness");
    g_assert_true(says(harness, "legend", "Slenderness, estimated"));
    g_assert_true(says(harness, "legend", "Over the limit"));
    g_assert_cmpuint(picture_take(harness).fault, >, 200);

    espalier_document_set_value(harness->document, settings_find("method"), METHOD_COLUMN);
    const Supports *supports = await_result(harness)->supports;
    g_assert_cmpuint(supports_count_columns(supports), >, 0);
    g_assert_true(says(harness, "legend", "Columns"));
    g_assert_false(says(harness, "legend", "Slenderness"));
    hover(harness, spot_of(harness, vec_step(supports->solids.items[0].foot, VEC_UP, 1)));
    g_assert_true(says(harness, "readout", "Stands on the plate"));
}

void add_looking_cases(void) {
    harness_add("/view/toggles", test_toggles);
    harness_add("/view/section-gl", test_section);
    harness_add("/view/section-gles", test_section_on_gles);
    harness_add("/view/colourings", test_colourings);
}
