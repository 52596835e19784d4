#include "base/error.h"
#include "probes.h"
#include "suites.h"
#include "support/files.h"

#include <string.h>

enum {
    FINE_SIDES = 200
};

static Vec3 rim_point(const Strut *strut, const StrutEnd *end, int side) {
    Vec3 axis = vec_unit(vec_sub(strut->upper.at, strut->lower.at));
    Vec3 across = vec_unit(vec_cross(axis, (Vec3){0.1, 0.2, 1})), third = vec_cross(axis, across);
    Vec2 heading = vec2_heading(FULL_TURN * side / FINE_SIDES);
    Vec3 spoke = vec_step(vec_scale(across, heading.x), third, heading.y);
    Vec3 on_plane = vec_step(spoke, axis, -vec_dot(spoke, end->normal) / vec_dot(axis, end->normal));
    return vec_step(end->at, on_plane, end->radius_mm);
}

static Mesh *fine_mesh(const Strut *strut) {
    uint32_t sides = FINE_SIDES;
    Mesh *mesh = mesh_new(2 * (size_t)sides + 2, 4 * (size_t)sides);
    mesh_set_vertex(mesh, 2 * (size_t)sides, strut->lower.at);
    mesh_set_vertex(mesh, 2 * (size_t)sides + 1, strut->upper.at);
    for (uint32_t k = 0; k < sides; k++) {
        mesh_set_vertex(mesh, k, rim_point(strut, &strut->lower, (int)k));
        mesh_set_vertex(mesh, sides + k, rim_point(strut, &strut->upper, (int)k));
        uint32_t next = (k + 1) % sides;
        uint32_t faces[4][3] = {{k, next, sides + next},
                                {k, sides + next, sides + k},
                                {2 * sides, next, k},
                                {2 * sides + 1, sides + k, sides + next}};
        for (int i = 0; i < 12; i++)
            mesh->faces[4 * k + i / 3][i % 3] = faces[i / 3][i % 3];
    }
    return mesh;
}

static void assert_near_loops(const Drawing *drawing, const Drawing *other, double within_mm) {
    for (size_t i = 0; i < 16 && drawing->curves.count; i++) {
        Vec2 point = curve_point(&drawing->curves.items[i * drawing->curves.count / 16], (double)i / 16);
        g_assert_cmpfloat(distance_to_loops(other, point), <, within_mm);
    }
}

static void assert_matches_mesh(Strut strut, bool is_elliptic) {
    g_autoptr(Struts) struts = struts_new();
    LIST_ADD(&struts->list, strut);
    g_autoptr(Mesh) mesh = fine_mesh(&strut);
    g_autoptr(StrutSections) exact = strut_sections_new(struts);
    g_autoptr(MeshSections) meshed = mesh_sections_new(mesh);
    Box box = mesh_bounds(mesh);
    size_t arcs = 0;
    for (int step = -1; step <= 12; step++) {
        double z_mm = box.low.z + box_size(box).z * (step + 0.5) / 12, gap_mm = 0;
        g_auto(Drawing) from_strut = {0}, from_mesh = {0};
        g_assert_true(strut_sections_cut(exact, z_mm, 0.001, &from_strut, NULL));
        g_assert_true(mesh_sections_cut(meshed, z_mm, 0.001, &from_mesh, &gap_mm, NULL));
        g_assert_cmpuint(from_strut.loops.count, ==, step >= 0 && step < 12);
        g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&from_strut), drawing_area_mm2(&from_mesh), 0.002);
        assert_near_loops(&from_strut, &from_mesh, 0.001);
        assert_near_loops(&from_mesh, &from_strut, 0.001);
        for (size_t i = 0; i < from_strut.curves.count; i++)
            arcs += !curve_is_line(&from_strut.curves.items[i]);
    }
    g_assert_cmpuint(arcs, ==, is_elliptic ? 12 : 0);
}

/* The rough strut's shell is a square of 1 mm2 that overlaps a quarter of the other strut's circle. */
static void test_a_rough_strut_is_cut_from_its_shell(void) {
    Strut round = {.lower = {{0, 0, 0}, VEC_DOWN, 0.5, END_PLATE},
                   .upper = {{0, 0, 2}, VEC_UP, 0.5, END_TIP}};
    Strut rough = {.lower = {{0.5, 0.5, 0}, VEC_DOWN, 2, END_PART_FOOT},
                   .upper = {{0.5, 0.5, 2}, VEC_UP, 2, END_TIP},
                   .is_rough = true};
    g_autoptr(Struts) struts = struts_new();
    LIST_ADD(&struts->list, round);
    LIST_ADD(&struts->list, rough);
    g_autoptr(GArray) box = triangles_new();
    add_box(box, (Vec3){0, 0, 0}, (Vec3){1, 1, 2});
    g_autoptr(Part) shell = part_of(box);
    struts->rough_shells = mesh_ref(shell->mesh);
    g_autoptr(StrutSections) sections = strut_sections_new(struts);
    g_auto(Drawing) cut = {0};
    g_assert_true(strut_sections_cut(sections, 1, 0.001, &cut, NULL));
    g_assert_cmpuint(cut.loops.count, ==, 1);
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&cut), 1 + 0.75 * M_PI * 0.25, 0.002);
}

static void test_ellipses_match_a_fine_mesh(void) {
    static const struct {
        Vec3 along;
        double upper_radius_mm;
        bool has_level_foot, is_elliptic;
    } cases[] = {
        {{0, 0, 2}, 0.25, false, true},      {{1, 1, 1.4142}, 0.25, false, true},
        {{-2, 1, 1}, 0.25, true, true},      {{0.3, -0.5, 0.8}, 0.1, false, true},
        {{0.2, 0, 1}, 0.6, true, false},     {{0.5, 0.2, -1}, 0.15, false, true},
        {{0.3, 0, 0.11}, 0.1, false, false}, {{1, 2, 0}, 0.25, false, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Vec3 foot = {3, -4, 5}, axis = vec_unit(cases[i].along);
        Strut strut = {.lower = {.at = foot,
                                 .normal = cases[i].has_level_foot ? VEC_DOWN : vec_scale(axis, -1),
                                 .radius_mm = 0.25},
                       .upper = {.at = vec_add(foot, cases[i].along),
                                 .normal = axis,
                                 .radius_mm = cases[i].upper_radius_mm}};
        g_test_message("case %zu", i);
        assert_matches_mesh(strut, cases[i].is_elliptic);
    }
}

/* The end of a tip follows the part's surface, and must stay centred on its contact. */
static void test_tips_under_a_slope_match_a_fine_mesh(void) {
    const Vec3 foot = {3, -4, 5}, normals[] = {VEC_UP, {0, 0.6, 0.8}, {-0.28, 0, 0.96}};
    for (size_t i = 0; i < G_N_ELEMENTS(normals); i++) {
        Strut tip = {
            .lower = {.at = foot, .normal = vec_scale(normals[i], -1), .radius_mm = 0.25},
            .upper = {.at = vec_add(foot, (Vec3){0.3, 0, 0.4}), .normal = normals[i], .radius_mm = 0.12}};
        assert_matches_mesh(tip, true);
    }
}

static void assert_section(const GArray *triangles, size_t loops, double area_mm2) {
    g_autoptr(Slicer) slicer = slicer_of(triangles, "layer_height=0.5");
    g_auto(PlannedLayer) planned = plan_layer(slicer, 2);
    g_assert_cmpuint(planned.layer.bodies[BODY_PART].loops.count, ==, loops);
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&planned.layer.bodies[BODY_PART]), area_mm2, 1e-3);
    assert_scanned_once(slicer, &planned);
}

static void test_shells_are_united_and_cavities_stay(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, 3});
    add_box(triangles, (Vec3){3, 3, 0}, (Vec3){5, 5, 2});
    assert_section(triangles, 1, 19);
    add_box(triangles, (Vec3){-1, 1, 0.5}, (Vec3){0, 2, 2});
    assert_section(triangles, 1, 20);
    size_t first = triangles_count(triangles);
    add_box(triangles, (Vec3){0.5, 0.5, 0.5}, (Vec3){2.5, 2.5, 2});
    turn_triangles(triangles, first);
    assert_section(triangles, 2, 16);
    /* The top of this shape lies exactly in the cutting plane. */
    add_box(triangles, (Vec3){7, 0, 0}, (Vec3){8, 1, 1.25});
    assert_section(triangles, 3, 17);
}

static void test_an_opening_is_closed_and_measured(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 2, 2});
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Mesh) open = mesh_new(part->mesh->vertex_count, part->mesh->face_count);
    open->face_count = 0;
    for (size_t i = 0; i < open->vertex_count; i++)
        mesh_set_vertex(open, i, mesh_vertex(part->mesh, i));
    for (size_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        bool is_kept = triangle.corner[0].x + triangle.corner[1].x + triangle.corner[2].x > 0;
        for (int k = 0; is_kept && k < 3; k++)
            open->faces[open->face_count][k] = part->mesh->faces[face][k];
        open->face_count += is_kept;
    }
    g_autoptr(MeshSections) sections = mesh_sections_new(open);
    g_auto(Drawing) section = {0};
    double gap_mm = 0;
    g_assert_true(mesh_sections_cut(sections, 0.7, 0.001, &section, &gap_mm, NULL));
    g_assert_cmpfloat_with_epsilon(drawing_area_mm2(&section), 4, 1e-6);
    g_assert_cmpfloat_with_epsilon(gap_mm, 2, 1e-6);
}

static void assert_volumes_match(const char *changes) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ellipsoid(triangles, (Vec3){0, 0, 2}, (Vec3){3, 2.5, 1}, 12);
    g_autoptr(Job) job = support_triangles(triangles, changes);
    g_autoptr(Slicer) slicer = slicer_for_job(job, &job->settings, NULL);
    double volumes_mm3[BODY_COUNT] = {0}, height_mm = job->settings.layer_height_mm;
    for (size_t index = 0; index < slicer->layer_count; index++) {
        g_auto(PlannedLayer) planned = {0};
        g_assert_true(slicer_cut(slicer, index, &planned.layer, NULL));
        for (Body body = 0; body < BODY_COUNT; body++)
            volumes_mm3[body] += drawing_area_mm2(&planned.layer.bodies[body]) * height_mm;
        if (index % 6 == 0) {
            g_assert_true(toolpaths_plan(&planned.layer, &slicer->settings, &planned.toolpaths, NULL));
            assert_scanned_once(slicer, &planned);
        }
    }
    double part_mm3 = mesh_volume_mm3(job->placed), supports_mm3 = job->summary.volume_mm3;
    g_test_message("%s: %.3f of %.3f, %.3f of %.3f", changes, volumes_mm3[BODY_PART], part_mm3,
                   volumes_mm3[BODY_SUPPORTS], supports_mm3);
    g_assert_cmpfloat(supports_mm3, >, 0.1 * part_mm3);
    g_assert_cmpfloat_with_epsilon(
        (volumes_mm3[BODY_PART] + volumes_mm3[BODY_SUPPORTS]) / (part_mm3 + supports_mm3), 1, 0.01);
    /* The job's own volume is accurate to 2%. */
    g_assert_cmpfloat_with_epsilon(volumes_mm3[BODY_SUPPORTS] / supports_mm3, 1, 0.03);
}

static void test_areas_add_up_to_the_volume(void) {
    assert_volumes_match("lift=2");
    assert_volumes_match("lift=2 tip_diameter=0.2 angle=35 layer_height=0.05");
    assert_volumes_match("lift=2 method=column layer_height=0.05");
}

static void test_a_foil_is_refused(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 2, 0.1});
    g_autoptr(Mesh) mesh = triangles_mesh(triangles);
    Settings settings = settings_from("layer_height=0.5");
    GError *error = NULL;
    g_assert_null(slicer_for_solids("foil.stl", (Solids){.part = mesh}, &settings, &error));
    assert_refusal(&error, ESPALIER_ERROR_LIMIT, "foil.stl is thinner than a layer");
}

static double area_of_layer(const Slicer *slicer, size_t index) {
    g_auto(Slice) layer = {0};
    g_assert_true(slicer_cut(slicer, index, &layer, NULL));
    return drawing_area_mm2(&layer.bodies[BODY_PART]);
}

/* The third layer is cut at 1.25 mm. */
static void test_a_seam_is_closed(void) {
    static const double seams[][2] = {{1.246, 1.254}, {1.2405, 1.2501}, {1.2499, 1.2595}, {1.2499, 1.25}};
    for (size_t i = 0; i < G_N_ELEMENTS(seams); i++) {
        g_autoptr(GArray) triangles = triangles_new();
        add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, seams[i][0]});
        add_box(triangles, (Vec3){1, 1, seams[i][1]}, (Vec3){3, 3, 3});
        g_autoptr(Slicer) alone = slicer_of(triangles, "layer_height=0.5");
        g_assert_cmpfloat_with_epsilon(area_of_layer(alone, 2), 4, 1e-3);
        g_assert_cmpuint(alone->warnings->len, ==, 0);
        add_box(triangles, (Vec3){6, 0, 0}, (Vec3){7, 1, 3});
        assert_section(triangles, 2, 5);
    }
}

static void assert_warning(const Slicer *slicer, const char *words) {
    g_assert_cmpuint(slicer->warnings->len, ==, 1);
    g_test_message("%s", (const char *)slicer->warnings->pdata[0]);
    g_assert_nonnull(strstr(slicer->warnings->pdata[0], words));
}

static void test_empty_layers_are_named(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){4, 4, 1.2});
    add_box(triangles, (Vec3){0, 0, 1.3}, (Vec3){4, 4, 3});
    g_autoptr(Slicer) one = slicer_of(triangles, "layer_height=0.5");
    assert_warning(one, "Layer 3 (z = 1.5 mm) is empty");
    add_box(triangles, (Vec3){0, 0, 4}, (Vec3){4, 4, 5});
    g_autoptr(Slicer) several = slicer_of(triangles, "layer_height=0.5");
    assert_warning(several, "Layers 3 (z = 1.5 mm), 7 to 8 (z = 3.5 mm) are empty");
}

static Slicer *slicer_with_foil(double foil_z_mm, double foil_x_mm) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){2, 2, 2});
    add_box(triangles, (Vec3){foil_x_mm, 0, foil_z_mm}, (Vec3){foil_x_mm + 2, 2, foil_z_mm + 0.05});
    g_autoptr(Job) job = support_triangles(triangles, "lift=0 layer_height=0.2");
    return slicer_for_job(job, &job->settings, NULL);
}

static void test_a_sheet_between_layers_is_named(void) {
    g_autoptr(Slicer) lost = slicer_with_foil(1.12, 2), cut = slicer_with_foil(1.08, 2),
                      on_top = slicer_with_foil(2, 0);
    assert_warning(lost, "1.12) falls between two layers, so about 4 mm2");
    g_assert_cmpuint(cut->warnings->len + on_top->warnings->len, ==, 0);
}

void add_section_tests(void) {
    g_test_add_func("/sections/ellipses", test_ellipses_match_a_fine_mesh);
    g_test_add_func("/sections/tips", test_tips_under_a_slope_match_a_fine_mesh);
    g_test_add_func("/sections/shells", test_shells_are_united_and_cavities_stay);
    g_test_add_func("/sections/opening", test_an_opening_is_closed_and_measured);
    g_test_add_func("/sections/volume", test_areas_add_up_to_the_volume);
    g_test_add_func("/sections/seam", test_a_seam_is_closed);
    g_test_add_func("/sections/empty-layers", test_empty_layers_are_named);
    g_test_add_func("/sections/rough", test_a_rough_strut_is_cut_from_its_shell);
    g_test_add_func("/sections/lost-sheet", test_a_sheet_between_layers_is_named);
    g_test_add_func("/sections/no-layers", test_a_foil_is_refused);
}
