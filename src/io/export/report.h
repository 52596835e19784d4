/* Reports on parts, jobs and orientations. They hold no time or date, so one seed always gives the same
 * bytes. */
#pragma once

#include "io/json.h"
#include "model/part.h"
#include "pipeline/job.h"
#include "pipeline/orient/orient.h"

/* Adds what reading found, for `info` and the report: "units", "likely_units" (null unless in doubt),
 * "repairs" (an object of counts), "open_edges", "notes" and "warnings" (arrays of sentences). */
void report_add_reading(cJSON *object, const Part *part);

/* Writes a CSV row for each generation of the genetic algorithm, or only the header if none ran. */
bool report_write_history(const Job *job, const char *path, GError **error);

/* The report of a finished job; docs/command-line.md lists its fields. The caller deletes it. */
cJSON *report_json(const Job *job);

/* The weights, the saving and every candidate. The caller owns it. */
cJSON *report_orientation_json(const Orientation *orientation);

/* A sentence on the chosen pose and what it saves. Free it with g_free. */
char *report_orientation_text(const Orientation *orientation);
