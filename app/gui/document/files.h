/* The engine's reading and writing, for GIO's files. These block. */
#pragma once

#include "io/project/project.h"

#include <gio/gio.h>

typedef enum {
    OUTPUT_BOTH,
    OUTPUT_SUPPORTS,
    OUTPUT_PART,
    OUTPUT_REPORT,
    OUTPUT_HISTORY,
    OUTPUT_PROJECT,
} Output;

/* The file's extension chooses between STL and 3MF. */
typedef struct {
    Output output;
    bool ascii, beam_lattice, one_object; /* see ExportChoices */
} Target;

Project *files_read(GFile *file, Control *control, GError **error);

/* All but a project need the finished job, as the order's `earlier`. */
bool files_write(const JobRequest *request, Target target, GFile *file, GError **error);

/* Whether both name one local file, by any spelling or link. `other` may be NULL. */
bool files_same(GFile *file, GFile *other);

/* The base name, as valid UTF-8. Free it with g_free. */
char *files_display_name(GFile *file);
