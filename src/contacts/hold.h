/* The space in which a contact or a wall holds the overhang. */
#pragma once

#include "base/list.h"
#include "base/polygon.h"
#include "overhangs/overhangs.h"

/* Within the radius in plan, a held point may lie above by `step_up + slope_up * distance`,
 * and likewise below. */
typedef struct {
    Vec3 at;
    double radius;
    double slope_up, step_up, slope_down, step_down;
} Hold;

typedef LIST(Hold) Holds;

/* Walls are rows of points; this makes up for the scallops between their discs. */
#define SCALLOP_MM 0.003

static inline Hold hold_of_wall(const Rules *rules, Vec3 at) {
    return (Hold){at, rules->reach_mm + SCALLOP_MM, rules->slope, STEP_MM, 0, LEVEL_MM};
}

/* `slope_down` is the angle's for a face. For an edge it is the edge's own, so that a contact
 * up one of its flanks does not count. */
static inline Hold hold_of_contact(const Rules *rules, Vec3 at, double slope_down) {
    return (Hold){at, rules->hold_mm, rules->slope, STEP_MM, slope_down, STEP_MM};
}

bool hold_covers_point(const Hold *hold, Vec3 point);
bool holds_cover_point(const Hold *holds, size_t count, Vec3 point);

/* May say no for a large polygon that is covered, but never for a small one well inside. */
bool hold_covers_polygon(const Hold *hold, const Polygon *polygon, Vec3 centre);

/* Whether it may cover any point within the radius in plan and the box's heights. */
bool hold_may_reach(const Hold *hold, Vec3 centre, double radius, const Box *heights);

/* Adds the walls of a sheet that may reach there. */
void holds_add_walls(Holds *holds, const Overhangs *overhangs, const Rules *rules, uint32_t sheet,
                     Vec3 centre, double radius, const Box *heights);

/* Appends copies of those from `first` on that may reach the polygon, as a search that halves it
 * needs them. Returns true instead if one covers it whole. */
bool holds_narrow(Holds *holds, size_t first, const Polygon *polygon);
