/* The items of a 3MF as parts, and splitting, joining and reloading. */
#include "base/error.h"
#include "model/build_changes.h"
#include "plate/shapes.h"
#include "reading/package.h"

#define NAMED_CUBE(id, name) CUBE_WITH("id='" #id "' name='" name "'", "")
#define ITEM_AT(id, x, y, z) "<item objectid='" #id "'" MOVED(x, y, z) "/>"

/* In centimetres: two nuts apart, and a post that stands on a base. */
static const char *const items =
    MODEL("unit='centimeter'", NAMED_CUBE(1, "nut") NAMED_CUBE(2, "base") NAMED_CUBE(3, "post"),
          ITEM_AT(1, 0, 0, 0) ITEM_AT(1, 1.1, 0, 0.5) ITEM_AT(2, 5, 0, 0) ITEM_AT(3, 5.5, 0.25, 1));

static Build read_items(ReadOptions options) {
    g_autoptr(GBytes) bytes = package_of(items, "");
    Build build = {0};
    g_assert_true(read_parts_bytes("items.3mf", bytes, options, &build, &(Control){0}, NULL));
    return build;
}

static void assert_part(const Build *build, size_t index, const char *name, Vec3 low) {
    g_assert_cmpstr(build_part_name(&build->parts[index]), ==, name);
    g_assert_cmpfloat(vec_distance(build_part_bounds(&build->parts[index], 0).low, low), <, 1e-4);
}

static void test_items(void) {
    g_auto(Build) build = read_items(default_read_options());
    g_assert_cmpuint(build.count, ==, 3);
    assert_part(&build, 0, "nut", (Vec3){0, 0, 0});
    assert_part(&build, 1, "nut (2)", (Vec3){11, 0, 5});
    assert_part(&build, 2, "base", (Vec3){50, 0, 0});
    g_assert_true(build.parts[0].part == build.parts[1].part);

    g_autoptr(GError) error = NULL;
    g_assert_false(build_split(&build, 0, &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "nut is one body");
    g_assert_true(build_split(&build, 2, NULL));
    assert_part(&build, 2, "base", (Vec3){50, 0, 0});
    assert_part(&build, 3, "post", (Vec3){55, 2.5, 10});

    build_join(&build);
    g_assert_cmpuint(build.count, ==, 1);
    assert_near(mesh_volume_mm3(build.parts->part->mesh), 4000, 1e-6);
    g_assert_true(build_split(&build, 0, NULL));
    assert_part(&build, 1, "nut (2)", (Vec3){11, 0, 5});

    g_auto(Build) joined = read_items((ReadOptions){.joins = true});
    g_assert_cmpuint(joined.count, ==, 1);
    g_auto(Build) split = read_items((ReadOptions){.splits = true});
    g_assert_cmpuint(split.count, ==, 4);
}

static Edits *painted_at(const Part *part, const Vec3 *places, size_t count) {
    g_autofree Stroke *strokes = g_new0(Stroke, count);
    for (size_t i = 0; i < count; i++)
        strokes[i] = (Stroke){PAINT_NO_SUPPORT, part_face_at(part, places[i]), .at = places[i], .radius = 1};
    return edits_with_strokes(NULL, strokes, count);
}

static void assert_stroke_on_its_face(const BuildPart *part) {
    g_assert_cmpuint(edits_stroke_count(part->edits), ==, 1);
    const Stroke *stroke = part->edits->strokes;
    g_assert_cmpuint(stroke->face, ==, part_face_at(part->part, stroke->at));
}

static void test_split_keeps_cavities_and_paint(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0, 0, 0}, (Vec3){10, 10, 10});
    add_box(triangles, (Vec3){20, 0, 0}, (Vec3){25, 5, 5});
    size_t cavity = triangles_count(triangles);
    add_box(triangles, (Vec3){2, 2, 2}, (Vec3){4, 4, 4});
    turn_triangles(triangles, cavity);
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Edits) edits = painted_at(part, &(Vec3){21, 2, 0}, 1);
    g_auto(Build) build = build_copy(&BUILD_OF_ONE(.part = part, .edits = edits));
    g_assert_true(build_split(&build, 0, NULL));
    g_assert_cmpuint(build.count, ==, 2);
    assert_near(mesh_volume_mm3(build.parts[0].part->mesh), 992, 1e-6);
    g_assert_cmpuint(edits_stroke_count(build.parts[0].edits), ==, 0);
    assert_stroke_on_its_face(&build.parts[1]);
    build.parts[1].offset_mm.y = 30;
    build_join(&build);
    assert_stroke_on_its_face(build.parts);
    g_assert_cmpfloat(build.parts->edits->strokes->at.y, ==, 32);
}

static void test_reload(void) {
    g_autoptr(Part) old = block_new((Vec3){0, 0, 0}, (Vec3){10, 10, 4});
    g_autoptr(Part) taller = block_new((Vec3){0, 0, 0}, (Vec3){14, 10, 7});
    g_autoptr(Edits) painted = painted_at(old, (Vec3[]){{3, 4, 0}, {3, 4, 4}}, 2);
    Pose pose = pose_rotated(&POSE_AS_GIVEN, (Vec3){1, 0, 0}, 90);
    g_autoptr(Edits) edits = edits_with_pose(painted, &pose);
    g_auto(Build) build = build_copy(&BUILD_OF_ONE(.part = old, .edits = edits));
    build_set_source(&build, "/parts/block.stl");
    build_set_text(&build.parts->overrides, "lift=7");
    g_assert_true(build_add(&build, (BuildPart){.part = old}, NULL));

    Reloaded outcome = build_reload(&build, "/parts/block.stl", &BUILD_OF_ONE(.part = taller));
    g_assert_cmpuint(outcome.lost_edits, ==, 1);
    g_assert_true(build.parts[0].part == taller && build.parts[1].part == old);
    g_assert_true(pose_equal(&build.parts->edits->pose, &pose));
    g_assert_cmpstr(build.parts->overrides, ==, "lift=7");
    assert_stroke_on_its_face(build.parts);
}

void add_part_tests(void) {
    g_test_add_func("/plate/items", test_items);
    g_test_add_func("/plate/split", test_split_keeps_cavities_and_paint);
    g_test_add_func("/plate/reload", test_reload);
}
