/* What the readers of all mesh formats share: the raw mesh that they fill in, and the way from that to a
 * part. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/weld.h"
#include "io/input.h"
#include "io/read/read.h"

typedef struct {
    uint32_t corner[3];
} RawFace;

typedef struct {
    uint32_t first_face, corner_count;
} RawFan;

/* A mesh as a file gives it: in double precision, and neither welded nor repaired. Starts zeroed. */
typedef struct {
    LIST(Vec3) vertices;
    LIST(RawFace) faces;
    LIST(RawFan) fans;       /* the polygons of more than three corners, stored as fans of faces */
    LIST(CadFace) cad_faces; /* one for each face, or none */
} RawMesh;

void raw_mesh_clear(RawMesh *raw);

/* A range of the faces, less `origin`, each with three vertices of its own. */
Mesh *raw_mesh_loose_faces(const RawMesh *raw, size_t first, size_t end, Vec3 origin);

/* An item or a solid, which may become a part of its own. Its faces run up to those of the next. */
typedef struct {
    size_t first_face;
    char *name; /* or NULL */
} RawBody;

/* The state of one file's import, which the format's reader fills in. */
typedef struct {
    const char *name; /* the file's name, for errors */
    const Control *control;
    ReadOptions options;
    RawMesh raw;
    LIST(RawBody) bodies; /* none if the format has no such thing */
    char *title;          /* the name of the whole, or NULL */
    unsigned plate_count;
    Welder welder; /* a reader may fill this and `triangle_count` instead of the raw mesh */
    size_t triangle_count;
    Unit unit;
    bool unit_is_certain;
    /* Why the file may be cut off, or NULL; an error only if the mesh has holes. */
    char *truncation;
    GPtrArray *notes, *warnings; /* owned sentences to pass on to the part */
} Importer;

Importer importer_start(const char *name, const Control *control);
void importer_clear(Importer *importer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Importer, importer_clear)

/* Refuses a mesh of this many triangles if there is not the memory to weld and repair it. */
bool importer_check_memory(const char *name, double triangles, GError **error);

/* Refuses counts past MAX_TRIANGLES or MAX_VERTICES. They are doubles so that no product can wrap. */
bool importer_check_counts(const char *name, double triangles, double vertices, GError **error);

/* Refuses a plate that the file does not have. */
bool importer_check_plate(const Importer *importer, GError **error);

/* The faces that follow belong to a new body. `name` may be NULL. */
void importer_begin_body(Importer *importer, const char *name);

/* Gives the part what has been found about the file as a whole. */
void importer_pass_on_remarks(const Importer *importer, Part *part);

/* These add to the raw mesh. They fail if that would pass a limit, or after a cancellation. */
bool importer_add_vertex(Importer *importer, Vec3 at, GError **error);
bool importer_add_polygon(Importer *importer, const Indices *corners, GError **error);

/* Triangulates, welds and repairs what was read. By now every corner of a face must be a valid vertex. */
Part *importer_finish(Importer *importer, GError **error);
