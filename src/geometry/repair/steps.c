#include "geometry/repair/steps.h"

#include "base/grid.h"
#include "base/list.h"
#include "base/sets.h"
#include "geometry/triangulate.h"

#include <stdlib.h>
#include <string.h>

void lines_clear(Lines *lines) {
    g_free(lines->rings);
    g_free(lines->line);
    g_free(lines->items);
}

void lines_update(Lines *lines, const Mesh *mesh) {
    size_t count = 3 * mesh->face_count;
    lines_clear(lines);
    *lines = (Lines){mesh_edge_rings(mesh), g_new(uint32_t, count + 1), g_new0(Line, count + 1)};
    for (uint32_t edge = (uint32_t)count; edge-- > 0;) {
        lines->line[edge] = lines->rings[edge] <= edge ? edge : lines->line[lines->rings[edge]];
        line_of(lines, edge)->uses++;
        line_of(lines, edge)->balance += edge_sense(mesh, edge);
    }
}

MeshShells mesh_shells(const Mesh *mesh, const uint32_t *opposite, bool open_as_one) {
    MeshShells shells = {sets_new(mesh->face_count), 0};
    uint32_t first_open = NO_EDGE;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] < edge) {
            sets_join(shells.of_face, edge / 3, opposite[edge] / 3);
        } else if (opposite[edge] == NO_EDGE && open_as_one) {
            first_open = MIN(first_open, edge);
            sets_join(shells.of_face, edge / 3, first_open / 3);
        }
    }
    /* Each face leads to an earlier one, which has its number by then. */
    for (size_t face = 0; face < mesh->face_count; face++)
        shells.of_face[face] =
            shells.of_face[face] == face ? (uint32_t)shells.count++ : shells.of_face[shells.of_face[face]];
    return shells;
}

typedef struct {
    double along;
    uint32_t vertex;
} RimVertex;

/* No drawn face is square or parallel to this direction. */
static Vec3 skew_direction(void) {
    return vec_unit((Vec3){1, M_SQRT2, M_PI});
}

/* As seen along that direction, so that no wall falls into one cell of a grid. */
static Vec3 skew_plan(const Mesh *mesh, uint32_t vertex) {
    Vec3 across = vec_unit(vec_cross(skew_direction(), VEC_UP));
    Vec3 offset = vec_sub(mesh_vertex(mesh, vertex), mesh_vertex(mesh, 0));
    return (Vec3){vec_dot(offset, across), vec_dot(offset, vec_cross(skew_direction(), across)), 0};
}

static int compare_along(const void *first, const void *second) {
    const RimVertex *a = first, *b = second;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* In order of place, so that which vertex is kept does not depend on the order of the faces. */
static GArray *sorted_rim(const Mesh *mesh, const Lines *lines) {
    g_autofree bool *on_rim = g_new0(bool, mesh->vertex_count + 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (lines->items[edge].uses % 2)
            on_rim[edge_start(mesh, edge)] = on_rim[edge_end(mesh, edge)] = true;
    GArray *rim = g_array_new(FALSE, FALSE, sizeof(RimVertex));
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (on_rim[vertex])
            g_array_append_vals(
                rim, &(RimVertex){vec_dot(mesh_vertex(mesh, vertex), skew_direction()), vertex}, 1);
    g_array_sort(rim, compare_along);
    return rim;
}

/* For each vertex, how wide a gap it may cross. A third of its shortest open edge collapses nothing. */
static double *find_reaches(const Mesh *mesh, const Lines *lines, double rounding, double tolerance) {
    double *reach = g_new(double, mesh->vertex_count);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        reach[vertex] = tolerance;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (lines->items[edge].uses % 2 == 0)
            continue;
        uint32_t start = edge_start(mesh, edge), end = edge_end(mesh, edge);
        double most = greater(rounding, vec_distance(mesh_vertex(mesh, start), mesh_vertex(mesh, end)) / 3);
        reach[start] = lesser(reach[start], most);
        reach[end] = lesser(reach[end], most);
    }
    return reach;
}

size_t weld_gaps(Mesh *mesh, const Lines *lines, double rounding, double tolerance, const Control *control) {
    g_autoptr(GArray) sorted = sorted_rim(mesh, lines);
    if (sorted->len == 0)
        return 0;
    const RimVertex *rim = (const RimVertex *)sorted->data;
    Grid grid = grid_make(4 * tolerance, sorted->len);
    for (uint32_t i = 0; i < sorted->len; i++)
        grid_add(&grid, i, skew_plan(mesh, rim[i].vertex));

    g_autofree uint32_t *replacement = sets_new(mesh->vertex_count);
    g_autofree double *reach = find_reaches(mesh, lines, rounding, tolerance);
    size_t count = 0;
    for (uint32_t i = 0; i < sorted->len && !control_cancelled(control); i++) {
        uint32_t kept = rim[i].vertex;
        if (replacement[kept] != kept)
            continue;
        for (GridScan scan = grid_scan(&grid, skew_plan(mesh, kept), reach[kept]); grid_next(&scan);) {
            uint32_t other = rim[scan.point].vertex;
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

/* Faces that the surface is better without. */

static void collapse(Mesh *mesh, uint32_t face) {
    mesh->faces[face][1] = mesh->faces[face][0];
}

size_t collapse_stray_slivers(Mesh *mesh, const Lines *lines, double height) {
    size_t count = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        unsigned rims = 0;
        for (uint32_t k = 0; k < 3; k++)
            rims += line_of(lines, 3 * face + k)->uses % 2;
        if (rims < 2)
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
    bool reversed; /* against that order; in a list of copies, against the original */
} Key;

typedef LIST(Key) Keys;

static Key key_of(const Mesh *mesh, uint32_t face) {
    const uint32_t *corners = mesh->faces[face];
    int least = corners[1] < corners[0];
    least = corners[2] < corners[least] ? 2 : least;
    uint32_t second = corners[(least + 1) % 3], third = corners[(least + 2) % 3];
    return (Key){{corners[least], MIN(second, third), MAX(second, third)}, face, second > third};
}

static int compare_keys(const void *first, const void *second) {
    const Key *a = first, *b = second;
    int order = memcmp(a->corners, b->corners, sizeof a->corners);
    return order ? order : (a->face > b->face) - (a->face < b->face);
}

static bool may_be_doubled(const Lines *lines, uint32_t face) {
    bool crowded = false;
    for (uint32_t k = 0; k < 3; k++) {
        const Line *line = line_of(lines, 3 * face + k);
        if (line->uses < 2)
            return false;
        crowded |= line->uses > 2 || line->balance != 0;
    }
    return crowded;
}

static Keys find_copies(const Mesh *mesh, const Lines *lines) {
    Keys suspects = {0}, copies = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++)
        if (may_be_doubled(lines, face))
            LIST_ADD(&suspects, key_of(mesh, face));
    if (suspects.count)
        qsort(suspects.items, suspects.count, sizeof(Key), compare_keys);
    for (size_t original = 0, i = 1; i < suspects.count; i++) {
        Key key = suspects.items[i];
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

/* Copies that share lines go or stay together. */
typedef struct {
    ptrdiff_t gain; /* the lines that would become whole, less those at which a body would be torn open */
    bool reversed;
} Group;

size_t collapse_doubles(Mesh *mesh, const Lines *lines) {
    Keys copies = find_copies(mesh, lines);
    if (copies.count == 0)
        return 0;
    struct {
        uint32_t uses, copy;
    } *taken = g_malloc0_n(3 * mesh->face_count, sizeof *taken); /* for each line */
    g_autofree uint32_t *group_of = sets_new(copies.count);
    for (uint32_t copy = 0; copy < copies.count; copy++) {
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t line = lines->line[3 * copies.items[copy].face + k];
            if (taken[line].uses++)
                sets_join(group_of, copy, taken[line].copy);
            taken[line].copy = copy;
        }
    }
    sets_flatten(group_of, copies.count);

    g_autofree Group *groups = g_new0(Group, copies.count);
    for (size_t line = 0; line < 3 * mesh->face_count; line++) {
        uint32_t left = lines->items[line].uses - taken[line].uses;
        if (taken[line].uses % 2 && left > 1)
            groups[group_of[taken[line].copy]].gain += left % 2 ? -1 : 1;
    }
    g_free(taken);
    for (size_t copy = 0; copy < copies.count; copy++)
        groups[group_of[copy]].reversed |= copies.items[copy].reversed;

    /* A whole shell and its reverse are a body that fills a cavity, unless every face has two sides. */
    bool two_sided = 2 * copies.count >= mesh->face_count;
    size_t count = 0;
    for (size_t copy = 0; copy < copies.count; copy++) {
        Group group = groups[group_of[copy]];
        if (group.gain > 0 || (group.gain == 0 && (two_sided || !group.reversed))) {
            collapse(mesh, copies.items[copy].face);
            count++;
        }
    }
    g_free(copies.items);
    return count;
}

/* Makes neighbouring faces agree on which side is out. A patch is a stretch of faces joined by lines
 * that have just two: within it, one face decides for all. */

typedef struct {
    const Mesh *mesh;
    Lines *lines;
    bool *flipped, *seen;
    uint32_t *order; /* of the faces, patch after patch */
    size_t count;
} Winding;

/* Returns by how much that raises the number of open edges. */
static ptrdiff_t toggle_face(Winding *winding, uint32_t face) {
    ptrdiff_t rise = 0;
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        Line *line = line_of(winding->lines, edge);
        rise -= abs(line->balance);
        line->balance += (winding->flipped[face] ? 2 : -2) * edge_sense(winding->mesh, edge);
        rise += abs(line->balance);
    }
    winding->flipped[face] ^= true;
    return rise;
}

static ptrdiff_t toggle_patch(Winding *winding, size_t from, size_t to) {
    ptrdiff_t rise = 0;
    for (size_t i = from; i < to; i++)
        rise += toggle_face(winding, winding->order[i]);
    return rise;
}

/* Appends the seed's patch to the order, wound as most of its area already is. */
static void spread(Winding *winding, uint32_t seed) {
    size_t from = winding->count;
    double agreeing_area = 0;
    winding->order[winding->count++] = seed;
    winding->seen[seed] = true;
    for (size_t i = from; i < winding->count; i++) {
        uint32_t face = winding->order[i];
        Triangle triangle = mesh_triangle(winding->mesh, face);
        agreeing_area += (winding->flipped[face] ? -1 : 1) * vec_length(triangle_area_vector(&triangle));
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
            const Line *line = line_of(winding->lines, edge);
            uint32_t neighbour = winding->lines->rings[edge] / 3;
            if (line->uses != 2 || winding->seen[neighbour])
                continue;
            if (line->balance != 0)
                toggle_face(winding, neighbour);
            winding->order[winding->count++] = neighbour;
            winding->seen[neighbour] = true;
        }
    }
    if (agreeing_area < 0)
        toggle_patch(winding, from, winding->count);
}

void find_flipped_faces(const Mesh *mesh, Lines *lines, bool *flipped) {
    g_autofree bool *seen = g_new0(bool, mesh->face_count + 1);
    g_autofree uint32_t *order = g_new(uint32_t, mesh->face_count + 1);
    Winding winding = {mesh, lines, NULL, seen, order, 0};
    winding.flipped = flipped;
    Indices ends = {0};
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        if (!seen[face]) {
            spread(&winding, face);
            LIST_ADD(&ends, (uint32_t)winding.count);
        }
    }
    /* Where bodies touch, patches meet at lines of more faces. Each is turned if that closes some. */
    for (size_t patch = 0, from = 0; patch < ends.count; from = ends.items[patch++])
        if (toggle_patch(&winding, from, ends.items[patch]) >= 0)
            toggle_patch(&winding, from, ends.items[patch]);
    g_free(ends.items);
}

/* Follows the open edges round each hole, and covers those that are small for their shell. A crack
 * between faces that were cut up differently is a hole of next to no area. */

/* Shares of the shell's area. One missing triangle leaves no doubt about what was there. */
#define SMALL_HOLE 0.03
#define SMALL_TRIANGLE 0.8

enum {
    MOST_CORNERS = 5000,
    MOST_CORNERS_FOR_LEAST_AREA = 120,
    MOST_WAYS_ON = 16, /* that are compared where holes touch */
};

typedef struct {
    const Mesh *mesh;
    const Control *control;
    MeshShells shells;
    double *shell_area;
    uint32_t *leaving, *next; /* lists of the open edges not yet followed, by the vertex they start at */
    uint32_t *place;          /* for each vertex, where the path leaves it, plus one; or zero */
    Indices path;             /* of edges */
    Indices patches;          /* three vertices a face */
    size_t closed;
} Holes;

static Vec3 edge_direction(const Mesh *mesh, uint32_t edge) {
    return vec_unit(
        vec_sub(mesh_vertex(mesh, edge_end(mesh, edge)), mesh_vertex(mesh, edge_start(mesh, edge))));
}

/* Of several, the one that turns back most sharply, which keeps to the same crack. */
static uint32_t take_edge(Holes *holes, uint32_t vertex, Vec3 arrival) {
    uint32_t *best = NULL, *link = &holes->leaving[vertex];
    double least = INFINITY;
    for (int ways = 0; *link != NO_EDGE && ways < MOST_WAYS_ON; ways++, link = &holes->next[*link]) {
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

static void cover_if_small(Holes *holes, const uint32_t *rim, uint32_t count) {
    bool is_loose_face =
        count == 3 && (rim[0] / 3 == rim[1] / 3 || rim[1] / 3 == rim[2] / 3 || rim[2] / 3 == rim[0] / 3);
    if (count < 3 || count > MOST_CORNERS || is_loose_face)
        return;
    g_autofree Vec3 *outline = g_new(Vec3, count);
    double shell_area = 0;
    for (uint32_t i = 0; i < count; i++) {
        outline[i] = mesh_vertex(holes->mesh, edge_start(holes->mesh, rim[i]));
        shell_area = greater(shell_area, holes->shell_area[holes->shells.of_face[rim[i] / 3]]);
    }
    g_autofree uint32_t(*triangles)[3] = g_malloc_n(count - 2, sizeof *triangles);
    if (count <= MOST_CORNERS_FOR_LEAST_AREA)
        triangulate_least_area(outline, count, triangles);
    else
        triangulate_flat(outline, count, triangles, holes->control);
    double area = 0;
    for (uint32_t i = 0; i < count - 2; i++)
        area += vec_length(triangle_area_vector(
            &(Triangle){{outline[triangles[i][0]], outline[triangles[i][1]], outline[triangles[i][2]]}}));
    if (area > shell_area * (count == 3 ? SMALL_TRIANGLE : SMALL_HOLE))
        return;
    for (uint32_t i = 0; i < count - 2; i++)
        for (int k = 3; k-- > 0;) /* against the rim */
            LIST_ADD(&holes->patches, edge_start(holes->mesh, rim[triangles[i][k]]));
    holes->closed++;
}

/* As many open edges leave a vertex as reach it, so the path can only end where it began. */
static void follow_rims(Holes *holes, uint32_t vertex) {
    Indices *path = &holes->path;
    Vec3 arrival = {0};
    for (uint32_t edge; (edge = take_edge(holes, vertex, arrival)) != NO_EDGE;) {
        LIST_ADD(path, edge);
        holes->place[vertex] = (uint32_t)path->count;
        vertex = edge_end(holes->mesh, edge);
        if (holes->place[vertex]) {
            size_t start = holes->place[vertex] - 1;
            if (!control_cancelled(holes->control))
                cover_if_small(holes, path->items + start, (uint32_t)(path->count - start));
            while (path->count > start)
                holes->place[edge_start(holes->mesh, path->items[--path->count])] = 0;
        }
        arrival = path->count ? edge_direction(holes->mesh, path->items[path->count - 1]) : (Vec3){0};
    }
}

size_t close_small_holes(Mesh *mesh, const Control *control) {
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
            next[edge] = leaving[edge_start(mesh, edge)];
            leaving[edge_start(mesh, edge)] = edge;
        }
    }
    Holes holes = {mesh, control, shells, shell_area, leaving, next, place, .closed = 0};
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        follow_rims(&holes, vertex);

    if (holes.patches.count) {
        size_t added = holes.patches.count / 3;
        mesh->faces = g_realloc_n(mesh->faces, mesh->face_count + added + 1, sizeof *mesh->faces);
        memcpy(mesh->faces + mesh->face_count, holes.patches.items, added * sizeof *mesh->faces);
        mesh->face_count += added;
        memset(mesh->faces + mesh->face_count, 0, sizeof *mesh->faces); /* the spare one of mesh_new */
    }
    g_free(holes.path.items);
    g_free(holes.patches.items);
    return holes.closed;
}

/* A crack's patch is a sliver, whose normal is mere rounding and could pass for an overhang. Flipping its
 * long edge instead splits the face beyond at the sliver's middle corner. */

enum {
    MOST_ROUNDS = 32
};

/* The longest edge of the face if that is thinner than `height`, or else NO_EDGE. */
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
    uint32_t apex = edge_apex(mesh, edge), far_apex = edge_apex(mesh, opposite);
    mesh->faces[edge / 3][(edge + 1) % 3] = far_apex;
    mesh->faces[opposite / 3][(opposite + 1) % 3] = apex;
}

/* No face is changed twice, so that the opposites hold throughout. Returns whether any was. */
static bool flip_slivers(Mesh *mesh, bool *is_sliver, double height) {
    g_autofree uint32_t *opposites = mesh_opposite_edges(mesh);
    g_autofree bool *changed = g_new0(bool, mesh->face_count);
    bool any = false;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        uint32_t edge = is_sliver[face] && !changed[face] ? sliver_edge(mesh, face, height) : NO_EDGE;
        if (edge == NO_EDGE || opposites[edge] == NO_EDGE)
            continue;
        uint32_t opposite = opposites[edge], beyond = opposite / 3;
        /* A longer sliver beyond goes first. */
        if (changed[beyond] || edge_apex(mesh, edge) == edge_apex(mesh, opposite) ||
            (is_sliver[beyond] && sliver_edge(mesh, beyond, height) != opposite))
            continue;
        flip_edge(mesh, edge, opposite);
        is_sliver[face] = is_sliver[beyond];
        any = changed[face] = changed[beyond] = true;
    }
    return any;
}

void absorb_slivers(Mesh *mesh, size_t first_patch, double height, const Control *control) {
    g_autofree bool *is_sliver = g_new0(bool, mesh->face_count + 1);
    bool more = false;
    for (size_t face = first_patch; face < mesh->face_count; face++) {
        is_sliver[face] = sliver_edge(mesh, (uint32_t)face, height) != NO_EDGE;
        more |= is_sliver[face];
    }
    for (int round = 0; more && round < MOST_ROUNDS && !control_cancelled(control); round++)
        more = flip_slivers(mesh, is_sliver, height);
}
