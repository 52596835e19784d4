/* A trunk ends in a dome that takes in the flat ends of its branches; a tip or a foot follows the
 * surface that it bites. */
#include "generate/meshing/rings.h"

#include "base/parallel.h"
#include "model/footprint.h"

#include <float.h>

/* The least distance between two rings, well above a float's rounding. */
#define THIN_MM 0.002

/* A neck's depth, in slopes times the widening above it: one for itself, one for the surface, and a
 * margin for the polygon's corners. */
#define NECK_RISE 2.3

/* A point has some girth where it is this far out from its axis. */
#define GIRTH_MM 0.05

/* The share of a point's rise that is not printed, and the most of a gap that it takes. */
#define BLUNTING 0.8

#define CREVICE_MM 0.6
#define CREVICE_BITE_MM 0.015

enum {
    RIM_STEPS = 4
};

typedef struct {
    const Forest *forest;
    const Solid *solid;
    const Rules *rules;
    const Control *control;
    Stack *stacks;
} Mason;

/* One end of a beam. `out` runs along the axis and out of the beam; rays start `depth` behind. */
typedef struct {
    Vec3 at, out, normal;
    double depth, bite;
    bool is_cramped;
} End;

static void spokes_round(Vec3 axis, double radius, size_t beam, Vec3 spokes[BEAM_SIDES]) {
    Vec3 across = vec_unit(vec_cross(axis, (Vec3){0.6, 0.8, 0})), third = vec_cross(axis, across);
    /* Each beam has a twist of its own, so that no two shells share a vertex. */
    double twist = (double)beam * M_PI * (3 - sqrt(5));
    for (int k = 0; k < BEAM_SIDES; k++) {
        double turn = twist + 2 * M_PI * k / BEAM_SIDES;
        spokes[k] = vec_step(vec_scale(across, radius * cos(turn)), third, radius * sin(turn));
    }
}

/* How far past the end the line through a spoke meets the end's plane. */
static double to_plane(const End *end, Vec3 spoke) {
    return vec_dot(spoke, end->normal) / greater(-vec_dot(end->out, end->normal), 0.3);
}

/* In a crevice or a corner, a bite into one wall would bury material between the two. */
static double bite_at(const Mason *mason, const End *end, const Hit *entry, double bite) {
    Vec3 across = vec_unit((Vec3){entry->normal.x, entry->normal.y, 0});
    Hit other;
    bool in_crevice = fabs(entry->normal.z) < 0.7 &&
                      (end->is_cramped || solid_cast(mason->solid, vec_step(entry->at, across, THIN_MM),
                                                     across, CREVICE_MM, &other));
    return in_crevice ? lesser(bite, CREVICE_BITE_MM) : bite;
}

/* How far past the end the line through a spoke should stop: a bite into the first surface, but
 * no more than halfway through it. `planned` is where that surface is expected. */
static double sink(const Mason *mason, const End *end, Vec3 spoke, double planned, double bite) {
    Vec3 start = vec_step(vec_add(end->at, spoke), end->out, -end->depth);
    double least = THIN_MM - end->depth,
           window = end->depth + planned + bite + (bite > 0) * mason->rules->beam_radius_mm;
    Hit entry, exit;
    if (!solid_cast(mason->solid, start, end->out, window, &entry))
        return greater(lesser(planned, 2 * mason->rules->beam_radius_mm) + bite, least);
    if (vec_dot(entry.normal, end->out) > 0 && mason->solid->closed) /* it starts inside */
        return greater(lesser(planned + lesser(bite, CREVICE_BITE_MM), entry.distance / 2 - end->depth),
                       least);
    bite = bite_at(mason, end, &entry, bite);
    if (solid_cast(mason->solid, vec_step(entry.at, end->out, THIN_MM), end->out, 2 * bite, &exit) &&
        vec_dot(exit.normal, end->out) > 0)
        bite = (exit.distance + THIN_MM) / 2;
    return greater(entry.distance + bite - end->depth, least);
}

/* A short stub may stand so near a wall that its side would lie in it, or beyond. Each such spoke
 * is shortened until it just enters. Longer beams are clear of walls where their rays start. */
static void spare_side_walls(const Mason *mason, Vec3 middle, Vec3 spokes[BEAM_SIDES]) {
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 outward = vec_unit(spokes[k]);
        double length = vec_length(spokes[k]), bite = CREVICE_BITE_MM;
        Hit entry, exit;
        if (!solid_cast(mason->solid, middle, outward, length - bite, &entry))
            continue;
        if (solid_cast(mason->solid, vec_step(entry.at, outward, THIN_MM), outward, 2 * bite, &exit))
            bite = (exit.distance + THIN_MM) / 2;
        spokes[k] = vec_scale(outward, entry.distance + bite);
    }
}

/* A hanging point or edge is taken in whole, though the axis leaves it at once. Only the top of a
 * thin wall cuts the bite short. */
static double peak_depth(const Mason *mason, const End *end, double lead, double bite) {
    Hit exit;
    bool is_thin =
        solid_cast(mason->solid, vec_step(end->at, end->out, THIN_MM), end->out, 2 * (lead + bite), &exit) &&
        vec_dot(exit.normal, end->normal) < -0.6;
    if (is_thin)
        return (exit.distance + THIN_MM) / 2;
    return lead > 0 || bite == 0 ? lead + bite
                                 : footprint_bite_mm(mason->solid, end->at, end->normal, end->out, bite);
}

/* How much higher the part is a little way from the contact, in the direction of a quarter turn. */
static double rise_beside(const Mason *mason, const End *end, int quarter) {
    Vec3 contact = vec_step(end->at, VEC_UP, mason->rules->gap_mm);
    Vec3 beside = {GIRTH_MM * cos(quarter * M_PI / 2), GIRTH_MM * sin(quarter * M_PI / 2), -2 * GIRTH_MM};
    double most = mason->rules->tip_radius_mm;
    Hit hit;
    return solid_cast(mason->solid, vec_add(contact, beside), VEC_UP, 2 * GIRTH_MM + most, &hit)
               ? lesser(most, hit.at.z - contact.z)
               : most;
}

/* A needle is held by next to nothing at its very point, so a tip bites from where it has some
 * girth. Returns how far past the end that is, along the beam. */
static double past_needle(const Mason *mason, const End *end) {
    if (end->is_cramped || end->normal.z > STEEP_NZ)
        return 0;
    double rise = INFINITY;
    for (int k = 0; k < 4 && rise > GIRTH_MM; k++)
        rise = lesser(rise, rise_beside(mason, end, k));
    return greater(rise - GIRTH_MM, 0) / end->out.z;
}

/* No machine prints the very point of a needle or edge of a keel, so a gap counts from a little higher. */
static double into_gap(const Mason *mason, const End *end) {
    /* A short one may not have had room for the whole gap. */
    if (end->depth < mason->rules->gap_mm || end->normal.z > STEEP_NZ)
        return 0;
    double along_x = lesser(rise_beside(mason, end, 0), rise_beside(mason, end, 2));
    double along_y = lesser(rise_beside(mason, end, 1), rise_beside(mason, end, 3));
    double rise = greater(lesser(along_x, along_y), lesser(greater(along_x, along_y), GIRTH_MM));
    return clamped(BLUNTING * rise, 0, BLUNTING * mason->rules->gap_mm) / end->out.z;
}

/* The top of a tip. Each corner lies at the end of a spoke, and past the beam's end by so much. */
typedef struct {
    Vec3 spokes[BEAM_SIDES], peak;
    double past_mm[BEAM_SIDES];
} Cap;

static Vec3 cap_corner(const Cap *cap, const End *end, int k) {
    return vec_step(vec_add(end->at, cap->spokes[k % BEAM_SIDES]), end->out, cap->past_mm[k % BEAM_SIDES]);
}

/* Whether an edge of the cap comes out on the far side of the wall, on its way to a corner. */
static bool wraps_rim(const Mason *mason, const End *end, const Cap *cap, int k) {
    Vec3 corner = cap_corner(cap, end, k);
    const Vec3 others[] = {cap->peak, cap_corner(cap, end, k + 1), cap_corner(cap, end, k + BEAM_SIDES - 1)};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        Vec3 toward = vec_unit(vec_sub(others[i], corner));
        Hit hit;
        if (solid_cast(mason->solid, corner, toward, vec_distance(corner, others[i]), &hit) &&
            vec_dot(hit.normal, toward) < 0 && footprint_is_far_side(hit.normal, end->normal))
            return true;
    }
    return false;
}

/* At a thin rim a corner may have met no far side to stop it, so it gives up what it must of its bite. */
static void spare_thin_rim(const Mason *mason, const End *end, double bite, Cap *cap) {
    for (int k = 0; k < BEAM_SIDES; k++)
        for (int step = 0; step < RIM_STEPS && wraps_rim(mason, end, cap, k); step++)
            cap->past_mm[k] = greater(cap->past_mm[k] - bite / RIM_STEPS, THIN_MM - end->depth);
}

/* A ring of a tip below its top: its radius over the beam's, and its depth below the surface. */
typedef struct {
    double scale, depth_mm;
} Station;

/* From the top down. A neck lies so deep that the contact widens from it no flatter than the angle,
 * even on the downhill side of a slope. */
static int list_stations(const Rules *rules, const End *end, bool has_collar, Station stations[3]) {
    double neck_depth = NECK_RISE * rules->slope * (rules->tip_radius_mm - rules->neck_radius_mm);
    if (neck_depth == 0 || end->is_cramped || neck_depth > end->depth / 2) {
        stations[0] = (Station){1, rules_collar_mm(rules)};
        return has_collar;
    }
    stations[0] = (Station){.depth_mm = 0}; /* as wide as the top */
    stations[1] = (Station){rules->neck_radius_mm / rules->beam_radius_mm, neck_depth};
    stations[2] = (Station){1, neck_depth + rules_collar_mm(rules)};
    return 3;
}

/* The tip covers its whole circle in plan, however it leans; a collar below leads into that. */
static void add_tip(const Mason *mason, const End *end, const Vec3 spokes[BEAM_SIDES], Stack *stack) {
    const Rules *rules = mason->rules;
    double bite = rules->gap_mm > 0 ? 0 : end->bite, taper = rules->tip_radius_mm / rules->beam_radius_mm;
    double widening[BEAM_SIDES], lead = rules->gap_mm > 0 ? into_gap(mason, end) : past_needle(mason, end);
    bool has_collar = false;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 on_plane = vec_step(spokes[k], end->out, to_plane(end, spokes[k]));
        widening[k] = clamped(vec_length(spokes[k]) / hypot(on_plane.x, on_plane.y), 1,
                              end->normal.z > STEEP_NZ ? 1 : 2);
        has_collar |= fabs(taper * widening[k] - 1) > 0.01;
    }
    Cap cap = {.peak = vec_step(end->at, end->out, peak_depth(mason, end, lead, bite))};
    for (int k = 0; k < BEAM_SIDES; k++) {
        cap.spokes[k] = has_collar ? vec_scale(spokes[k], taper * widening[k]) : spokes[k];
        cap.past_mm[k] = sink(mason, end, cap.spokes[k], to_plane(end, cap.spokes[k]) + lead, bite);
    }
    if (bite > 0 && lead == 0) /* a needle is taken in whole */
        spare_thin_rim(mason, end, bite, &cap);

    Station stations[3];
    int count = list_stations(rules, end, has_collar, stations), top = stack->ring_count + count;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 spoke = cap.spokes[k];
        double past = cap.past_mm[k];
        stack->rings[top][k] = cap_corner(&cap, end, k);
        for (int i = 0; i < count; i++) {
            if (stations[i].depth_mm > 0)
                spoke = vec_scale(spokes[k], stations[i].scale);
            past = lesser(sink(mason, end, spoke, to_plane(end, spoke) - stations[i].depth_mm, 0), past) -
                   THIN_MM / 2;
            stack->rings[top - 1 - i][k] = vec_step(vec_add(end->at, spoke), end->out, past);
        }
    }
    stack->ring_count = top + 1;
    stack->has_peak = true;
    stack->peak = cap.peak;
}

/* A stout foot spans so much of a curved surface that a flat sole would hang in the air or cut deep.
 * So it has a heel, and its corners follow the surface only a little way past the heel's plane. */
static void add_foot(const Mason *mason, const End *end, NodeKind kind, const Vec3 spokes[BEAM_SIDES],
                     Stack *stack) {
    stack->has_heel = kind == NODE_PART_FOOT && mason->rules->beam_radius_mm > STOUT_RADIUS_MM;
    if (stack->has_heel)
        stack->heel = vec_step(end->at, end->out, sink(mason, end, (Vec3){0, 0, 0}, 0, end->bite));
    double farthest = stack->has_heel ? end->bite + SOLE_WARP * mason->rules->corner_radius_mm : INFINITY;
    for (int k = 0; k < BEAM_SIDES; k++) {
        double past = kind == NODE_JOINT ? 0 : greater(to_plane(end, spokes[k]), THIN_MM - end->depth);
        if (kind == NODE_PART_FOOT)
            past = lesser(sink(mason, end, spokes[k], past, end->bite), past + farthest);
        Vec3 *corner = &stack->rings[0][k];
        *corner = vec_step(vec_add(end->at, spokes[k]), end->out, past);
        /* A corner that misses the part would start in mid-air if it hung below the foot. */
        if (kind == NODE_PART_FOOT && corner->z < end->at.z && !solid_contains(mason->solid, *corner)) {
            double level = (end->at.z - corner->z) / -end->out.z;
            *corner = vec_step(*corner, end->out, -lesser(level, past + end->depth - THIN_MM));
        }
    }
    stack->ring_count = 1;
}

static void add_dome(const Mason *mason, const End *end, const Vec3 spokes[BEAM_SIDES], Stack *stack) {
    Vec3 crown = vec_step(end->at, end->out, 0.75 * mason->rules->corner_radius_mm);
    /* Two joints may be so close that their rings would fall together as floats. */
    bool is_flat = end->depth < 2 * FLT_EPSILON * vec_length(end->at);
    Vec3 base = is_flat ? vec_step(end->at, end->out, THIN_MM) : end->at;
    for (int k = 0; k < BEAM_SIDES; k++) {
        stack->rings[1][k] = vec_add(base, spokes[k]);
        stack->rings[2][k] = vec_step(crown, spokes[k], 0.65);
    }
    stack->ring_count = 3;
}

static void shape_beam(const Mason *mason, size_t i) {
    const Rules *rules = mason->rules;
    const TreeNode *top = &mason->forest->nodes[i];
    const TreeNode *bottom = &mason->forest->nodes[top->below];
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at)), spokes[BEAM_SIDES];
    bool is_stub = top->kind == NODE_TIP && bottom->kind != NODE_JOINT;
    double room = vec_distance(top->at, bottom->at) / (is_stub ? 2 : 1);
    double depth = lesser(room, rules->arrival_mm + rules->corner_radius_mm);
    spokes_round(up, rules->corner_radius_mm, i, spokes);

    double bite = rules_bite_mm(rules, is_stub, vec_distance(top->at, bottom->at));
    bool is_cramped = is_stub && depth < rules->arrival_mm;
    if (is_cramped)
        spare_side_walls(mason, vec_mix(top->at, bottom->at, 0.5), spokes);
    End lower = {bottom->at, vec_scale(up, -1), VEC_UP, depth, bite, is_cramped};
    End upper = {top->at, up, VEC_DOWN, depth, bite, is_cramped};
    Hit ground;
    if (bottom->kind == NODE_PART_FOOT)
        lower.normal =
            solid_cast(mason->solid, vec_step(bottom->at, up, depth / 2), lower.out, depth, &ground)
                ? ground.normal
                : up;
    add_foot(mason, &lower, bottom->kind, spokes, &mason->stacks[i]);
    if (top->kind == NODE_TIP) {
        upper.normal = top->normal;
        add_tip(mason, &upper, spokes, &mason->stacks[i]);
    } else {
        add_dome(mason, &upper, spokes, &mason->stacks[i]);
    }
}

static void shape_beams(size_t from, size_t to, void *data) {
    const Mason *plain = data;
    Mason mason = *plain;
    for (size_t i = from; i < to && !control_cancelled(mason.control); i++) {
        Rules rules = rules_thickened(plain->rules, mason.forest->nodes[i].radius_mm);
        mason.rules = &rules;
        if (mason.forest->nodes[i].below != NO_NODE)
            shape_beam(&mason, i);
    }
}

Stack *stacks_shape(const Forest *forest, const Solid *solid, const Rules *rules, const Control *control) {
    Stack *stacks = g_new0(Stack, forest->count + 1);
    parallel_ranges(control, forest->count, 128, shape_beams,
                    &(Mason){forest, solid, rules, control, stacks});
    return stacks;
}
