/* Threads, reruns, previews, stopping and cancelling. */
#include "support/files.h"
#include "support/solids.h"

#include "analysis/verify/verify.h"
#include "base/error.h"

static Part *new_part(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ring(triangles, (Vec3){0, 0, 4}, 7, 4, 32);
    add_box(triangles, (Vec3){-3, -12, 0}, (Vec3){3, 12, 1});
    add_ellipsoid(triangles, (Vec3){30, 0, 6}, (Vec3){6, 5, 3}, 24);
    return part_of(triangles);
}

static void assert_same_supports(const Job *a, const Job *b) {
    g_assert_cmpmem(
        a->supports->mesh->vertices, a->supports->mesh->vertex_count * sizeof *a->supports->mesh->vertices,
        b->supports->mesh->vertices, b->supports->mesh->vertex_count * sizeof *b->supports->mesh->vertices);
    g_assert_cmpmem(
        a->supports->mesh->faces, a->supports->mesh->face_count * sizeof *a->supports->mesh->faces,
        b->supports->mesh->faces, b->supports->mesh->face_count * sizeof *b->supports->mesh->faces);
    g_assert_cmpfloat(a->summary.volume_mm3, ==, b->summary.volume_mm3);
}

static void test_the_seed_alone_decides_the_bytes(void) {
    g_autoptr(Part) part = new_part();
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from("seed=5")};
    g_autoptr(Job) alone = pipeline_run(&request, &(Control){.threads = 1}, NULL);
    assert_verified(alone);
    for (unsigned threads = 2; threads <= 8; threads *= 4) {
        g_autoptr(Job) job =
            pipeline_run(&request, &(Control){.threads = threads, .wants_previews = threads == 2}, NULL);
        assert_same_supports(job, alone);
    }
    request.settings.seed++;
    g_autoptr(Job) other = pipeline_run(&request, &(Control){0}, NULL);
    g_assert_cmpfloat(other->summary.length_mm, !=, alone->summary.length_mm);
}

static void nudge(Settings *settings, const SettingInfo *info) {
    double value = settings_get(settings, info) + info->step;
    g_assert_true(settings_set(
        settings, info, value >= info->minimum && value <= info->maximum ? value : info->minimum, NULL));
}

static void assert_rerun_is_fresh(const Job *first, Settings settings, Stage first_stage) {
    JobRequest request = {BUILD_OF_ONE(.part = first->part), .settings = settings};
    g_autoptr(GError) fresh_error = NULL;
    g_autoptr(GError) rerun_error = NULL;
    g_autoptr(Job) fresh = pipeline_run(&request, &(Control){0}, &fresh_error);
    request.earlier = first;
    g_autoptr(Job) rerun = pipeline_run(&request, &(Control){0}, &rerun_error);
    g_assert_no_error(fresh_error);
    g_assert_no_error(rerun_error);
    assert_same_supports(rerun, fresh);
    g_assert_true(first_stage <= STAGE_CONTACTS || rerun->contacts == first->contacts);
    g_assert_true(first_stage <= STAGE_LATTICE || rerun->lattice == first->lattice);
}

/* Whatever setting changes, a rerun from the earlier job must equal a fresh run. */
static void test_a_rerun_equals_a_fresh_run(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ellipsoid(triangles, (Vec3){0, 0, 5}, (Vec3){4, 4, 2}, 12);
    add_box(triangles, (Vec3){0, -1, 0}, (Vec3){5, 1, 1});
    move_triangles(triangles, 0, VEC_UP, 0, (Vec3){10, 10, 0});
    g_autoptr(Job) first = support_triangles(triangles, "work=0.3 plate_width=20 plate_depth=20");
    Settings idle = first->settings;
    size_t count = 0;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        Settings changed = first->settings;
        g_test_message("%s", info->key);
        nudge(info->first_stage == STAGE_DONE ? &idle : &changed, info);
        if (info->first_stage != STAGE_DONE)
            assert_rerun_is_fresh(first, changed, info->first_stage);
    }
    assert_rerun_is_fresh(first, idle, STAGE_DONE);
}

typedef struct {
    Control control;
    int reports_left;
    ControlRequest request;
    Job *snapshot;
} Interruption;

static void interrupt(const Progress *progress, void *data) {
    Interruption *interruption = data;
    if (interruption->reports_left-- != 0)
        return;
    interruption->snapshot = job_copy(progress->job);
    control_request(&interruption->control, interruption->request);
}

static Job *run_interrupted(const JobRequest *request, Interruption *interruption, GError **error) {
    interruption->control = (Control){.on_progress = interrupt, .data = interruption};
    return pipeline_run(request, &interruption->control, error);
}

static void test_a_stop_or_a_cancel_at_any_moment(void) {
    g_autoptr(Part) part = new_part();
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_from("work=0.3")};
    g_autoptr(Job) whole = pipeline_run(&request, &(Control){0}, NULL);
    for (int moment = 0;; moment += 3) {
        request.earlier = NULL;
        Interruption stop = {.reports_left = moment, .request = REQUEST_STOP};
        g_autoptr(Job) stopped = run_interrupted(&request, &stop, NULL);
        g_autoptr(Job) snapshot = stop.snapshot;
        assert_verified(stopped);
        if (!snapshot || snapshot->verdict) {
            g_assert_cmpint(moment, >, 15);
            break;
        }
        Interruption cancel = {.reports_left = moment, .request = REQUEST_CANCEL};
        GError *error = NULL;
        g_assert_null(run_interrupted(&request, &cancel, &error));
        assert_refusal(&error, ESPALIER_ERROR_CANCELLED, "cancelled");
        job_free(cancel.snapshot);

        request.earlier = moment % 2 ? stopped : snapshot;
        g_autoptr(Job) resumed = pipeline_run(&request, &(Control){0}, NULL);
        assert_same_supports(resumed, whole);
    }
}

typedef struct {
    size_t previews[STAGE_DONE];
    size_t first_alive, last_alive, beams;
} Watch;

static void watch_preview(const Progress *progress, void *data) {
    Watch *watch = data;
    if (!progress->forest)
        return;
    if (watch->previews[progress->stage]++ == 0) {
        Rules rules = rules_of(&progress->job->settings);
        Shells shells = shells_build(progress->forest, progress->job->solid, &rules, &(Control){0});
        g_autoptr(Verdict) verdict =
            verify(progress->job->solid, progress->forest, &shells, &rules, &(Control){0});
        g_assert_cmpuint(verdict->count, ==, 0);
        shells_clear(&shells);
    }
    if (!progress->alive)
        return;
    const guint8 *alive = g_bytes_get_data(progress->alive, &watch->beams);
    g_assert_cmpuint(watch->beams * 6 * sizeof(float), ==, g_bytes_get_size(progress->job->lattice_beams));
    watch->last_alive = 0;
    for (size_t i = 0; i < watch->beams; i++)
        watch->last_alive += alive[i] != 0;
    watch->first_alive = watch->first_alive ? watch->first_alive : watch->last_alive;
}

static void test_previews_are_valid_and_the_lattice_thins(void) {
    g_autoptr(Part) part = new_part();
    Watch watch = {.beams = 0};
    Control control = {.wants_previews = true, .on_progress = watch_preview, .data = &watch};
    g_autoptr(Job) job = pipeline_run(
        &(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_from("")}, &control, NULL);
    assert_verified(job);
    g_assert_cmpuint(watch.previews[STAGE_CONTACTS], ==, 1);
    g_assert_cmpuint(watch.previews[STAGE_EVOLVE], >, 1);
    g_assert_cmpuint(watch.previews[STAGE_REFINE], >, 1);
    g_assert_cmpuint(watch.first_alive, <=, watch.beams);
    g_assert_cmpuint(watch.last_alive, <, watch.first_alive);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_test_add_func("/pipeline/threads", test_the_seed_alone_decides_the_bytes);
    g_test_add_func("/pipeline/rerun", test_a_rerun_equals_a_fresh_run);
    g_test_add_func("/pipeline/interrupted", test_a_stop_or_a_cancel_at_any_moment);
    g_test_add_func("/pipeline/previews", test_previews_are_valid_and_the_lattice_thins);
    return g_test_run();
}
