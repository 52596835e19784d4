/* Writes the meshes of a finished build. A file is replaced only once the new one is complete. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"
#include "pipeline/build_run.h"

/* Writes a list of meshes, ended by NULL, as one solid. Text holds exactly the same numbers as binary. */
bool export_stl_meshes(const Mesh *const *meshes, bool ascii, const char *path, const Control *control,
                       GError **error);

typedef enum {
    EXPORT_PART = 1,
    EXPORT_SUPPORTS = 2,
    EXPORT_BOTH = EXPORT_PART | EXPORT_SUPPORTS,
} ExportContent;

typedef enum {
    EXPORT_STL,
    EXPORT_3MF,
} ExportFormat;

/* Each choice is ignored in the format that it does not concern. */
typedef struct {
    ExportContent content;
    bool ascii;         /* STL as text */
    bool beam_lattice;  /* 3MF with the beams as axes and radii instead of triangles */
    bool one_object;    /* 3MF meshes as one object, since PrusaSlicer moves two apart */
    bool solid_support; /* 3MF with supports of the type "solidsupport", which beam_lattice implies */
} ExportChoices;

/* The format that a name asks for: 3MF if it ends in ".3mf" in either case, and otherwise STL. */
ExportFormat export_format(const char *path);

/* Whether export_meshes can be expected to work, so that a caller can refuse before a long job. */
bool export_check_path(const char *path, GError **error);

bool export_meshes(const BuildResult *result, ExportChoices choices, const char *path, const Control *control,
                   GError **error);
