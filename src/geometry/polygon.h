/* What is left of a triangle, a segment or a point inside a rectangle of the plan. Halving these
 * keeps the number of pieces proportional to a sliver's length, which halving triangles does not. */
#pragma once

#include "geometry/triangle.h"

enum {
    POLYGON_MAX_CORNERS = 8
};

typedef struct {
    Vec3 corner[POLYGON_MAX_CORNERS];
    int count;
} Polygon;

Polygon polygon_of_triangle(const Triangle *triangle);
Box polygon_bounds(const Polygon *polygon);
Vec3 polygon_centre(const Polygon *polygon);
double polygon_plan_area(const Polygon *polygon);

/* The farthest corner's distance from `centre`, in plan. */
double polygon_plan_radius(const Polygon *polygon, Vec3 centre);

/* Cuts it across the longer side of its rectangle. */
void polygon_halve(const Polygon *polygon, Polygon halves[2]);
