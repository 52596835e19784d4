/* A small part with real supports, and helpers that look into the files written from it. */
#pragma once

#include "io/read/3mf_model.h"
#include "pipeline/job.h"

/* The part is a roof over a shelf, so its supports have feet both on the part and on the plate. Its name has
 * characters that XML and JSON must escape. */
Part *specimen_part(void);

/* `changes` are as for settings_from, and `edits` may be NULL. */
Job *specimen_job(const char *changes, Edits *edits);

/* Both read a 3MF file of this name in the scratch folder. Free the text with g_free. */
char *entry_text(const char *name, const char *entry);
ThreeMfModel *model_of(const char *name);

/* If the program is not installed, this marks the test as skipped and returns false. */
bool have_program(const char *program);

/* Runs a shell command in the scratch folder, which must succeed. Free its output with g_free. */
char *shell_output(const char *format, ...) G_GNUC_PRINTF(1, 2);
