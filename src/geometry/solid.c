/* Prepares a solid (its BVH, edge connectivity, cavities and down-skin regions) and answers queries about it.
 * The BVH works in floats and only proposes faces; every answer is then computed in double precision. */
#include "geometry/solid.h"

#include "base/parallel.h"
#include "base/sets.h"

#include <stdlib.h>
#include <string.h>

static void solid_clear(Solid *solid) {
    bvh_free(solid->bvh);
    mesh_unref(solid->mesh);
    g_free(solid->opposite);
    g_free(solid->downskin);
    g_bytes_unref(solid->paint);
    g_free(solid->lines_cavity);
    g_free(solid->may_be_void);
    sliver_tree_free(solid->slivers);
}

DEFINE_SHARED(Solid, solid, solid_clear)

/* Preparation. */

/* A vertical face no taller than this does not divide a down-skin region. */
#define LOW_STEP_MM 0.5

/* Down-skin faces this close to each other belong to one region, even without a shared edge. */
#define JOINED_MM 0.005

enum {
    REGION_BATCH_FACES = 512
};

typedef struct {
    const Solid *solid;
    const Control *control;
    const uint32_t *downskin;
    Indices *pairs; /* for each batch of faces, a flat list of the pairs that touch */
} TouchSearch;

static bool is_downskin(const Triangle *triangle) {
    double nz = triangle_normal(triangle).z;
    return nz < -VERTICAL_NZ || (nz < VERTICAL_NZ && box_size(triangle_bounds(triangle)).z <= LOW_STEP_MM);
}

typedef struct {
    const Triangle *shape;
    uint32_t region;
    Indices *faces;
} RegionQuery;

static bool may_touch_from_other_region(const FaceGroup *group, void *data) {
    const RegionQuery *query = data;
    const Triangle *shape = query->shape;
    Vec3 normal = triangle_normal(shape);
    return group->label != query->region &&
           boxes_overlap(face_group_bounds(group), box_grown(triangle_bounds(shape), JOINED_MM)) &&
           face_group_beyond(group, shape->corner[0], normal) <= JOINED_MM &&
           face_group_beyond(group, shape->corner[0], vec_scale(normal, -1)) <= JOINED_MM &&
           face_group_beside(group, shape) <= JOINED_MM;
}

static void list_face(uint32_t face, void *data) {
    LIST_ADD(((RegionQuery *)data)->faces, face);
}

static void find_touching_pairs(size_t from, size_t to, void *data) {
    TouchSearch *search = data;
    const Mesh *mesh = search->solid->mesh;
    Indices near = {0}, *pairs = &search->pairs[from / REGION_BATCH_FACES];
    for (uint32_t face = (uint32_t)from; face < to && !control_cancelled(search->control); face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        if (triangle_normal(&triangle).z > STEEP_NZ) /* only faces that can overhang start a search */
            continue;
        near.count = 0;
        RegionQuery query = {&triangle, search->downskin[face], &near};
        if (search->solid->slivers)
            sliver_tree_search(search->solid->slivers,
                               &(SliverSearch){may_touch_from_other_region, list_face, &query});
        else
            solid_neighbours(search->solid, &triangle, JOINED_MM, &near);
        for (size_t i = 0; i < near.count; i++) {
            uint32_t other = near.items[i];
            if (search->downskin[other] == search->downskin[face])
                continue;
            Triangle neighbour = mesh_triangle(mesh, other);
            if (is_downskin(&neighbour) && triangle_near_triangle(&triangle, &neighbour, JOINED_MM)) {
                LIST_ADD(pairs, face);
                LIST_ADD(pairs, other);
            }
        }
    }
    g_free(near.items);
}

/* Joins the regions that touch or cross without sharing an edge, as those of overlapping shells do. */
static void join_touching_regions(const Solid *solid, uint32_t *downskin, const Control *control) {
    size_t count = solid->mesh->face_count, batches = count / REGION_BATCH_FACES + 1;
    g_autofree Indices *pairs = g_new0(Indices, batches);
    TouchSearch search = {solid, control, downskin, pairs};
    parallel_ranges(control, count, REGION_BATCH_FACES, find_touching_pairs, &search);
    for (size_t batch = 0; batch < batches; batch++) {
        for (size_t i = 0; i < pairs[batch].count; i += 2)
            sets_join(downskin, pairs[batch].items[i], pairs[batch].items[i + 1]);
        g_free(pairs[batch].items);
    }
    sets_flatten(downskin, count);
}

/* Returns the number of each face's down-skin region, going by shared edges alone. */
static uint32_t *find_downskin_regions(const Solid *solid) {
    size_t count = solid->mesh->face_count;
    g_autofree bool *is_down = g_new0(bool, count);
    for (size_t face = 0; face < count; face++) {
        Triangle triangle = mesh_triangle(solid->mesh, face);
        is_down[face] = is_downskin(&triangle);
    }
    uint32_t *downskin = sets_new(count);
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        uint32_t opposite = solid->opposite[edge];
        if (opposite < edge && is_down[edge / 3] && is_down[opposite / 3])
            sets_join(downskin, edge / 3, opposite / 3);
    }
    sets_flatten(downskin, count);
    return downskin;
}

/* Sets `closed`, and marks the faces of each closed shell of negative volume as lining a cavity. Returns the
 * number of shells. */
static size_t find_cavities(Solid *solid) {
    const Mesh *mesh = solid->mesh;
    g_autofree uint32_t *shell = sets_new(mesh->face_count);
    solid->closed = true;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (solid->opposite[edge] == NO_EDGE)
            solid->closed = false;
        else if (solid->opposite[edge] < edge)
            sets_join(shell, edge / 3, solid->opposite[edge] / 3);
    }
    sets_flatten(shell, mesh->face_count);

    g_autofree double *volume = g_new0(double, mesh->face_count);
    size_t shells = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 origin = mesh_vertex(mesh, mesh->faces[shell[face]][0]);
        volume[shell[face]] += vec_dot(vec_sub(triangle.corner[0], origin), triangle_area_vector(&triangle));
        shells += shell[face] == face;
    }
    for (size_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (solid->opposite[edge] == NO_EDGE)
            volume[shell[edge / 3]] = 0; /* an open shell seals nothing */
    for (size_t face = 0; face < mesh->face_count; face++) {
        if (volume[shell[face]] >= 0)
            continue;
        if (!solid->lines_cavity)
            solid->lines_cavity = g_new0(bool, mesh->face_count);
        solid->lines_cavity[face] = true;
    }
    return shells;
}

typedef struct {
    Solid *solid;
    size_t shells;
    GError **error;
} Preparation;

/* One of two parallel tasks: the first builds the BVH, and the second finds the connectivity. */
static void prepare(size_t task, void *data) {
    Preparation *preparation = data;
    Solid *solid = preparation->solid;
    if (task == 0) {
        solid->bvh = bvh_new(solid->mesh, preparation->error);
        return;
    }
    solid->opposite = mesh_opposite_edges(solid->mesh);
    preparation->shells = find_cavities(solid);
    solid->downskin = find_downskin_regions(solid);
    solid->slivers = sliver_tree_new(solid->mesh, solid->downskin);
}

/* Void faces. They arise where a cavity meets another shell, and where a surface folds over itself. */

/* Material is sought this far to either side of a face, and that far in from its border. */
#define VOID_DEPTH_MM 0.001
#define VOID_INSET_MM 0.004

/* The two faces at a fold have normals whose cosine is lower than this. */
#define FOLD_COSINE (-0.5)

static bool has_no_material(const Solid *solid, const Triangle *triangle, Vec3 on_face) {
    Vec3 inward = vec_sub(triangle_centre(triangle), on_face), normal = triangle_normal(triangle);
    Vec3 at = vec_step(on_face, vec_unit(inward), lesser(VOID_INSET_MM, vec_length(inward)));
    Vec3 behind = vec_step(at, normal, -VOID_DEPTH_MM);
    return !vec_equal(normal, (Vec3){0}) && !solid_contains(solid, behind) &&
           !solid_contains(solid, vec_step(at, normal, VOID_DEPTH_MM));
}

static bool may_be_void(const Solid *solid, uint32_t face) {
    return solid->may_be_void && solid->may_be_void[face];
}

/* If the point of a face that is nearest to something is void, a query may skip the whole face: where the
 * void ends, a real surface is at least as near as the rest of it. */
bool solid_is_void_at(const Solid *solid, uint32_t face, Vec3 on_face) {
    if (!may_be_void(solid, face))
        return false;
    Triangle triangle = mesh_triangle(solid->mesh, face);
    return has_no_material(solid, &triangle, on_face);
}

/* A narrow face is not judged, since its centre is too near the faces round it. */
static bool has_void_centre(const Solid *solid, const Triangle *triangle) {
    return vec_length(triangle_area_vector(triangle)) >
               2 * VOID_INSET_MM * vec_length(box_size(triangle_bounds(triangle))) &&
           has_no_material(solid, triangle, triangle_centre(triangle));
}

static bool has_void_fold(const Solid *solid, const Control *control) {
    const Mesh *mesh = solid->mesh;
    g_autofree float(*normals)[3] = g_malloc0_n(mesh->face_count + 1, sizeof *normals);
    for (uint32_t face = 0; face < mesh->face_count && !control_cancelled(control); face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        Vec3 normal = triangle_normal(&triangle);
        normals[face][0] = (float)normal.x;
        normals[face][1] = (float)normal.y;
        normals[face][2] = (float)normal.z;
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
            uint32_t other = solid->opposite[edge] / 3;
            if (other >= face || vec_dot(normal, (Vec3){normals[other][0], normals[other][1],
                                                        normals[other][2]}) >= FOLD_COSINE)
                continue;
            Triangle neighbour = mesh_triangle(mesh, other);
            if (has_void_centre(solid, &triangle) || has_void_centre(solid, &neighbour))
                return true;
        }
    }
    return false;
}

typedef struct {
    const Solid *solid;
    const uint32_t *shell_of;
    Box range;
} VoidSearch;

/* Marks the faces that meet one whose centre is void, and those at which a cavity meets another shell. */
static void mark_voids_at(const VoidSearch *search, uint32_t face, Indices *near) {
    const Solid *solid = search->solid;
    Triangle triangle = mesh_triangle(solid->mesh, face);
    if (!boxes_overlap(triangle_bounds(&triangle), search->range))
        return;
    bool is_void = has_void_centre(solid, &triangle);
    if (!is_void && !(solid->lines_cavity && solid->lines_cavity[face]))
        return;
    solid_neighbours(solid, &triangle, VOID_DEPTH_MM, near);
    for (size_t i = 0; i < near->count; i++) {
        uint32_t other = near->items[i];
        Triangle neighbour = mesh_triangle(solid->mesh, other);
        if ((is_void || search->shell_of[other] != search->shell_of[face]) &&
            !(solid->may_be_void[face] && solid->may_be_void[other]) &&
            triangle_near_triangle(&triangle, &neighbour, VOID_DEPTH_MM))
            solid->may_be_void[face] = solid->may_be_void[other] = true;
    }
}

static void find_voids(Solid *solid, const Control *control) {
    const Mesh *mesh = solid->mesh;
    bool folds = solid->closed && has_void_fold(solid, control);
    if (!folds && !solid->lines_cavity)
        return;
    Box range = folds ? solid->bounds : BOX_EMPTY;
    for (uint32_t edge = 0; !folds && edge < 3 * mesh->face_count; edge++)
        if (solid->lines_cavity[edge / 3])
            range = box_with(range, mesh_vertex(mesh, mesh_edge_start(mesh, edge)));
    g_auto(MeshShells) shells = mesh_shells(mesh, solid->opposite, false);
    VoidSearch search = {solid, shells.of_face, box_grown(range, VOID_DEPTH_MM)};
    solid->may_be_void = g_new0(bool, mesh->face_count);
    Indices near = {0};
    for (uint32_t face = 0; face < mesh->face_count && !control_cancelled(control); face++)
        mark_voids_at(&search, face, &near);
    g_free(near.items);
    if (!memchr(solid->may_be_void, true, mesh->face_count))
        g_clear_pointer(&solid->may_be_void, g_free);
}

Solid *solid_new(Mesh *placed, GBytes *paint, const Control *control, GError **error) {
    g_assert(!paint || g_bytes_get_size(paint) == placed->face_count);
    g_autoptr(Solid) solid = g_atomic_rc_box_new0(Solid);
    solid->mesh = mesh_ref(placed);
    solid->paint = paint ? g_bytes_ref(paint) : NULL;
    solid->bounds = mesh_bounds(placed);
    Preparation preparation = {solid, 0, error};
    parallel_for(control, 2, prepare, &preparation);
    if (!solid->bvh)
        return NULL;
    if (preparation.shells > 1 || !solid->closed)
        join_touching_regions(solid, solid->downskin, control);
    find_voids(solid, control);
    return control_proceed(control, error) ? g_steal_pointer(&solid) : NULL;
}

Solid *solid_of_shells(Mesh *mesh, GError **error) {
    g_autoptr(Solid) solid = g_atomic_rc_box_new0(Solid);
    *solid = (Solid){mesh_ref(mesh), mesh_bounds(mesh), bvh_new(mesh, error), .closed = true};
    return solid->bvh ? g_steal_pointer(&solid) : NULL;
}

/* Queries. */

/* A point this close to the surface counts as on it. */
#define SURFACE_TOUCH_MM 0.002

typedef struct {
    const Solid *solid;
    Segment segment;
    Vec3 point;
    double distance;
    Hit *hit;
} Query;

static bool cast_to_any_face(const Solid *solid, Vec3 from, Vec3 direction, double length, Hit *hit) {
    if (length <= 0 || !bvh_first_face(solid->bvh, from, direction, length, &hit->face))
        return false;
    Triangle triangle = mesh_triangle(solid->mesh, hit->face);
    hit->normal = triangle_normal(&triangle);
    double approach = vec_dot(direction, hit->normal);
    Vec3 target = triangle_nearest_point(&triangle, from);
    hit->distance = fabs(approach) > ROUNDING_RATIO ? vec_dot(vec_sub(target, from), hit->normal) / approach
                                                    : vec_distance(target, from);
    hit->distance = clamped(hit->distance, 0, length);
    hit->at = vec_step(from, direction, hit->distance);
    return true;
}

bool solid_cast(const Solid *solid, Vec3 from, Vec3 direction, double length, Hit *hit) {
    for (double passed = 0; cast_to_any_face(solid, from, direction, length - passed, hit);) {
        hit->distance += passed;
        if (!solid_is_void_at(solid, hit->face, hit->at))
            return true;
        passed = hit->distance + VOID_DEPTH_MM;
        from = vec_step(hit->at, direction, VOID_DEPTH_MM);
    }
    return false;
}

static bool keep_if_nearer(uint32_t face, void *data) {
    Query *query = data;
    Triangle triangle = mesh_triangle(query->solid->mesh, face);
    Vec3 at = triangle_nearest_point(&triangle, query->point);
    double distance = vec_distance(at, query->point);
    if (distance < query->hit->distance && !solid_is_void_at(query->solid, face, at))
        *query->hit = (Hit){at, triangle_normal(&triangle), distance, face};
    return false;
}

bool solid_nearest(const Solid *solid, Vec3 point, double radius, Hit *hit) {
    Query query = {.solid = solid, .point = point, .hit = hit};
    *hit = (Hit){.distance = radius};
    bvh_visit_near(solid->bvh, point, radius, keep_if_nearer, &query);
    return hit->distance < radius;
}

/* A point of the triangle that is about the nearest to the segment. */
static Vec3 nearest_to_segment(const Triangle *triangle, Segment segment) {
    double share;
    if (segment_crosses_triangle(segment, triangle, &share))
        return vec_mix(segment.from, segment.to, share);
    Vec3 from = triangle_nearest_point(triangle, segment.from),
         to = triangle_nearest_point(triangle, segment.to);
    Vec3 nearer = vec_distance(from, segment.from) < vec_distance(to, segment.to) ? from : to;
    return triangle_nearest_point(triangle, segment_nearest_point(segment, nearer));
}

static bool is_near_segment(uint32_t face, void *data) {
    const Query *query = data;
    Triangle triangle = mesh_triangle(query->solid->mesh, face);
    return segment_near_triangle(query->segment, &triangle, query->distance) &&
           !(may_be_void(query->solid, face) &&
             has_no_material(query->solid, &triangle, nearest_to_segment(&triangle, query->segment)));
}

static bool any_face(G_GNUC_UNUSED uint32_t face, G_GNUC_UNUSED void *data) {
    return true;
}

/* A long segment is halved until a sphere round each piece is tight. Pieces whose sphere is empty are
 * dropped. */
bool solid_near_segment(const Solid *solid, Segment segment, double distance) {
    Vec3 middle = vec_mix(segment.from, segment.to, 0.5);
    double half = vec_distance(segment.from, middle);
    Query query = {.solid = solid, .segment = segment, .distance = distance};
    if (half <= greater(2 * distance, 0.5))
        return bvh_visit_near(solid->bvh, middle, half + distance, is_near_segment, &query);
    return bvh_visit_near(solid->bvh, middle, half + distance, any_face, NULL) &&
           (solid_near_segment(solid, (Segment){segment.from, middle}, distance) ||
            solid_near_segment(solid, (Segment){middle, segment.to}, distance));
}

typedef struct {
    const Solid *solid;
    const bool *counted; /* NULL to count every face */
    Vec3 direction;
    int winding;
} Winding;

static bool count_crossing(uint32_t face, void *data) {
    Winding *winding = data;
    if (!winding->counted || winding->counted[face]) {
        Triangle triangle = mesh_triangle(winding->solid->mesh, face);
        winding->winding += vec_dot(triangle_area_vector(&triangle), winding->direction) > 0 ? 1 : -1;
    }
    return false;
}

int solid_winding_along(const Solid *solid, Vec3 point, Vec3 direction) {
    Winding winding = {solid, NULL, direction, 0};
    bvh_visit_along(solid->bvh, point, direction, count_crossing, &winding);
    return winding.winding;
}

/* Whether the winding number at a point has the given sign. For a closed mesh, one ray that passes near no
 * edge settles it. Otherwise five rays vote. */
static bool has_winding_sign(const Solid *solid, const bool *counted, Vec3 point, int sign) {
    static const Vec3 directions[] = {{0.2357, 0.1291, -0.9632},
                                      {-0.7913, 0.5477, 0.2718},
                                      {0.3011, -0.8861, 0.3524},
                                      {0.8527, 0.4673, 0.2335},
                                      {-0.5119, -0.6271, -0.5871}};
    int votes = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(directions); i++) {
        Winding winding = {solid, counted, directions[i], 0};
        /* On an edge of a void face, every ray would begin by crossing that face twice. */
        Vec3 from = vec_step(point, directions[i], solid->may_be_void && i > 0 ? VOID_DEPTH_MM / 2 : 0);
        bool clean = bvh_visit_along(solid->bvh, from, directions[i], count_crossing, &winding);
        if (clean && solid->closed)
            return winding.winding * sign > 0;
        votes += winding.winding * sign > 0 ? 1 : -1;
    }
    return votes > 0;
}

bool solid_contains(const Solid *solid, Vec3 point) {
    return has_winding_sign(solid, NULL, point, 1);
}

bool solid_seals(const Solid *solid, Vec3 point) {
    return solid->lines_cavity && has_winding_sign(solid, solid->lines_cavity, point, -1);
}

bool solid_touches(const Solid *solid, Vec3 point) {
    return solid_contains(solid, point) ||
           solid_near_segment(solid, (Segment){point, point}, SURFACE_TOUCH_MM);
}

static bool is_touched(uint32_t face, void *data) {
    const Query *query = data;
    Triangle triangle = mesh_triangle(query->solid->mesh, face);
    return segment_near_triangle(query->segment, &triangle, query->distance);
}

bool solid_is_void(const Solid *solid, Vec3 point) {
    Query query = {.solid = solid, .segment = {point, point}, .distance = SURFACE_TOUCH_MM};
    return solid->may_be_void && bvh_visit_near(solid->bvh, point, SURFACE_TOUCH_MM, is_touched, &query) &&
           !bvh_visit_near(solid->bvh, point, SURFACE_TOUCH_MM, is_near_segment, &query) &&
           !solid_contains(solid, vec_step(point, VEC_UP, VOID_DEPTH_MM));
}

static bool cuts_disc(uint32_t face, void *data) {
    const Query *query = data;
    Triangle triangle = mesh_triangle(query->solid->mesh, face);
    Segment cut;
    if (!triangle_cut_by_plane(&triangle, query->point, VEC_UP, &cut))
        return false;
    Vec3 nearest = segment_nearest_in_plan(cut, query->point);
    return plan_distance(nearest, query->point) <= query->distance &&
           !solid_is_void_at(query->solid, face, nearest);
}

bool solid_meets_disc(const Solid *solid, Vec3 centre, double radius) {
    Query query = {.solid = solid, .point = centre, .distance = radius};
    return bvh_visit_near(solid->bvh, centre, radius, cuts_disc, &query) || solid_contains(solid, centre);
}

typedef struct {
    const Solid *solid;
    Vec3 at;
    double radius;
} FootQuery;

static bool is_barred_and_near(uint32_t face, void *data) {
    const FootQuery *query = data;
    Paint paint = solid_paint(query->solid, face);
    Triangle triangle = mesh_triangle(query->solid->mesh, face);
    return (paint == PAINT_NO_FEET || paint == PAINT_NO_SUPPORT) &&
           vec_distance(triangle_nearest_point(&triangle, query->at), query->at) < query->radius;
}

bool solid_bars_foot(const Solid *solid, Vec3 foot, double radius) {
    return solid->paint &&
           bvh_visit_near(solid->bvh, foot, radius, is_barred_and_near, &(FootQuery){solid, foot, radius});
}

enum {
    MAX_SPHERES = 24
};

typedef struct {
    const Mesh *mesh;
    Box bounds;
    Indices *faces;
} NeighbourQuery;

static bool gather(uint32_t face, void *data) {
    NeighbourQuery *query = data;
    Triangle triangle = mesh_triangle(query->mesh, face);
    if (boxes_overlap(triangle_bounds(&triangle), query->bounds))
        LIST_ADD(query->faces, face);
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
    /* One sphere round a long, thin triangle would hold much of the part, so search a row of spheres along
     * its longest side. */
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

    NeighbourQuery query = {solid->mesh, box_grown(triangle_bounds(shape), margin), faces};
    faces->count = 0;
    for (int i = 0; i < spheres; i++) {
        Vec3 centre = vec_step(vec_mix(base.from, base.to, (i + 0.5) / spheres), across, 0.5);
        bvh_visit_near(solid->bvh, centre, radius, gather, &query);
    }
    if (spheres > 1)
        drop_repeats(faces);
}

/* The normal of a face smaller than this is mostly rounding error. */
#define LEAST_AREA_MM2 1e-5

typedef struct {
    const Solid *solid;
    const Mesh *mesh;
    size_t first_face, end_face;
    double distance;
    Box range;
    Vec3 *at;
} ConvexQuery;

static bool is_near_convex(uint32_t part_face, void *data) {
    const ConvexQuery *query = data;
    Triangle other = mesh_triangle(query->solid->mesh, part_face);
    if (!boxes_overlap(triangle_bounds(&other), query->range))
        return false;
    *query->at = triangle_nearest_point(&other, vec_mix(query->range.low, query->range.high, 0.5));
    if (solid_is_void_at(query->solid, part_face, *query->at))
        return false;
    bool is_inside = true;
    for (size_t face = query->first_face; face < query->end_face; face++) {
        Triangle own = mesh_triangle(query->mesh, face);
        Vec3 area = triangle_area_vector(&own);
        if (triangle_near_triangle(&own, &other, query->distance))
            return true;
        is_inside &=
            vec_length(area) < LEAST_AREA_MM2 || vec_dot(vec_sub(*query->at, own.corner[0]), area) <= 0;
    }
    return is_inside;
}

bool solid_near_convex(const Solid *solid, const Mesh *mesh, size_t first_face, size_t end_face,
                       double distance, Vec3 *at) {
    g_assert(first_face <= end_face && end_face <= mesh->face_count);
    Box bounds = BOX_EMPTY;
    for (size_t corner = 3 * first_face; corner < 3 * end_face; corner++)
        bounds = box_with(bounds, mesh_vertex(mesh, mesh->faces[corner / 3][corner % 3]));
    Box range = box_grown(bounds, distance);
    return boxes_overlap(range, solid->bounds) &&
           bvh_visit_near(solid->bvh, vec_mix(range.low, range.high, 0.5), vec_length(box_size(range)) / 2,
                          is_near_convex,
                          &(ConvexQuery){solid, mesh, first_face, end_face, distance, range, at});
}
