/* A small part with real supports, and ways to look into what is written of it. */
#pragma once

#include "io/read/3mf_model.h"
#include "pipeline/job.h"

/* A roof over a shelf, so that there are feet on the part and on the plate. Its name needs escaping. */
Part *specimen_part(void);

/* `changes` are as for settings_from, and `edits` may be NULL. */
Job *specimen_job(const char *changes, Edits *edits);

/* These take names in the scratch folder. Free the text with g_free. */
char *entry_text(const char *name, const char *entry);
ThreeMfModel *model_of(const char *name);

void assert_same_mesh(const Mesh *mesh, const Mesh *other);

/* False, and the test is skipped, if it is not installed. */
bool have_program(const char *program);

/* Runs a shell command in the scratch folder, which must succeed. Free its output with g_free. */
char *shell_output(const char *format, ...) G_GNUC_PRINTF(1, 2);
