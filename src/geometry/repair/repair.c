/* Repairs a mesh in six steps. A mesh in which every edge has exactly one opposite skips the first four.
 *
 * 1. Drop duplicate faces and stray slivers.
 * 2. Weld narrow gaps, at growing tolerances.
 * 3. Flip the faces that disagree with their neighbours.
 * 4. Cap holes and cracks (see caps.c).
 * 5. Drop sheets and specks (see debris.c).
 * 6. Flip the shells that are inside out (see nesting.c). */
#include "geometry/repair/repair.h"

#include "base/grid.h"
#include "base/list.h"
#include "base/sets.h"
#include "geometry/repair/caps.h"
#include "geometry/repair/debris.h"
#include "geometry/repair/nesting.h"

#include <stdlib.h>
#include <string.h>

/* A ring is all the edges between the same two vertices. It has the number of its last edge. */
typedef struct {
    uint32_t uses;   /* the number of edges, which is odd on a boundary */
    int32_t balance; /* the sum of the edges' senses, which is zero where the mesh is closed */
} Ring;

typedef struct {
    uint32_t *next;    /* for each edge, the next of its ring */
    uint32_t *of_edge; /* for each edge, the number of its ring */
    Ring *items;
} Rings;

static Ring *ring_of(const Rings *rings, uint32_t edge) {
    return &rings->items[rings->of_edge[edge]];
}

static int edge_sense(const Mesh *mesh, uint32_t edge) {
    return mesh_edge_start(mesh, edge) < mesh_edge_end(mesh, edge) ? 1 : -1;
}

static void rings_clear(Rings *rings) {
    g_free(rings->next);
    g_free(rings->of_edge);
    g_free(rings->items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rings, rings_clear)

/* Must be called after any change to the mesh. The struct starts zeroed. */
static void rings_update(Rings *rings, const Mesh *mesh) {
    size_t count = 3 * mesh->face_count;
    rings_clear(rings);
    *rings = (Rings){mesh_edge_rings(mesh), g_new(uint32_t, count + 1), g_new0(Ring, count + 1)};
    for (uint32_t edge = (uint32_t)count; edge-- > 0;) {
        rings->of_edge[edge] = rings->next[edge] <= edge ? edge : rings->of_edge[rings->next[edge]];
        ring_of(rings, edge)->uses++;
        ring_of(rings, edge)->balance += edge_sense(mesh, edge);
    }
}

/* Welding gaps. */

typedef struct {
    double along;
    uint32_t vertex;
} BoundaryVertex;

/* A direction to which no modelled face is likely to be perpendicular or parallel. */
static Vec3 skew_direction(void) {
    return vec_unit((Vec3){1, M_SQRT2, M_PI});
}

/* Projects a vertex along the skew direction. In plan, a whole wall would fall into a few cells of the
 * grid. */
static Vec3 skew_plan(const Mesh *mesh, uint32_t vertex) {
    Vec3 across = vec_unit(vec_cross(skew_direction(), VEC_UP));
    Vec3 offset = vec_sub(mesh_vertex(mesh, vertex), mesh_vertex(mesh, 0));
    return (Vec3){vec_dot(offset, across), vec_dot(offset, vec_cross(skew_direction(), across)), 0};
}

static int compare_along(const void *first, const void *second) {
    const BoundaryVertex *a = first, *b = second;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* The vertices on a boundary, sorted by position so that which vertex is kept does not depend on the order of
 * the faces. */
static GArray *sorted_boundary(const Mesh *mesh, const Rings *rings) {
    g_autofree bool *on_boundary = g_new0(bool, mesh->vertex_count + 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (rings->items[edge].uses % 2)
            on_boundary[mesh_edge_start(mesh, edge)] = on_boundary[mesh_edge_end(mesh, edge)] = true;
    GArray *boundary = g_array_new(FALSE, FALSE, sizeof(BoundaryVertex));
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (on_boundary[vertex])
            g_array_append_vals(
                boundary, &(BoundaryVertex){vec_dot(mesh_vertex(mesh, vertex), skew_direction()), vertex}, 1);
    g_array_sort(boundary, compare_along);
    return boundary;
}

/* Returns how wide a gap each vertex may be welded across. Limiting that to a third of the vertex's shortest
 * boundary edge keeps edges from collapsing. */
static double *find_reaches(const Mesh *mesh, const Rings *rings, double rounding, double tolerance) {
    double *reach = g_new(double, mesh->vertex_count);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        reach[vertex] = tolerance;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (rings->items[edge].uses % 2 == 0)
            continue;
        uint32_t start = mesh_edge_start(mesh, edge), end = mesh_edge_end(mesh, edge);
        double most = greater(rounding, vec_distance(mesh_vertex(mesh, start), mesh_vertex(mesh, end)) / 3);
        reach[start] = lesser(reach[start], most);
        reach[end] = lesser(reach[end], most);
    }
    return reach;
}

/* Merges boundary vertices that lie within the tolerance of each other, and returns how many were merged.
 * Details smaller than the tolerance are spared, unless they are also smaller than `rounding`. */
static size_t weld_gaps(Mesh *mesh, const Rings *rings, double rounding, double tolerance,
                        const Control *control) {
    g_autoptr(GArray) sorted = sorted_boundary(mesh, rings);
    if (sorted->len == 0)
        return 0;
    const BoundaryVertex *boundary = (const BoundaryVertex *)sorted->data;
    Grid grid = grid_make(4 * tolerance, sorted->len);
    for (uint32_t i = 0; i < sorted->len; i++)
        grid_add(&grid, i, skew_plan(mesh, boundary[i].vertex));

    g_autofree uint32_t *replacement = sets_new(mesh->vertex_count);
    g_autofree double *reach = find_reaches(mesh, rings, rounding, tolerance);
    size_t count = 0;
    for (uint32_t i = 0; i < sorted->len && !control_cancelled(control); i++) {
        uint32_t kept = boundary[i].vertex;
        if (replacement[kept] != kept)
            continue;
        for (GridScan scan = grid_scan(&grid, skew_plan(mesh, kept), reach[kept]); grid_next(&scan);) {
            uint32_t other = boundary[scan.point].vertex;
            if (scan.point > i && vec_distance(mesh_vertex(mesh, kept), mesh_vertex(mesh, other)) <=
                                      lesser(reach[kept], reach[other])) {
                count += replacement[other] == other;
                replacement[other] = kept;
            }
        }
    }
    grid_clear(&grid);
    for (size_t face = 0; face < mesh->face_count; face++)
        for (int k = 0; k < 3; k++)
            mesh->faces[face][k] = replacement[mesh->faces[face][k]];
    return count;
}

/* Dropping stray slivers and duplicate faces. */

/* Gives the face two equal corners, so that drop_collapsed removes it. */
static void collapse(Mesh *mesh, uint32_t face) {
    mesh->faces[face][1] = mesh->faces[face][0];
}

/* Collapses the faces thinner than `height` that have two or more sides on a boundary, and returns their
 * number. Slivers that join other faces stay. */
static size_t collapse_stray_slivers(Mesh *mesh, const Rings *rings, double height) {
    size_t count = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        unsigned boundary_sides = 0;
        for (uint32_t k = 0; k < 3; k++)
            boundary_sides += ring_of(rings, 3 * face + k)->uses % 2;
        if (boundary_sides < 2)
            continue;
        Triangle triangle = mesh_triangle(mesh, face);
        double length = vec_length(box_size(triangle_bounds(&triangle)));
        if (2 * vec_length(triangle_area_vector(&triangle)) <= height * length) {
            collapse(mesh, face);
            count++;
        }
    }
    return count;
}

typedef struct {
    uint32_t corners[3]; /* ascending */
    uint32_t face;
    bool reversed; /* the face winds against that order or, in a list of copies, against the original */
} FaceKey;

typedef LIST(FaceKey) FaceKeys;

static FaceKey key_of(const Mesh *mesh, uint32_t face) {
    const uint32_t *corners = mesh->faces[face];
    int least = corners[1] < corners[0];
    least = corners[2] < corners[least] ? 2 : least;
    uint32_t second = corners[(least + 1) % 3], third = corners[(least + 2) % 3];
    return (FaceKey){{corners[least], MIN(second, third), MAX(second, third)}, face, second > third};
}

static int compare_keys(const void *first, const void *second) {
    const FaceKey *a = first, *b = second;
    int order = memcmp(a->corners, b->corners, sizeof a->corners);
    return order ? order : (a->face > b->face) - (a->face < b->face);
}

/* A duplicate shares all its sides, and on some side it leaves too many edges or unbalanced ones. */
static bool may_be_doubled(const Rings *rings, uint32_t face) {
    bool crowded = false;
    for (uint32_t k = 0; k < 3; k++) {
        const Ring *ring = ring_of(rings, 3 * face + k);
        if (ring->uses < 2)
            return false;
        crowded |= ring->uses > 2 || ring->balance != 0;
    }
    return crowded;
}

static FaceKeys find_copies(const Mesh *mesh, const Rings *rings) {
    FaceKeys suspects = {0}, copies = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++)
        if (may_be_doubled(rings, face))
            LIST_ADD(&suspects, key_of(mesh, face));
    if (suspects.count)
        qsort(suspects.items, suspects.count, sizeof(FaceKey), compare_keys);
    for (size_t original = 0, i = 1; i < suspects.count; i++) {
        FaceKey key = suspects.items[i];
        if (memcmp(key.corners, suspects.items[original].corners, sizeof key.corners) != 0) {
            original = i;
            continue;
        }
        key.reversed ^= suspects.items[original].reversed;
        LIST_ADD(&copies, key);
    }
    g_free(suspects.items);
    return copies;
}

/* Copies that share edges form a group, and are dropped or kept together. */
typedef struct {
    ptrdiff_t gain; /* rings that dropping the group would close, less those that it would open */
    bool reversed;
} CopyGroup;

/* Collapses the copies of earlier faces, whichever way they wind, and returns their number. Where two bodies
 * touch and each needs its face, both stay. */
static size_t collapse_doubles(Mesh *mesh, const Rings *rings) {
    FaceKeys copies = find_copies(mesh, rings);
    if (copies.count == 0)
        return 0;
    struct {
        uint32_t uses, copy;
    } *taken = g_malloc0_n(3 * mesh->face_count, sizeof *taken); /* indexed by ring */
    g_autofree uint32_t *group_of = sets_new(copies.count);
    for (uint32_t copy = 0; copy < copies.count; copy++) {
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t ring = rings->of_edge[3 * copies.items[copy].face + k];
            if (taken[ring].uses++)
                sets_join(group_of, copy, taken[ring].copy);
            taken[ring].copy = copy;
        }
    }
    sets_flatten(group_of, copies.count);

    g_autofree CopyGroup *groups = g_new0(CopyGroup, copies.count);
    for (size_t ring = 0; ring < 3 * mesh->face_count; ring++) {
        uint32_t left = rings->items[ring].uses - taken[ring].uses;
        if (taken[ring].uses % 2 && left > 1)
            groups[group_of[taken[ring].copy]].gain += left % 2 ? -1 : 1;
    }
    g_free(taken);
    for (size_t copy = 0; copy < copies.count; copy++)
        groups[group_of[copy]].reversed |= copies.items[copy].reversed;

    /* A whole shell plus its reverse is a body that fills a cavity, and stays. The exception is a mesh that
     * stores every face once for each side. */
    bool two_sided = 2 * copies.count >= mesh->face_count;
    size_t count = 0;
    for (size_t copy = 0; copy < copies.count; copy++) {
        CopyGroup group = groups[group_of[copy]];
        if (group.gain > 0 || (group.gain == 0 && (two_sided || !group.reversed))) {
            collapse(mesh, copies.items[copy].face);
            count++;
        }
    }
    g_free(copies.items);
    return count;
}

/* Making neighbouring faces agree on which side is out. A patch is a set of faces connected by rings of
 * exactly two edges, so the orientation of one face decides that of the whole patch. */

typedef struct {
    const Mesh *mesh;
    Rings *rings;
    bool *flipped, *seen;
    uint32_t *order; /* the faces, patch after patch */
    size_t count;
} Orientation;

/* Flips a face in `flipped` and in the rings' balance. Returns the change in the number of open edges. */
static ptrdiff_t toggle_face(Orientation *orientation, uint32_t face) {
    ptrdiff_t rise = 0;
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        Ring *ring = ring_of(orientation->rings, edge);
        rise -= abs(ring->balance);
        ring->balance += (orientation->flipped[face] ? 2 : -2) * edge_sense(orientation->mesh, edge);
        rise += abs(ring->balance);
    }
    orientation->flipped[face] ^= true;
    return rise;
}

static ptrdiff_t toggle_patch(Orientation *orientation, size_t from, size_t to) {
    ptrdiff_t rise = 0;
    for (size_t i = from; i < to; i++)
        rise += toggle_face(orientation, orientation->order[i]);
    return rise;
}

/* Appends the seed's patch to the order, and orients it the way most of its area already faces. */
static void orient_patch(Orientation *orientation, uint32_t seed) {
    size_t from = orientation->count;
    double agreeing_area = 0;
    orientation->order[orientation->count++] = seed;
    orientation->seen[seed] = true;
    for (size_t i = from; i < orientation->count; i++) {
        uint32_t face = orientation->order[i];
        Triangle triangle = mesh_triangle(orientation->mesh, face);
        agreeing_area += (orientation->flipped[face] ? -1 : 1) * vec_length(triangle_area_vector(&triangle));
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
            const Ring *ring = ring_of(orientation->rings, edge);
            uint32_t neighbour = orientation->rings->next[edge] / 3;
            if (ring->uses != 2 || orientation->seen[neighbour])
                continue;
            if (ring->balance != 0)
                toggle_face(orientation, neighbour);
            orientation->order[orientation->count++] = neighbour;
            orientation->seen[neighbour] = true;
        }
    }
    if (agreeing_area < 0)
        toggle_patch(orientation, from, orientation->count);
}

/* Marks the faces that must be flipped to agree with their neighbours. Afterwards the rings' balance
 * describes the flipped mesh. */
static void find_flipped_faces(const Mesh *mesh, Rings *rings, bool *flipped) {
    g_autofree bool *seen = g_new0(bool, mesh->face_count + 1);
    g_autofree uint32_t *order = g_new(uint32_t, mesh->face_count + 1);
    Orientation orientation = {mesh, rings, NULL, seen, order, 0};
    orientation.flipped = flipped;
    Indices ends = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        if (!seen[face]) {
            orient_patch(&orientation, face);
            LIST_ADD(&ends, (uint32_t)orientation.count);
        }
    }
    /* Where bodies touch, patches meet at rings of more than two edges. Flip each patch if that leaves fewer
     * open edges. */
    for (size_t patch = 0, from = 0; patch < ends.count; from = ends.items[patch++])
        if (toggle_patch(&orientation, from, ends.items[patch]) >= 0)
            toggle_patch(&orientation, from, ends.items[patch]);
    g_free(ends.items);
}

/* Filling holes. The open edges are followed round each hole. A crack at a T-junction is a hole of almost no
 * area. */

enum {
    MAX_BRANCHES = 16, /* the open edges that are compared at a vertex where holes touch */
};

typedef struct {
    const Mesh *mesh;
    MeshShells shells;
    double *shell_area;
    uint32_t *leaving, *next; /* linked lists of the open edges not yet followed, by starting vertex */
    uint32_t *place;          /* for each vertex, one plus the index at which the path leaves it, or zero */
    Indices path;             /* the edges followed so far */
    LIST(Rim) rims;
} Holes;

static Vec3 edge_direction(const Mesh *mesh, uint32_t edge) {
    return vec_unit(vec_sub(mesh_vertex(mesh, mesh_edge_end(mesh, edge)),
                            mesh_vertex(mesh, mesh_edge_start(mesh, edge))));
}

/* Takes an open edge that leaves the vertex, or returns NO_EDGE. If there are several, takes the one that
 * turns back most sharply, which stays on the same crack. */
static uint32_t take_edge(Holes *holes, uint32_t vertex, Vec3 arrival) {
    uint32_t *best = NULL, *link = &holes->leaving[vertex];
    double least = INFINITY;
    for (int ways = 0; *link != NO_EDGE && ways < MAX_BRANCHES; ways++, link = &holes->next[*link]) {
        double onward = vec_dot(arrival, edge_direction(holes->mesh, *link));
        if (onward < least) {
            least = onward;
            best = link;
        }
    }
    if (!best)
        return NO_EDGE;
    uint32_t edge = *best;
    *best = holes->next[edge];
    return edge;
}

static void add_rim(Holes *holes, const uint32_t *boundary, uint32_t count) {
    bool is_loose_face =
        count == 3 && (boundary[0] / 3 == boundary[1] / 3 || boundary[1] / 3 == boundary[2] / 3 ||
                       boundary[2] / 3 == boundary[0] / 3);
    if (count < 3 || count > MAX_RIM_CORNERS || is_loose_face)
        return;
    Rim rim = {0};
    for (uint32_t i = 0; i < count; i++) {
        LIST_ADD(&rim.vertices, mesh_edge_start(holes->mesh, boundary[i]));
        rim.shell_area = greater(rim.shell_area, holes->shell_area[holes->shells.of_face[boundary[i] / 3]]);
    }
    LIST_ADD(&holes->rims, rim);
}

/* Follows open edges from a vertex and lists each closed loop. As many open edges leave a vertex
 * as reach it, so the path can only end where it began. */
static void follow_boundaries(Holes *holes, uint32_t vertex) {
    Indices *path = &holes->path;
    Vec3 arrival = {0};
    for (uint32_t edge; (edge = take_edge(holes, vertex, arrival)) != NO_EDGE;) {
        LIST_ADD(path, edge);
        holes->place[vertex] = (uint32_t)path->count;
        vertex = mesh_edge_end(holes->mesh, edge);
        if (holes->place[vertex]) {
            size_t start = holes->place[vertex] - 1;
            add_rim(holes, path->items + start, (uint32_t)(path->count - start));
            while (path->count > start)
                holes->place[mesh_edge_start(holes->mesh, path->items[--path->count])] = 0;
        }
        arrival = path->count ? edge_direction(holes->mesh, path->items[path->count - 1]) : (Vec3){0};
    }
}

/* Appends faces to the mesh. */
static void close_holes(Mesh *mesh, Repairs *repairs, const Control *control) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    g_auto(MeshShells) shells = mesh_shells(mesh, opposite, false);
    g_autofree double *shell_area = g_new0(double, shells.count + 1);
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        shell_area[shells.of_face[face]] += vec_length(triangle_area_vector(&triangle));
    }
    g_autofree uint32_t *leaving = g_new(uint32_t, mesh->vertex_count + 1);
    g_autofree uint32_t *next = g_new(uint32_t, 3 * mesh->face_count + 1);
    g_autofree uint32_t *place = g_new0(uint32_t, mesh->vertex_count + 1);
    memset(leaving, 0xff, mesh->vertex_count * sizeof *leaving);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] == NO_EDGE) {
            next[edge] = leaving[mesh_edge_start(mesh, edge)];
            leaving[mesh_edge_start(mesh, edge)] = edge;
        }
    }
    Holes holes = {mesh, shells, shell_area, leaving, next, place, .path = {0}};
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        follow_boundaries(&holes, vertex);

    Caps caps = caps_make(mesh, holes.rims.items, holes.rims.count, control);
    if (caps.faces.count) {
        size_t added = caps.faces.count / 3;
        mesh->faces = g_realloc_n(mesh->faces, mesh->face_count + added + 1, sizeof *mesh->faces);
        memcpy(mesh->faces + mesh->face_count, caps.faces.items, added * sizeof *mesh->faces);
        mesh->face_count += added;
        /* Zeroes the spare face, as mesh_new does. */
        memset(mesh->faces + mesh->face_count, 0, sizeof *mesh->faces);
    }
    g_free(holes.path.items);
    for (size_t i = 0; i < holes.rims.count; i++)
        g_free(holes.rims.items[i].vertices.items);
    g_free(holes.rims.items);
    g_free(caps.faces.items);
    repairs->closed_holes += caps.count;
    repairs->large_caps += caps.large_count;
}

/* Removing the slivers that fill cracks. A sliver's normal is mostly rounding error and could pass for an
 * overhang. Flipping its long edge removes it, and splits the face beyond at the sliver's middle corner. */

enum {
    MAX_FLIP_ROUNDS = 32
};

/* Returns the face's longest edge if the face is thinner than `height`, and otherwise NO_EDGE. */
static uint32_t sliver_edge(const Mesh *mesh, uint32_t face, double height) {
    Triangle triangle = mesh_triangle(mesh, face);
    uint32_t longest = 0;
    double length = 0;
    for (uint32_t k = 0; k < 3; k++) {
        double side = vec_distance(triangle.corner[k], triangle.corner[(k + 1) % 3]);
        longest = side > length ? k : longest;
        length = greater(length, side);
    }
    return 2 * vec_length(triangle_area_vector(&triangle)) <= height * length ? 3 * face + longest : NO_EDGE;
}

static void flip_edge(Mesh *mesh, uint32_t edge, uint32_t opposite) {
    uint32_t apex = mesh_edge_apex(mesh, edge), far_apex = mesh_edge_apex(mesh, opposite);
    mesh->faces[edge / 3][(edge + 1) % 3] = far_apex;
    mesh->faces[opposite / 3][(opposite + 1) % 3] = apex;
}

/* One round of flips. No face is changed twice, so the table of opposites stays valid. Returns whether any
 * edge was flipped. */
static bool flip_slivers(Mesh *mesh, bool *is_sliver, double height) {
    g_autofree uint32_t *opposites = mesh_opposite_edges(mesh);
    g_autofree bool *changed = g_new0(bool, mesh->face_count);
    bool any = false;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        uint32_t edge = is_sliver[face] && !changed[face] ? sliver_edge(mesh, face, height) : NO_EDGE;
        if (edge == NO_EDGE || opposites[edge] == NO_EDGE)
            continue;
        uint32_t opposite = opposites[edge], beyond = opposite / 3;
        /* If the face beyond is a longer sliver, that one is flipped first. */
        if (changed[beyond] || mesh_edge_apex(mesh, edge) == mesh_edge_apex(mesh, opposite) ||
            (is_sliver[beyond] && sliver_edge(mesh, beyond, height) != opposite))
            continue;
        flip_edge(mesh, edge, opposite);
        is_sliver[face] = is_sliver[beyond];
        any = changed[face] = changed[beyond] = true;
    }
    return any;
}

/* Removes the faces from `first_patch` on that are thinner than `height`. */
static void absorb_slivers(Mesh *mesh, size_t first_patch, double height, const Control *control) {
    g_autofree bool *is_sliver = g_new0(bool, mesh->face_count + 1);
    bool more = false;
    for (size_t face = first_patch; face < mesh->face_count; face++) {
        is_sliver[face] = sliver_edge(mesh, (uint32_t)face, height) != NO_EDGE;
        more |= is_sliver[face];
    }
    for (int round = 0; more && round < MAX_FLIP_ROUNDS && !control_cancelled(control); round++)
        more = flip_slivers(mesh, is_sliver, height);
}

/* The steps in order. */

/* The widths of the gaps to weld, as shares of the mesh's diagonal. The first is a few times the rounding
 * error of a file that keeps six digits. Each later one is tried only on the boundaries that remain. */
static const double weld_tolerances[] = {4e-6, 3e-5, 2e-4};

/* A stray face thinner than this share of the diagonal is dropped. */
#define SLIVER_HEIGHT 1e-7

/* Whether every ring has exactly two edges, which run in opposite directions. */
static bool rings_are_sound(const Mesh *mesh, const uint32_t *next) {
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (next[edge] <= edge &&
            (next[next[edge]] != edge || mesh_edge_start(mesh, edge) == mesh_edge_start(mesh, next[edge])))
            return false;
    return true;
}

/* Removes the faces with two equal corners and the vertices that no face uses, then updates the rings. */
static void drop_collapsed(Mesh *mesh, Rings *rings) {
    g_autofree uint32_t *number = g_new0(uint32_t, mesh->vertex_count); /* the new index plus one */
    g_autofree float(*old)[3] = g_memdup2(mesh->vertices, mesh->vertex_count * sizeof *old);
    size_t old_face_count = mesh->face_count;
    mesh->vertex_count = mesh->face_count = 0;
    for (size_t face = 0; face < old_face_count; face++) {
        const uint32_t *corners = mesh->faces[face];
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
            continue;
        for (int k = 0; k < 3; k++) {
            if (!number[corners[k]]) {
                memcpy(mesh->vertices[mesh->vertex_count], old[corners[k]], sizeof *old);
                number[corners[k]] = (uint32_t)++mesh->vertex_count;
            }
            mesh->faces[mesh->face_count][k] = number[corners[k]] - 1;
        }
        mesh->face_count++;
    }
    rings_update(rings, mesh);
}

static void drop_doubles_and_slivers(Mesh *mesh, Rings *rings, double diagonal, Repairs *repairs) {
    size_t doubles = collapse_doubles(mesh, rings);
    if (doubles)
        drop_collapsed(mesh, rings);
    size_t slivers = collapse_stray_slivers(mesh, rings, SLIVER_HEIGHT * diagonal);
    if (slivers)
        drop_collapsed(mesh, rings);
    repairs->doubled_triangles += doubles;
    repairs->degenerate_triangles += slivers;
}

static void flip_faces(Mesh *mesh, const bool *marked) {
    for (size_t face = 0; face < mesh->face_count; face++) {
        if (!marked[face])
            continue;
        uint32_t second = mesh->faces[face][1];
        mesh->faces[face][1] = mesh->faces[face][2];
        mesh->faces[face][2] = second;
    }
}

/* Steps 1 to 3. Returns, for each remaining face, whether it was flipped. */
static bool *mend_faces(Mesh *mesh, double diagonal, Repairs *repairs, const Control *control) {
    g_auto(Rings) rings = {0};
    rings_update(&rings, mesh);
    drop_doubles_and_slivers(mesh, &rings, diagonal, repairs);
    for (size_t i = 0; i < G_N_ELEMENTS(weld_tolerances) && !control_cancelled(control); i++) {
        size_t faces = mesh->face_count;
        size_t welded =
            weld_gaps(mesh, &rings, weld_tolerances[0] * diagonal, weld_tolerances[i] * diagonal, control);
        if (!welded)
            continue;
        drop_collapsed(mesh, &rings);
        repairs->welded_vertices += welded;
        repairs->degenerate_triangles += faces - mesh->face_count;
        drop_doubles_and_slivers(mesh, &rings, diagonal, repairs);
    }
    bool *flipped = g_new0(bool, mesh->face_count + 1);
    find_flipped_faces(mesh, &rings, flipped);
    flip_faces(mesh, flipped);
    return flipped;
}

/* Which of the file's own faces were flipped. They come before those that fill holes. */
typedef struct {
    bool *flipped; /* NULL if none was */
    size_t count;
} OwnFaces;

static void drop_marked(Mesh *mesh, const bool *marked, OwnFaces *own) {
    size_t kept = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        if (marked[face]) {
            collapse(mesh, face);
        } else if (face < own->count) {
            if (own->flipped)
                own->flipped[kept] = own->flipped[face];
            kept++;
        }
    }
    own->count = kept;
    g_auto(Rings) rings = {0};
    drop_collapsed(mesh, &rings);
}

/* Step 5. Keeps `opposite` up to date. */
static void drop_debris(Mesh *mesh, uint32_t **opposite, bool is_sound, OwnFaces *own, Repairs *repairs,
                        const Control *control) {
    g_auto(MeshShells) shells = mesh_shells(mesh, *opposite, false);
    if (is_sound && shells.count <= 1)
        return;
    g_autofree bool *specks = g_new0(bool, mesh->face_count + 1);
    size_t speck_count = debris_find_specks(mesh, &shells, specks, control);
    if (speck_count)
        drop_marked(mesh, specks, own);
    g_autofree bool *sheets = g_new0(bool, mesh->face_count + 1);
    size_t sheet_count = debris_find_sheets(mesh, sheets, &repairs->largest_sheet);
    if (sheet_count)
        drop_marked(mesh, sheets, own);
    if (speck_count || sheet_count) {
        g_free(*opposite);
        *opposite = mesh_opposite_edges(mesh);
    }
    repairs->specks += speck_count;
    repairs->sheets += sheet_count;
}

void repair_mesh(Mesh *mesh, Repairs *repairs, const Control *control) {
    g_autofree uint32_t *opposite = mesh_edge_rings(mesh);
    OwnFaces own = {NULL, mesh->face_count};
    bool is_sound = rings_are_sound(mesh, opposite);
    if (!is_sound) {
        g_free(opposite);
        double diagonal = vec_length(box_size(mesh_bounds(mesh)));
        own.flipped = mend_faces(mesh, diagonal, repairs, control);
        own.count = mesh->face_count;
        close_holes(mesh, repairs, control);
        absorb_slivers(mesh, own.count, weld_tolerances[1] * diagonal, control);
        opposite = mesh_opposite_edges(mesh);
    }
    drop_debris(mesh, &opposite, is_sound, &own, repairs, control);
    for (size_t edge = 0; !is_sound && edge < 3 * mesh->face_count; edge++)
        repairs->open_edges += opposite[edge] == NO_EDGE;
    g_autofree bool *inverted = g_new0(bool, mesh->face_count + 1);
    repairs->guessed_cavities += nesting_find_inverted(mesh, opposite, inverted, control);
    flip_faces(mesh, inverted);
    for (size_t face = 0; face < own.count; face++)
        repairs->turned_triangles += inverted[face] != (own.flipped && own.flipped[face]);
    g_free(own.flipped);
}

char *repairs_text(const Repairs *repairs) {
    const struct {
        size_t count;
        const char *verb, *one, *many;
    } kinds[] = {
        {repairs->welded_vertices, "welded", "vertex to one nearby", "vertices to others nearby"},
        {repairs->degenerate_triangles, "dropped", "degenerate triangle", "degenerate triangles"},
        {repairs->doubled_triangles, "dropped", "doubled triangle", "doubled triangles"},
        {repairs->turned_triangles, "turned", "flipped triangle", "flipped triangles"},
        {repairs->closed_holes, "closed", "hole", "holes"},
        {repairs->specks, "dropped", "shell too small to print", "shells too small to print"},
    };
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i].count)
            g_string_append_printf(list, "%s%s %zu %s", list->len ? ", " : "", kinds[i].verb, kinds[i].count,
                                   kinds[i].count == 1 ? kinds[i].one : kinds[i].many);
    return list->len ? g_strdup_printf("Repaired the mesh: %s.", list->str) : NULL;
}
