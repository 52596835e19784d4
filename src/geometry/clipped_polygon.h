/* What is left of a triangle inside a convex space. */
#pragma once

#include "geometry/triangle.h"

enum {
    SCRAP_MAX_CUTS = 8
};

typedef struct {
    Vec3 corner[3 + SCRAP_MAX_CUTS];
    int count; /* 0 if nothing is left */
} ClippedPolygon;

ClippedPolygon clipped_polygon_of(const Triangle *triangle);

/* Keeps what lies on the plane or behind it. */
void clipped_polygon_cut(ClippedPolygon *clipped, Vec3 on_plane, Vec3 outward);

ClippedPolygon clipped_polygon_in_box(const Triangle *triangle, Box box);
Box clipped_polygon_bounds(const ClippedPolygon *clipped);
double clipped_polygon_plan_area(const ClippedPolygon *clipped);
