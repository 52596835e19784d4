/* Finds seams by testing each facet against the plate and the faces near it. A face that shares corners with
 * the facet meets it along its border. Any other face is cut by the facet's plane, lowered slightly. */
#include "model/seams.h"

#include "base/parallel.h"
#include "geometry/solid.h"

#include <stdlib.h>

/* Crossings are sought this far below a facet, so that a wall that only touches the facet is found too. */
#define UNDER_MM 0.01
/* Crossings are sought this far beyond the border of a facet. */
#define SEAM_MARGIN_MM 0.015

enum {
    BATCH = 128
};

typedef LIST(SeamPoint) SeamPoints;

typedef struct {
    const Solid *solid;
    const Control *control;
    const Facet *facets;
    const Rules *rules;
    Seams *seams;
    SeamPoints *found; /* for each batch */
} Search;

static bool share_corners(const Triangle *shape, const Triangle *other, Segment *shared) {
    bool found = false;
    for (int k = 0; k < 3; k++) {
        Vec3 corner = shape->corner[k];
        if (!vec_equal(corner, other->corner[0]) && !vec_equal(corner, other->corner[1]) &&
            !vec_equal(corner, other->corner[2]))
            continue;
        if (!found)
            shared->from = shared->to = corner;
        else if (!vec_equal(corner, shared->from))
            shared->to = corner;
        found = true;
    }
    return found;
}

static bool passes_through(const Triangle *shape, const Triangle *other, Segment *seam) {
    Vec3 lift = {0, 0, UNDER_MM};
    if (vec_equal(shape->corner[1], shape->corner[2])) {
        Segment lowered = {vec_sub(shape->corner[0], lift), vec_sub(shape->corner[1], lift)};
        Vec3 overshoot = vec_scale(vec_unit(vec_sub(lowered.to, lowered.from)), SEAM_MARGIN_MM);
        lowered = (Segment){vec_sub(lowered.from, overshoot), vec_add(lowered.to, overshoot)};
        double share = 0;
        if (!segment_crosses_triangle(lowered, other, &share))
            return false;
        seam->from = seam->to = vec_mix(lowered.from, lowered.to, share);
    } else if (!triangle_cut_by_plane(other, vec_sub(shape->corner[0], lift), triangle_area_vector(shape),
                                      seam) ||
               !segment_trim_in_plan(seam, shape, SEAM_MARGIN_MM)) {
        return false;
    }
    *seam = (Segment){vec_add(seam->from, lift), vec_add(seam->to, lift)};
    return true;
}

/* Adds copies of `like` along the seam. A point no higher than `lowest_z` is at the bottom of the other face,
 * so that face does not lead down from it. */
static void add_points(SeamPoints *points, Segment seam, SeamPoint like, double lowest_z, double pitch_mm) {
    int steps = (int)ceil(vec_distance(seam.from, seam.to) / pitch_mm);
    for (int i = 0; i <= steps; i++) {
        SeamPoint point = like;
        point.at = i == steps ? seam.to : vec_mix(seam.from, seam.to, (double)i / steps);
        point.steep_below &= point.at.z > lowest_z || point.at.z <= UNDER_MM;
        if (point.steep_below || point.crossing)
            LIST_ADD(points, point);
    }
}

/* In a sharp fold, or where a mesh passes through itself, even a face that shares corners cuts across. */
static bool folds_through(const Triangle *shape, const Triangle *other, Segment *seam) {
    Segment cut;
    if (vec_equal(shape->corner[1], shape->corner[2]) || !passes_through(shape, other, &cut))
        return false;
    Segment inner = cut;
    if (!segment_trim_in_plan(&inner, shape, -UNDER_MM / 2))
        return false;
    *seam = cut;
    return true;
}

typedef struct {
    const Search *search;
    size_t index;
    SeamPoints *points;
    Box range;
    Vec3 normal;
    bool is_steep_below[3]; /* for each corner, whether such a point was added there */
} FacetSearch;

static void meet_face(uint32_t face, void *data) {
    FacetSearch *meeting = data;
    const Search *search = meeting->search;
    const Facet *facet = &search->facets[meeting->index];
    Triangle other = mesh_triangle(search->solid->mesh, face);
    Segment seam;
    SeamPoint like = {.face = facet->face, .crossing = !share_corners(&facet->shape, &other, &seam)};
    if (like.crossing && !passes_through(&facet->shape, &other, &seam))
        return;
    like.crossing = like.crossing || folds_through(&facet->shape, &other, &seam);
    Vec3 normal = mesh_surface_normal(search->solid->mesh, face);
    like.steep_below = !rules_overhangs(search->rules, normal);
    search->seams->crossed[meeting->index] |= like.crossing;
    if (!like.crossing && !like.steep_below)
        return;
    /* A floor leads down from where it meets a ceiling, though it has no lower corner. */
    bool is_floor = normal.z > -search->rules->overhang_nz;
    SeamPoints *points = meeting->points;
    size_t first = points->count;
    add_points(points, seam, like, is_floor ? -INFINITY : triangle_bounds(&other).low.z + ROUNDING_MM,
               search->seams->pitch_mm);
    for (size_t i = first; i < points->count; i++)
        for (int k = 0; k < 3; k++)
            meeting->is_steep_below[k] |=
                points->items[i].steep_below && vec_equal(points->items[i].at, facet->shape.corner[k]);
}

/* Whether a face of the group may pass through the facet. Those of the facet's own fan would have to cut
 * across its inside. */
static bool may_cross(const FacetSearch *meeting, const FaceGroup *group, const Triangle *shape) {
    Vec3 lowered = vec_step(shape->corner[0], VEC_DOWN, UNDER_MM);
    if (face_group_beyond(group, lowered, vec_scale(meeting->normal, -1)) > ROUNDING_MM ||
        face_group_beyond(group, lowered, meeting->normal) > ROUNDING_MM)
        return false;
    bool is_of_fan = false;
    for (int k = 0; k < 3; k++)
        is_of_fan |= vec_equal(group->corners[0].low, shape->corner[k]) &&
                     vec_equal(group->corners[0].high, shape->corner[k]);
    return face_group_beside(group, shape) <= (is_of_fan ? -UNDER_MM / 4 : SEAM_MARGIN_MM + ROUNDING_MM);
}

/* Whether a face of the group may lead down from a side of the facet, or from a corner that has no such point
 * yet. */
static bool may_lead_down(const FacetSearch *meeting, const FaceGroup *group, const Triangle *shape,
                          double lowest_z) {
    double overhang_nz = meeting->search->rules->overhang_nz;
    if (group->highest_nz < overhang_nz - EPSILON && !meeting->search->solid->mesh->cad_faces)
        return false;
    int shared = 0;
    for (int k = 0; k < 3; k++) {
        Box at = {shape->corner[k], shape->corner[k]};
        if (!boxes_overlap(group->corners[0], at) && !boxes_overlap(group->corners[1], at) &&
            !boxes_overlap(group->corners[2], at))
            continue;
        shared++;
        if (!meeting->is_steep_below[k] &&
            (at.low.z > lowest_z || at.low.z <= UNDER_MM || group->highest_nz > -overhang_nz - EPSILON))
            return true;
    }
    return shared > 1;
}

static bool may_meet(const FaceGroup *group, void *data) {
    const FacetSearch *meeting = data;
    const Triangle *shape = &meeting->search->facets[meeting->index].shape;
    Box bounds = face_group_bounds(group);
    return boxes_overlap(bounds, meeting->range) &&
           (may_lead_down(meeting, group, shape, bounds.low.z) || may_cross(meeting, group, shape));
}

static void search_facet(const Search *search, size_t index, Indices *near, SeamPoints *points) {
    const Facet *facet = &search->facets[index];
    Segment seam;
    /* What lies in the first layer rests on the plate, so the top of that layer cuts the facet as a floor
     * does. */
    if (triangle_cut_by_plane(&facet->shape, (Vec3){0, 0, search->rules->first_layer_mm - FLOAT_ROUNDING_MM},
                              VEC_UP, &seam)) {
        search->seams->crossed[index] = true;
        add_points(points, seam, (SeamPoint){.face = facet->face, .crossing = true, .steep_below = true},
                   -INFINITY, search->seams->pitch_mm);
    }

    double margin_mm = UNDER_MM + SEAM_MARGIN_MM;
    FacetSearch meeting = {search,
                           index,
                           points,
                           box_grown(triangle_bounds(&facet->shape), margin_mm),
                           triangle_normal(&facet->shape),
                           {false}};
    if (search->solid->slivers && meeting.normal.z < 0) {
        sliver_tree_search(search->solid->slivers, &(SliverSearch){may_meet, meet_face, &meeting});
        return;
    }
    solid_neighbours(search->solid, &facet->shape, margin_mm, near);
    for (size_t i = 0; i < near->count; i++)
        meet_face(near->items[i], &meeting);
}

static void search_batch(size_t from, size_t to, void *data) {
    const Search *search = data;
    Indices near = {0};
    for (size_t index = from; index < to && !control_cancelled(search->control); index++)
        search_facet(search, index, &near, &search->found[from / BATCH]);
    g_free(near.items);
}

static int by_place(const void *a, const void *b) {
    const SeamPoint *p = a, *q = b;
    const double differences[] = {p->at.x - q->at.x, p->at.y - q->at.y, p->at.z - q->at.z,
                                  (double)p->face - q->face};
    for (size_t i = 0; i < G_N_ELEMENTS(differences); i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

/* Merges coincident points of one down-skin region. They arise because every face round a vertex reports that
 * vertex. */
static void merge_repeats(Seams *seams, const uint32_t *downskin) {
    SeamPoint *points = seams->points.items;
    if (seams->points.count < 2)
        return;
    qsort(points, seams->points.count, sizeof *points, by_place);
    size_t last = 0;
    for (size_t i = 1; i < seams->points.count; i++) {
        if (vec_equal(points[i].at, points[last].at) &&
            downskin[points[i].face] == downskin[points[last].face]) {
            points[last].crossing |= points[i].crossing;
            points[last].steep_below |= points[i].steep_below;
        } else {
            points[++last] = points[i];
        }
    }
    seams->points.count = last + 1;
}

Seams seams_find(const Solid *solid, const Facet *facets, size_t count, const Rules *rules,
                 const Control *control) {
    double pitch_mm = rules->wall_pitch_mm;
    g_assert(pitch_mm > 0);
    Seams seams = {.crossed = g_new0(bool, count + 1), .pitch_mm = pitch_mm};
    size_t batches = count / BATCH + 1;
    g_autofree SeamPoints *found = g_new0(SeamPoints, batches);
    Search search = {solid, control, facets, rules, &seams, found};
    parallel_ranges(control, count, BATCH, search_batch, &search);
    for (size_t batch = 0; batch < batches; batch++) {
        for (size_t i = 0; i < found[batch].count; i++)
            LIST_ADD(&seams.points, found[batch].items[i]);
        g_free(found[batch].items);
    }
    merge_repeats(&seams, solid->downskin);
    seams.crossings = grid_make(4 * pitch_mm, seams.points.count);
    for (uint32_t i = 0; i < seams.points.count; i++)
        if (seams.points.items[i].crossing)
            grid_add(&seams.crossings, i, seams.points.items[i].at);
    return seams;
}

void seams_clear(Seams *seams) {
    g_free(seams->points.items);
    g_free(seams->crossed);
    grid_clear(&seams->crossings);
}

bool seams_cross_near(const Seams *seams, Vec3 centre, double radius, Box heights) {
    double slack = seams->pitch_mm / 2 + SEAM_MARGIN_MM;
    radius += slack;
    for (GridScan scan = grid_scan(&seams->crossings, centre, radius); grid_next(&scan);) {
        Vec3 at = seams->points.items[scan.point].at;
        if (plan_distance_squared(at, centre) <= squared(radius) && at.z >= heights.low.z - slack &&
            at.z <= heights.high.z + slack)
            return true;
    }
    return false;
}
