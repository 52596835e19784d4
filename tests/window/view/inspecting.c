/* Readouts, findings and figures. */
#include "cases.h"
#include "support/solids.h"

static size_t count_tips_above(const Supports *supports, int32_t node) {
    size_t count = supports->nodes.items[node].kind == NODE_TIP;
    for (size_t i = 0; i < supports->beams.count; i++)
        if (supports->beams.items[i].bottom == node)
            count += count_tips_above(supports, supports->beams.items[i].top);
    return count;
}

static void test_readouts(Harness *harness) {
    g_autoptr(GArray) triangles = triangles_new();
    add_prism(triangles, (Vec3[]){{0, 0, 0}, {0, 0, 4}, {4 * sqrt(3), 0, 4}}, 3, (Vec3){0, 3, 0});
    const Job *job = open_with(harness, scratch_stl("wedge.stl", triangles), "lift=6");
    EspalierViewport *viewport = viewport_of(harness);

    /* Find a beam that stands on the plate and that no other beam hides. */
    const Supports *supports = job->supports;
    Spot on_trunk = {0};
    size_t carried = 0;
    double length_mm = 0;
    for (size_t i = 0; i < supports->beams.count && carried < 2; i++) {
        const Beam *trunk = &supports->beams.items[i];
        const Node *top = supports_top(supports, trunk), *foot = supports_bottom(supports, trunk);
        if (foot->kind != NODE_PLATE_FOOT)
            continue;
        on_trunk = spot_of(harness, vec_mix(top->at, foot->at, 0.5));
        SceneHit hit = espalier_viewport_hit_test(viewport, on_trunk.x, on_trunk.y);
        if (hit.kind != HIT_BEAM || hit.item != i)
            continue;
        carried = count_tips_above(supports, trunk->top);
        length_mm = vec_distance(top->at, foot->at);
    }
    g_autofree char *beam = g_strdup_printf("Beam, %.2f mm long\nCarries %zu contacts", length_mm, carried);
    hover(harness, on_trunk);
    assert_contains(text_of(harness, "readout"), beam);

    press_keys(viewport, "s");
    Spot on_slope = spot_of(harness, (Vec3){2 * sqrt(3), 1.5, 8}), on_nothing = {15, 15};
    hover(harness, on_slope);
    g_assert_true(says(harness, "readout", "Overhang\n30.0° from the horizontal"));
    hover(harness, on_nothing);
    g_assert_false(says(harness, "readout", ""));

    click_at(viewport, on_slope, GDK_BUTTON_PRIMARY);
    hover(harness, on_nothing);
    g_assert_true(says(harness, "readout", "30.0°"));
    click_at(viewport, on_nothing, GDK_BUTTON_PRIMARY);
    g_assert_false(says(harness, "readout", ""));
}

static void assert_sees(Harness *harness, Vec3 at) {
    const Camera *camera = camera_of(harness);
    const Job *job = espalier_document_get_result(harness->document);
    g_assert_cmpfloat(vec_distance(camera->target, at), <, 1e-3);
    g_assert_false(pick_is_hidden(job, &options_of(harness)->section, at, camera_toward_eye(camera, at)));
}

static void test_findings_move_the_camera(Harness *harness) {
    g_autoptr(GArray) triangles = triangles_new();
    const Vec3 tips[] = {{2, 2, 0}, {18, 2, 1}};
    add_box(triangles, (Vec3){0, 0, 4}, (Vec3){20, 4, 5});
    for (int i = 0; i < 2; i++)
        add_cone(triangles, (Vec3){tips[i].x, tips[i].y, 4.5}, 1.5, 8, tips[i]);
    const Job *job = open_with(harness, scratch_stl("spikes.stl", triangles), "lift=1 reach=1.5");
    const Overhangs *overhangs = job->overhangs;
    GtkWidget *findings = find(harness->window, "findings");
    g_assert_false(says(harness, "findings", "islands"));
    press_keys(findings, "1");
    double fitted_mm = camera_of(harness)->distance_mm;

    click(labelled(findings, "Findings"));
    for (size_t i = 0; i < overhangs->islands.count; i++) {
        click(find(findings, "islands"));
        assert_sees(harness, overhangs->islands.items[i].at);
    }
    g_assert_cmpuint(overhangs->islands.count, >=, 2);
    g_assert_cmpfloat(camera_of(harness)->distance_mm, <, fitted_mm / 2);
    g_assert_false(options_of(harness)->see_through);
    press_keys(findings, "shift+n");
    assert_sees(harness, overhangs->islands.items[overhangs->islands.count - 2].at);
}

static void test_hidden_faults_are_laid_open(Harness *harness) {
    open_with(harness, specimen_cavity("cavity.stl"), "lift=0");
    click(labelled(find(harness->window, "findings"), "Leave Out"));
    g_assert_cmpuint(await_result(harness)->verdict->waived_count, >, 0);
    act(harness, "win.change-settings", "cavity_supports=true plate_only=true");
    const Job *job = await_result(harness);
    g_assert_false(options_of(harness)->see_through);
    middle_of(viewport_of(harness));
    g_assert_true(says(harness, "findings", "mm² of overhang is unsupported"));
    press_keys(harness->window, "n");
    g_assert_true(vec_equal(camera_of(harness)->target, job->verdict->faults[0].at));
    g_assert_true(options_of(harness)->see_through);
    g_assert_cmpuint(picture_take(harness).fault, >, 50);
}

static void test_blocked_overhang_is_no_fault(Harness *harness) {
    open_with(harness, specimen_slab("slab.stl", 8), "");
    Spot spot = spot_of(harness, (Vec3){4, 4, 3});
    Pick pick;
    g_assert_true(espalier_view_pick(find(harness->window, "view"), spot.x, spot.y, &pick));
    Stroke fill = {PAINT_NO_SUPPORT, pick.face, .is_fill = true, .crease_deg = 10};
    g_autoptr(Edits) edits = edits_with_strokes(NULL, &fill, 1);
    espalier_document_set_edits(harness->document, edits);
    await_result(harness);

    click(labelled(find(harness->window, "findings"), "Findings"));
    g_assert_true(says(harness, "findings", "64.00 mm² is left unheld by your choice"));
    g_assert_false(says(harness, "tally", "error") || says(harness, "tally", "warning"));
    g_assert_true(says(harness, "legend", "No supports"));
    g_assert_cmpstr(text_of(harness, "verdict"), ==, "Verified");
    assert_contains(text_of(harness, "detail"), "blocked");
    Picture picture = picture_take(harness);
    g_assert_cmpuint(picture.fault + picture.overhang, ==, 0);
}

static void test_weak_trees_are_warned_of(Harness *harness) {
    const Job *job = open_with(harness, specimen_slab("slab.stl", 4), "lift=8 max_slenderness=12");
    g_assert_true(says(harness, "tally", "warning"));
    click(labelled(find(harness->window, "findings"), "Findings"));
    g_assert_true(says(harness, "findings", "may be too slender"));
    click(find(harness->window, "weak"));
    g_assert_true(vec_equal(camera_of(harness)->target, job->strength->warnings[0].at));
}

static double number_in(Harness *harness, const char *id) {
    return g_ascii_strtod(text_of(harness, id), NULL);
}

static void test_figures(Harness *harness) {
    const char *slab = specimen_slab("slab.stl", 8);
    double first_mm3 = open_with(harness, slab, "density=8 price=500")->summary.volume_mm3;
    g_assert_cmpfloat_with_epsilon(number_in(harness, "mass"), first_mm3 * 0.008, 0.006);
    g_assert_cmpfloat_with_epsilon(number_in(harness, "cost"), first_mm3 * 0.004, 0.001);
    g_assert_cmpfloat_with_epsilon(number_in(harness, "saving"), 100 * (1 - first_mm3 / (8 * 8 * 3)), 1);
    g_assert_false(says(harness, "change", ""));

    espalier_document_set_value(harness->document, settings_find("lift"), 5);
    double second_mm3 = await_result(harness)->summary.volume_mm3;
    g_assert_cmpfloat_with_epsilon(number_in(harness, "change"), 100 * (second_mm3 / first_mm3 - 1), 0.06);

    click(find(harness->window, "volume"));
    g_autofree char *previous = g_strdup_printf("%.1f mm³", first_mm3);
    labelled(find(harness->window, "table"), "Previous");
    g_assert_true(says(harness, "table", previous));
    press_keys(harness->window, "Escape");

    espalier_document_set_value(harness->document, settings_find("price"), 1000);
    await_result(harness);
    g_assert_cmpfloat_with_epsilon(number_in(harness, "cost"), second_mm3 * 0.008, 0.006);

    act(harness, "app.open", specimen_slab("other.stl", 4));
    await_result(harness);
    g_assert_false(says(harness, "change", ""));
}

void add_inspecting_cases(void) {
    harness_add("/view/readouts", test_readouts);
    harness_add("/view/findings-islands", test_findings_move_the_camera);
    harness_add("/view/findings-hidden", test_hidden_faults_are_laid_open);
    harness_add("/view/findings-blocked", test_blocked_overhang_is_no_fault);
    harness_add("/view/findings-weak", test_weak_trees_are_warned_of);
    harness_add("/view/figures", test_figures);
}
