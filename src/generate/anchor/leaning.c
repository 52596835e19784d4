/* Every way down is judged by the present displacements, as if the leg did not change them. That holds for a
 * slight leg, but a thick one moves the part, and so leans by small steps. */
#include "generate/anchor/leaning.h"

#include "base/parallel.h"
#include "base/ranking.h"

/* A foot moves only if that gains this share of its beam's volume. */
#define LEAST_GAIN 0.03

/* An overloaded leg may take any lean at once if it is no more than this many times its least radius. */
#define SLIGHT_RADII 1.2
#define FREEING_LOAD 1.1

/* An overloaded leg that has no room to lean tries again with this share of its radius. */
#define SLIMMING 0.85

/* A foot may lie this far to the side of its top, or this share of its drop, at no extra cost. */
#define FREE_RUN_MM 6.0
#define FREE_RUN_SHARE 0.3
#define SPLAY_POWER 3

/* A footprint that is shorter by this share still covers what it did. */
#define FOOTPRINT_SLACK 0.005

enum {
    TURNS = 12, /* ways are tried in this many directions in plan, */
    TILTS = 3,  /* at this many angles, and straight down */
    WAYS = TURNS * TILTS + 1,
    REFINEMENTS = 3,
    REFINING_TURNS = 6,
};

typedef struct {
    Ground *ground;
    const Response *response;
    LeaningTerms terms;
    Outlook *outlooks;
    const int32_t *in_design; /* for each beam of the ground; NO_BEAM if it is not used */
    const Control *control;
} Leaning;

typedef struct {
    Vec3 lean; /* in plan, for each millimetre of descent */
    Node foot;
    double radius_mm;
    Forecast forecast;
    double cost_mm3; /* its volume, less the worth of its gain, plus the weight of any overload */
} Way;

typedef struct {
    const Leaning *leaning;
    size_t beam;
    const Node *top;
    Track upper, lower;
    double radius_mm;
    double load_offset; /* what the simulation found, less the forecast for the same way */
    bool was_cramped;   /* a better way had no room */
} Search;

static double neck_factor(const Search *search, double radius_mm) {
    const Rules *plain = &search->leaning->ground->obstacle->rules;
    if (search->top->kind != NODE_TIP || radius_mm < plain->beam_radius_mm)
        return 1;
    return squared(radius_mm / lesser(rules_thickened(plain, radius_mm).neck_radius_mm, radius_mm));
}

static double volume_mm3(const Search *search, const Way *way) {
    return M_PI * squared(way->radius_mm) * vec_distance(search->top->at, way->foot.at);
}

static Vec3 lean_of(const Ground *ground, size_t beam) {
    Vec3 down = vec_sub(ground_bottom(ground, beam)->at, ground_top(ground, beam)->at);
    return (Vec3){down.x / -down.z, down.y / -down.z, 0};
}

/* A leaning tip's footprint is an ellipse, which is longest along its lean. Returns whether the way covers
 * that of the beam that now holds the tip, if need be by a greater radius. */
static bool keeps_footprint(const Search *search, Way *way) {
    const Ground *ground = search->leaning->ground;
    const GroundBeam *own = &ground->beams[search->beam];
    Vec3 old = lean_of(ground, own->role == BEAM_REJECTED ? (size_t)own->partner : search->beam);
    double along = vec_dot(way->lean, vec_unit(old));
    double share = sqrt((1 + vec_dot(old, old)) / (1 + squared(along)));
    if (own->role == BEAM_REJECTED)
        way->radius_mm = greater(way->radius_mm, share * ground->obstacle->rules.beam_radius_mm);
    return own->role == BEAM_REJECTED || share < 1 + FOOTPRINT_SLACK;
}

/* Long legs that splay far cross each other, and take the room of other parts on the plate. So their volume
 * counts for this many times what it is. */
static double splay_factor(const Search *search, Vec3 foot) {
    double free_mm = greater(FREE_RUN_MM, FREE_RUN_SHARE * (search->top->at.z - foot.z));
    return pow(greater(plan_distance(search->top->at, foot) / free_mm, 1), SPLAY_POWER);
}

static bool judge(Search *search, Way *way) {
    const Leaning *leaning = search->leaning;
    bool on_part = way->foot.kind == NODE_PART_FOOT;
    if (on_part && !track_follow_part(&search->lower, way->foot.at))
        return false;
    BeamRole role = leaning->ground->beams[search->beam].role;
    way->radius_mm = search->radius_mm;
    if (leaning->terms.keeps_footprints && role != BEAM_OF_TREE && !keeps_footprint(search, way))
        return false;
    if (role == BEAM_ANCHOR || role == BEAM_REJECTED)
        way->radius_mm =
            greater(way->radius_mm,
                    ground_least_leg_mm(leaning->ground, vec_distance(search->top->at, way->foot.at)));
    Forecast forecast = track_forecast(&search->upper, on_part ? &search->lower : NULL,
                                       (Segment){search->top->at, way->foot.at}, way->radius_mm);
    way->forecast =
        (Forecast){forecast.load * neck_factor(search, way->radius_mm) + search->load_offset, forecast.gain};
    double foot_mm3 = on_part ? M_PI * squared(way->radius_mm) * leaning->ground->obstacle->foot_cost_mm : 0;
    double presence = ground_presence(leaning->ground, search->beam);
    way->cost_mm3 = splay_factor(search, way->foot.at) * volume_mm3(search, way) + foot_mm3 - forecast.gain +
                    presence * leaning->terms.overload_mm3 * overload_of(way->forecast.load);
    return true;
}

/* The way's cost is infinite if it leads to no foot. */
static Way try_lean(Search *search, Vec3 lean) {
    const Obstacle *obstacle = search->leaning->ground->obstacle;
    double most = obstacle->run_per_rise * (1 - ROUNDING_MM);
    Way way = {vec_scale(lean, most / greater(vec_length(lean), most)), .cost_mm3 = INFINITY};
    Foot foot;
    if (obstacle_find_foot(obstacle, search->top->at, vec_unit(vec_add(way.lean, VEC_DOWN)), INFINITY,
                           &foot)) {
        way.foot = foot_node(&foot);
        judge(search, &way);
    }
    return way;
}

/* A candidate may be thinner than a real leg, and a trunk thinner than its new length asks. Both need the
 * room. */
static double needed_mm(const Search *search, const Way *way) {
    const Ground *ground = search->leaning->ground;
    return greater(way->radius_mm, ground_least_leg_mm(ground, vec_distance(search->top->at, way->foot.at)));
}

/* Replaces `best` by the cheapest of the ways that has room, if that is cheaper by `margin_mm3`. */
static bool take_cheapest(Search *search, const Way *ways, size_t count, double margin_mm3, Way *best) {
    Ranked order[WAYS];
    for (uint32_t i = 0; i < count; i++)
        order[i] = (Ranked){ways[i].cost_mm3, i};
    ranked_sort(order, count);
    for (size_t i = 0; i < count && order[i].key < best->cost_mm3 - margin_mm3; i++) {
        const Way *way = &ways[order[i].index];
        if (ground_admits_leg(search->leaning->ground, search->top, &way->foot, needed_mm(search, way)) &&
            ground_is_removable(search->leaning->ground, search->beam, &way->foot, way->radius_mm)) {
            *best = *way;
            return true;
        }
        search->was_cramped = true;
    }
    return false;
}

static Vec3 round_about(Vec3 centre, double radius, double turns) {
    return vec_step(centre, (Vec3){cos(2 * M_PI * turns), sin(2 * M_PI * turns), 0}, radius);
}

static bool improve(Search *search, double margin_mm3, Way *best) {
    const Obstacle *obstacle = search->leaning->ground->obstacle;
    const GroundBeam *own = &search->leaning->ground->beams[search->beam];
    bool is_free = own->role == BEAM_REJECTED ||
                   (own->role == BEAM_ANCHOR && search->radius_mm < SLIGHT_RADII * own->least_mm &&
                    best->forecast.load > FREEING_LOAD);
    double step = obstacle->run_per_rise *
                  (is_free ? 1 : search->leaning->terms.step * pace_share(&own->leaning)) / TILTS;
    Vec3 centre = is_free ? (Vec3){0, 0, 0} : best->lean;
    Way ways[WAYS];
    for (int i = 0; i < WAYS; i++) {
        int tilt = (i + TURNS - 1) / TURNS;
        ways[i] = try_lean(search, round_about(centre, step * tilt, (i + 0.5 * tilt) / TURNS));
    }
    bool has_moved = take_cheapest(search, ways, WAYS, margin_mm3, best);
    for (int round = 0; round < REFINEMENTS && is_free && isfinite(best->cost_mm3); round++) {
        step /= 2;
        for (int i = 0; i < REFINING_TURNS; i++)
            ways[i] = try_lean(search, round_about(best->lean, step, (i + 0.5 * round) / REFINING_TURNS));
        has_moved |= take_cheapest(search, ways, REFINING_TURNS, margin_mm3, best);
    }
    return has_moved;
}

static Way present_way(Search *search) {
    const Ground *ground = search->leaning->ground;
    Way way = {.foot = *ground_bottom(ground, search->beam), .cost_mm3 = INFINITY};
    if (way.foot.at.z < search->top->at.z) {
        way.lean = lean_of(ground, search->beam);
        judge(search, &way);
    }
    return way;
}

static void lean_used_beam(Search *search, Outlook *outlook) {
    Way now = present_way(search);
    if (!isfinite(now.cost_mm3))
        return;
    search->load_offset = outlook->load - now.forecast.load;
    Way best = now = present_way(search);
    double margin_mm3 = LEAST_GAIN * volume_mm3(search, &now);
    bool has_moved = improve(search, margin_mm3, &best);
    if (!has_moved && search->was_cramped && now.forecast.load > 1 &&
        search->leaning->ground->beams[search->beam].role == BEAM_ANCHOR) {
        search->radius_mm *= SLIMMING;
        has_moved = improve(search, margin_mm3, &best);
    }
    if (!has_moved)
        return;
    if (best.radius_mm < now.radius_mm)
        *ground_radius_mm(search->leaning->ground, search->beam) = best.radius_mm;
    ground_move_foot(search->leaning->ground, search->beam, best.foot, needed_mm(search, &best));
    pace_follow(&search->leaning->ground->beams[search->beam].leaning, vec_sub(best.lean, now.lean));
    outlook->load = best.forecast.load;
    outlook->gain_mm3 += best.forecast.gain - now.forecast.gain;
}

/* A leg that has found no way down yet is judged by the upright one, as if nothing were in its way. */
static bool is_promising(Search *search, const Way *present) {
    Way way = isfinite(present->cost_mm3) ? *present : try_lean(search, (Vec3){0, 0, 0});
    return !isfinite(way.cost_mm3) || way.forecast.gain > volume_mm3(search, &way);
}

/* `is_wanted` says that its tree is overloaded. */
static void lean_rejected_leg(Search *search, bool is_wanted, Outlook *outlook) {
    Way best = present_way(search);
    if (!is_wanted && !is_promising(search, &best))
        return;
    Ground *ground = search->leaning->ground;
    if (isfinite(best.cost_mm3) && best.radius_mm > ground->beams[search->beam].room_mm)
        best.cost_mm3 = INFINITY;
    if (improve(search, 0, &best))
        ground_move_foot(ground, search->beam, best.foot, best.radius_mm);
    if (!isfinite(best.cost_mm3))
        return;
    ground->beams[search->beam].least_mm = best.radius_mm;
    *outlook = (Outlook){.is_offered = true, .load = best.forecast.load, .gain_mm3 = best.forecast.gain};
}

static bool stands_on_overload(const Leaning *leaning, int32_t beam) {
    const Ground *ground = leaning->ground;
    for (; beam != NO_BEAM; beam = ground->paths.paths[ground->all->beams.items[beam].bottom].beam)
        if (ground->beams[beam].overloads > 0)
            return true;
    return false;
}

static void lean_beam(Search *search) {
    const Leaning *leaning = search->leaning;
    const Ground *ground = leaning->ground;
    const GroundBeam *own = &ground->beams[search->beam];
    Outlook *outlook = &leaning->outlooks[search->beam];
    bool is_overloaded = outlook->load > LOAD_MARGIN;
    if (own->role == BEAM_REJECTED) {
        search->radius_mm = ground->obstacle->rules.beam_radius_mm;
        if (track_follow_part(&search->upper, search->top->at))
            lean_rejected_leg(search, stands_on_overload(leaning, own->partner), outlook);
    } else if (search->top->kind == NODE_TIP) {
        if ((is_overloaded || !leaning->terms.keeps_footprints) &&
            track_follow_part(&search->upper, search->top->at))
            lean_used_beam(search, outlook);
    } else if (is_overloaded) {
        track_follow_joint(&search->upper, (size_t)leaning->in_design[search->beam]);
        lean_used_beam(search, outlook);
    }
}

static void lean_beams(size_t from, size_t to, void *data) {
    const Leaning *leaning = data;
    const Ground *ground = leaning->ground;
    g_auto(Track) upper = track_make(leaning->response, leaning->terms.worth);
    g_auto(Track) lower = track_make(leaning->response, leaning->terms.worth);
    for (size_t i = from; i < to && !control_cancelled(leaning->control); i++)
        if (ground_bottom(ground, i)->kind != NODE_JOINT && !ground->all->beams.items[i].is_brace &&
            (leaning->outlooks[i].is_used || ground->beams[i].role == BEAM_REJECTED))
            lean_beam(&(Search){leaning, i, ground_top(ground, i), upper, lower,
                                .radius_mm = *ground_radius_mm(ground, i)});
}

void leaning_choose(Ground *ground, const Supports *design, const Response *response, LeaningTerms terms,
                    Outlook *outlooks, const Control *control) {
    g_autofree int32_t *in_design = g_new0(int32_t, ground->all->beams.count + 1);
    for (size_t i = 0; i < design->beams.count; i++)
        in_design[design->beams.items[i].twist] = (int32_t)i;
    parallel_ranges(control, ground->all->beams.count, 32, lean_beams,
                    &(Leaning){ground, response, terms, outlooks, in_design, control});
}
