/* What the user has done to a part: its pose, its paint, and contacts set by hand. An Edits never changes, so
 * undo is a return to an earlier one. Every function takes NULL to mean no edits. */
#pragma once

#include "geometry/pose.h"
#include "geometry/solid.h"
#include "model/contacts.h"

/* One touch of the brush, or one fill, in the part's own coordinates. Later strokes paint over earlier ones,
 * and PAINT_NONE erases. Paint spreads from `face` to neighbouring faces, so it never passes through a wall.
 */
typedef struct {
    Paint paint;
    uint32_t face; /* an index into the part's mesh */
    bool is_fill;
    double crease_deg; /* a fill stops at an edge that bends more than this, or at the edge of a CAD face */
    Vec3 at;           /* the centre of the brush */
    double radius;
    Vec3 toward_eye; /* the brush paints only faces that point this way; zero for all faces */
} Stroke;

/* The same stroke in the plate's coordinates. */
Stroke stroke_on_plate(const Stroke *stroke, const Placement *placement);

/* Whether the ball of a brush stroke holds some of the triangle, or all of it. */
bool stroke_touches(const Stroke *stroke, const Triangle *triangle);
bool stroke_contains(const Stroke *stroke, const Triangle *triangle);

typedef struct Edits {
    Pose pose;
    Stroke *strokes;
    size_t stroke_count;
    /* Each of these may be NULL. Only the positions are read, in the part's own coordinates. */
    Contacts *contacts;        /* to use instead of placing any */
    Contacts *added, *deleted; /* changes to the contacts that are placed or given */
} Edits;

DECLARE_SHARED(Edits, edits)

Pose edits_pose(const Edits *edits);
size_t edits_stroke_count(const Edits *edits);

/* The contacts to use instead of placing any, borrowed, or NULL. */
Contacts *edits_contacts(const Edits *edits);

/* Whether any contact is given, added or deleted. */
bool edits_change_contacts(const Edits *edits);

/* One of the lists of contacts as a new list in the plate's coordinates. NULL gives NULL. */
Contacts *edits_contacts_on_plate(const Contacts *on_part, const Placement *placement);

/* Each returns new edits. A new pose drops the contacts set by hand, since other faces then overhang. */
Edits *edits_with_pose(const Edits *edits, const Pose *pose);
Edits *edits_with_strokes(const Edits *edits, const Stroke *more, size_t count);
Edits *edits_without_paint(const Edits *edits);
Edits *edits_with_contacts(const Edits *edits, Contacts *contacts); /* NULL to have them placed */
Edits *edits_with_changes(const Edits *edits, Contacts *added, Contacts *deleted);
Edits *edits_with_automatic_contacts(const Edits *edits);

/* The positions are in the part's own coordinates. Deleting a contact that was added only takes it back, if
 * it lies within `slack_mm` on the plate. */
Edits *edits_adding_contact(const Edits *edits, Vec3 at);
Edits *edits_deleting_contact(const Edits *edits, Vec3 at, double slack_mm);

/* How many strokes, counted from the first, are the same in both. */
size_t edits_common_strokes(const Edits *a, const Edits *b);

/* Whether both give the same placed and painted part. */
bool edits_same_surface(const Edits *a, const Edits *b);

/* Whether both share their lists of contacts. */
bool edits_same_contacts(const Edits *a, const Edits *b);

/* The paint's name in projects, such as "no_support". */
const char *paint_key(Paint paint);
