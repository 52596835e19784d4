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

static void search_facet(const Search *search, size_t index, Indices *near, SeamPoints *points) {
    const Facet *facet = &search->facets[index];
    double pitch_mm = search->seams->pitch_mm;
    SeamPoint like = {.face = facet->face, .steep_below = true};
    Segment seam;
    /* What lies in the first layer rests on the plate, so the top of that layer cuts the facet as a floor
     * does. */
    if (triangle_cut_by_plane(&facet->shape, (Vec3){0, 0, search->rules->first_layer_mm - FLOAT_ROUNDING_MM},
                              VEC_UP, &seam)) {
        like.crossing = search->seams->crossed[index] = true;
        add_points(points, seam, like, -INFINITY, pitch_mm);
    }

    solid_neighbours(search->solid, &facet->shape, UNDER_MM + SEAM_MARGIN_MM, near);
    for (size_t i = 0; i < near->count; i++) {
        Triangle other = mesh_triangle(search->solid->mesh, near->items[i]);
        like.crossing = !share_corners(&facet->shape, &other, &seam);
        if (like.crossing && !passes_through(&facet->shape, &other, &seam))
            continue;
        like.crossing = like.crossing || folds_through(&facet->shape, &other, &seam);
        Vec3 normal = triangle_normal(&other);
        like.steep_below = !rules_overhangs(search->rules, normal);
        search->seams->crossed[index] |= like.crossing;
        /* A floor leads down from where it meets a ceiling, though it has no lower corner. */
        bool is_floor = normal.z > -search->rules->overhang_nz;
        if (like.crossing || like.steep_below)
            add_points(points, seam, like, is_floor ? -INFINITY : triangle_bounds(&other).low.z + ROUNDING_MM,
                       pitch_mm);
    }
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
