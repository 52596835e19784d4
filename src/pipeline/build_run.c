/* Each part is first supported as if it were alone, which copies do only once. In turn, each whose supports
 * then come near another part, near the supports of an earlier one or past the plate's edge is supported
 * again with those in its way. */
#include "pipeline/build_run.h"

#include "model/arrange.h"
#include "model/build_changes.h"
#include "model/plate.h"
#include "pipeline/layout.h"
#include "pipeline/pipeline.h"

void jobs_add(Jobs *jobs, const Job *job) {
    if (job)
        LIST_ADD(jobs, job_copy(job));
}

void jobs_clear(Jobs *jobs) {
    for (size_t i = 0; i < jobs->count; i++)
        job_free(jobs->items[i]);
    g_free(jobs->items);
    *jobs = (Jobs){0};
}

BuildRequest build_request_copy(const BuildRequest *request) {
    BuildRequest copy = *request;
    copy.build = build_copy(&request->build);
    copy.earlier = (Jobs){0};
    for (size_t i = 0; i < request->earlier.count; i++)
        jobs_add(&copy.earlier, request->earlier.items[i]);
    return copy;
}

void build_request_clear(BuildRequest *copy) {
    build_clear(&copy->build);
    jobs_clear(&copy->earlier);
    *copy = (BuildRequest){0};
}

static Stage first_change(const Job *job, JobRequest request) {
    request.earlier = job;
    return job_request_first_change(&request);
}

/* The first stage that the request would have to run if it built on the job. A saved result counts for more,
 * since it may outlast a change. */
static int work_saved(const Job *job, const JobRequest *request) {
    Stage change = first_change(job, *request), missing = job->overhangs ? STAGE_CONTACTS : STAGE_OVERHANGS;
    missing = job->contacts ? STAGE_LATTICE : missing;
    missing = job->generated ? STAGE_MESH : missing;
    missing = job->verdict ? STAGE_SIMULATE + (job->simulation != NULL) : missing;
    return change == STAGE_READ ? 0 : 2 * (int)MIN(change, MIN(missing, job->stopped_in)) + job->restored;
}

static const Job *most_useful(const Jobs *jobs, const JobRequest *request) {
    const Job *best = NULL;
    int most = 0;
    for (size_t i = 0; i < jobs->count; i++) {
        int saved = work_saved(jobs->items[i], request);
        best = saved > most ? jobs->items[i] : best;
        most = MAX(most, saved);
    }
    return best;
}

JobRequest build_request_for_part(const BuildRequest *request, size_t index) {
    g_auto(Layout) layout = layout_make(&request->build, &request->settings);
    JobRequest alone = layout_request_alone(&layout, index);
    const Job *earlier = most_useful(&request->earlier, &alone);
    alone.earlier = earlier ? job_copy(earlier) : NULL;
    return alone;
}

static void build_result_clear(BuildResult *result) {
    for (size_t i = 0; i < result->build.count; i++)
        job_free(result->jobs[i]);
    g_free(result->jobs);
    jobs_clear(&result->spare);
    build_clear(&result->build);
}

DEFINE_SHARED(BuildResult, build_result, build_result_clear)

static BuildResult *result_new(const Build *build, const Settings *settings) {
    BuildResult *result = g_atomic_rc_box_new0(BuildResult);
    *result = (BuildResult){build_copy(build), *settings, .jobs = g_new0(Job *, build->count + 1)};
    return result;
}

typedef struct {
    const Jobs *earlier;
    Jobs finished; /* in this run */
    Control *control;
    BuildResult *result;
} Runner;

/* Takes over the request. The job is borrowed from the runner. */
static const Job *run_part(Runner *runner, size_t index, JobRequest owned, GError **error) {
    g_auto(JobRequest) request = owned;
    for (size_t i = 0; i < runner->finished.count; i++)
        if (first_change(runner->finished.items[i], request) == STAGE_DONE)
            return runner->finished.items[i];
    const Job *earlier = most_useful(runner->earlier, &request),
              *recent = most_useful(&runner->finished, &request);
    JobRequest borrowed = request;
    borrowed.earlier = recent && (!earlier || work_saved(recent, &request) > work_saved(earlier, &request))
                           ? recent
                           : earlier;
    runner->control->part_index = index;
    Job *job = pipeline_run(&borrowed, runner->control, error);
    if (job)
        LIST_ADD(&runner->finished, job);
    else if (runner->result->build.count > 1 && !control_cancelled(runner->control))
        g_prefix_error(error, "%s: ", build_part_name(&runner->result->build.parts[index]));
    return job;
}

static bool arrange(Runner *runner, GError **error) {
    Build *build = &runner->result->build;
    build_fix_plate(build);
    for (size_t i = 0; i < build->count; i++)
        build->parts[i].offset_mm = (Vec3){0};
    g_auto(Layout) layout = layout_make(build, &runner->result->settings);
    g_autofree Box *boxes = g_new0(Box, build->count);
    g_autofree Vec3 *shifts = g_new0(Vec3, build->count);
    for (size_t i = 0; i < build->count; i++) {
        const Job *job = run_part(runner, i, layout_request_alone(&layout, i), error);
        if (!job)
            return false;
        boxes[i] = job_bounds(job);
    }
    arrange_all(boxes, build->count, layout.plate, plate_centre(&layout.plate, build->plate_centre),
                runner->result->settings.part_gap_mm, shifts);
    for (size_t i = 0; i < build->count; i++)
        build->parts[i].offset_mm = shifts[i];
    return true;
}

/* Whether an earlier job was made among these very neighbours, so that the part need not be tried alone. */
static bool was_crowded_alike(const Runner *runner, const JobRequest *crowded) {
    const Job *job = most_useful(runner->earlier, crowded);
    return job && layout_job_is_crowded(job) && job->supports &&
           first_change(job, *crowded) > (job->restored ? STAGE_CONTACTS : STAGE_MESH);
}

static bool take_job(Runner *runner, size_t index, const Job *job) {
    job_free(runner->result->jobs[index]);
    runner->result->jobs[index] = job ? job_copy(job) : NULL;
    return job;
}

/* Gives a well placed part the job with which its supports are clear of all else, if there is one. */
static bool support_placed_part(Runner *runner, Layout *layout, size_t index, Faults *faults,
                                GError **error) {
    Job **jobs = runner->result->jobs;
    g_auto(JobRequest) crowded = layout_request_crowded(layout, index, jobs);
    if (!was_crowded_alike(runner, &crowded)) {
        if (!take_job(runner, index, run_part(runner, index, layout_request_alone(layout, index), error)))
            return false;
        Rules rules = rules_of(&jobs[index]->settings);
        size_t known = faults->count;
        if (!layout_check_supports(layout, index, jobs, rules_clearance_mm(&rules), faults, error))
            return false;
        if (faults->count == known)
            return true;
        faults->count = known;
        jobs_add(&runner->result->spare, jobs[index]);
    }
    return take_job(runner, index, run_part(runner, index, job_request_copy(&crowded), error)) &&
           layout_check_supports(layout, index, jobs, RESTING_MM / 2, faults, error);
}

static bool support_part(Runner *runner, Layout *layout, size_t index, GError **error) {
    Faults faults = {0};
    bool is_done =
        layout_check_part(layout, index, &faults, error) &&
        (faults.count > 0
             ? take_job(runner, index, run_part(runner, index, layout_request_alone(layout, index), error))
             : support_placed_part(runner, layout, index, &faults, error));
    if (is_done && faults.count > 0)
        job_add_layout_faults(runner->result->jobs[index], &faults);
    g_free(faults.items);
    return is_done;
}

static bool has_crowded_job(const Jobs *jobs, const Part *part) {
    for (size_t i = 0; i < jobs->count; i++)
        if (job_part(jobs->items[i]) == part && layout_job_is_crowded(jobs->items[i]))
            return true;
    return false;
}

static bool support_all(Runner *runner, size_t selected, GError **error) {
    const Build *build = &runner->result->build;
    g_auto(Layout) layout = layout_make(build, &runner->result->settings);
    if (selected > 0 && !has_crowded_job(runner->earlier, build->parts[selected].part) &&
        !run_part(runner, selected, layout_request_alone(&layout, selected), error))
        return false;
    for (size_t i = 0; i < build->count; i++)
        if (!support_part(runner, &layout, i, error) || !control_proceed(runner->control, error))
            return false;
    return true;
}

BuildResult *build_run(const BuildRequest *request, Control *control, GError **error) {
    g_assert(request->selected < request->build.count);
    g_autoptr(BuildResult) result = result_new(&request->build, &request->settings);
    if (result->build.count > 1)
        build_fix_plate(&result->build);
    Runner runner = {&request->earlier, {0}, control, result};
    bool is_done =
        (!request->arranges || arrange(&runner, error)) && support_all(&runner, request->selected, error);
    jobs_clear(&runner.finished);
    return is_done ? g_steal_pointer(&result) : NULL;
}

BuildResult *build_result_with_settings(const BuildResult *result, const Settings *settings) {
    BuildResult *other = result_new(&result->build, settings);
    for (size_t i = 0; i < result->build.count; i++) {
        other->jobs[i] = job_copy(result->jobs[i]);
        settings_take_unread(&other->jobs[i]->settings, settings);
    }
    return other;
}

void build_result_offer(const BuildResult *result, Jobs *earlier) {
    for (size_t i = 0; i < result->build.count; i++)
        jobs_add(earlier, result->jobs[i]);
    for (size_t i = 0; i < result->spare.count; i++)
        jobs_add(earlier, result->spare.items[i]);
}

size_t build_result_original(const BuildResult *result, size_t index) {
    const Job *job = result->jobs[index];
    size_t first = 0;
    while (result->jobs[first]->supports != job->supports || result->jobs[first]->placed != job->placed ||
           !settings_equal(&result->jobs[first]->settings, &job->settings))
        first++;
    return first;
}

Summary build_result_totals(const BuildResult *result) {
    Summary totals = result->jobs[0]->summary;
    for (size_t i = 1; i < result->build.count; i++)
        summary_add(&totals, &result->jobs[i]->summary);
    return totals;
}

size_t build_result_count_faults(const BuildResult *result) {
    size_t count = 0;
    for (size_t i = 0; i < result->build.count; i++)
        count += result->jobs[i]->verdict->count;
    return count;
}

size_t build_result_worst_for(const BuildResult *result, Question question) {
    size_t worst = 0;
    for (size_t i = 1; i < result->build.count; i++)
        if (answer_to(question, result->jobs[i]).reply > answer_to(question, result->jobs[worst]).reply)
            worst = i;
    return worst;
}

/* Higher is worse. A part that has supports says more about the build than one that needs none. */
static int gravity(const Job *job) {
    if (!answers_are_clear(job))
        return 4 + QUESTION_COUNT - (int)answers_first_no(job);
    if (job->verdict->waived_count > 0)
        return 3;
    return job->stopped_in != STAGE_DONE ? 2 : job->supports->mesh->face_count > 0;
}

size_t build_result_worst(const BuildResult *result) {
    size_t worst = 0;
    for (size_t i = 1; i < result->build.count; i++)
        worst = gravity(result->jobs[i]) > gravity(result->jobs[worst]) ? i : worst;
    return worst;
}

bool build_result_is_misplaced(const BuildResult *result, size_t index) {
    return result->jobs[index]->verdict_alone != NULL;
}
