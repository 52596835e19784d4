/* Convex polygons in space, made by clipping a triangle with planes. The two types differ in how many corners
 * they have room for, and in that only a Polygon merges corners that coincide. */
#pragma once

#include "base/list.h"
#include "geometry/triangle.h"

enum {
    POLYGON_MAX_CORNERS = 8,
    CLIPPED_POLYGON_MAX_CUTS = 8,
};

/* The piece of a triangle, a segment or a point that lies over a rectangle in plan. Halving these pieces
 * keeps their number proportional to a sliver's length, which halving triangles does not. They are stored by
 * the thousand, so they have little room to spare. */
typedef struct {
    Vec3 corner[POLYGON_MAX_CORNERS];
    int count;
} Polygon;

Polygon polygon_of_triangle(const Triangle *triangle);
Box polygon_bounds(const Polygon *polygon);
double polygon_plan_area(const Polygon *polygon);

/* The mean of the corners. */
Vec3 polygon_centre(const Polygon *polygon);

/* The distance in plan from `centre` to the farthest corner. */
double polygon_plan_radius(const Polygon *polygon, Vec3 centre);

/* Cuts the polygon in the middle of the longer side of its bounding rectangle in plan. */
void polygon_halve(const Polygon *polygon, Polygon halves[2]);

/* What is left of a triangle after up to CLIPPED_POLYGON_MAX_CUTS cuts by any planes. */
typedef struct {
    Vec3 corner[3 + CLIPPED_POLYGON_MAX_CUTS];
    int count; /* 0 if nothing is left */
} ClippedPolygon;

ClippedPolygon clipped_polygon_of(const Triangle *triangle);
ClippedPolygon clipped_polygon_in_box(const Triangle *triangle, Box box);
Box clipped_polygon_bounds(const ClippedPolygon *clipped);
double clipped_polygon_plan_area(const ClippedPolygon *clipped);

/* Keeps what lies on the plane or behind it. */
void clipped_polygon_cut(ClippedPolygon *clipped, Vec3 on_plane, Vec3 outward);

typedef LIST(Vec3) Points;

static inline bool points_come_within(const Points *points, Vec3 at, double within_mm) {
    for (size_t i = 0; i < points->count; i++)
        if (vec_distance(points->items[i], at) < within_mm)
            return true;
    return false;
}

/* Replaces the points, of which there must be at least one, by the corners of their convex hull in plan,
 * anticlockwise. Returns how many there are. A corner is left out unless the cross product of the sides that
 * meet there is above `least_turn_mm2`. */
size_t polygon_plan_hull(Points *points, double least_turn_mm2);

/* The distance in plan from a point to a convex, anticlockwise outline of any size; 0 inside it. */
double polygon_plan_distance(const Vec3 *corners, size_t count, Vec3 point);

/* How far inside such an outline a point lies; 0 outside it. */
double polygon_plan_depth(const Vec3 *corners, size_t count, Vec3 point);
