/* The files that `support` writes for one part. */
#pragma once

#include "io/export/export.h"
#include "task.h"

/* In the order of writing, meshes first. The report comes last, so that a new one means that all the others
 * were written. */
typedef enum {
    OUT_BOTH,
    OUT_PART,
    OUT_SUPPORTS,
    OUT_PROJECT,
    OUT_CONTACTS,
    OUT_HISTORY,
    OUT_REPORT,
    OUT_COUNT,
} Output;

typedef struct {
    char *paths[OUT_COUNT]; /* NULL where not given */
    ExportChoices choices;
} Outputs;

void outputs_clear(Outputs *outputs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outputs, outputs_clear)

/* Refuses a choice that no output would follow. */
bool outputs_check_choices(const Outputs *outputs, GError **error);

/* Checks the outputs, reads the input, supports it and writes them. */
bool outputs_make(const Outputs *outputs, const char *input, const JobOptions *options, Task *task,
                  GError **error);
