/* Makes, runs and compares jobs in tests, and reads their reports. */
#pragma once

#include "io/json.h"
#include "pipeline/job.h"

/* A finished job with invented figures, for testing the writers: a 10.5 mm cube at x = 0.25, on one pillar of
 * 0.75 mm3, with one fault. */
Job *made_up_job(const char *part_name);

/* Runs the pipeline, and asserts that it gives no error. The job need not be verified. */
Job *run_job(const JobRequest *request);

/* Finishes a copy of the job with other unmeshed supports in place of those that its method made. */
Job *job_with_supports(const Job *job, Supports *unmeshed);

/* Verifies meshed supports against the job's part and obstacle. */
Verdict *verify_in_job(const Supports *supports, const Job *job, const Settings *resolved);

/* The first beam that leads down from a node. Asserts that there is one. */
Beam *beam_below(const Supports *supports, int32_t node);

/* Asserts that both jobs have the same supports' mesh, byte for byte, and the same volume. */
void assert_same_supports(const Job *job, const Job *other);

/* Asserts the same of the supports, and that the two reports have the same text. */
void assert_same_result(const Job *job, const Job *other);

cJSON *json_from_file(const char *path);

/* Both assert that the object has the member. */
const cJSON *json_member(const cJSON *object, const char *key);
double json_number(const cJSON *object, const char *key);
