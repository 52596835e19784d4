#include "render/bodies.h"

#include "base/grid.h"
#include "render/layer.h"
#include "render/palette.h"
#include "render/surface.h"

/* Columns whose bounds come this close should differ in colour. */
#define TOUCHING_MM 0.5

static void add_face(GByteArray *vertices, Triangle face, int8_t tint) {
    Vec3 normal = triangle_normal(&face);
    for (int k = 0; k < 3; k++) {
        SurfaceVertex vertex = surface_vertex(face.corner[k], normal, tint);
        g_byte_array_append(vertices, (const guint8 *)&vertex, sizeof vertex);
    }
}

Box *bodies_bound_solids(const Supports *supports) {
    Box *bounds = g_new(Box, supports->solids.count + 1);
    for (size_t i = 0; i < supports->solids.count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        bounds[i] = BOX_EMPTY;
        for (size_t face = solid->faces.first; face < solid->faces.first + solid->faces.count; face++)
            for (int k = 0; k < 3; k++)
                bounds[i] = box_with(bounds[i], mesh_vertex(supports->mesh, supports->mesh->faces[face][k]));
    }
    return bounds;
}

/* Greedy colouring: each column takes the next colour, in rotation, that none of its neighbours has. */
static int8_t *colour_columns(const Box *bounds, size_t count) {
    double widest_mm = TOUCHING_MM;
    for (size_t i = 0; i < count; i++)
        widest_mm = greater(widest_mm, plan_distance(bounds[i].low, bounds[i].high) + TOUCHING_MM);
    Grid grid = grid_make(widest_mm, count);
    int8_t *colours = g_new0(int8_t, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        bool taken[COLUMN_COLOURS] = {false};
        for (GridScan scan = grid_scan(&grid, bounds[i].low, widest_mm); grid_next(&scan);)
            if (boxes_overlap(box_grown(bounds[i], TOUCHING_MM), bounds[scan.point]))
                taken[colours[scan.point]] = true;
        uint32_t turn = i;
        while (turn < i + COLUMN_COLOURS && taken[turn % COLUMN_COLOURS])
            turn++;
        colours[i] = (int8_t)(turn % COLUMN_COLOURS);
        grid_add(&grid, i, bounds[i].low);
    }
    grid_clear(&grid);
    return colours;
}

GBytes *bodies_of_columns(const Supports *supports, const Box *bounds, bool sealed) {
    size_t count = supports_count_columns(supports); /* the footings come after them */
    g_autofree int8_t *colours = colour_columns(bounds, count);
    GByteArray *vertices = g_byte_array_new();
    for (size_t i = 0; i < count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        for (size_t k = 0; k < solid->faces.count && solid->sealed == sealed; k++)
            add_face(vertices, mesh_triangle(supports->mesh, solid->faces.first + k), colours[i]);
    }
    return layer_from(vertices);
}

GBytes *bodies_of_raft(const Struts *struts) {
    GByteArray *vertices = g_byte_array_new();
    Vec3 rise = {0, 0, struts->raft_thickness_mm};
    for (size_t i = 0; i < struts->raft.count; i++) {
        const Pad *pad = &struts->raft.items[i];
        for (size_t k = 0; k < pad->count; k++) {
            Vec3 hub = pad->items[0], from = pad->items[k], to = pad->items[(k + 1) % pad->count];
            add_face(vertices, (Triangle){{from, to, vec_add(to, rise)}}, TINT_PLAIN);
            add_face(vertices, (Triangle){{from, vec_add(to, rise), vec_add(from, rise)}}, TINT_PLAIN);
            if (k == 0 || k + 1 == pad->count)
                continue;
            add_face(vertices, (Triangle){{hub, to, from}}, TINT_PLAIN);
            add_face(vertices, (Triangle){{vec_add(hub, rise), vec_add(from, rise), vec_add(to, rise)}},
                     TINT_PLAIN);
        }
    }
    return layer_from(vertices);
}
