/* Measures where each tip meets the part, by intersecting its exported shell with the part's faces. The graph
 * only says where to look. The outline of that intersection is the tip's footprint, whatever the generator
 * meant it to be. A tip that is to leave a gap is first raised by that gap. */
#include "analysis/verify/checks.h"

#include "analysis/verify/shell.h"
#include "base/parallel.h"
#include "geometry/polygon.h"

/* The part is searched this far round a tip, beyond three radii and the bite. */
#define SEARCH_MARGIN_MM 0.3

/* A shell may fall short of its bite by this much. */
#define BITE_TOLERANCE_MM 0.005

/* A contact that is narrower than this is with a needle that is too fine to hold by its very point. The tip
 * must then take in NEEDLE_GRIP_MM of it, or half of the tip's radius if that is less. */
#define NEEDLE_WIDTH_MM 0.04
#define NEEDLE_GRIP_MM 0.12

enum {
    TIPS_IN_BATCH = 64
};

/* A point of the part's surface that lies on the shell or inside it. */
typedef struct {
    Vec3 at;
    uint32_t face;
} TouchedPoint;

typedef struct {
    const Subject *subject;
    const Node *tip;
    Vec3 middle, up; /* of the beam's axis */
    Shell shell;
    Box bounds; /* of the shell, as far as it is searched */
    LIST(TouchedPoint) touched;
} TipSearch;

/* A stub's foot meets the part too, so only the upper half of a beam counts. */
static void add_touched(TipSearch *search, Vec3 at, uint32_t face) {
    if (vec_dot(vec_sub(at, search->middle), search->up) > 0)
        LIST_ADD(&search->touched, (TouchedPoint){at, face});
}

static void add_piercings(TipSearch *search, const Triangle *edges, const Triangle *pierced, uint32_t face) {
    for (int side = 0; side < 3; side++) {
        Segment edge = triangle_side(edges, side);
        double share;
        if (segment_crosses_triangle(edge, pierced, &share))
            add_touched(search, vec_mix(edge.from, edge.to, share), face);
    }
}

/* Whether all of a triangle lies on one side of a plane. */
static bool is_beside_plane(const Triangle *triangle, Vec3 on_plane, Vec3 normal) {
    double heights[3];
    for (int k = 0; k < 3; k++)
        heights[k] = vec_dot(vec_sub(triangle->corner[k], on_plane), normal);
    return heights[0] * heights[1] > 0 && heights[0] * heights[2] > 0;
}

static bool intersect_face(uint32_t face, void *data) {
    TipSearch *search = data;
    Triangle triangle = mesh_triangle(search->subject->part->mesh, face);
    Box bounds = triangle_bounds(&triangle);
    if (!boxes_overlap(bounds, search->bounds))
        return false;
    Vec3 normal = triangle_area_vector(&triangle);
    for (uint32_t i = 0; i < search->shell.faces.count; i++) {
        Triangle own = shell_triangle(&search->shell, i);
        if (is_beside_plane(&own, triangle.corner[0], normal) ||
            !boxes_overlap(triangle_bounds(&own), bounds) ||
            is_beside_plane(&triangle, own.corner[0], triangle_area_vector(&own)))
            continue;
        add_piercings(search, &own, &triangle, face);
        add_piercings(search, &triangle, &own, face);
    }
    /* The outline misses the lowest point of a bump or a needle that lies wholly within the tip. */
    for (int k = 0; k < 3; k++) {
        Vec3 corner = triangle.corner[k];
        if (corner.z == bounds.low.z && boxes_overlap((Box){corner, corner}, search->bounds) &&
            shell_contains(&search->shell, corner))
            add_touched(search, corner, face);
    }
    return false;
}

/* How far to raise a tip so that it enters the part by the tolerance of a gap. In a narrow slot the gap is
 * less than the rules ask for, and a short stub must not be raised right into the part. */
static double lift_across_gap_mm(const Subject *subject, Vec3 tip, Vec3 bottom) {
    double gap_mm = subject->rules->gap_mm;
    Hit hit;
    if (solid_cast(subject->part, tip, VEC_UP, gap_mm, &hit))
        gap_mm = hit.distance;
    return gap_mm + lesser(TOUCH_MM, (tip.z - bottom.z) / 2);
}

static void find_touched(TipSearch *search, const Beam *beam) {
    const Subject *subject = search->subject;
    const Rules *rules = subject->rules;
    Vec3 top = supports_top(subject->supports, beam)->at,
         bottom = supports_bottom(subject->supports, beam)->at;
    double lift_mm = rules->gap_mm > 0 ? lift_across_gap_mm(subject, top, bottom) : CHECK_TOLERANCE_MM;
    search->tip = supports_top(subject->supports, beam);
    search->shell = (Shell){subject->supports->mesh, beam->faces, lift_mm};
    search->middle = vec_mix(top, bottom, 0.5);
    search->up = vec_unit(vec_sub(top, bottom));
    search->touched.count = 0;

    Vec3 centre = vec_step(top, VEC_UP, lift_mm);
    double radius_mm = 3 * rules_corner_radius(beam->radius_mm) + rules->bite_mm + SEARCH_MARGIN_MM;
    search->bounds = BOX_EMPTY;
    for (uint32_t i = 0; i < beam->faces.count; i++) {
        Triangle own = shell_triangle(&search->shell, i);
        for (int k = 0; k < 3; k++) {
            /* A long beam's box would take in far too many faces, so its lower end is drawn up its axis. */
            double too_far_mm = greater(vec_dot(vec_sub(centre, own.corner[k]), search->up) - radius_mm, 0);
            search->bounds = box_with(search->bounds, vec_step(own.corner[k], search->up, too_far_mm));
        }
    }
    bvh_visit_near(subject->part->bvh, centre, radius_mm, intersect_face, search);
}

/* A seven-sided tip stands for a circle of the same area, so its sides lie a little inside that circle. */
static double polygon_allowance_mm(const Rules *rules) {
    return rules->tip_radius_mm - rules_corner_radius(rules->tip_radius_mm) * cos(M_PI / BEAM_SIDES);
}

/* Adds the footprint in one down-skin region, and takes its points out of the search. */
static void add_footprint(TipSearch *search, Holds *holds) {
    const Subject *subject = search->subject;
    uint32_t face = search->touched.items[0].face, downskin = subject->part->downskin[face];
    Points points = {0};
    Box bounds = BOX_EMPTY;
    size_t kept = 0;
    for (size_t i = 0; i < search->touched.count; i++) {
        TouchedPoint point = search->touched.items[i];
        if (subject->part->downskin[point.face] != downskin) {
            search->touched.items[kept++] = point;
            continue;
        }
        LIST_ADD(&points, point.at);
        bounds = box_with(bounds, point.at);
        Grip *last = holds->grips.count ? &holds->grips.items[holds->grips.count - 1] : NULL;
        if (last && last->face == point.face)
            last->z = lesser(last->z, point.at.z);
        else
            LIST_ADD(&holds->grips, (Grip){point.at.z, point.face});
    }
    search->touched.count = kept;

    HeldArea area = {.at = vec_mix(bounds.low, bounds.high, 0.5),
                     .half_height_mm = box_size(bounds).z / 2,
                     .reach_mm = subject->rules->reach_mm + polygon_allowance_mm(subject->rules),
                     .face = face,
                     .first_corner = (uint32_t)holds->corners.count};
    area.corner_count = (uint32_t)polygon_plan_hull(&points, 0);
    for (size_t i = 0; i < area.corner_count; i++) {
        LIST_ADD(&holds->corners, points.items[i]);
        area.spread_mm = greater(area.spread_mm, plan_distance(points.items[i], area.at));
    }
    area.inner_mm = polygon_plan_depth(points.items, area.corner_count, area.at);
    LIST_ADD(&holds->areas, area);
    g_free(points.items);
}

typedef struct {
    const TipSearch *search;
    Vec3 contact;
    double thickness_mm;
} WallSearch;

/* The far side of a wall faces up, or at least away from a face that the tip touches. */
static bool is_far_side(const TipSearch *search, Vec3 normal) {
    bool is_opposite = normal.z > 0.5;
    for (size_t i = 0; i < search->touched.count && !is_opposite; i++) {
        Triangle touched = mesh_triangle(search->subject->part->mesh, search->touched.items[i].face);
        is_opposite = vec_dot(triangle_normal(&touched), normal) < -0.5;
    }
    return is_opposite;
}

static bool measure_wall(uint32_t face, void *data) {
    WallSearch *wall = data;
    Triangle triangle = mesh_triangle(wall->search->subject->part->mesh, face);
    Vec3 normal = triangle_normal(&triangle);
    Vec3 across = vec_sub(triangle_nearest_point(&triangle, wall->contact), wall->contact);
    /* A floor below the contact faces up too, but toward it. */
    if (vec_length(across) < wall->thickness_mm && vec_dot(across, normal) > -FLOAT_ROUNDING_MM &&
        is_far_side(wall->search, normal))
        wall->thickness_mm = vec_length(across);
    return false;
}

/* How far past the part's surface the shell reaches on its axis, against how far it must: by the bite, or
 * halfway through a thin wall. */
static bool bites(const TipSearch *search, const Beam *beam) {
    const Subject *subject = search->subject;
    const Node *bottom = supports_bottom(subject->supports, beam);
    double bite_mm =
        rules_bite_mm(subject->rules, bottom->kind != NODE_JOINT, vec_distance(search->tip->at, bottom->at));
    Hit surface;
    if (!solid_nearest(subject->part, search->tip->at, BITE_TOLERANCE_MM, &surface))
        return false;
    double depth_mm = -INFINITY;
    for (uint32_t corner = 0; corner < 3 * beam->faces.count; corner++) {
        const Mesh *mesh = subject->supports->mesh;
        Vec3 offset =
            vec_sub(mesh_vertex(mesh, mesh->faces[beam->faces.first + corner / 3][corner % 3]), surface.at);
        if (vec_length(vec_cross(offset, search->up)) < 2 * BITE_TOLERANCE_MM)
            depth_mm = greater(depth_mm, vec_dot(offset, search->up));
    }
    if (depth_mm >= bite_mm - BITE_TOLERANCE_MM)
        return true;
    WallSearch wall = {search, surface.at, 2 * bite_mm};
    bvh_visit_near(subject->part->bvh, surface.at, 2 * bite_mm, measure_wall, &wall);
    return depth_mm >= wall.thickness_mm / 2 - BITE_TOLERANCE_MM;
}

static bool grips_needle(const TipSearch *search) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < search->touched.count; i++)
        bounds = box_with(bounds, search->touched.items[i].at);
    return plan_distance(bounds.low, bounds.high) >= NEEDLE_WIDTH_MM ||
           box_size(bounds).z >= lesser(NEEDLE_GRIP_MM, search->subject->rules->tip_radius_mm / 2);
}

typedef struct {
    const Subject *subject;
    const bool *is_grounded;
    Holds *holds; /* for each batch */
    bool *is_loose;
} TipCheck;

static void measure_tips(size_t from, size_t to, void *data) {
    const TipCheck *check = data;
    const Subject *subject = check->subject;
    TipSearch search = {.subject = subject};
    for (size_t i = from; i < to && !control_cancelled(subject->control); i++) {
        const Beam *beam = &subject->supports->beams.items[i];
        if (supports_top(subject->supports, beam)->kind != NODE_TIP || !check->is_grounded[beam->bottom])
            continue;
        find_touched(&search, beam);
        check->is_loose[i] = search.touched.count == 0 || (subject->rules->gap_mm == 0 &&
                                                           !(bites(&search, beam) && grips_needle(&search)));
        while (search.touched.count > 0)
            add_footprint(&search, &check->holds[from / TIPS_IN_BATCH]);
    }
    g_free(search.touched.items);
}

static void take_holds(Holds *holds, Holds *more) {
    for (size_t i = 0; i < more->areas.count; i++) {
        more->areas.items[i].first_corner += (uint32_t)holds->corners.count;
        LIST_ADD(&holds->areas, more->areas.items[i]);
    }
    for (size_t i = 0; i < more->corners.count; i++)
        LIST_ADD(&holds->corners, more->corners.items[i]);
    for (size_t i = 0; i < more->grips.count; i++)
        LIST_ADD(&holds->grips, more->grips.items[i]);
    holds_clear(more);
}

void check_tips(const Subject *subject, const bool *is_grounded, Holds *holds, Findings *findings) {
    const Supports *supports = subject->supports;
    size_t batches = supports->beams.count / TIPS_IN_BATCH + 1;
    g_autofree Holds *found = g_new0(Holds, batches);
    g_autofree bool *is_loose = g_new0(bool, supports->beams.count + 1);
    parallel_ranges(subject->control, supports->beams.count, TIPS_IN_BATCH, measure_tips,
                    &(TipCheck){subject, is_grounded, found, is_loose});
    for (size_t i = 0; i < batches; i++)
        take_holds(holds, &found[i]);
    for (size_t i = 0; i < supports->beams.count; i++)
        if (is_loose[i])
            findings_add(findings, FAULT_LOOSE_TIP, supports_top(supports, &supports->beams.items[i])->at);
}
