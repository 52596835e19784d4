/* Supports every part of a build. See docs/plate.md. */
#pragma once

#include "pipeline/answers.h"

typedef LIST(Job *) Jobs;

/* Adds a copy of the job, unless it is NULL. */
void jobs_add(Jobs *jobs, const Job *job);
void jobs_clear(Jobs *jobs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Jobs, jobs_clear)

/* It borrows its members, unless it came from build_request_copy. */
typedef struct {
    Build build;
    Settings settings;
    size_t selected; /* the part to start with */
    Jobs earlier;    /* jobs, finished or not, whose outputs are kept wherever they fit any part */
    bool arranges;   /* lay the parts out anew, with room for their supports */
} BuildRequest;

BuildRequest build_request_copy(const BuildRequest *request);
void build_request_clear(BuildRequest *copy);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BuildRequest, build_request_clear)

/* The request for one part as if it were alone, as the studies take it, with the earlier job that saves most
 * work. Release it with job_request_clear. */
JobRequest build_request_for_part(const BuildRequest *request, size_t index);

typedef struct BuildResult {
    Build build; /* as it was asked for, or arranged */
    Settings settings;
    /* A finished job for each part, in its home coordinates. Its verdict includes the faults of the layout.
     */
    Job **jobs;
    Jobs spare; /* what crowded parts would get alone, in case they get room again */
} BuildResult;

DECLARE_SHARED(BuildResult, build_result)

/* While it runs, reports of progress name the part that they are of. */
BuildResult *build_run(const BuildRequest *request, Control *control, GError **error);

/* The same result for settings that differ only in what no stage reads, such as the laser's. */
BuildResult *build_result_with_settings(const BuildResult *result, const Settings *settings);

/* Adds all that a later run can build on. */
void build_result_offer(const BuildResult *result, Jobs *earlier);

/* The name of the whole: that of the first part's file. */
static inline const char *build_result_name(const BuildResult *result) {
    return result->build.parts[0].part->name;
}

/* The index of the first part that has the very same supports; `index` itself unless that is a copy. */
size_t build_result_original(const BuildResult *result, size_t index);

Summary build_result_totals(const BuildResult *result);
size_t build_result_count_faults(const BuildResult *result);

/* The index of the first part whose answer is the worst: to one question, or to all three. */
size_t build_result_worst_for(const BuildResult *result, Question question);
size_t build_result_worst(const BuildResult *result);

/* Whether the part's place on the plate is at fault. */
bool build_result_is_misplaced(const BuildResult *result, size_t index);
