/* A mesh as a file gives it: in double precision, and neither welded nor repaired. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/weld.h"
#include "io/input.h"
#include "model/part.h"

typedef struct {
    uint32_t corner[3];
} ShapeFace;

typedef struct {
    uint32_t first_face, corner_count;
} ShapeFan;

/* Starts zeroed. */
typedef struct {
    LIST(Vec3) vertices;
    LIST(ShapeFace) faces;
    LIST(ShapeFan) fans; /* the polygons of more than three corners */
} Shape;

void shape_clear(Shape *shape);

/* For the rest, every corner must be a vertex. */

/* What the reader of each format fills in, on the way from a file to a part. */

typedef struct {
    const char *name; /* of the file, for errors */
    const Control *control;
    Shape shape;
    Welder welder; /* for a reader that needs no shape; it then counts its triangles too */
    size_t triangle_count;
    Unit unit;
    char *doubt;                 /* why the file may be cut off, or NULL. A mesh without holes dispels it. */
    GPtrArray *notes, *warnings; /* sentences for the part, which these own */
} Reading;

Reading reading_start(const char *name, const Control *control);
void reading_clear(Reading *reading);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

/* Refuses counts past MAX_TRIANGLES or MAX_VERTICES. They are doubles so that no product can wrap. */
bool reading_check_counts(const char *name, double triangles, double vertices, GError **error);

/* These add to the shape, within the limits, and fail once cancelled. */
bool reading_add_vertex(Reading *reading, Vec3 at, GError **error);
bool reading_add_polygon(Reading *reading, const Indices *corners, GError **error);

static inline bool is_coordinate(double value) {
    return fabs(value) <= MAX_COORDINATE;
}

/* Why a value is no coordinate: "not a number", "infinite" or "too large". */
const char *coordinate_fault(double value);

/* Welds and repairs what was read. */
Part *reading_finish(Reading *reading, GError **error);
