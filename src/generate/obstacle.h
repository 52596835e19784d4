/* Tests beams and feet against everything in their way: the solids of the build, the plate and the paint. */
#pragma once

#include "generate/forest.h"
#include "geometry/polygon.h"
#include "geometry/solid.h"
#include "model/plate.h"

typedef struct {
    const Solid *part;  /* what is being supported */
    const Solid *solid; /* all that is in the way: the part itself, and whatever else the build holds */
    Rules rules;
    double run_per_rise;   /* the reciprocal of rules.slope */
    double length_per_run; /* of the flattest beam */
    bool plate_only;
    double foot_cost_mm;
    double least_approach; /* the sine of the least angle between a foot's beam and the surface */
    Box plate;
    bool has_steep_tips;    /* a beam from such a tip could start inside the part and cross no surface */
    const Points *bad_feet; /* optional: places on the part where a foot has failed the verifier */
} Obstacle;

/* The obstacle borrows both solids. In a build of one part they are the same object. Otherwise the mesh of
 * `solid` starts with the faces of `part`, and all its other faces are painted PAINT_NO_SUPPORT. */
Obstacle obstacle_make(const Solid *part, const Solid *solid, const Settings *settings);

static inline bool obstacle_beam_is_steep(const Rules *rules, Vec3 top, Vec3 bottom) {
    return top.z - bottom.z >= rules->slope * plan_distance(top, bottom) - EPSILON_MM;
}

/* Whether a joint here stays above the plate and within its edge. This does not test the solids. */
static inline bool obstacle_admits_joint(const Obstacle *obstacle, Vec3 at) {
    return lesser(at.z, plate_room_mm(&obstacle->plate, at)) >= obstacle->rules.corner_radius_mm;
}

/* Whether the beam keeps its clearance, its ends stay above the plate and within its edge, and a foot
 * keeps off paint that bars it. */
bool obstacle_admits_beam(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom,
                          NodeKind bottom_kind);

/* The two halves of that test, for a caller that can often tell without a search that a stretch is clear. The
 * first finds the stretch that must keep obstacle_clear_mm from the solid, and returns false for a stub,
 * which has none. The second tests everything else. */
bool obstacle_open_stretch(const Rules *rules, Vec3 top, NodeKind top_kind, Vec3 bottom, NodeKind bottom_kind,
                           Segment *stretch);
bool obstacle_admits_ends(const Obstacle *obstacle, Vec3 top, NodeKind top_kind, Vec3 bottom,
                          NodeKind bottom_kind, bool is_stub);

static inline double obstacle_clear_mm(const Obstacle *obstacle) {
    return obstacle->rules.clear_mm + ROUNDING_MM;
}

/* Whether the part meets the whole rim, at this radius, of a beam that comes from `top` and ends on it at
 * `foot`. Any of a foot's rim that missed it would start in mid-air. */
bool obstacle_is_seated(const Obstacle *obstacle, Vec3 top, Vec3 foot, double radius);

/* Whether a beam keeps the promise at a radius that is no less than the plain one. */
bool obstacle_has_room(const Obstacle *plain, const Node *top, const Node *bottom, double radius_mm);

typedef struct {
    Vec3 at, normal;
    NodeKind kind;
    double cost_mm; /* the beam's length, plus the cost of a foot on the part */
} Foot;

static inline Node foot_node(const Foot *foot) {
    return (Node){.at = foot->at, .kind = foot->kind};
}

/* Whether a beam from `top` could be parted at this foot once the part is off the plate. */
bool obstacle_foot_is_reached(const Obstacle *obstacle, Vec3 top, const Node *foot, double radius_mm);

/* The ways down that a search tries: straight down, and so many directions in plan at each of so many angles.
 */
typedef struct {
    int turns, tilts;
} Fan;

static inline int fan_ways(Fan fan) {
    return 1 + fan.turns * fan.tilts;
}

/* One of those ways as a unit direction. They run from the steepest to the flattest that a beam may take. */
Vec3 obstacle_way_down(const Obstacle *obstacle, Fan fan, int way);

/* Finds where a beam that runs down from `top` along a unit direction would stand. Returns false if that is
 * farther than `length`, or if the settings or the angle of approach forbid a foot there. Clearance and paint
 * are left to obstacle_admits_beam. */
bool obstacle_find_foot(const Obstacle *obstacle, Vec3 top, Vec3 direction, double length, Foot *foot);
