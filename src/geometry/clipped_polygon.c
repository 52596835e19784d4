#include "geometry/clipped_polygon.h"

#include <glib.h>
#include <string.h>

ClippedPolygon clipped_polygon_of(const Triangle *triangle) {
    ClippedPolygon clipped; /* zeroing the spare corners would take as long as a cut */
    for (clipped.count = 0; clipped.count < 3; clipped.count++)
        clipped.corner[clipped.count] = triangle->corner[clipped.count];
    return clipped;
}

static void keep(ClippedPolygon *clipped, Vec3 corner) {
    if (clipped->count < (int)G_N_ELEMENTS(clipped->corner))
        clipped->corner[clipped->count++] = corner;
}

static inline double beyond(Vec3 point, Vec3 on_plane, Vec3 outward) {
    return vec_dot(vec_sub(point, on_plane), outward);
}

void clipped_polygon_cut(ClippedPolygon *clipped, Vec3 on_plane, Vec3 outward) {
    int count = clipped->count, lost = 0;
    for (int k = 0; k < count; k++)
        lost += beyond(clipped->corner[k], on_plane, outward) > 0;
    if (lost == 0)
        return;
    clipped->count = 0;
    if (lost == count)
        return;
    Vec3 corner[G_N_ELEMENTS(clipped->corner)];
    memcpy(corner, clipped->corner, (size_t)count * sizeof *corner);
    for (int k = 0, last = count - 1; k < count; last = k++) {
        double from = beyond(corner[last], on_plane, outward), to = beyond(corner[k], on_plane, outward);
        if (from * to < 0)
            keep(clipped, vec_mix(corner[last], corner[k], from / (from - to)));
        if (to <= 0)
            keep(clipped, corner[k]);
    }
}

ClippedPolygon clipped_polygon_in_box(const Triangle *triangle, Box box) {
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    Box bounds = triangle_bounds(triangle);
    ClippedPolygon clipped = clipped_polygon_of(triangle);
    clipped.count = boxes_overlap(bounds, box) ? clipped.count : 0;
    for (int axis = 0; axis < 3 && clipped.count > 0; axis++) {
        if (beyond(bounds.low, box.low, axes[axis]) < 0)
            clipped_polygon_cut(&clipped, box.low, vec_scale(axes[axis], -1));
        if (beyond(bounds.high, box.high, axes[axis]) > 0)
            clipped_polygon_cut(&clipped, box.high, axes[axis]);
    }
    return clipped;
}

Box clipped_polygon_bounds(const ClippedPolygon *clipped) {
    Box bounds = BOX_EMPTY;
    for (int k = 0; k < clipped->count; k++)
        bounds = box_with(bounds, clipped->corner[k]);
    return bounds;
}

double clipped_polygon_plan_area(const ClippedPolygon *clipped) {
    double area = 0;
    for (int k = 2; k < clipped->count; k++)
        area += triangle_area_vector(
                    &(Triangle){{clipped->corner[0], clipped->corner[k - 1], clipped->corner[k]}})
                    .z;
    return fabs(area);
}
