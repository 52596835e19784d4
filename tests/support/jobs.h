/* A finished job made by hand, and a way to read its report. */
#pragma once

#include "io/json.h"
#include "pipeline/job.h"

/* A 10.5 mm cube at x = 0.25 on one pillar of 0.75 mm3, with one fault. The caller frees it. */
Job *made_up_job(const char *part_name);

cJSON *json_from_file(const char *path);

/* These assert that the member is there. */
const cJSON *json_member(const cJSON *object, const char *key);
double json_number(const cJSON *object, const char *key);
