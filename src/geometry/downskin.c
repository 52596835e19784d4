#include "geometry/downskin.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "geometry/mesh.h"
#include "geometry/solid.h"
#include "model/rules.h"

#define LOW_STEP_MM 0.5
#define JOINED_MM 0.005

enum {
    BATCH = 512
};

typedef struct {
    const Solid *solid;
    const Control *control;

    const uint32_t *downskin;
    Indices *pairs; /* for each batch, two faces at a time */
} Meetings;

static bool is_underside(const Triangle *triangle) {
    double nz = triangle_normal(triangle).z;
    return nz < -VERTICAL_NZ || (nz < VERTICAL_NZ && box_size(triangle_bounds(triangle)).z <= LOW_STEP_MM);
}

static void find_meetings(size_t from, size_t to, void *data) {
    Meetings *meetings = data;
    const Mesh *mesh = meetings->solid->mesh;
    Indices near = {0}, *pairs = &meetings->pairs[from / BATCH];
    for (uint32_t face = (uint32_t)from; face < to && !control_cancelled(meetings->control); face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        if (triangle_normal(&triangle).z > STEEP_NZ) /* its meetings need no search */
            continue;
        solid_neighbours(meetings->solid, &triangle, JOINED_MM, &near);
        for (size_t i = 0; i < near.count; i++) {
            uint32_t other = near.items[i];
            if (meetings->downskin[other] == meetings->downskin[face])
                continue;
            Triangle neighbour = mesh_triangle(mesh, other);
            if (is_underside(&neighbour) && triangles_near(&triangle, &neighbour, JOINED_MM)) {
                LIST_ADD(pairs, face);
                LIST_ADD(pairs, other);
            }
        }
    }
    g_free(near.items);
}

void downskin_join_touching(const Solid *solid, uint32_t *downskin, const Control *control) {
    size_t count = solid->mesh->face_count, batches = count / BATCH + 1;
    g_autofree Indices *pairs = g_new0(Indices, batches);
    Meetings meetings = {solid, control, downskin, pairs};
    parallel_ranges(control, count, BATCH, find_meetings, &meetings);
    for (size_t batch = 0; batch < batches; batch++) {
        for (size_t i = 0; i < pairs[batch].count; i += 2)
            sets_join(downskin, pairs[batch].items[i], pairs[batch].items[i + 1]);
        g_free(pairs[batch].items);
    }
    sets_flatten(downskin, count);
}

uint32_t *downskin_find(const Solid *solid) {
    size_t count = solid->mesh->face_count;
    g_autofree bool *underside = g_new0(bool, count);
    for (size_t face = 0; face < count; face++) {
        Triangle triangle = mesh_triangle(solid->mesh, face);
        underside[face] = is_underside(&triangle);
    }
    uint32_t *downskin = sets_new(count);
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        uint32_t opposite = solid->opposite[edge];
        if (opposite < edge && underside[edge / 3] && underside[opposite / 3])
            sets_join(downskin, edge / 3, opposite / 3);
    }
    sets_flatten(downskin, count);
    return downskin;
}
