/* The faces round a crowded edge are paired so that each pair encloses a wedge of material. Each fan of faces
 * that the pairs join round a vertex then gets its own copy of that vertex. */
#include "io/export/manifold.h"

#include "base/list.h"
#include "base/ranking.h"
#include "base/sets.h"

#include <string.h>

/* Faces that lie on each other differ in angle by rounding. This turns each toward its own material. */
#define TOUCH_RADIANS 0.002

#define NO_VERTEX UINT32_MAX

typedef struct {
    const Mesh *mesh;
    uint32_t *rings, *opposite;
    Indices crowded;  /* the last edge of each ring of more than two */
    uint32_t *middle; /* for each edge, the vertex at which it is to be halved, or NO_VERTEX */
    Mesh *parted;
} Parting;

static bool ends_crowded_ring(const uint32_t *rings, uint32_t edge) {
    return rings[edge] < edge && rings[rings[edge]] != edge;
}

static uint32_t next_corner(uint32_t edge) {
    return edge - edge % 3 + (edge + 1) % 3;
}

/* Sorts a ring's edges by the angle of their faces about `last`. An edge that runs against `last` has its
 * material at greater angles, so it opens a wedge that a later edge closes. */
static GArray *sorted_ring(const Parting *parting, uint32_t last) {
    const Mesh *mesh = parting->mesh;
    uint32_t start = mesh_edge_start(mesh, last), edge = last;
    Vec3 from = mesh_vertex(mesh, start);
    Vec3 axis = vec_unit(vec_sub(mesh_vertex(mesh, mesh_edge_end(mesh, last)), from));
    Vec3 across = vec_unit(vec_cross(axis, fabs(axis.z) < 0.5 ? VEC_UP : (Vec3){1, 0, 0}));
    GArray *ring = g_array_new(FALSE, FALSE, sizeof(Ranked));
    do {
        Vec3 out = vec_sub(mesh_vertex(mesh, mesh_edge_apex(mesh, edge)), from);
        double angle = atan2(vec_dot(out, vec_cross(axis, across)), vec_dot(out, across)) +
                       (mesh_edge_start(mesh, edge) == start ? -TOUCH_RADIANS : TOUCH_RADIANS);
        g_array_append_vals(ring, &(Ranked){remainder(angle, 2 * M_PI), edge}, 1);
        edge = parting->rings[edge];
    } while (edge != last);
    ranked_sort(&g_array_index(ring, Ranked, 0), ring->len);
    return ring;
}

/* Matches the edges like brackets. It takes two rounds, since a wedge may span the first angle. */
static void pair_by_angle(Parting *parting, uint32_t last) {
    g_autoptr(GArray) ring = sorted_ring(parting, last);
    g_autofree uint32_t *open = g_new0(uint32_t, ring->len);
    size_t open_count = 0;
    for (size_t step = 0; step < 2 * (size_t)ring->len; step++) {
        uint32_t edge = g_array_index(ring, Ranked, step % ring->len).index;
        bool opens = mesh_edge_start(parting->mesh, edge) != mesh_edge_start(parting->mesh, last);
        if (step < ring->len)
            parting->opposite[edge] = NO_EDGE;
        if (opens && step < ring->len) {
            open[open_count++] = edge;
        } else if (!opens && open_count > 0 && parting->opposite[edge] == NO_EDGE) {
            parting->opposite[edge] = open[--open_count];
            parting->opposite[open[open_count]] = edge;
        }
    }
}

static uint32_t add_vertex(Mesh *mesh, Vec3 at) {
    mesh_set_vertex(mesh, mesh->vertex_count, at);
    return (uint32_t)mesh->vertex_count++;
}

/* Numbers a corner like the edge that starts there. The first fan at a vertex keeps the vertex. */
static void part_fans(Parting *parting) {
    const Mesh *mesh = parting->mesh;
    Mesh *parted = parting->parted;
    size_t corner_count = 3 * mesh->face_count;
    g_autofree uint32_t *fans = sets_new(corner_count);
    for (uint32_t edge = 0; edge < corner_count; edge++)
        if (parting->opposite[edge] != NO_EDGE)
            sets_join(fans, edge, next_corner(parting->opposite[edge]));
    g_autofree bool *is_crowded = g_new0(bool, mesh->vertex_count);
    g_autofree bool *is_taken = g_new0(bool, mesh->vertex_count);
    for (size_t i = 0; i < parting->crowded.count; i++) {
        is_crowded[mesh_edge_start(mesh, parting->crowded.items[i])] = true;
        is_crowded[mesh_edge_end(mesh, parting->crowded.items[i])] = true;
    }
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        uint32_t vertex = mesh_edge_start(mesh, corner), first = sets_find(fans, corner);
        if (first != corner)
            vertex = mesh_edge_start(parted, first);
        else if (is_taken[vertex])
            vertex = add_vertex(parted, mesh_vertex(mesh, vertex));
        else
            is_taken[vertex] = is_crowded[vertex];
        parted->faces[corner / 3][corner % 3] = vertex;
    }
}

/* A body that touches itself along an edge may be one fan at both ends of it. Then all pairs of faces but one
 * need a vertex of their own halfway. */
static void mark_pinches(Parting *parting) {
    Mesh *parted = parting->parted;
    g_autofree uint32_t *rings = mesh_edge_rings(parted);
    for (uint32_t edge = 0; edge < 3 * parted->face_count; edge++)
        parting->middle[edge] = NO_VERTEX;
    for (uint32_t last = 0; last < 3 * parted->face_count; last++) {
        if (!ends_crowded_ring(rings, last))
            continue;
        Vec3 middle = vec_mix(mesh_vertex(parted, mesh_edge_start(parted, last)),
                              mesh_vertex(parted, mesh_edge_end(parted, last)), 0.5);
        for (uint32_t edge = rings[last]; edge != last; edge = rings[edge]) {
            uint32_t opposite = parting->opposite[edge];
            if (edge < opposite && opposite < last)
                parting->middle[edge] = parting->middle[opposite] = add_vertex(parted, middle);
        }
    }
}

/* Cuts the face in two at the first side that has a middle. Each half inherits one of the other sides. */
static void halve_sides(Mesh *parted, size_t face, const uint32_t middles[3]) {
    uint32_t *corners = parted->faces[face];
    for (int k = 0; k < 3; k++) {
        if (middles[k] == NO_VERTEX)
            continue;
        size_t cut = parted->face_count++;
        int next = (k + 1) % 3, before = (k + 2) % 3;
        memcpy(parted->faces[cut], corners, sizeof parted->faces[cut]);
        parted->faces[cut][next] = corners[k] = middles[k];
        uint32_t of_cut[3] = {NO_VERTEX, NO_VERTEX, NO_VERTEX},
                 of_rest[3] = {NO_VERTEX, NO_VERTEX, NO_VERTEX};
        of_cut[before] = middles[before];
        of_rest[next] = middles[next];
        halve_sides(parted, cut, of_cut);
        halve_sides(parted, face, of_rest);
        return;
    }
}

Mesh *manifold_of(const Mesh *mesh) {
    g_autofree uint32_t *rings = mesh_edge_rings(mesh);
    Parting parting = {.mesh = mesh, .rings = rings};
    size_t crowded_edges = 0;
    for (uint32_t last = 0; last < 3 * mesh->face_count; last++) {
        if (!ends_crowded_ring(rings, last))
            continue;
        LIST_ADD(&parting.crowded, last);
        for (uint32_t edge = rings[last]; edge != last; edge = rings[edge])
            crowded_edges++;
        crowded_edges++;
    }
    if (parting.crowded.count == 0)
        return NULL;
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_autofree uint32_t *middle = g_new0(uint32_t, 3 * mesh->face_count);
    /* At most, every corner becomes a vertex, and every crowded edge is halved. */
    Mesh *parted =
        mesh_new(mesh->vertex_count + 3 * mesh->face_count + crowded_edges, mesh->face_count + crowded_edges);
    parted->vertex_count = mesh->vertex_count;
    parted->face_count = mesh->face_count;
    memcpy(parted->vertices, mesh->vertices, mesh->vertex_count * sizeof *mesh->vertices);
    parting.opposite = opposite;
    parting.middle = middle;
    parting.parted = parted;
    for (size_t i = 0; i < parting.crowded.count; i++)
        pair_by_angle(&parting, parting.crowded.items[i]);
    part_fans(&parting);
    mark_pinches(&parting);
    for (size_t face = 0; face < mesh->face_count; face++)
        halve_sides(parted, face, &middle[3 * face]);
    g_free(parting.crowded.items);
    return parted;
}
