/* Which beams the part leaves room for. */
#pragma once

#include "generate/forest.h"
#include "geometry/solid.h"
#include "model/plate.h"

typedef struct {
    const Solid *part;  /* what is being supported */
    const Solid *solid; /* all that is in the way: the part itself, and whatever else the build holds */
    Rules rules;
    double run_per_rise; /* one over the slope */
    bool plate_only;
    double foot_cost_mm;
    double least_approach; /* the sine of the angle between a foot and the part */
    Box plate;
    bool has_steep_tips; /* from which a beam could go down into the part and meet no surface */
} Obstacle;

Obstacle obstacle_make(const Solid *part, const Solid *solid, const Settings *settings);

static inline bool rules_beam_is_steep(const Rules *rules, Vec3 top, Vec3 bottom) {
    return top.z - bottom.z >= rules->slope * plan_distance(top, bottom) - EPSILON_MM;
}

static inline bool obstacle_admits_joint(const Obstacle *obstacle, Vec3 at) {
    return lesser(at.z, plate_room_mm(&obstacle->plate, at)) >= obstacle->rules.corner_radius_mm;
}

/* Whether the beam keeps its clearance, its ends stay above the plate and within its edge, and a foot
 * keeps off paint that bars it. */
bool obstacle_admits_beam(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom,
                          NodeKind bottom_kind);

typedef struct {
    Vec3 at, normal;
    NodeKind kind;
    double cost_mm; /* the beam's length, plus the cost of a foot on the part */
} Foot;

/* Where a beam that runs down along a unit direction would stand, if that is within `length` and
 * allowed. Says nothing of its clearance. */
bool obstacle_find_foot(const Obstacle *obstacle, Vec3 top, Vec3 direction, double length, Foot *foot);
