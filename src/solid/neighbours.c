#include "solid/neighbours.h"

#include <stdlib.h>

enum {
    MAX_SPHERES = 24
};

typedef struct {
    const Mesh *mesh;
    Box bounds;
    Indices *faces;
} Gathering;

static bool gather(uint32_t face, void *data) {
    Gathering *gathering = data;
    Triangle triangle = mesh_triangle(gathering->mesh, face);
    if (boxes_overlap(triangle_bounds(&triangle), gathering->bounds))
        LIST_ADD(gathering->faces, face);
    return false;
}

static int by_number(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static void drop_repeats(Indices *faces) {
    if (faces->count < 2)
        return;
    qsort(faces->items, faces->count, sizeof *faces->items, by_number);
    size_t kept = 1;
    for (size_t i = 1; i < faces->count; i++)
        if (faces->items[i] != faces->items[kept - 1])
            faces->items[kept++] = faces->items[i];
    faces->count = kept;
}

void solid_neighbours(const Solid *solid, const Triangle *shape, double margin, Indices *faces) {
    /* One sphere round a sliver would hold much of the part, so a row of them follows its long side. */
    int longest = 0;
    double length = 0;
    for (int k = 0; k < 3; k++) {
        double side = vec_distance(shape->corner[k], shape->corner[(k + 1) % 3]);
        if (side > length) {
            length = side;
            longest = k;
        }
    }
    Segment base = triangle_side(shape, longest);
    Vec3 apex = shape->corner[(longest + 2) % 3];
    Vec3 across = vec_sub(apex, segment_nearest_point(base, apex));
    double width = vec_length(across);
    int spheres = (int)clamped(length / greater(2 * width, 1), 1, MAX_SPHERES);
    double radius = hypot(length / spheres, width) / 2 + margin;

    Gathering gathering = {solid->mesh, box_grown(triangle_bounds(shape), margin), faces};
    faces->count = 0;
    for (int i = 0; i < spheres; i++) {
        Vec3 centre = vec_step(vec_mix(base.from, base.to, (i + 0.5) / spheres), across, 0.5);
        tracer_visit_near(solid->tracer, centre, radius, gather, &gathering);
    }
    if (spheres > 1)
        drop_repeats(faces);
}
