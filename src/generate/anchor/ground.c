#include "generate/anchor/ground.h"

#include "analysis/access/access.h"
#include "base/grid.h"
#include "base/parallel.h"
#include "generate/reinforce/sizing.h"

/* A trunk may be this many times as thick as the largest tip. */
#define THICKEST_IN_TIPS 2.0

/* The part must lie over this share of a tip's radius all round. At a straight rim, it then lies over more of
 * the tip than the neck's section. */
#define SEATED_SHARE 0.6

/* The room is found to within this factor on the radius. */
#define ROOM_PRECISION 1.05

static double plain_mm(const Ground *ground) {
    return ground->obstacle->rules.beam_radius_mm;
}

static double widest_mm(const Ground *ground, const Node *top) {
    return ground->obstacle->rules.anchor_radius_mm * (top->kind == NODE_TIP ? 1 : THICKEST_IN_TIPS);
}

static bool has_room(const Ground *ground, const Node *top, const Node *bottom, double radius_mm) {
    const Obstacle *obstacle = ground->obstacle;
    if (radius_mm <= plain_mm(ground) + ROUNDING_MM)
        return obstacle_admits_beam(obstacle, top->at, top->kind, bottom->at, bottom->kind);
    if (top->kind != NODE_TIP)
        return obstacle_has_room(obstacle, top, bottom, radius_mm);
    /* A short beam has no room to narrow to a neck, least of all between two slopes of the part. */
    return vec_distance(top->at, bottom->at) > (bottom->kind == NODE_PART_FOOT ? 4 : 2) * radius_mm &&
           obstacle_has_room(obstacle, top, bottom, radius_mm) &&
           obstacle_is_seated(obstacle, bottom->at, top->at, SEATED_SHARE * radius_mm);
}

/* A thick beam arrives over a longer stretch than a thin one, so it may have room where a thin one has none.
 */
bool ground_admits_leg(const Ground *ground, const Node *top, const Node *foot, double radius_mm) {
    return radius_mm <= greater(widest_mm(ground, top), plain_mm(ground)) &&
           has_room(ground, top, foot, plain_mm(ground)) &&
           (radius_mm <= plain_mm(ground) || has_room(ground, top, foot, radius_mm));
}

bool ground_is_removable(const Ground *ground, size_t beam, const Node *foot, double radius_mm) {
    return !ground->beams[beam].is_in_reach ||
           obstacle_foot_is_reached(ground->obstacle, ground_top(ground, beam)->at, foot, radius_mm);
}

double ground_least_leg_mm(const Ground *ground, double length_mm) {
    const Settings *settings = ground->settings;
    if (!settings->sturdiness)
        return plain_mm(ground);
    Measures limit = strength_limits(settings);
    double section_mm2 =
        1000 * length_mm / (settings_material(settings).conductivity_w_m_k * limit.of[MEASURE_HEAT]);
    double for_bending =
        cbrt(strength_bending_mpa(settings->tip_load_n * length_mm, 1) / limit.of[MEASURE_BENDING]);
    double for_slenderness = length_mm / limit.of[MEASURE_SLENDERNESS] / 2;
    return greater(plain_mm(ground),
                   1.05 * greater(greater(for_slenderness, sqrt(section_mm2 / M_PI)), for_bending));
}

/* The beam is known to have room for `fits_mm`. */
static void measure_beam(Ground *ground, size_t beam, double fits_mm) {
    const Node *top = ground_top(ground, beam), *bottom = ground_bottom(ground, beam);
    double fails_mm = widest_mm(ground, top);
    for (double radius_mm = fails_mm; !ground->all->beams.items[beam].is_brace && fits_mm < fails_mm;) {
        *(has_room(ground, top, bottom, radius_mm) ? &fits_mm : &fails_mm) = radius_mm;
        if (fails_mm < ROOM_PRECISION * fits_mm)
            break;
        radius_mm = sqrt(fits_mm * fails_mm);
    }
    GroundBeam *own = &ground->beams[beam];
    own->length_mm = vec_distance(top->at, bottom->at);
    own->room_mm = own->most_mm = fits_mm;
    if (own->role != BEAM_OF_TREE)
        own->least_mm = ground_least_leg_mm(ground, own->length_mm);
}

void ground_move_foot(Ground *ground, size_t beam, Node foot, double radius_mm) {
    ground->all->nodes.items[ground->all->beams.items[beam].bottom] = foot;
    measure_beam(ground, beam, radius_mm);
}

typedef struct {
    Ground *ground;
    size_t tree_beams;
    const Control *control;
} Survey;

static void stand_upright(Ground *ground, size_t leg) {
    const Node *tip = ground_top(ground, leg);
    Foot foot;
    if (obstacle_find_foot(ground->obstacle, tip->at, VEC_DOWN, INFINITY, &foot)) {
        Node bottom = foot_node(&foot);
        double least_mm = ground_least_leg_mm(ground, vec_distance(tip->at, foot.at));
        if (ground_admits_leg(ground, tip, &bottom, least_mm) &&
            ground_is_removable(ground, leg, &bottom, least_mm))
            ground_move_foot(ground, leg, bottom, least_mm);
    }
    if (ground->beams[leg].length_mm == 0)
        ground->beams[leg].role = BEAM_REJECTED;
}

static void survey_beams(size_t from, size_t to, void *data) {
    const Survey *survey = data;
    for (size_t i = from; i < to && !control_cancelled(survey->control); i++)
        if (i < survey->tree_beams)
            measure_beam(survey->ground, i, *ground_radius_mm(survey->ground, i));
        else
            stand_upright(survey->ground, i);
}

static void add_leg(Ground *ground, int32_t branch, BeamRole role) {
    Node tip = *ground_top(ground, (size_t)branch);
    int32_t top = supports_add_node(ground->all, tip);
    int32_t bottom = supports_add_node(ground->all, (Node){.at = tip.at, .kind = NODE_PLATE_FOOT});
    int32_t leg = supports_add_beam(ground->all, top, bottom, plain_mm(ground));
    ground->beams[leg] = (GroundBeam){role, .partner = branch};
    ground->beams[branch].partner = leg;
}

/* A long leg whose tip has no room to be thick gets a thin tip on a trunk, which has. */
static void cut_cramped_legs(Ground *ground) {
    double tip_mm = 2 * ground->obstacle->rules.arrival_mm;
    for (size_t i = 0, count = ground->all->beams.count; i < count; i++) {
        Node top = *ground_top(ground, i), bottom = *ground_bottom(ground, i);
        double length_mm = vec_distance(top.at, bottom.at);
        if (top.kind != NODE_TIP || bottom.kind == NODE_JOINT || length_mm < 2 * tip_mm)
            continue;
        double least_mm = ground_least_leg_mm(ground, length_mm);
        if (*ground_radius_mm(ground, i) < least_mm && !ground_admits_leg(ground, &top, &bottom, least_mm))
            supports_cut_beam(ground->all, (int32_t)i, vec_mix(top.at, bottom.at, tip_mm / length_mm));
    }
}

Ground ground_make(const Supports *trees, BeamRole legs, const Obstacle *obstacle, const Settings *resolved,
                   const Control *control) {
    g_assert(!trees->struts);
    Ground ground = {supports_copy(trees), g_new0(GroundBeam, 3 * trees->beams.count + 1),
                     .obstacle = obstacle, .settings = resolved};
    cut_cramped_legs(&ground);
    g_autoptr(Access) access = access_find(ground.all, obstacle->part, resolved, control);
    size_t tree_beams = ground.all->beams.count;
    for (size_t i = 0; i < tree_beams; i++) {
        ground.beams[i] = (GroundBeam){BEAM_OF_TREE, .least_mm = plain_mm(&ground), .partner = NO_BEAM};
        if (ground_top(&ground, i)->kind != NODE_TIP)
            continue;
        if (ground_bottom(&ground, i)->kind == NODE_JOINT)
            add_leg(&ground, (int32_t)i, legs);
        else
            ground.beams[i] = (GroundBeam){BEAM_ANCHOR, .partner = NO_BEAM, .stays = true};
    }
    for (uint32_t i = 0; i < ground.all->beams.count; i++) {
        size_t branch = i < tree_beams ? i : (size_t)ground.beams[i].partner;
        ground.all->beams.items[i].twist = i;
        ground.beams[i].is_in_reach = access->node_is_reached[ground.all->beams.items[branch].top];
    }
    parallel_ranges(control, ground.all->beams.count, 64, survey_beams,
                    &(Survey){&ground, tree_beams, control});
    ground.paths = structure_make(ground.all, resolved);
    return ground;
}

void ground_clear(Ground *ground) {
    structure_clear(&ground->paths);
    supports_unref(ground->all);
    g_free(ground->beams);
    *ground = (Ground){0};
}

static bool is_left_out(const Ground *ground, size_t beam) {
    const GroundBeam *own = &ground->beams[beam];
    return own->role == BEAM_REJECTED || (own->role == BEAM_OF_TREE && own->partner != NO_BEAM &&
                                          ground->beams[own->partner].role == BEAM_ANCHOR);
}

Supports *ground_design(const Ground *ground) {
    g_autofree bool *is_dropped = g_new0(bool, ground->all->beams.count + 1);
    for (size_t i = 0; i < ground->all->beams.count; i++)
        is_dropped[i] = is_left_out(ground, i);
    return supports_pruned(ground->all, is_dropped);
}

/* Settling. */

static int32_t beam_below(const Ground *ground, const LoadPath *path) {
    return path->beam == NO_BEAM ? NO_BEAM : ground->paths.paths[path->below].beam;
}

static void find_ceilings(Ground *ground) {
    for (size_t k = 0; k < ground->all->nodes.count; k++) {
        const LoadPath *path = &ground->paths.paths[ground->paths.upward[k]];
        int32_t below = beam_below(ground, path);
        if (below != NO_BEAM)
            ground->beams[path->beam].most_mm =
                lesser(ground->beams[path->beam].room_mm, ground->beams[below].most_mm);
    }
}

/* A trunk that has lost tips to anchors may be thinner, and one that has lost a brace must be thicker. */
static void size_trees_for_recoater(Ground *ground) {
    g_autoptr(Supports) design = ground_design(ground);
    g_autofree uint8_t *room = g_new0(uint8_t, design->nodes.count + 1);
    for (Beam *beam = design->beams.items; beam < design->beams.items + design->beams.count; beam++) {
        if (!beam->is_brace)
            room[beam->top] = sizing_room_within(plain_mm(ground), ground->beams[beam->twist].most_mm);
        beam->radius_mm = plain_mm(ground);
    }
    g_auto(Structure) structure = structure_make(design, ground->settings);
    sizing_trim(design, &structure, room);
    for (const Beam *beam = design->beams.items; beam < design->beams.items + design->beams.count; beam++)
        if (ground->beams[beam->twist].role == BEAM_OF_TREE)
            ground->beams[beam->twist].least_mm = beam->radius_mm;
}

static bool is_thick_tip(const Ground *ground, size_t beam) {
    return ground_top(ground, beam)->kind == NODE_TIP && !is_left_out(ground, beam) &&
           *ground_radius_mm(ground, beam) > ground->beams[beam].least_mm;
}

/* How far apart two beams pass at their tips. Side by side, leaning beams are nearer than their tips are. */
static double necks_apart_mm(const Ground *ground, size_t one, size_t other) {
    Vec3 along = vec_add(vec_unit(vec_sub(ground_top(ground, one)->at, ground_bottom(ground, one)->at)),
                         vec_unit(vec_sub(ground_top(ground, other)->at, ground_bottom(ground, other)->at)));
    Vec3 between = vec_sub(ground_top(ground, one)->at, ground_top(ground, other)->at);
    double most_mm = 2 * ground->obstacle->rules.anchor_radius_mm;
    return vec_length(between) > 2 * most_mm ? INFINITY : vec_length(vec_cross(between, vec_unit(along)));
}

/* The model would count the section that two necks share twice. */
static void part_necks(Ground *ground) {
    double tip_mm = greater(ground->obstacle->rules.anchor_radius_mm, plain_mm(ground));
    Grid tips = grid_make(2 * tip_mm, ground->all->beams.count);
    for (uint32_t i = 0; i < ground->all->beams.count; i++) {
        if (!is_thick_tip(ground, i))
            continue;
        double *radius_mm = ground_radius_mm(ground, i);
        for (GridScan scan = grid_scan(&tips, ground_top(ground, i)->at, 3 * tip_mm); grid_next(&scan);) {
            double *other_mm = ground_radius_mm(ground, scan.point);
            double share =
                necks_apart_mm(ground, i, scan.point) / (ANCHOR_NECK_SHARE * (*radius_mm + *other_mm));
            if (share >= 1 || ground->beams[i].partner == (int32_t)scan.point)
                continue;
            *radius_mm = greater(share * *radius_mm, ground->beams[i].least_mm);
            *other_mm = greater(share * *other_mm, ground->beams[scan.point].least_mm);
        }
        grid_add(&tips, i, ground_top(ground, i)->at);
    }
    grid_clear(&tips);
}

void ground_settle(Ground *ground) {
    find_ceilings(ground);
    if (ground->settings->sturdiness)
        size_trees_for_recoater(ground);
    for (size_t i = 0; i < ground->all->beams.count; i++) {
        const GroundBeam *own = &ground->beams[i];
        double least_mm = own->role == BEAM_CANDIDATE ? 0 : greater(own->least_mm, own->asked_mm);
        *ground_radius_mm(ground, i) = lesser(greater(*ground_radius_mm(ground, i), least_mm), own->most_mm);
    }
    part_necks(ground);
    for (size_t k = ground->all->nodes.count; k-- > 0;) {
        const LoadPath *path = &ground->paths.paths[ground->paths.upward[k]];
        int32_t below = beam_below(ground, path);
        if (below != NO_BEAM && !is_left_out(ground, (size_t)path->beam))
            *ground_radius_mm(ground, (size_t)below) = greater(*ground_radius_mm(ground, (size_t)below),
                                                               *ground_radius_mm(ground, (size_t)path->beam));
    }
}
