/* The pose, the paint and single contacts. */
#include "flows.h"
#include "geometry/solid.h"
#include "gui/sidebar/angles.h"

static Edits *edits_of(Harness *harness) {
    return espalier_document_get_edits(harness->document);
}

static void assert_size(Harness *harness, Vec3 size) {
    g_assert_cmpfloat(vec_distance(box_size(mesh_bounds(await_result(harness)->placed)), size), <, 1e-3);
}

static void click_part(Harness *harness, Vec3 at) {
    click_at(find(harness->window, "view"), spot_of(harness, at), GDK_BUTTON_PRIMARY);
}

static void drag_on_part(Harness *harness, Vec3 from, Vec3 to) {
    drag(find(harness->window, "view"), spot_of(harness, from), spot_of(harness, to), GDK_BUTTON_PRIMARY);
}

static size_t contacts_near(Harness *harness, Vec3 at, double radius_mm) {
    const Contacts *contacts = await_result(harness)->contacts;
    size_t count = 0;
    for (size_t i = 0; i < contacts->count; i++)
        count +=
            !contact_is_absent(&contacts->items[i]) && vec_distance(contacts->items[i].at, at) < radius_mm;
    return count;
}

static Paint paint_at(Harness *harness, Vec3 at) {
    const Solid *solid = await_result(harness)->solid;
    Hit hit;
    g_assert_true(solid_nearest(solid, at, 0.01, &hit));
    return solid_paint(solid, hit.face);
}

static void test_angles(void) {
    for (int i = 0; i < 8 * 8 * 8; i++) {
        const int eighths[] = {i % 8, i / 8 % 8, i / 64};
        Pose pose = angles_pose((Angles){{45.0 * eighths[0] + 1, 45.0 * eighths[1], 45.0 * eighths[2]}}, 1);
        Pose again = angles_pose(angles_of(&pose), 1);
        for (int row = 0; row < 3; row++)
            g_assert_cmpfloat(vec_distance(pose.rows[row], again.rows[row]), <, 1e-9);
    }
}

static void test_placing(Harness *harness) {
    open_plain_slab(harness);
    click_label(harness->window, "Place");
    click(find(harness->window, "turn_x"));
    assert_size(harness, (Vec3){12, 2, 12});
    g_assert_cmpstr(gtk_editable_get_text(entry_of(harness, "about_x")), ==, "90");
    fill_in(entry_of(harness, "about_z"), "90");
    fill_in(entry_of(harness, "scale"), "50");
    assert_size(harness, (Vec3){1, 6, 6});
    fill_in(find(find(find(harness->window, "place_slot"), "lift"), "entry"), "1");
    g_assert_cmpfloat(mesh_bounds(await_result(harness)->placed).low.z, ==, 1);
    labelled(harness->window, "1.0 × 6.0 × 6.0 mm · 12 triangles");

    /* Seen from the right, the broad face fills the view. */
    click(find(harness->window, "lay"));
    press_keys(harness->window, "6 z");
    click_part(harness, (Vec3){6.5, 7, 3});
    assert_size(harness, (Vec3){6, 6, 1});
    g_assert_false(gtk_toggle_button_get_active(find(harness->window, "lay")));
    press_keys(harness->window, "ctrl+z");
    assert_size(harness, (Vec3){1, 6, 6});
    click(find(harness->window, "reset_pose"));
    assert_size(harness, (Vec3){12, 12, 2});
}

static void test_brush(Harness *harness) {
    const Vec3 middle = {6, 6, 3};
    open_plain_slab(harness);
    g_assert_cmpuint(contacts_near(harness, middle, 2.4), >, 0);
    press_keys(harness->window, "alt+3");
    click_label(harness->window, "No supports here");
    fill_in(entry_of(harness, "radius"), "2.4");
    point_at(find(harness->window, "view"), spot_of(harness, middle));
    hold_key(harness->window, "ctrl");
    turn_wheel(-1);
    release_key(harness->window, "ctrl");
    g_assert_cmpstr(gtk_editable_get_text(entry_of(harness, "radius")), ==, "3");

    drag_on_part(harness, (Vec3){1, 6, 3}, (Vec3){11, 6, 3});
    for (int x = 1; x <= 11; x++)
        g_assert_cmpint(paint_at(harness, (Vec3){x, 8.3, 3}), ==, PAINT_NO_SUPPORT);
    g_assert_cmpint(paint_at(harness, (Vec3){6, 10, 3}), ==, PAINT_NONE);
    g_assert_cmpint(paint_at(harness, (Vec3){6, 6, 5}), ==, PAINT_NONE);
    g_assert_cmpuint(contacts_near(harness, middle, 2.4), ==, 0);
    g_assert_true(job_verified(await_result(harness)));
    g_assert_cmpfloat(await_result(harness)->verdict->blocked_mm2, >, 0);

    press_keys(harness->window, "bracketleft");
    g_assert_cmpstr(gtk_editable_get_text(entry_of(harness, "radius")), ==, "2.4");
    hold_key(harness->window, "shift");
    click_part(harness, middle);
    release_key(harness->window, "shift");
    g_assert_cmpint(paint_at(harness, middle), ==, PAINT_NONE);
    press_keys(harness->window, "ctrl+z");
    g_assert_cmpint(paint_at(harness, middle), ==, PAINT_NO_SUPPORT);
    press_keys(harness->window, "ctrl+z");
    g_assert_null(await_result(harness)->painted);

    /* With the tool put down, the same drag only turns the view. */
    press_keys(harness->window, "Escape");
    drag_on_part(harness, middle, (Vec3){8, 6, 3});
    g_assert_false(status_of(harness).can_undo);
}

static void test_fill(Harness *harness) {
    size_t before = open_plain_slab(harness)->summary.contacts;
    click_label(harness->window, "Paint");
    click_label(harness->window, "Fill");
    press_keys(harness->window, "3");
    click_part(harness, (Vec3){6, 0, 4});
    g_assert_cmpint(paint_at(harness, (Vec3){0.5, 0, 4.8}), ==, PAINT_SUPPORT);
    g_assert_cmpint(paint_at(harness, (Vec3){6, 1, 3}), ==, PAINT_NONE);
    g_assert_cmpuint(await_result(harness)->summary.contacts, >, before);

    click_label(harness->window, "No feet here");
    fill_in(entry_of(harness, "crease"), "90");
    click_part(harness, (Vec3){6, 0, 4});
    g_assert_cmpint(paint_at(harness, (Vec3){6, 6, 5}), ==, PAINT_NO_FEET);
    click(find(harness->window, "clear_paint"));
    g_assert_null(await_result(harness)->painted);
}

static void test_contacts(Harness *harness) {
    size_t automatic = open_plain_slab(harness)->contacts->count;
    press_keys(harness->window, "alt+4");
    Vec3 added = free_place(harness);
    click_part(harness, added);
    labelled(harness->window, "Contacts: 1 added, 0 deleted");
    g_assert_cmpuint(await_result(harness)->summary.contacts, ==, automatic + 1);
    g_assert_cmpuint(contacts_near(harness, added, 0.15), ==, 1);
    g_assert_true(job_verified(await_result(harness)));

    Vec3 moved = free_place(harness);
    drag_on_part(harness, added, moved);
    g_assert_cmpuint(contacts_near(harness, added, 0.5), ==, 0);
    g_assert_cmpuint(contacts_near(harness, moved, 0.15), ==, 1);
    hold_key(harness->window, "shift");
    click_part(harness, moved);
    release_key(harness->window, "shift");
    g_assert_cmpuint(contacts_near(harness, moved, 0.5), ==, 0);

    click_label(harness->window, "Delete");
    const Node *tip = await_result(harness)->supports->nodes.items;
    while (tip->kind != NODE_TIP)
        tip++;
    Vec3 deleted = await_result(harness)->contacts->items[tip->contact].at;
    click_part(harness, tip->at);
    g_assert_cmpuint(contacts_near(harness, deleted, 0.3), ==, 0);
    g_assert_false(job_verified(await_result(harness)));
    press_keys(harness->window, "ctrl+z");
    g_assert_true(job_verified(await_result(harness)));

    click_label(harness->window, "Add or Move");
    press_keys(harness->window, "1");
    click_part(harness, (Vec3){6, 6, 5});
    labelled(harness->window, "No support can reach a face that points up");
    g_assert_false(edits_change_contacts(edits_of(harness)));

    press_keys(harness->window, "ctrl+shift+z");
    labelled(harness->window, "Contacts: 0 added, 1 deleted");
    act(harness, "win.turn", "z");
    labelled(harness->window, "The new pose has automatic contacts");
    press_keys(harness->window, "ctrl+z");
    click_label(harness->window, "Use Automatic");
    g_assert_false(edits_change_contacts(edits_of(harness)));
    g_assert_cmpuint(await_result(harness)->contacts->count, ==, automatic);
}

void add_editing_flows(void) {
    g_test_add_func("/editing/angles", test_angles);
    harness_add("/editing/placing", test_placing);
    harness_add("/editing/brush", test_brush);
    harness_add("/editing/fill", test_fill);
    harness_add("/editing/contacts", test_contacts);
}
