/* Results to files. A file is replaced only once the new one is complete. */
#pragma once

#include "pipeline/job.h"

typedef enum {
    EXPORT_PART = 1,
    EXPORT_SUPPORTS = 2,
    EXPORT_BOTH = EXPORT_PART | EXPORT_SUPPORTS,
} ExportContent;

/* These take a finished job. */
bool export_stl(const Job *job, ExportContent content, const char *path, GError **error);
bool export_report(const Job *job, const char *path, GError **error);

/* Whether export_stl can be expected to work, so that a caller can refuse before a long job. */
bool export_check_stl_path(const char *path, GError **error);
