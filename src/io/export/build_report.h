/* The report of a finished build: the totals, and under "parts" the figures of each. */
#pragma once

#include "io/json.h"
#include "pipeline/build_run.h"

/* docs/command-line.md lists its fields. The caller deletes it. */
cJSON *build_report_json(const BuildResult *result);

bool build_report_write(const BuildResult *result, const char *path, GError **error);
