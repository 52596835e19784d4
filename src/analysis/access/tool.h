/* Whether a straight tool reaches a support from outside, once the part is off the plate. The tool is a rod
 * with a round end, and only the part is in its way: other supports can be taken off first. */
#pragma once

#include "geometry/solid.h"

/* A place on a support's axis, outside the part. */
typedef struct {
    Vec3 at;
    Vec3 away;        /* a unit direction in which there is likely to be room */
    double radius_mm; /* of the support there */
} ToolTarget;

/* The target at a tip or a foot on the part, whose beam leads to `other_end`. */
ToolTarget tool_target_at_end(Vec3 end, Vec3 other_end, Vec3 away, double radius_mm);

/* The search only says yes for a position of the tool that it has tested exactly, but it can miss one. */
bool tool_reaches(const Solid *part, double tool_radius_mm, ToolTarget target);

/* Returns, for each target, the unit direction in which a tool that reaches it leaves the part, or the zero
 * vector if none was found. Neighbours in the list share their findings. Free the result with g_free. */
Vec3 *tool_find_ways_out(const Solid *part, double tool_radius_mm, const ToolTarget *targets, size_t count,
                         const Control *control);

static inline bool tool_found(Vec3 way_out) {
    return !vec_equal(way_out, (Vec3){0});
}

enum {
    ALL_ROUND_COUNT = 112
};

/* Unit directions: the axes and the diagonals of a cube, along which bores and lattices tend to be open, and
 * then others that are spread evenly over the sphere. */
const Vec3 *directions_all_round(void);
