/* The engine's reading and writing, for GIO's files. These functions block, so they belong in a task. */
#pragma once

#include "io/layers/formats.h"
#include "io/project/project.h"

#include <gio/gio.h>

typedef enum {
    OUTPUT_BOTH,
    OUTPUT_SUPPORTS,
    OUTPUT_PART,
    OUTPUT_REPORT,
    OUTPUT_HISTORY,
    OUTPUT_LAYERS,
    OUTPUT_PROJECT,
} Output;

/* What to write. For meshes, the file's extension chooses between STL and 3MF. */
typedef struct {
    Output output;
    bool ascii, beam_lattice, one_object, solid_support; /* for meshes; see ExportChoices */
    LayerFormat layer_format;
    size_t layer_index; /* the layer that an SVG shows; the top one if the build has fewer */
} Target;

/* What a document holds, and so what a file can give or take. */
typedef struct {
    BuildRequest request; /* for a layered model, only the settings */
    BuildResult *result;  /* to write, if there is one */
    LayeredModel *model;  /* NULL unless it is open in place of a part */
    bool is_mesh;         /* read from a plain mesh, which brings no settings */
} FileContents;

void file_contents_clear(FileContents *contents);

/* Reads a mesh, a project or a layered model into zeroed contents. */
bool files_read(GFile *file, ReadOptions options, FileContents *contents, Control *control, GError **error);

/* There must be a result, except for a project or the layers of a model. Only the
 * writing of layers reports progress and can be cancelled. */
bool files_write(const FileContents *contents, Target target, GFile *file, const Control *control,
                 GError **error);

/* Whether both name one local file, by any spelling or link. `other` may be NULL. */
bool files_same(GFile *file, GFile *other);

/* The base name, as valid UTF-8. Free it with g_free. */
char *files_display_name(GFile *file);
