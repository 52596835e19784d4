/* Several parts: adding, moving, turning, arranging, and settings for one. */
#include "flows.h"
#include "gui/view/handles.h"
#include "gui/view/view.h"
#include "support/files.h"
#include "support/prisms.h"

static const BuildRequest *request_of(Harness *harness) {
    return espalier_document_get_request(harness->document);
}

static const BuildResult *await_build(Harness *harness) {
    await_result(harness);
    return espalier_document_get_build_result(harness->document);
}

static Spot spot_on(Harness *harness, Handle handle, double share) {
    Spot spot;
    g_assert_true(handles_locate(espalier_view_get_viewport(find(harness->window, "view")), handle, share,
                                 &spot.x, &spot.y));
    return spot;
}

static void open_two_slabs(Harness *harness) {
    open_plain_slab(harness);
    click_label(find(harness->window, "switcher"), "Parts");
    click(find(harness->window, "duplicate_part"));
    const BuildResult *result = await_build(harness);
    g_assert_cmpuint(result->build.count, ==, 2);
    g_assert_cmpuint(build_result_count_faults(result), ==, 0);
    g_assert_true(result->jobs[0]->supports == result->jobs[1]->supports);
}

static void test_handles(Harness *harness) {
    open_two_slabs(harness);
    void *view = find(harness->window, "view");
    gtk_widget_activate_action(view, "view.look-from", "s", "top");
    WAIT_UNTIL(!navigation_is_moving(espalier_viewport_get_navigation(espalier_view_get_viewport(view))));
    Vec3 before = request_of(harness)->build.parts[1].offset_mm;
    drag(view, spot_on(harness, HANDLE_MOVE_X, 0.2), spot_on(harness, HANDLE_MOVE_X, 0.9),
         GDK_BUTTON_PRIMARY);
    Vec3 after = await_build(harness)->build.parts[1].offset_mm;
    g_assert_cmpfloat(after.x, >, before.x);
    g_assert_cmpfloat(after.y, ==, before.y);
    press_keys(view, "ctrl+z");
    g_assert_true(vec_equal(await_build(harness)->build.parts[1].offset_mm, before));

    drag(view, spot_on(harness, HANDLE_TURN_Z, 0.125), spot_on(harness, HANDLE_TURN_Z, 0.375),
         GDK_BUTTON_PRIMARY);
    Pose pose = edits_pose(await_build(harness)->build.parts[1].edits);
    g_assert_cmpfloat_with_epsilon(pose_turns_deg(&pose).z, 90, 1e-6);

    /* A drag on the other part selects it, and pushes it into this one. */
    Vec3 middle = box_centre(espalier_document_get_scene(harness->document)->part_bounds);
    drag(view, spot_of(harness, vec_sub(middle, before)),
         spot_of(harness, vec_mix(vec_sub(middle, before), middle, 0.6)), GDK_BUTTON_PRIMARY);
    g_assert_cmpuint(request_of(harness)->selected, ==, 0);
    g_assert_true(build_result_is_misplaced(await_build(harness), 0));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Not verified");
    click_label(find(harness->window, "findings"), "Arrange the Parts");
    g_assert_cmpuint(build_result_count_faults(await_build(harness)), ==, 0);
    press_keys(view, "ctrl+z");
    g_assert_true(build_result_is_misplaced(await_build(harness), 1));
}

static void test_own_settings(Harness *harness) {
    open_two_slabs(harness);
    g_autoptr(Supports) shared = supports_ref(await_build(harness)->jobs[0]->supports);
    click_label(find(harness->window, "switcher"), "Settings");
    click(find(harness->window, "scope"));
    type_setting(harness, "beam_diameter", "0.7");
    const BuildResult *result = await_build(harness);
    g_assert_true(result->jobs[0]->supports == shared);
    g_assert_cmpfloat(result->jobs[1]->summary.thickest_beam_mm, ==, 0.7);
    espalier_document_select(harness->document, 0);
    g_assert_cmpstr(gtk_editable_get_text(entry_of(harness, "beam_diameter")), ==, "0.5");

    act(harness, "win.delete-part", NULL);
    g_assert_cmpstr(await_build(harness)->build.parts[0].overrides, ==, "beam_diameter=0.7");
    act(harness, "win.undo", NULL);
    act(harness, "win.join-parts", NULL);
    g_assert_cmpuint(await_build(harness)->build.count, ==, 1);
    act(harness, "win.split-part", NULL);
    g_assert_cmpuint(await_build(harness)->build.count, ==, 2);
}

static const char *write_block(double length_mm) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){length_mm, 6, 2});
    return scratch_stl("block.stl", triangles);
}

static void test_add_and_reload(Harness *harness) {
    open_plain_slab(harness);
    g_autoptr(GFile) file = g_file_new_for_path(write_block(6));
    espalier_document_add(harness->document, file);
    g_assert_cmpuint(build_result_count_faults(await_build(harness)), ==, 0);
    g_assert_cmpuint(request_of(harness)->selected, ==, 1);
    act(harness, "win.turn", "z");
    write_block(9);
    act(harness, "win.reload", NULL);
    g_assert_cmpfloat(box_size(mesh_bounds(await_build(harness)->jobs[1]->placed)).y, ==, 9);

    espalier_document_export(harness->document, file, (Target){.output = OUTPUT_BOTH});
    assert_contains(message_of(harness), "block.stl is the file that the part came from");
}

void add_plate_flows(void) {
    harness_add("/plate/handles", test_handles);
    harness_add("/plate/own-settings", test_own_settings);
    harness_add("/plate/add-and-reload", test_add_and_reload);
}
