#include "generate/reinforce/sizing.h"

#include "base/list.h"
#include "base/parallel.h"

#define GRADE_STEP 1.08

/* A tree that cannot meet a limit may stay this much worse than it could be, for far less material. */
#define HOPELESS_SLACK 1.2

enum {
    SEAT_POINTS = 16,
    BISECTIONS = 9
};

static double plain_radius(const Structure *structure) {
    return structure->settings->beam_diameter_mm / 2;
}

/* As Node.radius_mm has it. */
static double grade_radius_mm(double plain_radius_mm, int grade) {
    return grade > 0 ? plain_radius_mm * pow(GRADE_STEP, grade) : 0;
}

static double grades_in(double factor) {
    return log(factor) / log(GRADE_STEP);
}

/* The least that is as thick. */
static int grade_of_radius(double plain_radius_mm, double radius_mm) {
    return (int)ceil(grades_in(greater(radius_mm / plain_radius_mm, 1)) - 1e-9);
}

/* Whether the part lies under the whole rim of a foot, which would else start in mid-air. */
static bool is_seated(const Obstacle *obstacle, Vec3 top, Vec3 foot) {
    double radius = obstacle->rules.corner_radius_mm, warp = SOLE_WARP * radius;
    Vec3 down = vec_unit(vec_sub(foot, top));
    Vec3 across = vec_unit(vec_cross(down, (Vec3){1, 0, 0})), third = vec_cross(down, across);
    Hit ground, hit;
    if (!solid_cast(obstacle->solid, vec_step(foot, down, -warp), down, 2 * warp, &ground))
        return false;
    double approach = greater(fabs(vec_dot(down, ground.normal)), 0.3);
    for (int k = 0; k < SEAT_POINTS; k++) {
        double turn = 2 * M_PI * k / SEAT_POINTS;
        Vec3 spoke = vec_step(vec_scale(across, radius * cos(turn)), third, radius * sin(turn));
        double past = vec_dot(spoke, ground.normal) / approach;
        if (-past + warp > vec_distance(top, foot) ||
            !solid_cast(obstacle->solid, vec_step(vec_add(foot, spoke), down, past - warp), down, 2 * warp,
                        &hit) ||
            vec_dot(hit.normal, ground.normal) <= 0)
            return false;
    }
    return true;
}

/* Whether a beam from a joint keeps the promise at that grade. */
static bool sizing_has_room(const Obstacle *plain, const TreeNode *top, const TreeNode *bottom, int grade) {
    Obstacle thick = *plain;
    thick.rules = rules_thickened(&plain->rules, grade_radius_mm(plain->rules.beam_radius_mm, grade));
    return obstacle_admits_joint(&thick, top->at) &&
           obstacle_admits_beam(&thick, top->at, top->kind, bottom->at, bottom->kind) &&
           (bottom->kind != NODE_PART_FOOT || grade == 0 ||
            (!solid_near_segment(thick.solid, (Segment){top->at, top->at}, thick.rules.clear_mm) &&
             is_seated(&thick, top->at, bottom->at)));
}

/* The highest grade at which it does. */
static int sizing_beam_room(const Obstacle *plain, const TreeNode *top, const TreeNode *bottom) {
    int fits = 0, fails = GRADE_MOST + 1;
    while (fails - fits > 1) {
        int middle = (fits + fails) / 2;
        *(sizing_has_room(plain, top, bottom, middle) ? &fits : &fails) = middle;
    }
    return fits;
}

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    const double *excess;
    guint8 *room;
} Surveyor;

static void survey_beams(size_t from, size_t to, void *data) {
    const Surveyor *surveyor = data;
    const TreeNode *nodes = surveyor->structure->forest->nodes;
    for (size_t i = from; i < to && !control_cancelled(surveyor->control); i++)
        if (nodes[i].kind == NODE_JOINT && surveyor->excess[surveyor->structure->members[i].tree] > 1)
            surveyor->room[i] =
                (guint8)sizing_beam_room(surveyor->obstacle, &nodes[i], &nodes[nodes[i].below]);
}

GByteArray *sizing_survey(const Structure *structure, const Obstacle *obstacle, const Control *control) {
    size_t count = structure->forest->count;
    g_autofree Measures *estimates = g_new(Measures, count + 1);
    g_autofree double *excess = g_new(double, count + 1);
    structure_rate(structure, strength_limits(structure->settings), estimates, excess);
    guint8 *room = g_new0(guint8, count + 1);
    parallel_ranges(control, count, 64, survey_beams,
                    &(Surveyor){structure, obstacle, control, excess, room});
    return g_byte_array_new_take(room, count);
}

/* The grade that each node's beam may have, given those below it. */
static int *find_ceilings(const Structure *structure, const GByteArray *room, int most) {
    int *ceiling = g_new0(int, structure->forest->count + 1);
    for (size_t k = 0; k < structure->forest->count; k++) {
        int32_t index = structure->upward[k];
        const TreeNode *node = &structure->forest->nodes[index];
        if (node->below == NO_NODE)
            ceiling[index] = most;
        else if (node->kind == NODE_JOINT)
            ceiling[index] = MIN(ceiling[node->below], room ? room->data[index] : most);
    }
    return ceiling;
}

void sizing_fill(Forest *forest, const Structure *structure, const GByteArray *room, int most) {
    g_autofree int *ceiling = find_ceilings(structure, room, most);
    for (size_t i = 0; i < forest->count; i++)
        if (forest->nodes[i].kind == NODE_JOINT)
            forest->nodes[i].radius_mm = grade_radius_mm(plain_radius(structure), ceiling[i]);
}

typedef struct {
    Forest *forest;
    const Structure *structure;
    const int *ceiling;
    Measures *estimates;
    double *for_bending; /* each beam's grade, */
    double *for_load;    /* and before its tree's boost; minus infinity where no way through it needs one */
} Sizer;

/* The least volume for a given sum of length over diameter has the cube of each radius in proportion to
 * the ways that run through it. That is Murray's law, and one factor for each tree is left to find. */
static void weigh_beams(const Sizer *sizer) {
    const Structure *structure = sizer->structure;
    Measures limit = strength_limits(structure->settings);
    sizing_fill(sizer->forest, structure, NULL, 0);
    structure_estimate(structure, sizer->estimates);
    for (size_t k = sizer->forest->count; k-- > 0;) {
        int32_t index = structure->upward[k], below = sizer->forest->nodes[index].below;
        const double *of = sizer->estimates[index].of;
        bool is_weak = of[MEASURE_SLENDERNESS] > limit.of[MEASURE_SLENDERNESS] ||
                       of[MEASURE_HEAT] > limit.of[MEASURE_HEAT];
        sizer->for_bending[index] =
            grades_in(greater(of[MEASURE_BENDING] / limit.of[MEASURE_BENDING], 1)) / 3;
        sizer->for_load[index] = is_weak ? grades_in(MAX(structure->members[index].tips, 1)) / 3 : -INFINITY;
        if (below != NO_NODE)
            sizer->estimates[below].of[MEASURE_HEAT] =
                greater(sizer->estimates[below].of[MEASURE_HEAT], of[MEASURE_HEAT]);
    }
}

/* Sets the radii for each tree's boost, in grades, and rates the trees. */
static void try_boosts(const Sizer *sizer, const double *boost, double *excess) {
    const Structure *structure = sizer->structure;
    g_autofree int *carried = g_new0(int, sizer->forest->count + 1);
    for (size_t k = sizer->forest->count; k-- > 0;) {
        int32_t index = structure->upward[k];
        TreeNode *node = &sizer->forest->nodes[index];
        if (node->kind != NODE_JOINT)
            continue;
        double wanted = greater(sizer->for_bending[index],
                                sizer->for_load[index] + boost[structure->members[index].tree]);
        int grade = MIN(MAX((int)ceil(wanted), carried[index]), sizer->ceiling[index]);
        node->radius_mm = grade_radius_mm(plain_radius(structure), grade);
        carried[node->below] = MAX(carried[node->below], grade);
    }
    Measures limit = strength_limits(structure->settings);
    limit.of[MEASURE_BENDING] = INFINITY; /* no boost is for that */
    structure_rate(structure, limit, sizer->estimates, excess);
}

void sizing_trim(Forest *forest, const Structure *structure, const GByteArray *room) {
    size_t count = forest->count;
    g_autofree Measures *estimates = g_new0(Measures, count + 1);
    g_autofree double *for_bending = g_new0(double, count + 1), *for_load = g_new0(double, count + 1);
    g_autofree double *boost = g_new0(double, count + 1), *allowed = g_new0(double, count + 1),
                      *excess = g_new0(double, count + 1);
    g_autofree int *ceiling = find_ceilings(structure, room, GRADE_MOST);
    Sizer sizer = {forest, structure, ceiling, estimates, for_bending, for_load};
    weigh_beams(&sizer);

    for (size_t i = 0; i < count; i++)
        boost[i] = GRADE_MOST;
    try_boosts(&sizer, boost, allowed);
    for (size_t i = 0; i < count; i++)
        allowed[i] = allowed[i] > 1 ? HOPELESS_SLACK * allowed[i] : 1;

    for (int round = 0; round < BISECTIONS; round++) {
        double step = ldexp(GRADE_MOST, -round);
        for (size_t i = 0; i < count; i++)
            boost[i] -= step;
        try_boosts(&sizer, boost, excess);
        for (size_t i = 0; i < count; i++)
            boost[i] += excess[i] > allowed[i] ? step : 0;
    }
    try_boosts(&sizer, boost, excess);
}

enum {
    TURNS = 12,
    TILTS = 3
};

typedef struct {
    int32_t joint; /* at first the top of the cramped beam; NO_NODE if no new foot is found */
    TreeNode foot;
} Split;

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    const int32_t *heaviest; /* of the nodes that stand on each */
    LIST(Split) splits;
} Splitter;

/* What a new beam from the joint needs, with half of the slenderness left for those above it. */
static int grade_for_way(const Splitter *splitter, int32_t joint, Vec3 foot) {
    const Settings *settings = splitter->structure->settings;
    const TreeNode *top = &splitter->structure->forest->nodes[joint];
    const Member *member = &splitter->structure->members[joint];
    Measures limit = strength_limits(settings);
    double moment =
        settings->tip_load_n * vec_length(vec_step(member->arms, vec_sub(top->at, foot), member->tips));
    double radius = greater(cbrt(strength_bending_mpa(moment, 1) / limit.of[MEASURE_BENDING]),
                            vec_distance(top->at, foot) / limit.of[MEASURE_SLENDERNESS]);
    return grade_of_radius(settings->beam_diameter_mm / 2, greater(radius, top->radius_mm));
}

/* The straight way down with the least volume. */
static bool find_foot(const Splitter *splitter, int32_t joint, TreeNode *best) {
    const Obstacle *obstacle = splitter->obstacle;
    const TreeNode *top = &splitter->structure->forest->nodes[joint];
    double least_volume = INFINITY, plain = obstacle->rules.beam_radius_mm;
    for (int way = 0; way <= TURNS * TILTS; way++) {
        int tilt = (way + TURNS - 1) / TURNS;
        double out = obstacle->run_per_rise * tilt / TILTS, angle = 2 * M_PI * (way + 0.3 * tilt) / TURNS;
        Foot foot;
        if (!obstacle_find_foot(obstacle, top->at, vec_unit((Vec3){out * cos(angle), out * sin(angle), -1}),
                                INFINITY, &foot))
            continue;
        TreeNode bottom = {.at = foot.at, .below = NO_NODE, .kind = foot.kind, .sealed = top->sealed};
        int grade = grade_for_way(splitter, joint, foot.at);
        double volume = foot.cost_mm * squared(greater(grade_radius_mm(plain, grade), plain));
        if (volume < least_volume && grade <= GRADE_MOST && sizing_has_room(obstacle, top, &bottom, grade)) {
            least_volume = volume;
            *best = bottom;
        }
    }
    return least_volume < INFINITY;
}

/* The higher the joint, the less it carries, and the thinner a way will do. A tip is left as it leans. */
static void plan_split(size_t index, void *data) {
    const Splitter *splitter = data;
    Split *split = &splitter->splits.items[index];
    const TreeNode *nodes = splitter->structure->forest->nodes;
    while (nodes[split->joint].kind == NODE_JOINT && !control_cancelled(splitter->control)) {
        if (find_foot(splitter, split->joint, &split->foot))
            return;
        split->joint = splitter->heaviest[split->joint];
    }
    split->joint = NO_NODE;
}

/* In each tree that is over a limit, the beam that falls the most grades short of what it should be. */
static void find_cramped_beams(Splitter *splitter, const GByteArray *room, const double *excess) {
    const Structure *structure = splitter->structure;
    size_t count = structure->forest->count;
    g_autofree int *shortfall = g_new0(int, count + 1);
    g_autofree int32_t *cramped = g_new0(int32_t, count + 1);
    for (size_t k = count; k-- > 0;) {
        int32_t index = structure->upward[k], tree = structure->members[index].tree;
        const TreeNode *node = &structure->forest->nodes[index];
        if (index == tree && excess[tree] > 1 && shortfall[tree] > 0)
            LIST_ADD(&splitter->splits, (Split){.joint = cramped[tree]});
        if (node->kind != NODE_JOINT)
            continue;
        int lacks =
            grade_of_radius(splitter->obstacle->rules.beam_radius_mm, node->radius_mm) - room->data[index];
        if (lacks > shortfall[tree]) {
            shortfall[tree] = lacks;
            cramped[tree] = index;
        }
    }
}

static int32_t *find_heaviest(const Structure *structure) {
    const Forest *forest = structure->forest;
    int32_t *heaviest = g_new0(int32_t, forest->count + 1);
    g_autofree uint32_t *most_tips = g_new0(uint32_t, forest->count + 1);
    for (int32_t i = 0; i < (int32_t)forest->count; i++) {
        int32_t below = forest->nodes[i].below;
        if (below != NO_NODE && structure->members[i].tips > most_tips[below]) {
            most_tips[below] = structure->members[i].tips;
            heaviest[below] = i;
        }
    }
    return heaviest;
}

static void carry_out(Forest *forest, const Member *members, const Split *split) {
    int32_t index = forest->nodes[split->joint].below;
    while (index != NO_NODE && members[index].tips == members[split->joint].tips) {
        TreeNode *bare = &forest->nodes[index];
        index = bare->below;
        *bare = (TreeNode){.below = NO_NODE, .kind = NODE_PLATE_FOOT};
    }
    int32_t foot = forest_add(forest, split->foot);
    forest->nodes[split->joint].below = foot;
}

bool splitting_apply(Forest *forest, GByteArray *room, const Obstacle *obstacle, const Settings *resolved,
                     const Control *control) {
    size_t count = forest->count;
    g_auto(Structure) structure = structure_make(forest, resolved);
    g_autofree Measures *estimates = g_new(Measures, count + 1);
    g_autofree double *excess = g_new0(double, count + 1);
    sizing_fill(forest, &structure, room, GRADE_MOST);
    Measures limit = strength_limits(resolved);
    if (resolved->method == METHOD_CONE) /* it stays straight if braces can help instead */
        limit.of[MEASURE_SLENDERNESS] = limit.of[MEASURE_BENDING] = INFINITY;
    if (structure_rate(&structure, limit, estimates, excess) <= 1)
        return false;

    sizing_trim(forest, &structure, NULL);
    g_autofree int32_t *heaviest = find_heaviest(&structure);
    Splitter splitter = {
        .structure = &structure, .obstacle = obstacle, .control = control, .heaviest = heaviest};
    find_cramped_beams(&splitter, room, excess);
    parallel_for(control, splitter.splits.count, plan_split, &splitter);
    for (size_t i = 0; i < splitter.splits.count; i++) {
        const Split *split = &splitter.splits.items[i];
        if (split->joint == NO_NODE)
            continue;
        carry_out(forest, structure.members, split);
        room->data[split->joint] =
            (guint8)sizing_beam_room(obstacle, &forest->nodes[split->joint], &split->foot);
    }
    g_free(splitter.splits.items);
    return forest->count > count;
}
