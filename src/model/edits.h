/* What the user has done to a part: its pose, its paint, and contacts set by hand. An Edits never
 * changes, so undoing is going back to an earlier one. Wherever one is taken, NULL stands for none. */
#pragma once

#include "geometry/pose.h"
#include "geometry/solid.h"
#include "model/contacts.h"

/* One touch of the brush, or one fill, in the part's own coordinates. Later ones paint over earlier,
 * and PAINT_NONE rubs out.
 * Both spread from `face` over its neighbours, so neither goes through a wall. */
typedef struct {
    Paint paint;
    uint32_t face; /* of the part's mesh */
    bool is_fill;
    double crease_deg; /* a fill stops at an edge that bends more than this */
    Vec3 at;           /* a brush paints within `radius` of this, */
    double radius;
    Vec3 toward_eye; /* on faces that are turned this way; zero for any */
} Stroke;

typedef struct Edits {
    Pose pose;
    Stroke *strokes;
    size_t stroke_count;
    /* If given, these are used instead of placing any. Only their positions count, in the part's own
     * coordinates. */
    Contacts *contacts;
} Edits;

DECLARE_SHARED(Edits, edits)

Pose edits_pose(const Edits *edits);

/* Those set by hand, or NULL: borrowed, and as a new list. */
Contacts *edits_contacts(const Edits *edits);
Contacts *edits_contacts_on_plate(const Edits *edits, const Placement *placement);

/* Each returns new edits. A new pose drops the contacts set by hand, since other faces overhang then. */
Edits *edits_with_pose(const Edits *edits, const Pose *pose);
Edits *edits_with_strokes(const Edits *edits, const Stroke *more, size_t count);
Edits *edits_without_paint(const Edits *edits);
Edits *edits_with_contacts(const Edits *edits, Contacts *contacts); /* NULL for automatic ones */

/* Whether both give the same placed and painted part. */
bool edits_same_surface(const Edits *a, const Edits *b);

/* "no_support", for projects. */
const char *paint_key(Paint paint);
