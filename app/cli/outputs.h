/* The files that `support`, `simulate` and `slice` write for one build. */
#pragma once

#include "io/export/export.h"
#include "runner.h"

/* The outputs are written in this order. The report comes last, so that a new report means that all the
 * others were written. */
typedef enum {
    OUT_BOTH,
    OUT_PART,
    OUT_SUPPORTS,
    OUT_PROJECT,
    OUT_CONTACTS,
    OUT_HISTORY,
    OUT_BEAMS,
    OUT_DISPLACEMENTS,
    OUT_FIELDS,
    OUT_REPORT,
    OUT_COUNT,
} Output;

typedef struct {
    char *paths[OUT_COUNT]; /* NULL where not given */
    ExportChoices choices;
    bool needs_simulation; /* without its figures, nothing is written */
} Outputs;

void outputs_clear(Outputs *outputs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outputs, outputs_clear)

/* Refuses an option, such as --ascii, that applies to none of the outputs. */
bool outputs_check_choices(const Outputs *outputs, GError **error);

/* Checks the outputs' paths, reads the inputs, supports them and writes the outputs. */
bool outputs_make(const Outputs *outputs, char *const *inputs, const JobOptions *options, Runner *runner,
                  GError **error);
