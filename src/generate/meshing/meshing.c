/* Gives each beam a closed shell, made of a stack of polygonal rings from its lower end to its upper. A trunk
 * ends in a dome that takes in the flat ends of its branches. At a tip or a foot, a ray along the beam from
 * each corner finds the surface, so that the shell bites evenly into the part and never comes out of its far
 * side. docs/promise.md describes the shapes. */
#include "generate/meshing/meshing.h"

#include "base/parallel.h"
#include "generate/footprint.h"
#include "generate/meshing/footings.h"
#include "model/plate.h"

#include <float.h>

/* The least distance between two rings, well above a float's rounding. */
#define THIN_MM 0.002

/* A neck lies below its contact by the slope times the widening, times this: once for the widening itself,
 * once for the slope of the surface, and a margin for the polygon's corners. */
#define NECK_RISE 2.3

/* A needle of the part is too fine to print until its radius reaches this. */
#define GIRTH_MM 0.05

/* A gap is measured from this share of the way up a needle's unprintable end, and loses no more than this
 * share of itself by that. */
#define BLUNTING 0.8

/* Between walls that are closer than CREVICE_MM, the bite is at most CREVICE_BITE_MM. */
#define CREVICE_MM 0.6
#define CREVICE_BITE_MM 0.015

/* A foot counts as flat if no corner is farther than this from its plane. */
#define FLAT_FOOT_MM 0.05

/* The least length of a foot's rim, in plan, that counts as standing on the part. */
#define SEAT_WIDTH_MM 0.12

/* A foot on the part gets a heel if its beam's radius is over this. */
#define STOUT_RADIUS_MM 0.26

enum {
    MAX_RINGS = 5,
    BEAMS_IN_BATCH = 4096,
    RIM_STEPS = 4, /* a corner gives up its bite in this many steps */
};

typedef struct {
    Vec3 rings[MAX_RINGS][BEAM_SIDES];
    int ring_count;
    Vec3 peak; /* the vertex of a tip's cap that lies over the contact */
    Vec3 heel; /* the vertex under a stout foot's axis, which lets it follow a curved surface */
    bool has_peak, has_heel;
} Stack;

typedef struct {
    const Supports *supports;
    const Solid *part;
    const Rules *rules;
    const Control *control;
    size_t first;  /* the first beam of the batch */
    Stack *stacks; /* one for each beam of the batch */
} Mesher;

/* One end of a beam. `out` runs along the axis and out of the beam, and the rays that look for the surface
 * start `depth` behind the end. A stub, a single beam from a tip to a foot, is cramped if it is too short for
 * those rays to start clear of the part. */
typedef struct {
    Vec3 at, out, normal;
    double depth, bite;
    bool is_cramped;
} End;

/* The vectors from a beam's axis to the corners of its polygon. */
static void spokes_round(Vec3 axis, double radius, uint32_t twist, Vec3 spokes[BEAM_SIDES]) {
    Vec3 across = vec_unit(vec_cross(axis, (Vec3){0.6, 0.8, 0})), third = vec_cross(axis, across);
    /* Multiples of the golden angle never repeat. */
    double start = (double)twist * M_PI * (3 - sqrt(5));
    for (int k = 0; k < BEAM_SIDES; k++) {
        double turn = start + 2 * M_PI * k / BEAM_SIDES;
        spokes[k] = vec_step(vec_scale(across, radius * cos(turn)), third, radius * sin(turn));
    }
}

/* How far past the end the line through a spoke meets the end's plane. */
static double to_plane(const End *end, Vec3 spoke) {
    return vec_dot(spoke, end->normal) / greater(-vec_dot(end->out, end->normal), 0.3);
}

/* Shortens a bite in a crevice or a corner, where biting one wall would also bury the gap between the two. */
static double bite_at(const Mesher *mesher, const End *end, const Hit *entry, double bite) {
    Vec3 across = vec_unit((Vec3){entry->normal.x, entry->normal.y, 0});
    Hit other;
    bool in_crevice = fabs(entry->normal.z) < 0.7 &&
                      (end->is_cramped || solid_cast(mesher->part, vec_step(entry->at, across, THIN_MM),
                                                     across, CREVICE_MM, &other));
    return in_crevice ? lesser(bite, CREVICE_BITE_MM) : bite;
}

/* How far past the end the line through a spoke should stop: a bite into the first surface, but
 * no more than halfway through it. `planned` is where that surface is expected. */
static double sink(const Mesher *mesher, const End *end, Vec3 spoke, double planned, double bite) {
    Vec3 start = vec_step(vec_add(end->at, spoke), end->out, -end->depth);
    double least = THIN_MM - end->depth,
           window = end->depth + planned + bite + (bite > 0) * mesher->rules->beam_radius_mm;
    Hit entry, exit;
    if (!solid_cast(mesher->part, start, end->out, window, &entry))
        return greater(lesser(planned, 2 * mesher->rules->beam_radius_mm) + bite, least);
    if (vec_dot(entry.normal, end->out) > 0 && mesher->part->closed) /* the ray started inside the part */
        return greater(lesser(planned + lesser(bite, CREVICE_BITE_MM), entry.distance / 2 - end->depth),
                       least);
    bite = bite_at(mesher, end, &entry, bite);
    if (solid_cast(mesher->part, vec_step(entry.at, end->out, THIN_MM), end->out, 2 * bite, &exit) &&
        vec_dot(exit.normal, end->out) > 0)
        bite = (exit.distance + THIN_MM) / 2;
    return greater(entry.distance + bite - end->depth, least);
}

/* A cramped stub may stand so near a wall that its side would lie in the wall, or beyond it. Shortens each
 * such spoke until it only just enters the wall. */
static void spare_side_walls(const Mesher *mesher, Vec3 middle, Vec3 spokes[BEAM_SIDES]) {
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 outward = vec_unit(spokes[k]);
        double length = vec_length(spokes[k]), bite = CREVICE_BITE_MM;
        Hit entry, exit;
        if (!solid_cast(mesher->part, middle, outward, length - bite, &entry))
            continue;
        if (solid_cast(mesher->part, vec_step(entry.at, outward, THIN_MM), outward, 2 * bite, &exit))
            bite = (exit.distance + THIN_MM) / 2;
        spokes[k] = vec_scale(outward, entry.distance + bite);
    }
}

/* How far past the contact the cap's peak lies. A hanging point or edge is taken in whole, even though the
 * axis leaves it at once. Only the top of a thin wall cuts the bite short. */
static double peak_depth(const Mesher *mesher, const End *end, double lead, double bite) {
    Hit exit;
    bool is_thin =
        solid_cast(mesher->part, vec_step(end->at, end->out, THIN_MM), end->out, 2 * (lead + bite), &exit) &&
        vec_dot(exit.normal, end->normal) < -0.6;
    if (is_thin)
        return (exit.distance + THIN_MM) / 2;
    return lead > 0 || bite == 0 ? lead + bite
                                 : footprint_bite_mm(mesher->part, end->at, end->normal, end->out, bite);
}

/* How much higher the part is at GIRTH_MM from the contact, in one of four directions. */
static double rise_beside(const Mesher *mesher, const End *end, int quarter) {
    Vec3 contact = vec_step(end->at, VEC_UP, mesher->rules->gap_mm);
    Vec3 beside = {GIRTH_MM * cos(quarter * M_PI / 2), GIRTH_MM * sin(quarter * M_PI / 2), -2 * GIRTH_MM};
    double most = mesher->rules->tip_radius_mm;
    Hit hit;
    return solid_cast(mesher->part, vec_add(contact, beside), VEC_UP, 2 * GIRTH_MM + most, &hit)
               ? lesser(most, hit.at.z - contact.z)
               : most;
}

/* A bite into the very point of a needle would hold next to nothing, so the bite starts where the needle
 * has some girth. Returns how far past the end that is, along the beam. */
static double past_needle(const Mesher *mesher, const End *end) {
    if (end->normal.z > STEEP_NZ)
        return 0;
    double rise = INFINITY;
    for (int k = 0; k < 4 && rise > GIRTH_MM; k++)
        rise = lesser(rise, rise_beside(mesher, end, k));
    return greater(rise - GIRTH_MM, 0) / end->out.z;
}

/* No machine prints the very point of a needle or the very edge of a keel, so a gap is measured from a
 * little higher up. Returns how much higher, along the beam. */
static double into_gap(const Mesher *mesher, const End *end) {
    /* A short beam may not have had room for the whole gap. */
    if (end->depth < mesher->rules->gap_mm || end->normal.z > STEEP_NZ)
        return 0;
    double along_x = lesser(rise_beside(mesher, end, 0), rise_beside(mesher, end, 2));
    double along_y = lesser(rise_beside(mesher, end, 1), rise_beside(mesher, end, 3));
    double rise = greater(lesser(along_x, along_y), lesser(greater(along_x, along_y), GIRTH_MM));
    return clamped(BLUNTING * rise, 0, BLUNTING * mesher->rules->gap_mm) / end->out.z;
}

/* The top of a tip. Each corner lies at the end of a spoke, and `past_mm` beyond the beam's end. */
typedef struct {
    Vec3 spokes[BEAM_SIDES], peak;
    double past_mm[BEAM_SIDES];
} Cap;

static Vec3 cap_corner(const Cap *cap, const End *end, int k) {
    return vec_step(vec_add(end->at, cap->spokes[k % BEAM_SIDES]), end->out, cap->past_mm[k % BEAM_SIDES]);
}

/* Whether an edge of the cap comes out on the far side of the wall on its way from corner k. */
static bool wraps_rim(const Mesher *mesher, const End *end, const Cap *cap, int k) {
    Vec3 corner = cap_corner(cap, end, k);
    const Vec3 others[] = {cap->peak, cap_corner(cap, end, k + 1), cap_corner(cap, end, k + BEAM_SIDES - 1)};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        Vec3 toward = vec_unit(vec_sub(others[i], corner));
        Hit hit;
        if (solid_cast(mesher->part, corner, toward, vec_distance(corner, others[i]), &hit) &&
            vec_dot(hit.normal, toward) < 0 && footprint_is_far_side(hit.normal, end->normal))
            return true;
    }
    return false;
}

/* At the rim of a thin wall, a corner's ray may miss the far side that would have stopped it. Such a corner
 * gives up as much of its bite as it must. */
static void spare_thin_rim(const Mesher *mesher, const End *end, double bite, Cap *cap) {
    for (int k = 0; k < BEAM_SIDES; k++)
        for (int step = 0; step < RIM_STEPS && wraps_rim(mesher, end, cap, k); step++)
            cap->past_mm[k] = greater(cap->past_mm[k] - bite / RIM_STEPS, THIN_MM - end->depth);
}

/* A ring below a tip's cap: its radius as a share of the beam's, and its depth below the surface. */
typedef struct {
    double scale, depth_mm;
} TipRing;

/* Lists the rings from the top down, and returns how many there are. A neck lies deep enough that the tip
 * widens from it no flatter than the angle, even on the downhill side of a slope. */
static int list_tip_rings(const Rules *rules, const End *end, bool has_collar, TipRing rings[3]) {
    double neck_depth = NECK_RISE * rules->slope * (rules->tip_radius_mm - rules->neck_radius_mm);
    bool is_cramped =
        end->is_cramped && !(rules->is_anchor && neck_depth + rules_collar_mm(rules) < end->depth);
    if (neck_depth == 0 || is_cramped || neck_depth > end->depth / 2) {
        rings[0] = (TipRing){1, rules_collar_mm(rules)};
        return has_collar;
    }
    rings[0] = (TipRing){.depth_mm = 0}; /* as wide as the top */
    rings[1] = (TipRing){rules->neck_radius_mm / rules->beam_radius_mm, neck_depth};
    rings[2] = (TipRing){1, neck_depth + rules_collar_mm(rules)};
    return 3;
}

/* The cap is widened so that it covers the tip's whole circle in plan, however the beam leans. A collar
 * leads from the beam to that width. */
static void add_tip(const Mesher *mesher, const End *end, const Vec3 spokes[BEAM_SIDES], Stack *stack) {
    const Rules *rules = mesher->rules;
    double bite = rules->gap_mm > 0 ? 0 : end->bite, taper = rules->tip_radius_mm / rules->beam_radius_mm;
    double widening[BEAM_SIDES], lead = rules->gap_mm > 0 ? into_gap(mesher, end) : past_needle(mesher, end);
    bool has_collar = false;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 on_plane = vec_step(spokes[k], end->out, to_plane(end, spokes[k]));
        widening[k] = clamped(vec_length(spokes[k]) / hypot(on_plane.x, on_plane.y), 1,
                              end->normal.z > STEEP_NZ ? 1 : 2);
        has_collar |= fabs(taper * widening[k] - 1) > 0.01;
    }
    Cap cap = {.peak = vec_step(end->at, end->out, peak_depth(mesher, end, lead, bite))};
    for (int k = 0; k < BEAM_SIDES; k++) {
        cap.spokes[k] = has_collar ? vec_scale(spokes[k], taper * widening[k]) : spokes[k];
        cap.past_mm[k] = sink(mesher, end, cap.spokes[k], to_plane(end, cap.spokes[k]) + lead, bite);
    }
    if (bite > 0 && lead == 0) /* a needle is taken in whole */
        spare_thin_rim(mesher, end, bite, &cap);

    TipRing rings[3];
    int count = list_tip_rings(rules, end, has_collar, rings), top = stack->ring_count + count;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 spoke = cap.spokes[k];
        double past = cap.past_mm[k];
        stack->rings[top][k] = cap_corner(&cap, end, k);
        for (int i = 0; i < count; i++) {
            if (rings[i].depth_mm > 0)
                spoke = vec_scale(spokes[k], rings[i].scale);
            past = lesser(sink(mesher, end, spoke, to_plane(end, spoke) - rings[i].depth_mm, 0), past) -
                   THIN_MM / 2;
            stack->rings[top - 1 - i][k] = vec_step(vec_add(end->at, spoke), end->out, past);
        }
    }
    stack->ring_count = top + 1;
    stack->has_peak = true;
    stack->peak = cap.peak;
}

/* The height that a corner of a foot must have for the sole to lead down from it, round the rim, to a corner
 * that is in the part. Infinite if none is. */
static double least_corner_z(const Vec3 sole[BEAM_SIDES], const bool is_seated[BEAM_SIDES], int corner) {
    double least_z = INFINITY;
    for (int step = 1; step < BEAM_SIDES; step += BEAM_SIDES - 2) {
        double highest_z = -INFINITY;
        for (int k = (corner + step) % BEAM_SIDES; k != corner; k = (k + step) % BEAM_SIDES) {
            highest_z = greater(highest_z, sole[k].z);
            if (is_seated[k]) {
                least_z = lesser(least_z, highest_z);
                break;
            }
        }
    }
    return least_z;
}

/* A corner is seated if the rim stays in the part for some way beside it. A corner that only reaches the part
 * as a spike hangs on by too little to print. */
static bool corner_is_seated(const Mesher *mesher, const Vec3 sole[BEAM_SIDES], int corner) {
    if (!solid_touches(mesher->part, sole[corner]))
        return false;
    for (int step = 1; step < BEAM_SIDES; step += BEAM_SIDES - 2) {
        Vec3 next = sole[(corner + step) % BEAM_SIDES];
        double share = lesser(SEAT_WIDTH_MM / greater(plan_distance(sole[corner], next), EPSILON_MM), 1);
        if (solid_touches(mesher->part, vec_mix(sole[corner], next, share)))
            return true;
    }
    return false;
}

/* On a steep or rounded surface a corner can miss the part and hang lower than its neighbours. It would start
 * in mid-air, so it is drawn up the beam. */
static void raise_hanging_corners(const Mesher *mesher, const End *end, Vec3 sole[BEAM_SIDES]) {
    bool is_seated[BEAM_SIDES];
    for (int k = 0; k < BEAM_SIDES; k++)
        is_seated[k] = corner_is_seated(mesher, sole, k);
    for (int k = 0; k < BEAM_SIDES; k++) {
        double lack_mm = is_seated[k] ? 0 : least_corner_z(sole, is_seated, k) - sole[k].z;
        double room_mm = vec_dot(vec_sub(sole[k], end->at), end->out) + end->depth - THIN_MM;
        double rise_mm = lack_mm / -end->out.z;
        /* A corner that cannot be drawn up far enough is better left with what hold it has. */
        if (lack_mm > 0 && isfinite(lack_mm) && (rise_mm <= room_mm || !solid_touches(mesher->part, sole[k])))
            sole[k] = vec_step(sole[k], end->out, -lesser(rise_mm, greater(room_mm, 0)));
    }
}

/* A stout foot spans so much of a curved surface that a flat sole would hang in the air or cut deep. So it
 * gets a heel, and its corners follow the surface only a little way past the heel's plane. */
static void add_foot(const Mesher *mesher, const End *end, NodeKind kind, const Vec3 spokes[BEAM_SIDES],
                     Stack *stack) {
    stack->has_heel = kind == NODE_PART_FOOT && mesher->rules->beam_radius_mm > STOUT_RADIUS_MM;
    if (stack->has_heel)
        stack->heel = vec_step(end->at, end->out, sink(mesher, end, (Vec3){0, 0, 0}, 0, end->bite));
    double farthest = stack->has_heel ? end->bite + SOLE_WARP * mesher->rules->corner_radius_mm : INFINITY;
    for (int k = 0; k < BEAM_SIDES; k++) {
        double past = kind == NODE_JOINT ? 0 : greater(to_plane(end, spokes[k]), THIN_MM - end->depth);
        if (kind == NODE_PART_FOOT)
            past = lesser(sink(mesher, end, spokes[k], past, end->bite), past + farthest);
        Vec3 *corner = &stack->rings[0][k];
        *corner = vec_step(vec_add(end->at, spokes[k]), end->out, past);
        /* A corner that misses the part would start in mid-air if it hung below the foot. */
        if (kind == NODE_PART_FOOT && corner->z < end->at.z && !solid_contains(mesher->part, *corner)) {
            double level = (end->at.z - corner->z) / -end->out.z;
            *corner = vec_step(*corner, end->out, -lesser(level, past + end->depth - THIN_MM));
        }
    }
    if (kind == NODE_PART_FOOT)
        raise_hanging_corners(mesher, end, stack->rings[0]);
    stack->ring_count = 1;
}

static void add_dome(const Mesher *mesher, const End *end, const Vec3 spokes[BEAM_SIDES], Stack *stack) {
    Vec3 crown = vec_step(end->at, end->out, 0.75 * mesher->rules->corner_radius_mm);
    /* Two joints may be so close that their rings would coincide once they are floats. */
    bool is_flat = end->depth < 2 * FLT_EPSILON * vec_length(end->at);
    Vec3 base = is_flat ? vec_step(end->at, end->out, THIN_MM) : end->at;
    for (int k = 0; k < BEAM_SIDES; k++) {
        stack->rings[1][k] = vec_add(base, spokes[k]);
        stack->rings[2][k] = vec_step(crown, spokes[k], 0.65);
    }
    stack->ring_count = 3;
}

static void shape_beam(const Mesher *mesher, size_t i) {
    const Rules *rules = mesher->rules;
    const Beam *beam = &mesher->supports->beams.items[i];
    Stack *stack = &mesher->stacks[i - mesher->first];
    stack->has_peak = stack->has_heel = false;
    const Node *top = supports_top(mesher->supports, beam), *bottom = supports_bottom(mesher->supports, beam);
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at)), spokes[BEAM_SIDES];
    bool is_stub = top->kind == NODE_TIP && bottom->kind != NODE_JOINT;
    double room = vec_distance(top->at, bottom->at) / (is_stub ? 2 : 1);
    double depth = lesser(room, rules->arrival_mm + rules->corner_radius_mm);
    spokes_round(up, rules->corner_radius_mm, beam->twist, spokes);

    double bite = rules_bite_mm(rules, is_stub, vec_distance(top->at, bottom->at));
    bool is_cramped = is_stub && depth < rules->arrival_mm;
    if (is_cramped)
        spare_side_walls(mesher, vec_mix(top->at, bottom->at, 0.5), spokes);
    End lower = {bottom->at, vec_scale(up, -1), VEC_UP, depth, bite, is_cramped};
    End upper = {top->at, up, VEC_DOWN, depth, bite, is_cramped};
    Hit ground;
    if (bottom->kind == NODE_PART_FOOT)
        lower.normal =
            solid_cast(mesher->part, vec_step(bottom->at, up, depth / 2), lower.out, depth, &ground)
                ? ground.normal
                : up;
    add_foot(mesher, &lower, bottom->kind, spokes, stack);
    if (top->kind == NODE_TIP) {
        upper.normal = top->normal;
        add_tip(mesher, &upper, spokes, stack);
    } else {
        add_dome(mesher, &upper, spokes, stack);
    }
}

static void shape_beams(size_t from, size_t to, void *data) {
    const Mesher *plain = data;
    Mesher mesher = *plain;
    for (size_t i = mesher.first + from; i < mesher.first + to && !control_cancelled(mesher.control); i++) {
        Rules rules = rules_thickened(plain->rules, mesher.supports->beams.items[i].radius_mm);
        mesher.rules = &rules;

        shape_beam(&mesher, i);
    }
}

/* The circle on the beam's axis that has the ring's area and plane. */
static StrutEnd end_of_ring(const Vec3 ring[BEAM_SIDES], Vec3 on_axis, Vec3 up) {
    Vec3 area = {0, 0, 0};
    double along = 0;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 corner = vec_sub(ring[k], on_axis);
        area = vec_step(area, vec_cross(corner, vec_sub(ring[(k + 1) % BEAM_SIDES], on_axis)), 0.5);
        along += vec_dot(corner, up) / BEAM_SIDES;
    }
    return (StrutEnd){vec_step(on_axis, up, along), vec_unit(area), sqrt(vec_dot(area, up) / M_PI), END_SEAM};
}

/* Whether a foot on the part is so far from flat that a flat one in its place might miss the part. */
static bool has_rough_foot(const Supports *supports, const Beam *beam, const Stack *stack) {
    const Node *top = supports_top(supports, beam), *bottom = supports_bottom(supports, beam);
    if (bottom->kind != NODE_PART_FOOT)
        return false;
    StrutEnd flat = end_of_ring(stack->rings[0], bottom->at, vec_unit(vec_sub(top->at, bottom->at)));
    for (int k = 0; k < BEAM_SIDES; k++)
        if (fabs(vec_dot(vec_sub(stack->rings[0][k], flat.at), flat.normal)) > FLAT_FOOT_MM)
            return true;
    return false;
}

static void add_struts(Supports *supports, int32_t index, const Stack *stack, bool is_rough) {
    static const StrutEndKind lower_kinds[] = {
        [NODE_JOINT] = END_JOINT, [NODE_PLATE_FOOT] = END_PLATE, [NODE_PART_FOOT] = END_PART_FOOT};
    const Beam *beam = &supports->beams.items[index];
    const Node *top = supports_top(supports, beam), *bottom = supports_bottom(supports, beam);
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    Strut strut = {.upper = end_of_ring(stack->rings[0], bottom->at, up),
                   .beam = index,
                   .role = beam->is_brace ? STRUT_BRACE : STRUT_BEAM,
                   .is_rough = is_rough};
    strut.upper.kind = lower_kinds[bottom->kind];
    for (int ring = 1; ring < stack->ring_count; ring++) {
        strut.lower = strut.upper;
        strut.lower.normal = vec_scale(strut.lower.normal, -1);
        strut.upper = end_of_ring(stack->rings[ring], top->at, up);
        if (ring + 1 == stack->ring_count)
            strut.upper.kind = top->kind == NODE_TIP ? END_TIP : END_CROWN;
        LIST_ADD(&supports->struts->list, strut);
        strut.role = top->kind == NODE_TIP ? STRUT_TIP : STRUT_DOME;
    }
}

static void add_beam(Supports *supports, int32_t index, const Stack *stack, Tubes *tubes, Tubes *rough) {
    Tube tube = {(const Vec3 *)stack->rings, (uint32_t)stack->ring_count, BEAM_SIDES,
                 stack->has_heel ? &stack->heel : NULL, stack->has_peak ? &stack->peak : NULL};
    uint32_t first = (uint32_t)tubes->faces.count;
    tubes_add(tubes, tube);
    supports->beams.items[index].faces = (FaceRange){first, (uint32_t)tubes->faces.count - first};
    bool is_rough = has_rough_foot(supports, &supports->beams.items[index], stack);
    add_struts(supports, index, stack, is_rough);
    if (is_rough)
        tubes_add(rough, tube);
}

/* A stack is larger than the shell that it becomes, so only a batch of them is kept at a time. */
static void add_beams(Supports *supports, Mesher mesher, Tubes *tubes) {
    size_t count = supports->beams.count;
    g_autofree Stack *stacks = mesher.stacks = g_new0(Stack, MIN(count, BEAMS_IN_BATCH) + 1);
    Tubes rough = {0};
    for (; mesher.first < count; mesher.first += BEAMS_IN_BATCH) {
        size_t batch = MIN(count - mesher.first, BEAMS_IN_BATCH);
        parallel_ranges(mesher.control, batch, 64, shape_beams, &mesher);
        for (size_t i = 0; i < batch && !control_cancelled(mesher.control); i++)
            add_beam(supports, (int32_t)(mesher.first + i), &stacks[i], tubes, &rough);
    }
    if (rough.faces.count > 0)
        supports->struts->rough_shells = tubes_finish(&rough);
}

Supports *meshing_run(const Supports *unmeshed, const Solid *part, const Solid *obstacle, const Rules *rules,
                      const Control *control) {
    g_assert(!unmeshed->struts);
    Supports *supports = supports_copy(unmeshed);
    supports->struts = struts_new();
    Tubes tubes = {0};
    tubes_add_mesh(&tubes, unmeshed->mesh);
    add_beams(supports, (Mesher){supports, part, rules, control, 0, NULL}, &tubes);
    if (!control_cancelled(control))
        footings_add(supports, obstacle, plate_laid(rules->plate, part->bounds), rules, &tubes);
    mesh_unref(supports->mesh);
    supports->mesh = tubes_finish(&tubes);
    return supports;
}
