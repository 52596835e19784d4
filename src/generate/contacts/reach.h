/* The space within which a contact or a wall holds the overhang. */
#pragma once

#include "base/list.h"
#include "generate/overhangs.h"
#include "geometry/polygon.h"

/* A point is held if it lies within `radius` in plan, at most `step_up + slope_up * distance` above `at`, and
 * at most `step_down + slope_down * distance` below. */
typedef struct {
    Vec3 at;
    double radius;
    double slope_up, step_up, slope_down, step_down;
} Reach;

typedef LIST(Reach) Reaches;

/* A wall is a row of points. Their reach is longer by this much, to fill the scallops between their discs. */
#define SCALLOP_MM 0.003

static inline Reach reach_of_wall(const Rules *rules, const Wall *wall) {
    return (Reach){wall->at, rules->reach_mm + SCALLOP_MM,   rules->slope, STEP_MM + wall->half_height_mm,
                   0,        LEVEL_MM + wall->half_height_mm};
}

/* To hold a face, pass rules->slope as `slope_down`. To hold an edge, pass the edge's own slope, so that a
 * contact higher up one of its flanks does not count. */
static inline Reach reach_of_contact(const Rules *rules, Vec3 at, double slope_down) {
    return (Reach){at, rules->cover_radius_mm, rules->slope, STEP_MM, slope_down, STEP_MM};
}

bool reach_covers_point(const Reach *reach, Vec3 point);
bool reaches_cover_point(const Reach *reaches, size_t count, Vec3 point);

/* A conservative test: it may return false for a large polygon that is covered, but not for a small one that
 * lies well inside the reach. */
bool reach_covers_polygon(const Reach *reach, const Polygon *polygon, Vec3 centre);

/* Returns false only if the reach covers no point that is within `radius` of `centre` in plan and between the
 * heights of the box. */
bool reach_may_cover(const Reach *reach, Vec3 centre, double radius, const Box *heights);

/* Adds the reach of each wall of the down-skin region that passes reach_may_cover. */
void reaches_add_walls(Reaches *reaches, const Overhangs *overhangs, const Rules *rules, uint32_t downskin,
                       Vec3 centre, double radius, const Box *heights);

/* One step of a search that halves a polygon recursively. Of the reaches from index `first` on, appends
 * copies of those that may touch the polygon. If one of them covers it whole, appends nothing and returns
 * true. */
bool reaches_narrow(Reaches *reaches, size_t first, const Polygon *polygon);
