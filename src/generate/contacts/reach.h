/* The space in which a contact or a wall holds the overhang. */
#pragma once

#include "base/list.h"
#include "generate/overhangs.h"
#include "geometry/polygon.h"

/* Within the radius in plan, a held point may lie above by `step_up + slope_up * distance`,
 * and likewise below. */
typedef struct {
    Vec3 at;
    double radius;
    double slope_up, step_up, slope_down, step_down;
} Reach;

typedef LIST(Reach) Reaches;

/* Walls are rows of points; this makes up for the scallops between their discs. */
#define SCALLOP_MM 0.003

static inline Reach reach_of_wall(const Rules *rules, Vec3 at) {
    return (Reach){at, rules->reach_mm + SCALLOP_MM, rules->slope, STEP_MM, 0, LEVEL_MM};
}

/* `slope_down` is the angle's for a face. For an edge it is the edge's own, so that a contact
 * up one of its flanks does not count. */
static inline Reach reach_of_contact(const Rules *rules, Vec3 at, double slope_down) {
    return (Reach){at, rules->cover_radius_mm, rules->slope, STEP_MM, slope_down, STEP_MM};
}

bool reach_covers_point(const Reach *reach, Vec3 point);
bool reaches_cover_point(const Reach *reaches, size_t count, Vec3 point);

/* May say no for a large polygon that is covered, but never for a small one well inside. */
bool reach_covers_polygon(const Reach *reach, const Polygon *polygon, Vec3 centre);

/* Whether it may cover any point within the radius in plan and the box's heights. */
bool reach_may_cover(const Reach *reach, Vec3 centre, double radius, const Box *heights);

/* Adds the walls of a sheet that may reach there. */
void reaches_add_walls(Reaches *reaches, const Overhangs *overhangs, const Rules *rules, uint32_t downskin,
                       Vec3 centre, double radius, const Box *heights);

/* Appends copies of those from `first` on that may reach the polygon, as a search that halves it
 * needs them. Returns true instead if one covers it whole. */
bool reaches_narrow(Reaches *reaches, size_t first, const Polygon *polygon);
