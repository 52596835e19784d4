/* Finds the overhangs of a part. Overhanging faces and hanging edges are listed first, and those that rest on
 * other material are dropped. Points along their seams become walls if material fills the cone below them.
 * Last, the lowest points that would start in mid-air become islands.
 *
 * The division into points, edges and faces follows Zhang et al., "Support point determination for support
 * structure design in additive manufacturing", 2021. docs/promise.md defines the terms. */
#include "generate/overhangs.h"

#include "base/parallel.h"
#include "base/ranking.h"
#include "geometry/mesh.h"
#include "model/cut_ridges.h"

/* Islands. From each vertex with no lower neighbour, the surface is flooded one layer deep. If the flood
 * meets nothing lower, no wall and no other material, that layer would be printed in mid-air. */

#define NOT_FLOODED UINT32_MAX

typedef struct {
    const Mesh *mesh;
    uint32_t *first, *faces; /* vertex v is on faces[first[v]] up to faces[first[v + 1]] */
    uint32_t *flood_of;      /* for each vertex, the lowest point whose flood reached it */
    float *wall_z;           /* for each vertex, the height of the lowest wall on a face that rises from it */
    Indices flooded;
} Surface;

static uint32_t bottom_corner(const Mesh *mesh, uint32_t face) {
    uint32_t bottom = mesh->faces[face][0];
    for (int k = 1; k < 3; k++)
        if (mesh->vertices[mesh->faces[face][k]][2] < mesh->vertices[bottom][2])
            bottom = mesh->faces[face][k];
    return bottom;
}

static Surface surface_make(const Mesh *mesh, const Overhangs *overhangs) {
    Surface surface = {mesh,
                       g_new0(uint32_t, mesh->vertex_count + 2),
                       g_new0(uint32_t, 3 * mesh->face_count),
                       g_new0(uint32_t, mesh->vertex_count),
                       g_new0(float, mesh->vertex_count),
                       {0}};
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
        surface.first[mesh->faces[corner / 3][corner % 3] + 2]++;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        surface.first[vertex + 2] += surface.first[vertex + 1];
        surface.flood_of[vertex] = NOT_FLOODED;
        surface.wall_z[vertex] = INFINITY;
    }
    for (uint32_t corner = 0; corner < 3 * mesh->face_count; corner++)
        surface.faces[surface.first[mesh->faces[corner / 3][corner % 3] + 1]++] = corner / 3;
    /* A steep face of the same surface may end in the very lowest point that it would hold. The flood finds
     * those that do lead lower, so only crossings count here. */
    for (size_t i = 0; i < overhangs->walls.count; i++) {
        if (!overhangs->walls.items[i].is_crossing)
            continue;
        float *lowest = &surface.wall_z[bottom_corner(mesh, overhangs->walls.items[i].face)];
        *lowest = (float)lesser(*lowest, overhangs->walls.items[i].at.z);
    }
    return surface;
}

static bool is_lowest(const Surface *surface, uint32_t vertex) {
    const Mesh *mesh = surface->mesh;
    for (uint32_t i = surface->first[vertex]; i < surface->first[vertex + 1]; i++)
        if (mesh->vertices[bottom_corner(mesh, surface->faces[i])][2] < mesh->vertices[vertex][2])
            return false;
    return surface->first[vertex] < surface->first[vertex + 1];
}

/* Floods from `start` up to `top_z`, and lists the vertices reached. Returns true if the flood met no wall,
 * no lower vertex and no earlier flood. */
static bool flood(Surface *surface, uint32_t start, double top_z) {
    const Mesh *mesh = surface->mesh;
    bool apart = true;
    surface->flooded.count = 0;
    surface->flood_of[start] = start;
    LIST_ADD(&surface->flooded, start);
    for (size_t next = 0; next < surface->flooded.count; next++) {
        uint32_t vertex = surface->flooded.items[next];
        apart &= surface->wall_z[vertex] > top_z;
        for (uint32_t i = 3 * surface->first[vertex]; i < 3 * surface->first[vertex + 1]; i++) {
            uint32_t other = mesh->faces[surface->faces[i / 3]][i % 3];
            if (mesh->vertices[other][2] > top_z || surface->flood_of[other] == start)
                continue;
            if (surface->flood_of[other] != NOT_FLOODED ||
                mesh->vertices[other][2] < mesh->vertices[start][2]) {
                apart = false;
                continue;
            }
            surface->flood_of[other] = start;
            LIST_ADD(&surface->flooded, other);
        }
    }
    return apart;
}

static void add_island(Overhangs *overhangs, const Surface *surface, uint32_t start, double top_z) {
    const Mesh *mesh = surface->mesh;
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < surface->flooded.count; i++) {
        uint32_t vertex = surface->flooded.items[i];
        bounds = box_with(bounds, mesh_vertex(mesh, vertex));
        for (uint32_t k = surface->first[vertex]; k < surface->first[vertex + 1]; k++)
            if (bottom_corner(mesh, surface->faces[k]) == vertex)
                overhangs->island_of_face[surface->faces[k]] = (uint32_t)overhangs->islands.count;
    }
    Island island = {mesh_vertex(mesh, start), top_z, plan_distance(bounds.low, bounds.high), 0};
    double flattest = INFINITY;
    for (uint32_t k = surface->first[start]; k < surface->first[start + 1]; k++) {
        Triangle triangle = mesh_triangle(mesh, surface->faces[k]);
        if (triangle_normal(&triangle).z < flattest) {
            flattest = triangle_normal(&triangle).z;
            island.face = surface->faces[k];
        }
    }
    LIST_ADD(&overhangs->islands, island);
}

static bool is_blocked(const Surface *surface, const Solid *solid, uint32_t vertex) {
    for (uint32_t i = surface->first[vertex]; i < surface->first[vertex + 1]; i++)
        if (solid_is_blocked(solid, surface->faces[i]))
            return true;
    return false;
}

/* Fills in `islands` and `island_of_face`. The walls must have been found already. */
static void find_islands(Overhangs *overhangs, const Solid *solid, const Rules *rules) {
    const Mesh *mesh = solid->mesh;
    overhangs->island_of_face = g_new(uint32_t, mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++)
        overhangs->island_of_face[face] = NO_ISLAND;

    Surface surface = surface_make(mesh, overhangs);
    LIST(Ranked) lowest = {0};
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (is_lowest(&surface, vertex))
            LIST_ADD(&lowest, (Ranked){mesh->vertices[vertex][2], vertex});
    ranked_sort(lowest.items, lowest.count);

    for (size_t i = 0; i < lowest.count; i++) {
        uint32_t start = lowest.items[i].index;
        double top_z = lowest.items[i].key + rules->layer_mm;
        if (surface.flood_of[start] == NOT_FLOODED && flood(&surface, start, top_z) &&
            !is_blocked(&surface, solid, start) &&
            !overhangs_point_rests(solid, rules, mesh_vertex(mesh, start)))
            add_island(overhangs, &surface, start, top_z);
    }
    g_free(lowest.items);
    g_free(surface.first);
    g_free(surface.faces);
    g_free(surface.flood_of);
    g_free(surface.wall_z);
    g_free(surface.flooded.items);
}

/* Facets and walls. */

/* Widens the cone under a wall, so that a wall at exactly the angle counts despite rounding. */
#define CONE_SLACK_MM 0.005

static void overhangs_clear(Overhangs *overhangs) {
    g_free(overhangs->facets.items);
    g_bytes_unref(overhangs->face_flags);
    seams_clear(&overhangs->seams);
    g_free(overhangs->self_supporting.items);
    g_free(overhangs->walls.items);
    grid_clear(&overhangs->wall_grid);
    g_free(overhangs->islands.items);
    g_free(overhangs->island_of_face);
}

DEFINE_SHARED(Overhangs, overhangs, overhangs_clear)

typedef struct {
    const Solid *solid;
    const Rules *rules;
    const Control *control;
    Overhangs *overhangs;
    bool *answers;
} Search;

bool overhangs_point_rests(const Solid *solid, const Rules *rules, Vec3 point) {
    return point.z <= rules->first_layer_mm || solid_touches(solid, vec_step(point, VEC_DOWN, RESTING_MM)) ||
           solid_is_void(solid, point);
}

/* The slope at which the face with this apex rises away from the edge, measured across the edge. It is
 * negative if the face falls. */
static double rise_from_edge(Segment edge, Vec3 apex) {
    Vec3 along = vec_sub(edge.to, edge.from), offset = vec_sub(apex, edge.from);
    double share = (offset.x * along.x + offset.y * along.y) / plan_distance_squared(edge.to, edge.from);
    offset = vec_step(offset, along, -share);
    return offset.z / greater(hypot(offset.x, offset.y), EPSILON_MM);
}

/* Whether an edge is a ridge that is flatter than the angle and whose two faces both rise from it. */
static bool edge_hangs(const Search *search, uint32_t edge, const bool *overhangs) {
    const Mesh *mesh = search->solid->mesh;
    uint32_t opposite = search->solid->opposite[edge];
    Segment line = {mesh_vertex(mesh, mesh_edge_start(mesh, edge)),
                    mesh_vertex(mesh, mesh_edge_end(mesh, edge))};
    if (fabs(line.to.z - line.from.z) >= search->rules->overhang_slope * plan_distance(line.from, line.to))
        return false;
    bool on_overhang = overhangs[edge / 3] || overhangs[opposite / 3];
    double least_rise = on_overhang ? tan(radians(SHARP_RIDGE_DEG)) : 0;
    Vec3 far_apex = mesh_vertex(mesh, mesh_edge_apex(mesh, opposite));
    if (rise_from_edge(line, mesh_vertex(mesh, mesh_edge_apex(mesh, edge))) <= least_rise ||
        rise_from_edge(line, far_apex) <= least_rise)
        return false;
    Triangle face = mesh_triangle(mesh, edge / 3);
    return vec_dot(triangle_area_vector(&face), vec_sub(far_apex, line.from)) < 0; /* a ridge, not a groove */
}

static void list_facets(const Search *search) {
    const Mesh *mesh = search->solid->mesh;
    Overhangs *overhangs = search->overhangs;
    g_autofree bool *is_overhang = g_new0(bool, mesh->face_count);
    g_autofree double *normal_z = g_new0(double, mesh->face_count);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 normal = mesh_surface_normal(mesh, face);
        normal_z[face] = normal.z;
        is_overhang[face] = rules_overhangs(search->rules, normal);
        if (is_overhang[face] && !solid_is_blocked(search->solid, face))
            LIST_ADD(&overhangs->facets, (Facet){triangle, face});
    }
    overhangs->face_count = overhangs->facets.count;

    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t opposite = search->solid->opposite[edge];
        if (opposite == NO_EDGE || normal_z[edge / 3] >= 0 || solid_is_blocked(search->solid, edge / 3) ||
            solid_is_blocked(search->solid, opposite / 3) || mesh_same_cad_face(mesh, edge / 3, opposite / 3))
            continue;
        /* An edge belongs to the flatter of its faces. */
        double own = normal_z[edge / 3], other = normal_z[opposite / 3];
        if ((own < other || (own == other && edge < opposite)) && edge_hangs(search, edge, is_overhang)) {
            Vec3 end = mesh_vertex(mesh, mesh_edge_end(mesh, edge));
            LIST_ADD(&overhangs->facets,
                     (Facet){{{mesh_vertex(mesh, mesh_edge_start(mesh, edge)), end, end}}, edge / 3});
        }
    }
    CutRidges ridges = cut_ridges_find(search->solid, search->rules, search->control);
    for (size_t i = 0; i < ridges.count; i++)
        if (!solid_is_blocked(search->solid, ridges.items[i].face))
            LIST_ADD(&overhangs->facets, ridges.items[i]);
    g_free(ridges.items);
}

static void test_resting(size_t from, size_t to, void *data) {
    const Search *search = data;
    for (size_t i = from; i < to && !control_cancelled(search->control); i++) {
        const Triangle *shape = &search->overhangs->facets.items[i].shape;
        Vec3 centre = triangle_centre(shape);
        search->answers[i] = triangle_bounds(shape).high.z <= search->rules->first_layer_mm ||
                             (!search->overhangs->seams.crossed[i] &&
                              overhangs_point_rests(search->solid, search->rules, centre));
    }
}

static void drop_resting_facets(Search *search) {
    Overhangs *overhangs = search->overhangs;
    g_autofree bool *rests = search->answers = g_new0(bool, overhangs->facets.count + 1);
    parallel_ranges(search->control, overhangs->facets.count, 256, test_resting, search);
    size_t kept = 0, faces = 0;
    for (size_t i = 0; i < overhangs->facets.count; i++) {
        if (rests[i])
            continue;
        faces += i < overhangs->face_count;
        overhangs->seams.crossed[kept] = overhangs->seams.crossed[i];
        overhangs->facets.items[kept++] = overhangs->facets.items[i];
    }
    overhangs->facets.count = kept;
    overhangs->face_count = faces;
}

/* Whether material fills the cone below a point. A wall holds only if it is held itself, which rules out a
 * steep sliver on an overhang. */
static bool stands(const Solid *solid, const Rules *rules, Vec3 top) {
    for (int i = WALL_DEPTH_COUNT - 1; i >= 0; i--) {
        double depth = lesser(rules->wall_depths_mm[i], top.z - RESTING_MM / 2);
        Vec3 centre = {top.x, top.y, top.z - depth};
        if (top.z > rules->first_layer_mm &&
            !solid_meets_disc(solid, centre, depth / rules->slope + CONE_SLACK_MM))
            return false;
    }
    return true;
}

static void test_standing(size_t from, size_t to, void *data) {
    const Search *search = data;
    for (size_t i = from; i < to && !control_cancelled(search->control); i++) {
        const SeamPoint *point = &search->overhangs->seams.points.items[i];
        search->answers[i] = point->steep_below && stands(search->solid, search->rules, point->at);
    }
}

void overhangs_add_wall(Overhangs *overhangs, Wall wall) {
    grid_add(&overhangs->wall_grid, (uint32_t)overhangs->walls.count, wall.at);
    LIST_ADD(&overhangs->walls, wall);
}

static void find_walls(Search *search) {
    Overhangs *overhangs = search->overhangs;
    const uint32_t *downskin = search->solid->downskin;
    size_t count = overhangs->seams.points.count;
    g_autofree bool *standing = search->answers = g_new0(bool, count + 1);
    parallel_ranges(search->control, count, 256, test_standing, search);
    overhangs->wall_grid = grid_make(search->rules->reach_mm, count + overhangs->self_supporting.count);
    for (size_t i = 0; i < count; i++) {
        const SeamPoint *point = &overhangs->seams.points.items[i];
        if (standing[i])
            overhangs_add_wall(overhangs,
                               (Wall){point->at, point->face, downskin[point->face], point->crossing, 0});
    }
    for (size_t i = 0; i < overhangs->self_supporting.count; i++) {
        const SelfSupportingPiece *piece = &overhangs->self_supporting.items[i];
        overhangs_add_wall(overhangs, (Wall){piece->centre, piece->face, downskin[piece->face], false,
                                             (float)piece->half_height_mm});
    }
}

static GBytes *flag_faces(const Overhangs *overhangs, const Solid *solid) {
    guint8 *flags = g_malloc0(solid->mesh->face_count);
    for (size_t i = 0; i < overhangs->face_count; i++)
        flags[overhangs->facets.items[i].face] = 1;
    return g_bytes_new_take(flags, solid->mesh->face_count);
}

Overhangs *overhangs_find(const Solid *solid, const Rules *rules, const Control *control, GError **error) {
    g_assert(rules->reach_mm > 0 && rules->slope > 0);
    g_autoptr(Overhangs) overhangs = g_atomic_rc_box_new0(Overhangs);
    Search search = {solid, rules, control, overhangs, NULL};
    list_facets(&search);
    overhangs->seams = seams_find(solid, overhangs->facets.items, overhangs->facets.count, rules, control);
    drop_resting_facets(&search);
    overhangs->face_flags = flag_faces(overhangs, solid);
    overhangs->self_supporting =
        self_support_find(solid, overhangs->facets.items, overhangs->face_count, rules, control);
    find_walls(&search);
    find_islands(overhangs, solid, rules);
    return control_proceed(control, error) ? g_steal_pointer(&overhangs) : NULL;
}

double overhangs_plan_area_mm2(const Overhangs *overhangs) {
    double area = 0;
    for (size_t i = 0; i < overhangs->face_count; i++)
        area -= triangle_area_vector(&overhangs->facets.items[i].shape).z;
    return area;
}

double overhangs_self_supporting_mm2(const Overhangs *overhangs) {
    double area = 0;
    for (size_t i = 0; i < overhangs->self_supporting.count; i++)
        area += polygon_plan_area(&overhangs->self_supporting.items[i].shape);
    return area;
}
