/* The rims are taken from the largest down. One that lies within another and runs the other way is a hole in
 * that one's cap, as at the open end of a tube, and is joined to it by a bridge. */
#include "geometry/repair/caps.h"

#include "base/ranking.h"
#include "geometry/triangulate.h"

/* A cap up to this share of its shell's area mends a flaw. So does one triangle, whatever its size. */
#define SMALL_CAP 0.03

/* A surface whose cap would be over this share of it is more of a sheet than the skin of a body. */
#define LARGEST_CAP 0.8

/* How far a hole may lie off the rim round it, as a share of that rim's width. */
#define HOLE_OFFSET_SHARE 0.02

/* The rim of a crack encloses less than this share of its diagonal squared. */
#define CRACK_SHARE 1e-4

enum {
    MAX_LEAST_AREA_CORNERS = 120,
    /* These two bound the work on a mesh with very many openings. */
    LARGEST_RIMS = 64,
    MAX_LARGE_LEAST_AREA_CORNERS = 300,
};

typedef struct {
    const Rim *rim;
    Vec3 normal;
    double area;
    Box bounds;
    double low, high; /* its extent along the normal */
    bool is_covered;
} Opening;

static Vec3 corner_of(const Mesh *mesh, const Indices *outline, size_t index) {
    return mesh_vertex(mesh, outline->items[index % outline->count]);
}

static Opening opening_of(const Mesh *mesh, const Rim *rim) {
    Opening opening = {.rim = rim, .bounds = BOX_EMPTY, .low = INFINITY, .high = -INFINITY};
    const Indices *outline = &rim->vertices;
    Vec3 area = {0};
    for (size_t i = 0; i < outline->count; i++) {
        Triangle fan = {
            {corner_of(mesh, outline, 0), corner_of(mesh, outline, i), corner_of(mesh, outline, i + 1)}};
        area = vec_add(area, triangle_area_vector(&fan));
        opening.bounds = box_with(opening.bounds, fan.corner[1]);
    }
    opening.normal = vec_unit(area);
    opening.area = vec_length(area);
    for (size_t i = 0; i < outline->count; i++) {
        double height = vec_dot(corner_of(mesh, outline, i), opening.normal);
        opening.low = lesser(opening.low, height);
        opening.high = greater(opening.high, height);
    }
    return opening;
}

/* Whether the rim winds round the point, as seen along its normal. */
static bool surrounds(const Mesh *mesh, const Opening *opening, Vec3 point) {
    const Indices *outline = &opening->rim->vertices;
    double turn = 0;
    for (size_t i = 0; i < outline->count; i++) {
        Vec3 from = vec_cross(vec_sub(corner_of(mesh, outline, i), point), opening->normal);
        Vec3 to = vec_cross(vec_sub(corner_of(mesh, outline, i + 1), point), opening->normal);
        turn += atan2(vec_dot(vec_cross(from, to), opening->normal), vec_dot(from, to));
    }
    return turn > 3 * M_PI / 2;
}

static bool is_hole_in(const Mesh *mesh, const Opening *inner, const Opening *outer) {
    double slack = HOLE_OFFSET_SHARE * sqrt(outer->area - inner->area);
    if (inner->is_covered || vec_dot(inner->normal, outer->normal) > -M_SQRT1_2 ||
        inner->area <= CRACK_SHARE * vec_distance_squared(inner->bounds.low, inner->bounds.high) ||
        !boxes_overlap(inner->bounds, box_grown(outer->bounds, slack)))
        return false;
    const Indices *outline = &inner->rim->vertices;
    for (size_t i = 0; i < outline->count; i++) {
        Vec3 at = corner_of(mesh, outline, i);
        double height = vec_dot(at, outer->normal);
        if (height < outer->low - slack || height > outer->high + slack ||
            (i % (outline->count / 8 + 1) == 0 && !surrounds(mesh, outer, at)))
            return false;
    }
    return true;
}

/* Splices a hole into an outline, between their nearest corners. A corner that has a bridge gets no second
 * one, since the two might cross. */
static void bridge(const Mesh *mesh, Indices *outline, const Indices *hole, Indices *bridged) {
    g_assert(hole->count > 0);
    size_t from = 0, to = 0;
    double least = INFINITY;
    for (size_t i = 0; i < outline->count; i++) {
        bool is_free = true;
        for (size_t k = 0; k < bridged->count; k++)
            is_free &= bridged->items[k] != outline->items[i];
        for (size_t k = 0; is_free && k < hole->count; k++) {
            double distance = vec_distance_squared(corner_of(mesh, outline, i), corner_of(mesh, hole, k));
            if (distance < least) {
                least = distance;
                from = i;
                to = k;
            }
        }
    }
    LIST_ADD(bridged, outline->items[from]);
    LIST_ADD(bridged, hole->items[to]);
    Indices joined = {0};
    for (size_t i = 0; i <= from; i++)
        LIST_ADD(&joined, outline->items[i]);
    for (size_t k = 0; k <= hole->count; k++)
        LIST_ADD(&joined, hole->items[(to + k) % hole->count]);
    for (size_t i = from; i < outline->count; i++)
        LIST_ADD(&joined, outline->items[i]);
    g_free(outline->items);
    *outline = joined;
}

static void add_cap(Caps *caps, const Mesh *mesh, const Indices *outline, bool by_least_area,
                    double shell_area, const Control *control) {
    uint32_t count = (uint32_t)outline->count;
    g_autofree Vec3 *at = g_new0(Vec3, count);
    for (uint32_t i = 0; i < count; i++)
        at[i] = corner_of(mesh, outline, i);
    g_autofree uint32_t(*triangles)[3] = g_malloc0_n(count - 2, sizeof *triangles);
    if (by_least_area)
        triangulate_least_area(at, count, triangles);
    else
        triangulate_flat(at, count, triangles, control);
    double area = 0;
    for (uint32_t i = 0; i < count - 2; i++)
        area += vec_length(triangle_area_vector(
            &(Triangle){{at[triangles[i][0]], at[triangles[i][1]], at[triangles[i][2]]}}));
    if (area > LARGEST_CAP * shell_area)
        return;
    for (uint32_t i = 0; i < count - 2; i++)
        for (int k = 3; k-- > 0;) /* reversed, to run against the open edges */
            LIST_ADD(&caps->faces, outline->items[triangles[i][k]]);
    caps->count++;
    caps->large_count += count > 3 && area > SMALL_CAP * shell_area;
}

/* Whether the opening lies within one of the holes, as does a rod in a tube. */
static bool is_in_any(const Mesh *mesh, const Opening *opening, const Opening *openings,
                      const Indices *holes) {
    for (size_t i = 0; i < holes->count; i++)
        if (surrounds(mesh, &openings[holes->items[i]], corner_of(mesh, &opening->rim->vertices, 0)))
            return true;
    return false;
}

/* Covers the first of the openings, and with it those of the others that are holes in it. */
static void cover(Caps *caps, const Mesh *mesh, Opening *openings, size_t count, uint32_t least_area_corners,
                  const Control *control) {
    const Rim *rim = openings->rim;
    Indices outline = {0}, holes = {0}, bridged = {0};
    for (size_t i = 0; i < rim->vertices.count; i++)
        LIST_ADD(&outline, rim->vertices.items[i]);
    double shell_area = rim->shell_area;
    for (uint32_t i = 1; i < count && !control_cancelled(control); i++) {
        const Rim *hole = openings[i].rim;
        if (outline.count + hole->vertices.count > MAX_RIM_CORNERS ||
            !is_hole_in(mesh, &openings[i], openings) || is_in_any(mesh, &openings[i], openings, &holes))
            continue;
        bridge(mesh, &outline, &hole->vertices, &bridged);
        shell_area = greater(shell_area, hole->shell_area);
        openings[i].is_covered = true;
        LIST_ADD(&holes, i);
    }
    if (outline.count >= 3)
        add_cap(caps, mesh, &outline, holes.count == 0 && outline.count <= least_area_corners, shell_area,
                control);
    g_free(outline.items);
    g_free(holes.items);
    g_free(bridged.items);
}

Caps caps_make(const Mesh *mesh, const Rim *rims, size_t count, const Control *control) {
    g_autofree Ranked *by_area = g_new0(Ranked, count + 1);
    for (uint32_t i = 0; i < count; i++)
        by_area[i] = (Ranked){-opening_of(mesh, &rims[i]).area, i};
    ranked_sort(by_area, count);
    g_autofree Opening *openings = g_new0(Opening, count + 1);
    for (size_t i = 0; i < count; i++)
        openings[i] = opening_of(mesh, &rims[by_area[i].index]);

    Caps caps = {0};
    for (size_t i = 0; i < count && !control_cancelled(control); i++) {
        bool is_large = i < LARGEST_RIMS;
        if (!openings[i].is_covered)
            cover(&caps, mesh, &openings[i], is_large ? count - i : 1,
                  is_large ? MAX_LARGE_LEAST_AREA_CORNERS : MAX_LEAST_AREA_CORNERS, control);
    }
    return caps;
}
