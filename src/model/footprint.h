/* A leaning tip meets the part in an ellipse that is longer than its circle. The ends of the
 * ellipse are taken as two more discs inside it, the lobes, which hold as the circle does. */
#pragma once

#include "geometry/solid.h"
#include "model/contacts.h"
#include "model/rules.h"

typedef struct {
    Vec3 centre[2];
    double cover_radius_mm; /* a lobe's radius plus the reach */
    int count;
} Lobes;

typedef struct {
    Contact contact;
    Lobes lobes;
} Footprint;

/* Of a tip whose beam comes from `below`. An end that misses the face's sheet has no lobe. */
Lobes footprint_lobes(const Solid *solid, const Rules *rules, Vec3 tip, Vec3 normal, uint32_t face,
                      Vec3 below);

/* At the rim of a thin wall a tip's axis may run past the edge, and meet no far side to stop it. */

/* Whether a face is the top of the wall whose underside has that normal, and not round a corner from it. */
static inline bool footprint_is_far_side(Vec3 face_normal, Vec3 underside_normal) {
    return face_normal.z > 0 && vec_dot(face_normal, underside_normal) < -0.7;
}

/* The bite along the axis; or, if that would end in the open behind the wall, half of the wall's
 * thickness at the contact. */
double footprint_bite_mm(const Solid *solid, Vec3 contact, Vec3 normal, Vec3 axis, double bite_mm);
