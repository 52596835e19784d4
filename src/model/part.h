/* A part as read from its file: welded and repaired, but not yet placed on the plate. */
#pragma once

#include "base/control.h"
#include "base/list.h"
#include "geometry/repair/repair.h"

#include <stdbool.h>

/* The units that a file's numbers may be in. */
typedef enum {
    UNIT_MILLIMETRE,
    UNIT_INCH,
    UNIT_METRE,
    UNIT_CENTIMETRE,
    UNIT_MICROMETRE,
    UNIT_FOOT,
    UNIT_COUNT,
} Unit;

#define UNIT_KEYS "mm, inch, m, cm, um or foot"

double unit_mm(Unit unit);
const char *unit_key(Unit unit);    /* "inch", for options and JSON */
const char *unit_plural(Unit unit); /* "inches", for sentences */

/* Takes the key, or the name in either spelling and any case: "in", "Inches", "meter", "micron". */
bool unit_parse(const char *text, Unit *unit);

/* A part that lies farther from the origin than this, in plan or in height, is moved to it. The limit on
 * height is lower because placing the part discards its height anyway. */
#define PART_FAR_MM 10000.0
#define PART_HIGH_MM 1000.0

/* A named item or solid that was joined into a part. Its bounds are measured from the lowest corner of the
 * part's, in diagonals of those, so that they hold in any unit. */
typedef struct {
    char *name;
    Box bounds;
} PartBody;

typedef struct Part {
    char *name;                         /* the file's base name, valid UTF-8, for display */
    Mesh *mesh;                         /* in millimetres; at least one face, none with two equal corners */
    size_t triangles_read;              /* before repair */
    size_t body_count;                  /* the items or solids that were joined into it on reading */
    LIST(PartBody) bodies;              /* those of them that have names, which they get back on a split */
    unsigned plate_number, plate_count; /* which of its file's plates it is from, counted from 1 */
    double step_tolerance_mm;           /* with which it was meshed, if it is from a STEP file; else 0 */
    bool closed;
    Repairs repairs;
    /* Whole sentences for the user, without the file's name. Each list is ended by NULL. */
    char **notes;    /* what was repaired, or rightly left out */
    char **warnings; /* why the supports may be wrong: an open mesh, a beam lattice that was left out */

    Unit unit;         /* the unit that the file's numbers were taken to be in */
    bool unit_settled; /* the user or the file chose the unit, so an odd size needs no warning */
    /* The mesh in the file's own unit, with `source_origin` subtracted. Usually it is `mesh` itself. */
    Mesh *source;
    Vec3 source_origin;
} Part;

DECLARE_SHARED(Part, part)

/* Welds and repairs loose triangles, nine finite coordinates each. Errors name the part. */
Part *part_from_triangles(const char *name, const float *coordinates, size_t triangle_count,
                          const Control *control, GError **error);

/* Makes a part of what a Welder made of `triangles_read` triangles, repairing that mesh in place. */
Part *part_from_welded(const char *name, Mesh *welded, size_t triangles_read, const Control *control,
                       GError **error);

/* Makes a part of a mesh in millimetres, without repair. NULL if the mesh has no face, or has a face with two
 * equal corners. */
Part *part_from_mesh(const char *name, Mesh *mesh);

/* These four may be called only before the part is shared. A sentence is never added twice. */
void part_add_note(Part *part, const char *sentence);
void part_add_warning(Part *part, const char *sentence);
void part_add_body(Part *part, const char *name, Box bounds, Box whole);
void part_set_frame(Part *part, Vec3 source_origin, Unit unit);

/* The name of the body that had these bounds in the part's mesh, or NULL. */
const char *part_body_name(const Part *part, Box bounds);

/* A new part with the file's numbers taken in this unit. Faces keep their numbers, and nothing is
 * lost by going from unit to unit. */
Part *part_in_unit(const Part *part, Unit unit);

/* Whether the part is suspiciously small or large, and if so its likeliest unit. */
bool part_doubts_unit(const Part *part, Unit *likely);

/* "The part is only 1.35 mm long. If it was drawn in inches, it is 34.3 mm long." NULL if there is no
 * doubt. Free it with g_free. */
char *part_unit_doubt_text(const Part *part);
