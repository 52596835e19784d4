/* Tests the STL and 3MF files that are exported: their content, what other programs make of them, and that a
 * failed write leaves the old file whole. */
#include "base/error.h"
#include "base/random.h"
#include "geometry/mesh.h"
#include "geometry/solid.h"
#include "io/export/3mf.h"
#include "io/export/export.h"
#include "io/read/3mf_model.h"
#include "specimens.h"
#include "support/files.h"
#include "support/german.h"
#include "support/one-part.h"
#include "support/solids.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define MODEL_ENTRY "3D/3dmodel.model"

/* glibc's setlocale leaks its copy of LOCPATH. LeakSanitizer looks this function up by name. */
const char *leak_suppressions(void) __asm__("__lsan_default_suppressions");
const char *leak_suppressions(void) {
    return "leak:__argz_add_sep";
}

typedef struct {
    const char *name;
    ExportChoices choices; /* no content stands for a project */
} Kind;

static const Kind kinds[] = {
    {"binary.stl", {.content = EXPORT_BOTH}},
    {"Ger\u00e4te \u65b9\u5757.STL", {.content = EXPORT_BOTH, .ascii = true}},
    {"OBJECTS.3MF", {.content = EXPORT_BOTH}},
    {"one.3mf", {.content = EXPORT_BOTH, .one_object = true}},
    {"lattice.3mf", {.content = EXPORT_BOTH, .beam_lattice = true}},
    {"supports.3mf", {.content = EXPORT_SUPPORTS}},
    {"solid.3mf", {.content = EXPORT_BOTH, .solid_support = true}},
    {"project.3mf", {0}},
};

static const Kind *const kinds_end = kinds + G_N_ELEMENTS(kinds);
static Job *job; /* shared by all test cases */

static bool write_to(const Kind *kind, const char *path, const Control *control, GError **error) {
    if (kind->choices.content)
        return export_meshes(RESULT_OF(job), kind->choices, path, control, error);
    return part_project_save(
        &(JobRequest){BUILD_OF_ONE(.part = job_part(job)), .settings = job->settings, .earlier = job}, path,
        control, error);
}

static void write_all(void) {
    for (const Kind *kind = kinds; kind < kinds_end; kind++)
        g_assert_true(write_to(kind, scratch_path(kind->name), &(Control){0}, NULL));
}

static void test_ascii_is_the_binary_in_text(void) {
    write_all();
    g_autofree char *text = file_text(scratch_path(kinds[1].name));
    g_assert_true(g_str_has_prefix(text, "solid ") && g_str_has_suffix(text, "endsolid espalier\n"));
    g_autoptr(Part) binary = read_part_file(scratch_path(kinds[0].name), &(Control){0}, NULL);
    g_autoptr(Part) ascii = read_part_file(scratch_path(kinds[1].name), &(Control){0}, NULL);
    assert_same_mesh(ascii->mesh, binary->mesh);
    /* Read back as floats and welded, shells must still be closed and share no corner. */
    g_assert_cmpuint(binary->mesh->vertex_count, ==,
                     job->placed->vertex_count + job->supports->mesh->vertex_count);
    g_assert_cmpmem(&binary->repairs, sizeof(Repairs), &(Repairs){0}, sizeof(Repairs));
}

static void test_admesh_finds_nothing_to_fix(void) {
    if (!have_program("admesh"))
        return;
    write_all();
    static const char *const counts[] = {
        "Total disconnected facets", "Degenerate facets", "Edges fixed",  "Facets removed", "Facets added",
        "Facets reversed",           "Backwards edges",   "Normals fixed"};
    for (const Kind *kind = kinds; kind < kinds + 2; kind++) {
        g_autofree char *output = shell_output("admesh '%s'", kind->name);
        g_autofree char *facets = g_strdup_printf("Number of facets +: +%zu ",
                                                  job->placed->face_count + job->supports->mesh->face_count);
        g_assert_true(g_regex_match_simple(facets, output, G_REGEX_RAW, 0));
        for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
            g_autofree char *none = g_strconcat(counts[i], " +: +0\\s", NULL);
            g_assert_true(g_regex_match_simple(none, output, G_REGEX_RAW, 0));
        }
    }
}

static void test_named_objects(void) {
    write_all();
    g_autoptr(ThreeMfModel) model = model_of("OBJECTS.3MF");
    g_autoptr(Mesh) part = threemf_model_mesh_named(model, "part", 0);
    g_autoptr(Mesh) supports = threemf_model_mesh_named(model, "supports", 0);
    assert_same_mesh(part, job->placed);
    assert_same_mesh(supports, job->supports->mesh);
    g_assert_cmpuint(model->items.count, ==, 1);
    const ThreeMfObject *whole = threemf_model_object(model, model->items.items[0].object_id);
    g_assert_cmpuint(whole->components.count, ==, 2);
    g_assert_cmpstr(whole->name, ==, "<Ger\u00e4t> & \"\uFFFD\".stl");

    g_autoptr(ThreeMfModel) alone = model_of("supports.3mf");
    g_assert_null(threemf_model_mesh_named(alone, "part", 0));
}

static void test_supports_that_are_read_back_get_a_warning(void) {
    write_all();
    for (const Kind *kind = kinds + 2; kind < kinds + 4; kind++) {
        g_autoptr(Part) part = read_part_file(scratch_path(kind->name), &(Control){0}, NULL);
        g_assert_cmpuint(part->triangles_read, ==, job->placed->face_count + job->supports->mesh->face_count);
        g_assert_cmpuint(g_strv_length(part->warnings), ==, 1);
        assert_contains(part->warnings[0], "holds supports");
    }
    g_assert_true(
        write_to(&(Kind){.choices.content = EXPORT_PART}, scratch_path("part.3mf"), &(Control){0}, NULL));
    g_autoptr(Part) alone = read_part_file(scratch_path("part.3mf"), &(Control){0}, NULL);
    g_assert_null(alone->warnings[0]);
}

static void test_solid_supports_are_left_out_on_reading(void) {
    write_all();
    static const char *const names[] = {"solid.3mf", "lattice.3mf"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *text = entry_text(names[i], MODEL_ENTRY);
        assert_contains(text, "type=\"solidsupport\" name=\"supports\"");
        g_autoptr(Part) part = read_part_file(scratch_path(names[i]), &(Control){0}, NULL);
        g_assert_cmpuint(part->triangles_read, ==, job->placed->face_count);
        g_assert_null(part->warnings[0]);
        assert_contains(part->notes[0], "they are supports");
    }
}

/* Exports the triangles as a part, and returns the number of its shells. */
static size_t assert_exported_manifold(const GArray *triangles) {
    g_autoptr(Part) part = part_of(triangles);
    g_autoptr(Job) other = job_copy(job);
    mesh_unref(other->placed);
    other->placed = mesh_ref(part->mesh);
    g_assert_true(export_meshes(RESULT_OF(other), (ExportChoices){.content = EXPORT_PART},
                                scratch_path("part.3mf"), &(Control){0}, NULL));
    g_autoptr(ThreeMfModel) model = model_of("part.3mf");
    g_autoptr(Mesh) mesh = threemf_model_mesh_named(model, "part", 0);
    g_autofree uint32_t *rings = mesh_edge_rings(mesh);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        g_assert_cmpuint(rings[rings[edge]], ==, edge);
        g_assert_cmpuint(mesh_edge_start(mesh, edge), ==, mesh_edge_end(mesh, rings[edge]));
    }
    g_assert_cmpfloat_with_epsilon(mesh_volume_mm3(mesh), mesh_volume_mm3(part->mesh), FLOAT_ROUNDING_MM);
    g_auto(MeshShells) shells = mesh_shells(mesh, rings, false);
    return shells.count;
}

/* Cubes on a grid touch at faces, edges and corners. */
static void test_touching_bodies_stay_manifold(void) {
    for (uint64_t trial = 0; trial < 20; trial++) {
        Random random = random_stream(5, trial);
        g_autoptr(GArray) triangles = triangles_new();
        size_t cubes = 0;
        for (int cell = 0; cell < 27; cell++) {
            div_t row = div(cell, 3), layer = div(row.quot, 3);
            Vec3 low = {row.rem, layer.rem, layer.quot};
            if (cell != 0 && random_unit(&random) < 0.5)
                continue;
            add_box(triangles, low, vec_add(low, (Vec3){1, 1, 1}));
            cubes++;
        }
        move_triangles(triangles, 0, vec_unit((Vec3){1, 2, 3}), 17 * (double)trial, (Vec3){0});
        g_assert_cmpuint(assert_exported_manifold(triangles), ==, cubes);
    }
}

/* Two pillars that touch along an edge, between two slabs, make one body with one fan at each end of it. */
static void test_a_pinched_body_stays_manifold(void) {
    g_autoptr(GArray) cubes = triangles_new(), skin = triangles_new();
    for (int cell = 0; cell < 12; cell++) {
        div_t row = div(cell, 2), layer = div(row.quot, 2);
        Vec3 low = {row.rem, layer.rem, layer.quot};
        if (layer.quot != 1 || row.rem == layer.rem)
            add_box(cubes, low, vec_add(low, (Vec3){1, 1, 1}));
    }
    g_autoptr(Mesh) all = triangles_mesh(cubes);
    guint face_length = cubes->len / (guint)all->face_count;
    for (size_t face = 0; face < all->face_count; face++) {
        Triangle triangle = mesh_triangle(all, face);
        Vec3 beyond = vec_step(triangle_centre(&triangle), triangle_normal(&triangle), 0.5);
        bool in_block =
            beyond.x > 0 && beyond.x < 2 && beyond.y > 0 && beyond.y < 2 && beyond.z > 0 && beyond.z < 3;
        if (!in_block || (floor(beyond.z) == 1 && floor(beyond.x) != floor(beyond.y)))
            g_array_append_vals(skin, cubes->data + face * face_length * g_array_get_element_size(cubes),
                                face_length);
    }
    g_assert_cmpuint(assert_exported_manifold(skin), ==, 1);
}

static void test_valid_against_the_schemas(void) {
    const char *schema = shared_path("formats/3mf/schema/xmllint/all.xsd");
    if (!schema || !have_program("xmllint"))
        return;
    write_all();
    g_autoptr(Job) bare = job_copy(job);
    supports_unref(bare->supports);
    bare->supports = supports_new();
    g_assert_true(
        export_meshes(RESULT_OF(bare), kinds[2].choices, scratch_path("bare.3mf"), &(Control){0}, NULL));
    g_assert_true(
        export_meshes(RESULT_OF(bare), kinds[5].choices, scratch_path("empty.3mf"), &(Control){0}, NULL));
    static const char *const names[] = {"OBJECTS.3MF", "one.3mf",     "lattice.3mf", "supports.3mf",
                                        "solid.3mf",   "project.3mf", "bare.3mf",    "empty.3mf"};
    g_autofree char *quoted = g_shell_quote(schema);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *text = entry_text(names[i], MODEL_ENTRY);
        scratch_file("model.xml", text, -1);
        g_free(shell_output("xmllint --nonet --noout --schema %s model.xml", quoted));
    }
}

/* The bounds of everything that the G-code extrudes. */
static Box extruded_box(const char *name) {
    g_autofree char *text = file_text(scratch_path(name));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    Box box = BOX_EMPTY;
    double z = 0;
    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, ";Z:"))
            z = g_ascii_strtod(*line + 3, NULL);
        if (g_str_has_prefix(*line, "G1 X") && strstr(*line, " Y") && strstr(*line, " E"))
            box = box_with(box, (Vec3){g_ascii_strtod(*line + 4, NULL),
                                       g_ascii_strtod(strstr(*line, " Y") + 2, NULL), z});
    }
    return box;
}

/* A slicer that dropped the part to the bed would make it end 3 mm lower, and one that arranged the objects
 * would put the part and its supports side by side. */
static void test_prusaslicer_keeps_them_aligned(void) {
    if (!have_program("prusa-slicer"))
        return;
    Pose turned = pose_rotated(&POSE_AS_GIVEN, VEC_UP, 90);
    g_autoptr(Edits) edits = edits_with_pose(NULL, &turned);
    g_autoptr(Job) thick = specimen_job("beam_diameter=1.2 tip_diameter=1.2", edits);
    JobRequest request = {BUILD_OF_ONE(.part = job_part(thick), .edits = edits), .settings = thick->settings,
                          .earlier = thick};
    g_assert_true(part_project_save(&request, scratch_path("project.3mf"), &(Control){0}, NULL));
    g_assert_true(
        export_meshes(RESULT_OF(thick), kinds[2].choices, scratch_path("objects.3mf"), &(Control){0}, NULL));
    g_assert_true(
        export_meshes(RESULT_OF(thick), kinds[3].choices, scratch_path("one.3mf"), &(Control){0}, NULL));
    static const char *const runs[] = {"one.3mf",
                                       "objects.3mf --dont-arrange --no-ensure-on-bed --center 100,100",
                                       "project.3mf --dont-arrange --no-ensure-on-bed --center 100,100"};
    Box expected = mesh_bounds(thick->placed), supports = mesh_bounds(thick->supports->mesh);
    expected = box_with(box_with(expected, supports.low), supports.high);
    for (size_t i = 0; i < G_N_ELEMENTS(runs); i++) {
        g_free(shell_output(
            "rm -f out.gcode; prusa-slicer --datadir . --export-gcode --skirts 0 -o out.gcode %s", runs[i]));
        Box sliced = extruded_box("out.gcode");
        g_assert_cmpfloat(plan_distance(vec_mix(sliced.low, sliced.high, 0.5), (Vec3){100, 100, 0}), <, 1);
        g_assert_cmpfloat(sliced.low.z, <, 0.5);
        g_assert_cmpfloat_with_epsilon(sliced.high.z, expected.high.z, 0.3);
        g_assert_cmpfloat(vec_distance(box_size(sliced), box_size(expected)), <, 1.2);
    }
}

static double distance_to_beam(const BeamLattice *lattice, const LatticeBeam *beam, Vec3 point) {
    Vec3 from = mesh_vertex(lattice->mesh, beam->vertices[0]);
    Vec3 along = vec_sub(mesh_vertex(lattice->mesh, beam->vertices[1]), from);
    double share = clamped(vec_dot(vec_sub(point, from), along) / vec_dot(along, along), 0, 1);
    return vec_distance(point, vec_step(from, along, share));
}

/* Asserts that every point of a beam's axis lies on a lattice beam of the same radius, or inside the
 * lattice's mesh. */
static void assert_lattice_follows(const Job *finished, const BeamLattice *lattice) {
    g_autoptr(Solid) whole = solid_new(finished->supports->mesh, NULL, &(Control){0}, NULL);
    g_autoptr(Solid) pieces = solid_new(lattice->mesh, NULL, &(Control){0}, NULL);
    const Supports *supports = finished->supports;
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *own = &supports->beams.items[i];
        for (int step = 1; step < 20; step++) {
            Vec3 point =
                vec_mix(supports_top(supports, own)->at, supports_bottom(supports, own)->at, step / 20.0);
            bool found = solid_contains(pieces, point) || !solid_contains(whole, point);
            for (const LatticeBeam *beam = lattice->beams.items;
                 beam < lattice->beams.items + lattice->beams.count; beam++)
                found |= distance_to_beam(lattice, beam, point) < FLOAT_ROUNDING_MM &&
                         beam->radius_mm == own->radius_mm;
            g_assert_true(found);
        }
    }
}

static void test_beam_lattice(void) {
    g_autoptr(Job) sturdy = specimen_job(
        "lift=12 sturdiness=true max_slenderness=12 tip_diameter=0.3 foot_diameter=1.5 raft=true", NULL);
    Pose tilted = pose_rotated(&POSE_AS_GIVEN, vec_unit((Vec3){1, 2, 0}), 25);
    g_autoptr(Edits) edits = edits_with_pose(NULL, &tilted);
    g_autoptr(Job) sloping = specimen_job("lift=8", edits);
    const Job *jobs[] = {job, sturdy, sloping};
    for (size_t i = 0; i < G_N_ELEMENTS(jobs); i++) {
        g_auto(BeamLattice) lattice = beam_lattice_of(jobs[i]->supports);
        double length_mm = 0;
        for (size_t k = 0; k < lattice.beams.count; k++)
            length_mm += vec_distance(mesh_vertex(lattice.mesh, lattice.beams.items[k].vertices[0]),
                                      mesh_vertex(lattice.mesh, lattice.beams.items[k].vertices[1]));
        g_assert_cmpfloat(length_mm, >, 0.5 * jobs[i]->summary.length_mm);
        g_assert_cmpfloat(length_mm, <, jobs[i]->summary.length_mm);
        g_assert_true(mesh_is_closed(lattice.mesh));
        for (size_t face = 0; face < lattice.mesh->face_count; face++) {
            Triangle triangle = mesh_triangle(lattice.mesh, face);
            g_assert_cmpfloat(vec_length(triangle_area_vector(&triangle)), >, squared(FLOAT_ROUNDING_MM));
        }
        g_assert_cmpfloat(mesh_volume_mm3(lattice.mesh), <, mesh_volume_mm3(jobs[i]->supports->mesh));
        Box box = mesh_bounds(lattice.mesh), whole = mesh_bounds(jobs[i]->supports->mesh);
        g_assert_cmpfloat(box.low.z, >=, 0);
        g_assert_cmpfloat(box.high.z, ==, whole.high.z);
        assert_lattice_follows(jobs[i], &lattice);

        g_assert_true(export_meshes(RESULT_OF(jobs[i]), kinds[4].choices, scratch_path("lattice.3mf"),
                                    &(Control){0}, NULL));
        g_autoptr(ThreeMfModel) model = model_of("lattice.3mf");
        g_assert_cmpuint(threemf_model_object(model, 2)->beam_count, ==, lattice.beams.count);
        g_autofree char *text = entry_text("lattice.3mf", MODEL_ENTRY);
        assert_contains(text, "requiredextensions=\"b\"");
    }
}

static void test_same_bytes_in_any_zone_and_locale(void) {
    write_all();
    g_autoptr(GBytes) zip = file_bytes(scratch_path("one.3mf"));
    static const guint8 earliest_date[] = {0, 0, 0x21, 0};
    g_assert_cmpmem((const guint8 *)g_bytes_get_data(zip, NULL) + 10, 4, earliest_date, 4);
    if (!german_locale_offer())
        return;
    g_setenv("TZ", "NZST-12", true);
    tzset();
    g_assert_nonnull(setlocale(LC_ALL, ""));
    /* The locale stays loaded. With this set, glibc leaks whenever a library asks for a locale of its own. */
    g_unsetenv("LOCPATH");
    g_assert_cmpstr(localeconv()->decimal_point, ==, ",");
    for (const Kind *kind = kinds; kind < kinds_end; kind++) {
        const char *again = scratch_path(export_format(kind->name) == EXPORT_3MF ? "again.3mf" : "again.stl");
        g_assert_true(write_to(kind, again, &(Control){0}, NULL));
        g_assert_true(files_equal(again, scratch_path(kind->name)));
    }
    g_autoptr(PartProject) project = part_project_open_file(scratch_path("project.3mf"), &(Control){0}, NULL);
    assert_same_mesh(project->request.earlier->supports->mesh, job->supports->mesh);
    g_assert_nonnull(setlocale(LC_ALL, "C"));
}

static void assert_old(const char *path) {
    g_autofree char *text = file_text(path);
    g_assert_cmpstr(text, ==, "old");
}

/* A limit on file size makes a write fail halfway, as a full disk does. /dev/full gives a full disk's error.
 */
static void test_full_disk(void) {
    struct rlimit limit;
    g_assert_no_errno(getrlimit(RLIMIT_FSIZE, &limit));
    signal(SIGXFSZ, SIG_IGN);
    for (const Kind *kind = kinds; kind < kinds_end; kind++) {
        const char *path = scratch_file(kind->name, "old", -1);
        g_autoptr(GError) error = NULL;
        g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, limit.rlim_max}));
        bool written = write_to(kind, path, &(Control){0}, &error);
        g_assert_no_errno(setrlimit(RLIMIT_FSIZE, &limit));
        g_assert_false(written);
        assert_refusal(&error, ESPALIER_ERROR_WRITE, "File too large");
        assert_old(path);
        g_assert_cmpuint(scratch_file_count(), ==, 1);

        g_assert_no_errno(g_unlink(path));
        g_assert_no_errno(symlink("/dev/full", path));
        g_assert_false(write_to(kind, path, &(Control){0}, &error));
        assert_refusal(&error, ESPALIER_ERROR_WRITE, "No space left on device");
        g_assert_no_errno(g_unlink(path));
    }
}

/* Root may write anywhere. So as root this changes the real user ID, which is the one that access() checks.
 */
static bool write_as_plain_user(const Kind *kind, const char *path, GError **error) {
    uid_t user = getuid();
    bool changed = user == 0 && setreuid(65534, 0) == 0;
    bool written = write_to(kind, path, &(Control){0}, error);
    if (changed)
        g_assert_no_errno(setreuid(user, user));
    return written;
}

static void test_read_only_folder(void) {
    char folder[] = "/tmp/espalier-XXXXXX"; /* where any user can reach it */
    g_assert_nonnull(g_mkdtemp(folder));
    for (const Kind *kind = kinds; kind < kinds_end; kind++) {
        g_autofree char *path = g_build_filename(folder, kind->name, NULL);
        g_assert_no_errno(g_chmod(folder, 0777));
        g_assert_true(write_as_plain_user(kind, path, NULL));
        g_assert_true(g_file_set_contents(path, "old", -1, NULL));
        g_assert_no_errno(g_chmod(path, 0666));
        g_assert_no_errno(g_chmod(folder, 0555));
        g_autoptr(GError) error = NULL;
        g_assert_false(write_as_plain_user(kind, path, &error));
        assert_refusal(&error, ESPALIER_ERROR_WRITE, "its folder is read-only");
        assert_old(path);
        g_assert_no_errno(g_chmod(folder, 0777));
        g_assert_no_errno(g_unlink(path));
    }
    g_assert_no_errno(g_rmdir(folder));
}

static void test_cancelled(void) {
    Control control = {0};
    control_request(&control, REQUEST_CANCEL);
    for (const Kind *kind = kinds; kind < kinds_end; kind++) {
        const char *path = scratch_file(kind->name, "old", -1);
        g_autoptr(GError) error = NULL;
        g_assert_false(write_to(kind, path, &control, &error));
        g_assert_error(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED);
        assert_old(path);
    }
    g_assert_cmpuint(scratch_file_count(), ==, G_N_ELEMENTS(kinds));
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    job = specimen_job("", NULL);
    g_test_add_func("/exports/ascii-is-the-binary-in-text", test_ascii_is_the_binary_in_text);
    g_test_add_func("/exports/admesh-finds-nothing-to-fix", test_admesh_finds_nothing_to_fix);
    g_test_add_func("/exports/named-objects", test_named_objects);
    g_test_add_func("/exports/supports-that-are-read-back-get-a-warning",
                    test_supports_that_are_read_back_get_a_warning);
    g_test_add_func("/exports/solid-supports-are-left-out-on-reading",
                    test_solid_supports_are_left_out_on_reading);
    g_test_add_func("/exports/touching-bodies-stay-manifold", test_touching_bodies_stay_manifold);
    g_test_add_func("/exports/a-pinched-body-stays-manifold", test_a_pinched_body_stays_manifold);
    g_test_add_func("/exports/valid-against-the-schemas", test_valid_against_the_schemas);
    g_test_add_func("/exports/prusaslicer-keeps-them-aligned", test_prusaslicer_keeps_them_aligned);
    g_test_add_func("/exports/beam-lattice", test_beam_lattice);
    g_test_add_func("/exports/full-disk", test_full_disk);
    g_test_add_func("/exports/read-only-folder", test_read_only_folder);
    g_test_add_func("/exports/cancelled", test_cancelled);
    g_test_add_func("/exports/same-bytes-in-any-zone-and-locale", test_same_bytes_in_any_zone_and_locale);
    int status = g_test_run();
    job_free(job);
    return status;
}
