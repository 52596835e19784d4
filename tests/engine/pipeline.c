/* Tests the pipeline on several threads, with previews, and when it is stopped or cancelled. */
#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

#include "base/error.h"
#include "generate/meshing/meshing.h"

static Part *new_part(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_ring(triangles, (Vec3){0, 0, 4}, 7, 4, 32);
    add_box(triangles, (Vec3){-3, -12, 0}, (Vec3){3, 12, 1});
    add_ellipsoid(triangles, (Vec3){30, 0, 6}, (Vec3){6, 5, 3}, 24);
    return part_of(triangles);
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

static void assert_valid_preview(const Forest *forest, const Job *job) {
    Rules rules = rules_of(&job->settings);
    g_autoptr(Supports) unmeshed = forest_supports(forest, rules.beam_radius_mm);
    g_autoptr(Supports) supports = meshing_run(unmeshed, job->solid, job->obstacle, &rules, &(Control){0});
    g_autoptr(Verdict) verdict = verify_in_job(supports, job, &job->settings);
    g_assert_cmpuint(verdict->count, ==, 0);
}

static void watch_preview(const Progress *progress, void *data) {
    Watch *watch = data;
    if (!progress->forest)
        return;
    if (watch->previews[progress->stage]++ == 0)
        assert_valid_preview(progress->forest, progress->job);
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
    g_test_add_func("/pipeline/interrupted", test_a_stop_or_a_cancel_at_any_moment);
    g_test_add_func("/pipeline/previews", test_previews_are_valid_and_the_lattice_thins);
    return g_test_run();
}
