/* Tests that a project comes back as it was saved, and that a damaged one is refused. */
#include "base/error.h"
#include "cli/run.h"
#include "io/export/3mf.h"
#include "io/export/export.h"
#include "io/project/saved.h"
#include "specimens.h"
#include "support/files.h"
#include "support/jobs.h"
#include "support/one-part.h"
#include "support/solids.h"

#include <string.h>

#define MODEL_ENTRY "3D/3dmodel.model"
#define FIXTURE "tests/files/version-1.3mf"

/* The request that the job answers, with the job as its result. It borrows from the job. */
static JobRequest request_of(const Job *job) {
    return (JobRequest){job->build, job->part_index, job->settings, .earlier = job};
}

static void save(JobRequest request, const char *name) {
    g_autoptr(GError) error = NULL;
    part_project_save(&request, scratch_path(name), &(Control){0}, &error);
    g_assert_no_error(error);
}

static void assert_no_search(const Progress *progress, G_GNUC_UNUSED void *data) {
    g_assert_false(progress->stage >= STAGE_CONTACTS && progress->stage < STAGE_MESH);
}

static PartProject *reopen(const char *path) {
    g_autoptr(GError) error = NULL;
    PartProject *project = part_project_open_file(path, &(Control){.on_progress = assert_no_search}, &error);
    g_assert_no_error(error);
    g_assert_false(project->is_bare_part);
    return project;
}

static Job *run_without_search(const JobRequest *request) {
    Job *job = pipeline_run(request, &(Control){.on_progress = assert_no_search}, NULL);
    g_assert_nonnull(job);
    return job;
}

/* Returns edits that tilt and scale the specimen, and paint it with one fill and one brush stroke. */
static Edits *some_edits(void) {
    Pose pose = pose_rotated(&POSE_AS_GIVEN, (Vec3){0.6, 0.8, 0}, 7);
    pose.scale = 1.1;
    g_autoptr(Part) part = specimen_part();
    Stroke strokes[] = {
        {.paint = PAINT_NO_FEET, .is_fill = true, .crease_deg = 20},
        {.paint = PAINT_NO_SUPPORT, .at = {6, 3, 5}, .radius = 1.7, .toward_eye = {-0.0, 0, -1}}};
    for (uint32_t face = 0; face < part->mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(part->mesh, face);
        if (triangle.corner[0].z == 5 && triangle_normal(&triangle).z < -0.9)
            strokes[1].face = face;
        if (triangle.corner[0].z == 6 && triangle_normal(&triangle).z > 0.9)
            strokes[0].face = face;
    }
    g_autoptr(Edits) posed = edits_with_pose(NULL, &pose);
    return edits_with_strokes(posed, strokes, G_N_ELEMENTS(strokes));
}

static void assert_same_exports(const Job *job, const Job *other) {
    static const char *const names[][2] = {{"a.stl", "b.stl"}, {"a.3mf", "b.3mf"}};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        ExportChoices choices = {.content = EXPORT_BOTH, .beam_lattice = true};
        g_assert_true(export_meshes(RESULT_OF(job), choices, scratch_path(names[i][0]), &(Control){0}, NULL));
        g_assert_true(
            export_meshes(RESULT_OF(other), choices, scratch_path(names[i][1]), &(Control){0}, NULL));
        g_assert_true(files_equal(scratch_path(names[i][0]), scratch_path(names[i][1])));
    }
    assert_same_result(job, other);
}

static void test_removal_and_changed_contacts_are_kept(const void *changes) {
    g_autoptr(GArray) triangles = triangles_new();
    add_tube(triangles, (Vec3){0, 0, 0}, 2.5, 8, 16);
    g_autoptr(Part) part = part_of(triangles);
    Stroke stroke = {PAINT_MACHINED, part_face_at(part, (Vec3){0.3, 1, -2.25}), .at = {0.3, 1, -2.25},
                     .radius = 1};
    g_autoptr(Edits) painted = edits_with_strokes(NULL, &stroke, 1);
    g_autoptr(Edits) added = edits_adding_contact(painted, (Vec3){1, 3, -2.25});
    g_autoptr(Edits) edits = edits_deleting_contact(added, (Vec3){-1, 5, -2.25}, 0.05);
    g_autoptr(Job) job = run_job(
        &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = settings_from(changes)});
    g_assert_cmpuint(job->summary.left_out_contacts, >, 0);
    save(request_of(job), "removal.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("removal.3mf"));
    g_autoptr(Job) again = run_without_search(&project->request);
    assert_same_exports(job, again);

    project->request.settings.bite_mm = 0.15;
    g_autoptr(Job) remeshed = run_without_search(&project->request);
    g_assert_cmpuint(remeshed->summary.left_out_contacts, ==, job->summary.left_out_contacts);
    g_assert_cmpuint(remeshed->summary.contacts, ==, job->summary.contacts);
    JobRequest anew = {project->request.build, .settings = job->settings};
    g_autoptr(Job) searched = run_job(&anew);
    assert_same_supports(job, searched);
}

static void test_round_trip(const void *changes) {
    g_autoptr(Edits) edits = some_edits();
    g_autoptr(Job) job = specimen_job(changes, edits);
    save(request_of(job), "first.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("first.3mf"));
    assert_same_mesh(job_request_target(&project->request).part->mesh, job_part(job)->mesh);
    g_assert_true(edits_same_surface(job_request_target(&project->request).edits, edits));
    g_autoptr(Job) again = run_without_search(&project->request);
    assert_same_exports(job, again);
    save(request_of(again), "second.3mf");
    g_assert_true(files_equal(scratch_path("first.3mf"), scratch_path("second.3mf")));
}

static void test_without_a_result(void) {
    g_autoptr(Job) job = specimen_job("", NULL);
    g_autoptr(Part) in_inches = part_in_unit(job_part(job), UNIT_INCH);
    part_add_warning(in_inches, "Mind the \"gap\".");
    g_autoptr(Edits) by_hand = edits_with_contacts(NULL, job->contacts);
    JobRequest request = {BUILD_OF_ONE(.part = in_inches, .edits = by_hand), .settings = settings_defaults(),
                          .earlier = job};
    request.settings.reach_mm = 0.1 + 0.2;
    save(request, "draft.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("draft.3mf"));
    g_assert_null(project->request.earlier);
    g_assert_cmpfloat(project->request.settings.reach_mm, ==, 0.1 + 0.2);
    g_assert_cmpfloat(project->request.settings.cell_size_mm, ==, 0);
    g_assert_cmpuint(job_request_target(&project->request).edits->contacts->count, ==, job->contacts->count);
    g_assert_true(vec_equal(job_request_target(&project->request).edits->contacts->items[1].at,
                            job->contacts->items[1].at));
    assert_same_mesh(job_request_target(&project->request).part->mesh, in_inches->mesh);
    g_assert_cmpstrv(job_request_target(&project->request).part->warnings, in_inches->warnings);
    g_autoptr(Part) in_mm = part_in_unit(job_request_target(&project->request).part, UNIT_MILLIMETRE);
    g_assert_cmpfloat_with_epsilon(mesh_bounds(in_mm->mesh).high.x, 6.1, 1e-5);

    JobRequest stale = request_of(job);
    stale.settings.angle_deg = 40;
    save(stale, "stale.3mf");
    g_autoptr(PartProject) without = reopen(scratch_path("stale.3mf"));
    g_assert_null(without->request.earlier);
}

static void test_changed_settings(void) {
    g_autoptr(Job) job = specimen_job("", NULL);
    job->stopped_in = STAGE_EVOLVE;
    save(request_of(job), "stopped.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("stopped.3mf"));
    project->request.settings.price_per_kg *= 2;
    g_autoptr(Job) dearer = run_without_search(&project->request);
    g_assert_cmpint(dearer->stopped_in, !=, STAGE_DONE);
    g_assert_cmpfloat_with_epsilon(dearer->summary.cost, 2 * job->summary.cost, 1e-9);
    assert_same_supports(dearer, job);

    JobRequest for_tuning = project->request;
    for_tuning.until = STAGE_EVOLVE;
    g_autoptr(Job) with_lattice = pipeline_run(&for_tuning, &(Control){0}, NULL);
    g_assert_nonnull(with_lattice->lattice);

    project->request.settings = settings_from("slide_tips=false");
    g_autoptr(Job) rerun = pipeline_run(&project->request, &(Control){0}, NULL);
    g_autoptr(Job) fresh = specimen_job("slide_tips=false", NULL);
    assert_same_exports(rerun, fresh);
}

static Job *run_changed(const PartProject *project, const char *key, const char *value) {
    JobRequest request = project->request;
    g_assert_true(settings_set_text(&request.settings, key, value, NULL));
    return run_job(&request);
}

static void test_kept_while_it_verifies(void) {
    static const struct {
        const char *saved_with, *key, *value;
        SavedFate fate;
    } cases[] = {
        {"", "layer_height", "0.06", SAVED_KEPT},
        {"", "reach", "0.9", SAVED_KEPT},
        {"", "angle", "40", SAVED_KEPT},
        {"", "plate_width", "90", SAVED_KEPT},
        {"", "ratio", "0.3", SAVED_KEPT},
        {"", "hatch_power", "123", SAVED_UNTOUCHED},
        {"", "price", "7", SAVED_UNTOUCHED},
        {"", "raft", "true", SAVED_REMESHED},
        {"", "seed", "5", SAVED_REPLACED},
        {"", "beam_diameter", "0.6", SAVED_REPLACED},
        {"", "reach", "0.3", SAVED_FAILED},
        {"method=column", "layer_height", "0.06", SAVED_KEPT},
        {"raft=true", "layer_height", "0.06", SAVED_KEPT},
        {"raft=true", "plate_width", "90", SAVED_KEPT},
        {"raft=true raft_margin=5 plate_width=9", "plate_width", "90", SAVED_REMESHED},
    };
    g_autoptr(Job) job = NULL;
    g_autoptr(PartProject) project = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s=%s", cases[i].key, cases[i].value);
        if (i == 0 || !g_str_equal(cases[i].saved_with, cases[i - 1].saved_with)) {
            job_free(job);
            part_project_free(project);
            job = specimen_job(cases[i].saved_with, NULL);
            JobRequest request = request_of(job);
            request.settings = settings_from(cases[i].saved_with);
            save(request, "kept.3mf");
            project = reopen(scratch_path("kept.3mf"));
        }
        g_autoptr(Job) changed = run_changed(project, cases[i].key, cases[i].value);
        assert_verified(changed);
        g_assert_cmpint(changed->saved_fate, ==, cases[i].fate);
        g_assert_cmpint(changed->supports == project->request.earlier->supports, ==,
                        cases[i].fate <= SAVED_KEPT);
    }
}

/* The window builds on whatever a cancelled run has left. */
static void test_trial_outlasts_a_run(void) {
    g_autoptr(Job) job = specimen_job("", NULL);
    save(request_of(job), "trial.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("trial.3mf"));
    JobRequest request = project->request;
    request.settings.reach_mm = 0.3;
    request.until = STAGE_VERIFY;
    g_autoptr(Job) unfinished = run_job(&request);
    request.earlier = unfinished;
    request.until = STAGE_DONE;
    g_autoptr(Job) finished = run_job(&request);
    assert_verified(finished);
    g_assert_cmpint(finished->saved_fate, ==, SAVED_FAILED);
}

/* Copies good.3mf to bad.3mf, replacing the first match of a pattern in one entry. Returns the path of the
 * copy. */
static const char *tampered(const char *entry, const char *pattern, const char *replacement) {
    ZipEntry entries[] = {{.name = "_rels/.rels"}, {.name = MODEL_ENTRY}, {.name = SAVED_ENTRY}, {0}};
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (ZipEntry *each = entries; each->name; each++) {
        char *text = entry_text("good.3mf", each->name);
        g_ptr_array_add(texts, text);
        if (g_str_equal(each->name, entry)) {
            g_autoptr(GMatchInfo) match = NULL;
            int from = 0, to = 0;
            g_assert_true(g_regex_match(regex, text, 0, &match) &&
                          g_match_info_fetch_pos(match, 0, &from, &to));
            text = g_strdup_printf("%.*s%s%s", from, text, replacement, text + to);
            g_ptr_array_add(texts, text);
        }
        each->data = text;
    }
    g_assert_true(zip_write(entries, scratch_path("bad.3mf"), &(Control){0}, NULL));
    return scratch_path("bad.3mf");
}

static void test_is_verified_again(void) {
    g_autoptr(Job) job = specimen_job("", NULL);
    assert_verified(job);
    save(request_of(job), "good.3mf");
    g_autoptr(PartProject) stricter = reopen(tampered(SAVED_ENTRY, "\"reach\":0.5", "\"reach\":0.2"));
    g_assert_cmpuint(count_faults(stricter->request.earlier->verdict, FAULT_UNSUPPORTED), >, 0);
    g_autoptr(PartProject) sunk = reopen(tampered(MODEL_ENTRY, "name=\"supports\".*?z=\"\\K[^\"]*", "-1"));
    g_assert_cmpuint(count_faults(sunk->request.earlier->verdict, FAULT_BELOW_PLATE), >, 0);
}

static void test_refusals(void) {
    static const char *const cases[][4] = {
        {SAVED_ENTRY, "\"version\":2", "\"version\":3", "bad.3mf: the project has format version 3"},
        {SAVED_ENTRY, "\"version\":2,", "", "has no version"},
        {SAVED_ENTRY, "\"result\".*", "", "is not valid JSON"},
        {SAVED_ENTRY, "\"angle\"", "\"novelty\"", "\"novelty\" is not one that Espalier"},
        {SAVED_ENTRY, "\"angle\":45", "\"angle\":450", "\"angle\" is not one that Espalier"},
        {SAVED_ENTRY, "\"tip\"", "\"leaf\"", "\"kind\" is not one that Espalier"},
        {SAVED_ENTRY, "\"name\"", "\"title\"", "its part is missing or was changed"},
        {SAVED_ENTRY, "\"scale\":[0-9.]+", "\"scale\":-1", "its pose or its paint"},
        {SAVED_ENTRY, "\"face\":\\d+", "\"face\":36", "its pose or its paint"},
        {SAVED_ENTRY, "\"at\":\\[", "\"at\":[1,", "\"at\" has an impossible value"},
        {SAVED_ENTRY, "\"at\":\\[[^,]*", "\"at\":[1e999", "\"at\" has an impossible value"},
        {SAVED_ENTRY, "\"bottom\":\\d+", "\"bottom\":0.5", "\"bottom\" has an impossible value"},
        {SAVED_ENTRY, "\"bottom\":\\d+", "\"bottom\":99999", "its result does not fit"},
        {SAVED_ENTRY, "\"bottom\":\\d+", "\"bottom\":-1", "its result does not fit"},
        {SAVED_ENTRY, "\"radius_mm\":[0-9.]+", "\"radius_mm\":0", "its result does not fit"},
        {SAVED_ENTRY, "\"radius_mm\"", "\"brace\":true,\"radius_mm\"", "its result does not fit"},
        {SAVED_ENTRY, "\"tip\"", "\"brace\"", "its result does not fit"},
        {SAVED_ENTRY, "\"face_count\":\\d+", "\"face_count\":99999", "its result does not fit"},
        {SAVED_ENTRY, "\"first_face\":\\d+", "\"first_face\":1", "its result does not fit"},
        {MODEL_ENTRY, "<triangle [^>]*>", "", "its part is missing or was changed"},
        {MODEL_ENTRY, "name=\"supports\"", "name=\"other\"", "its result does not fit"},
        {MODEL_ENTRY, "name=\"supports\".*?x=\"\\K[^\"]*", "1e6", "its result does not fit"},
    };
    g_autoptr(Edits) edits = some_edits();
    g_autoptr(Job) job = specimen_job("", edits);
    save(request_of(job), "good.3mf");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(
            part_project_open_file(tampered(cases[i][0], cases[i][1], cases[i][2]), &(Control){0}, &error));
        assert_refusal(&error, ESPALIER_ERROR_INPUT, cases[i][3]);
    }
}

/* Slender cones under two overhangs. Those under the slab can be tied to each other. The one under the ledge
 * has no neighbour and no room to be thickened, so it is propped against the wall. */
static Job *job_with_ties_and_props(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){-2, -3, 0}, (Vec3){0, 3, 41});
    add_box(triangles, (Vec3){-1, -0.2, 40}, (Vec3){0.7, 0.2, 41});
    add_box(triangles, (Vec3){20, 0, 30}, (Vec3){24, 4, 31});
    Job *job = support_triangles(
        triangles, "method=cone lift=0 sturdiness=true max_slenderness=15 max_heat_path=100000");
    assert_verified(job);
    size_t props = 0;
    for (size_t i = 0; i < job->supports->beams.count; i++) {
        const Beam *beam = &job->supports->beams.items[i];
        props += beam->is_brace && supports_bottom(job->supports, beam)->kind == NODE_PART_FOOT;
    }
    g_assert_cmpuint(props, >, 0);
    g_assert_cmpuint(job->summary.braces, >, props);
    return job;
}

static void assert_same_graph(const Supports *supports, const Supports *other) {
    g_assert_cmpuint(supports->nodes.count, ==, other->nodes.count);
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *a = &supports->nodes.items[i], *b = &other->nodes.items[i];
        g_assert_true(vec_equal(a->at, b->at) && vec_equal(a->normal, b->normal));
        g_assert_true(a->kind == b->kind && a->contact == b->contact);
    }
    g_assert_cmpuint(supports->beams.count, ==, other->beams.count);
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *a = &supports->beams.items[i], *b = &other->beams.items[i];
        g_assert_true(a->top == b->top && a->bottom == b->bottom && a->is_brace == b->is_brace);
        g_assert_cmpfloat(a->radius_mm, ==, b->radius_mm);
        g_assert_cmpuint(a->twist, ==, b->twist);
        g_assert_cmpuint(a->faces.first, ==, b->faces.first);
        g_assert_cmpuint(a->faces.count, ==, b->faces.count);
    }
}

static void test_ties_and_props(void) {
    g_autoptr(Job) job = job_with_ties_and_props();
    save(request_of(job), "first.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("first.3mf"));
    g_autoptr(Job) again = run_without_search(&project->request);
    assert_same_graph(again->generated, job->generated);
    assert_same_graph(again->supports, job->supports);
    assert_same_exports(again, job);
    save(request_of(again), "second.3mf");
    g_assert_true(files_equal(scratch_path("first.3mf"), scratch_path("second.3mf")));
}

/* No method makes this: two beams down from a joint, listed from the bottom up, beside a column. */
static void test_any_graph(void) {
    g_autoptr(Job) columns = specimen_job("method=column", NULL);
    g_autoptr(Supports) graph = supports_copy(columns->generated);
    int32_t joint = supports_add_node(graph, (Node){.at = {-5, 0, 2}, .kind = NODE_JOINT});
    int32_t top = supports_add_node(graph, (Node){.at = {-5, 0, 3}, .kind = NODE_JOINT});
    for (int side = -1; side <= 1; side += 2)
        supports_add_beam(graph, joint,
                          supports_add_node(graph, (Node){.at = {-5, side, 0}, .kind = NODE_PLATE_FOOT}),
                          0.4);
    supports_add_beam(graph, top, joint, 0.3);
    g_autoptr(Job) job = job_with_supports(columns, graph);
    save(request_of(job), "graph.3mf");
    g_autoptr(PartProject) project = reopen(scratch_path("graph.3mf"));
    assert_same_graph(project->request.earlier->supports, job->supports);
    g_assert_cmpuint(project->request.earlier->summary.columns, ==, columns->summary.columns);
    assert_same_exports(project->request.earlier, job);

    g_autoptr(Job) circular = job_copy(job);
    g_autoptr(Supports) meshed = circular->supports;
    circular->supports = supports_copy(meshed);
    circular->supports->beams.items[0].bottom = top;
    save(request_of(circular), "circle.3mf");
    g_autoptr(GError) error = NULL;
    g_assert_null(part_project_open_file(scratch_path("circle.3mf"), &(Control){0}, &error));
    assert_refusal(&error, ESPALIER_ERROR_INPUT, "its result does not fit");
}

static void test_damaged_version_1(void) {
    static const char *const cases[][2] = {
        {"\"kind\":\"brace\",\"at\":\\[\\K[^,]*", "10"},
        {"\"held\":\\d+", "\"held\":99999"},
        {"\"below\":\\d+", "\"below\":99999"},
        {"\"nodes\":\\[\n\\K[^}]*", "{\"kind\":\"joint\",\"below\":0"},
        {"\"first_faces\":\\[0,\\d+", "\"first_faces\":[0,99999"},
        {"\"first_faces\":\\[0,", "\"first_faces\":["},
    };
    g_autoptr(GBytes) fixture = file_bytes(source_path(FIXTURE));
    scratch_file("good.3mf", g_bytes_get_data(fixture, NULL), (gssize)g_bytes_get_size(fixture));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(
            part_project_open_file(tampered(SAVED_ENTRY, cases[i][0], cases[i][1]), &(Control){0}, &error));
        assert_refusal(&error, ESPALIER_ERROR_INPUT, "its result does not fit");
    }
}

/* A damaged project must never pass for a plain 3MF, since its supports would then count as part. */
static void test_cut_off_or_garbled(void) {
    g_autoptr(Job) job = specimen_job("", NULL);
    save(request_of(job), "good.3mf");
    g_autoptr(GBytes) whole = file_bytes(scratch_path("good.3mf"));
    size_t size = g_bytes_get_size(whole);
    for (size_t at = size - 30; at > size / 8; at -= size / 16) {
        g_autoptr(GError) error = NULL;
        g_autoptr(GBytes) start = g_bytes_new_from_bytes(whole, 0, at);
        g_assert_null(part_project_open_bytes("cut.3mf", start, &(Control){0}, &error));
        assert_refusal(&error, ESPALIER_ERROR_INPUT, "cut.3mf");

        char *copy = g_memdup2(g_bytes_get_data(whole, NULL), size);
        copy[at] ^= 0x10;
        g_autoptr(GBytes) garbled = g_bytes_new_take(copy, size);
        g_autoptr(PartProject) project = part_project_open_bytes("odd.3mf", garbled, &(Control){0}, &error);
        if (project)
            assert_same_supports(project->request.earlier, job);
        else
            assert_refusal(&error, ESPALIER_ERROR_INPUT, "odd.3mf");
    }
}

static Job *job_of_fixture(const char *path, const char *export_sha256) {
    g_autoptr(PartProject) project = reopen(source_path(path));
    Job *job = run_without_search(&project->request);
    assert_verified(job);
    g_assert_true(export_meshes(RESULT_OF(job), (ExportChoices){.content = EXPORT_BOTH},
                                scratch_path("out.stl"), &(Control){0}, NULL));
    g_autoptr(GBytes) bytes = file_bytes(scratch_path("out.stl"));
    g_autofree char *sum = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
    g_assert_cmpstr(sum, ==, export_sha256);
    return job;
}

/* Never regenerate the fixtures: they stand for the files that users already have. */
static void test_version_1(void) {
    g_autoptr(Job) trees =
        job_of_fixture(FIXTURE, "02b59f0649766f84b325dd67884da5551462a7bd330f69abeeb1936dae36507d");
    g_assert_cmpuint(job_edits(trees)->stroke_count, ==, 2);
    g_assert_cmpfloat(job_edits(trees)->pose.scale, ==, 1.1);
    g_assert_cmpfloat(trees->verdict->blocked_mm2, >, 0);
    g_assert_cmpuint(trees->summary.braces, >, 0);
    save(request_of(trees), "migrated.3mf");
    g_autoptr(PartProject) migrated = reopen(scratch_path("migrated.3mf"));
    assert_same_graph(migrated->request.earlier->supports, trees->supports);
    assert_same_graph(migrated->request.earlier->generated, trees->generated);
    g_autoptr(Job) columns =
        job_of_fixture("tests/files/version-1-columns.3mf",
                       "4c2f6d3e9fe1f9a3eda5233efdae954aefac36f505205396d5bc8bc408189319");
    g_assert_cmpuint(columns->summary.columns, >, 0);
}

static void test_on_the_command_line(void) {
    write_slab("slab.stl");
    cli(0, "support slab.stl --effort quick --set reach=0.8 --project-out p.3mf -o 1.stl --report 1.json "
           "--contacts-out 1.csv --history-out 1.txt");
    cli(0, "support p.3mf -o 2.stl --report 2.json --contacts-out 2.csv --history-out 2.txt");
    g_free(shell_output("cmp 1.stl 2.stl && cmp 1.json 2.json && cmp 1.csv 2.csv && cmp 1.txt 2.txt"));

    assert_contains(cli(0, "info p.3mf").out, "6 x 4 x 1 mm");
    assert_contains(cli(0, "slice p.3mf --set layer_height=0.06 -o 3.cli --supports-out 3.stl").err,
                    "kept as saved");
    cli(0, "support p.3mf --supports-out 4.stl");
    g_free(shell_output("cmp 3.stl 4.stl"));
    assert_contains(cli(0, "support p.3mf --set reach=0.4").err, "do not verify");
    assert_contains(cli(0, "support p.3mf --set raft=true").err, "were remade");
    assert_contains(cli(0, "support p.3mf --set lift=5 --project-out p.3mf").err, "new supports were made");
    g_autoptr(PartProject) project = reopen(scratch_path("p.3mf"));
    g_assert_cmpfloat(project->request.settings.reach_mm, ==, 0.8);
    g_assert_cmpfloat(mesh_bounds(project->request.earlier->placed).low.z, ==, 5);

    cli(0, "support slab.stl --set reach=0.8 --contacts 1.csv --project-out given.3mf");
    g_autoptr(PartProject) given = reopen(scratch_path("given.3mf"));
    g_assert_cmpuint(job_request_target(&given->request).edits->contacts->count, ==,
                     given->request.earlier->summary.contacts);
    g_assert_cmpfloat_with_epsilon(job_request_target(&given->request).edits->contacts->items[0].at.z, -7,
                                   1e-6);
    assert_contains(cli(2, "support given.3mf --units inch").err, "--units cannot change");
    assert_contains(cli(2, "support slab.stl --project-out slab.stl").err, "never overwritten");
    assert_contains(cli(1, "support p.3mf --project-out new.STL").err, "a project is a 3MF file");
    assert_contains(cli(2, "support p.3mf -o p.3mf").err, "never overwritten");

    g_autofree char *fixture = g_shell_quote(source_path(FIXTURE));
    g_autofree char *arguments = g_strconcat("support ", fixture, NULL);
    assert_contains(cli(0, arguments).err, "by your choice");
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_data_func("/projects/round-trip/tree", "", test_round_trip);
    g_test_add_data_func("/projects/round-trip/sturdy",
                         "lift=12 sturdiness=true max_slenderness=12 foot_diameter=1.5 raft=true",
                         test_round_trip);
    g_test_add_data_func("/projects/round-trip/published", "method=published population=8 stall_limit=1",
                         test_round_trip);
    g_test_add_data_func("/projects/round-trip/cone", "method=cone", test_round_trip);
    g_test_add_data_func("/projects/round-trip/column", "method=column raft=true", test_round_trip);
    g_test_add_data_func("/projects/removal/plain", "cavity_supports=false",
                         test_removal_and_changed_contacts_are_kept);
    g_test_add_data_func("/projects/removal/sturdy", "cavity_supports=false sturdiness=true",
                         test_removal_and_changed_contacts_are_kept);
    g_test_add_func("/projects/without-a-result", test_without_a_result);
    g_test_add_func("/projects/changed-settings", test_changed_settings);
    g_test_add_func("/projects/kept-while-it-verifies", test_kept_while_it_verifies);
    g_test_add_func("/projects/trial-outlasts-a-run", test_trial_outlasts_a_run);
    g_test_add_func("/projects/is-verified-again", test_is_verified_again);
    g_test_add_func("/projects/refusals", test_refusals);
    g_test_add_func("/projects/ties-and-props", test_ties_and_props);
    g_test_add_func("/projects/any-graph", test_any_graph);
    g_test_add_func("/projects/damaged-version-1", test_damaged_version_1);
    g_test_add_func("/projects/cut-off-or-garbled", test_cut_off_or_garbled);
    g_test_add_func("/projects/version-1", test_version_1);
    g_test_add_func("/projects/on-the-command-line", test_on_the_command_line);
    return g_test_run();
}
