/* How a tip meets the part: its footprint on the surface, and how deep it bites.
 *
 * A leaning tip meets the surface in an ellipse that is longer than the tip's circle. The two ends of the
 * ellipse are modelled as discs inside it, called lobes, which hold the overhang as the circle does. */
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
    Vec3 down; /* the direction of the beam that the lobes were found for */
    Lobes lobes;
} Footprint;

/* A beam that is shorter than it is thick does not give its tip the shape of an ellipse. */
static inline bool footprint_has_lobes(const Rules *rules, double beam_length_mm) {
    return beam_length_mm >= 2 * rules->beam_radius_mm;
}

/* The lobes of a tip whose beam comes from `below`. An end of the ellipse gets no lobe if it misses the
 * down-skin region of `face`. */
Lobes footprint_lobes(const Solid *solid, const Rules *rules, Vec3 tip, Vec3 normal, uint32_t face,
                      Vec3 below);

/* Whether a face is the far side of a wall with that underside, as opposed to a face round a corner. */
static inline bool footprint_is_far_side(Vec3 face_normal, Vec3 underside_normal) {
    return face_normal.z > 0 && vec_dot(face_normal, underside_normal) < -0.7;
}

/* How deep a tip may sink in along `axis`. That is `bite_mm`, unless it would come out behind a thin wall;
 * then it is half of the wall's thickness at the contact. The thickness is not measured along the axis,
 * because at the rim of a wall the axis may run past the edge and meet no far side. */
double footprint_bite_mm(const Solid *solid, Vec3 contact, Vec3 normal, Vec3 axis, double bite_mm);
