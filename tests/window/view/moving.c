/* The camera, and what a frame costs. */
#include "cases.h"

static void assert_looks_from(Harness *harness, Vec3 direction) {
    g_assert_cmpfloat(vec_distance(camera_axes(camera_of(harness)).back, direction), <, 1e-9);
}

static double apart(Spot a, Spot b) {
    return hypot(a.x - b.x, a.y - b.y);
}

static void test_standard_views(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "");
    GtkWidget *window = harness->window;
    const char *const keys[] = {"1", "2", "3", "4", "5", "6"};
    const Vec3 directions[] = {{0, 0, 1}, {0, 0, -1}, {0, -1, 0}, {0, 1, 0}, {-1, 0, 0}, {1, 0, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        press_keys(window, keys[i]);
        assert_looks_from(harness, directions[i]);
    }
    click(find(window, "views_button"));
    click(labelled(window, "Top"));
    assert_looks_from(harness, VEC_UP);
    Picture top = picture_take(harness);
    g_assert_cmpuint(top.overhang, <, top.part / 100);

    /* The Z knob now faces the eye, so a click on it gives the view from underneath. */
    click(find(window, "compass"));
    assert_looks_from(harness, VEC_DOWN);
    g_assert_cmpuint(picture_take(harness).overhang, >, top.part / 4);

    const Vec3 near = {0, 0, 3}, far = {0, 0, 5};
    g_assert_cmpfloat(apart(spot_of(harness, near), spot_of(harness, far)), >, 5);
    press_keys(window, "k");
    g_assert_cmpfloat(apart(spot_of(harness, near), spot_of(harness, far)), <, 1e-6);
    g_assert_cmpuint(picture_take(harness).overhang, >, top.part / 4);
}

static void test_pointer_keeps_its_grip(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "");
    GtkWidget *viewport = GTK_WIDGET(viewport_of(harness));
    press_keys(viewport, "0");
    guint fitted = picture_take(harness).hash;
    const Vec3 held = {6.5, 1.5, 5}, other = {1, 7, 5};
    Spot from = spot_of(harness, held), other_from = spot_of(harness, other);

    drag(viewport, from, (Spot){from.x - 70, from.y + 20}, GDK_BUTTON_PRIMARY);
    g_assert_cmpfloat(apart(spot_of(harness, held), from), <, 2);
    g_assert_cmpfloat(apart(spot_of(harness, other), other_from), >, 30);

    Spot to = {from.x - 60, from.y - 40};
    drag(viewport, from, to, GDK_BUTTON_SECONDARY);
    g_assert_cmpfloat(apart(spot_of(harness, held), to), <, 3);

    double before = apart(spot_of(harness, held), spot_of(harness, other));
    turn_wheel(-3);
    g_assert_cmpfloat(apart(spot_of(harness, held), to), <, 5);
    g_assert_cmpfloat(apart(spot_of(harness, held), spot_of(harness, other)), >, 1.4 * before);

    press_keys(viewport, "0 minus minus");
    g_assert_cmpuint(picture_take(harness).hash, !=, fitted);
    click(find(harness->window, "fit_button"));
    g_assert_cmpuint(picture_take(harness).hash, ==, fitted);
    double pitch_rad = camera_of(harness)->pitch_rad;
    click_at(viewport, (Spot){20, 20}, GDK_BUTTON_PRIMARY);
    press_keys(viewport, "Up");
    g_assert_cmpfloat(camera_of(harness)->pitch_rad, <, pitch_rad);
}

static void test_frames_are_spared(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "");
    EspalierViewport *viewport = viewport_of(harness);
    FrameStats still = settled(harness);
    Spot spot = spot_of(harness, (Vec3){4, 0, 4});
    hover(harness, spot);
    g_assert_true(says(harness, "readout", "Wall"));
    g_assert_cmpuint(settled(harness).frames, ==, still.frames);

    press_button(GDK_BUTTON_PRIMARY);
    point_at(viewport, (Spot){spot.x + 30, spot.y});
    middle_of(viewport);
    FrameStats dragging = espalier_viewport_get_stats(viewport);
    g_assert_cmpuint(dragging.frames, >, still.frames);
    g_assert_cmpuint(dragging.triangles, <, still.triangles / 4);
    release_button(GDK_BUTTON_PRIMARY);
    g_assert_cmpuint(settled(harness).triangles, ==, still.triangles);
}

typedef struct {
    EspalierView *view;
    Edits *edits;
    unsigned releases;
} Brush;

static bool paint_at(Pointer pointer, void *data) {
    Brush *brush = data;
    Pick pick;
    if (!espalier_view_pick(brush->view, pointer.x_pt, pointer.y_pt, &pick))
        return false;
    Stroke stroke = {PAINT_SUPPORT, pick.face, .at = placement_to_part(&pick.placement, pick.at), .radius = 1,
                     .toward_eye = pick.toward_eye};
    g_autoptr(Edits) before = brush->edits;
    brush->edits = edits_with_strokes(before, &stroke, 1);
    espalier_view_show_edits(brush->view, brush->edits);
    return true;
}

static void paint_on(Pointer pointer, void *brush) {
    paint_at(pointer, brush);
}

static void lift(Pointer pointer G_GNUC_UNUSED, void *brush) {
    ((Brush *)brush)->releases++;
}

static void test_tool_takes_the_primary_button(Harness *harness) {
    const Job *job = open_with(harness, specimen_slab("slab.stl", 8), "");
    Brush brush = {.view = find(harness->window, "view")};
    espalier_view_set_tool(brush.view, &(ViewTool){paint_at, paint_on, lift, .data = &brush});
    press_keys(brush.view, "1");
    Spot from = spot_of(harness, (Vec3){2, 4, 5}), to = spot_of(harness, (Vec3){6, 4, 5});
    drag(viewport_of(harness), from, to, GDK_BUTTON_PRIMARY);
    assert_looks_from(harness, VEC_UP);
    g_assert_cmpuint(brush.releases, ==, 1);

    /* The paint is drawn although no job has run. It is green, so its pixels are counted as lattice. */
    double disc_px = M_PI * squared(apart(from, to) / 4), stroke_px = disc_px * (1 + 8 / M_PI);
    g_assert_cmpfloat_with_epsilon(picture_take(harness).lattice, stroke_px, stroke_px / 10);
    g_assert_true(espalier_document_get_result(harness->document) == job);

    drag(viewport_of(harness), from, to, GDK_BUTTON_MIDDLE);
    g_assert_cmpfloat(apart(spot_of(harness, (Vec3){2, 4, 5}), to), <, 3);
    drag(viewport_of(harness), (Spot){20, 100}, (Spot){20, 20}, GDK_BUTTON_PRIMARY);
    g_assert_cmpfloat(camera_of(harness)->pitch_rad, <, radians(60));
    g_assert_cmpuint(brush.releases, ==, 1);

    espalier_view_show_edits(brush.view, NULL);
    g_assert_cmpuint(picture_take(harness).lattice, ==, 0);
    espalier_view_set_tool(brush.view, NULL);
    edits_unref(brush.edits);
}

void add_moving_cases(void) {
    harness_add("/view/standard-views", test_standard_views);
    harness_add("/view/grip", test_pointer_keeps_its_grip);
    harness_add("/view/frames", test_frames_are_spared);
    harness_add("/view/tool", test_tool_takes_the_primary_button);
}
