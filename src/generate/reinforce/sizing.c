/* Sizes each beam for its bending moment, and then thickens each tree as a whole until it is neither too
 * slender nor too hot. The radii within a tree follow Murray's law, which needs the least volume. */
#include "generate/reinforce/sizing.h"

#include "base/parallel.h"

#define GRADE_STEP 1.08

/* A tree that cannot meet a limit may stay this much worse than its best, which saves much material. */
#define HOPELESS_SLACK 1.2

enum {
    BISECTIONS = 9,
    STEPS_OUT = 7,
    SPLIT_TURNS = 12, /* a new foot is sought in this many directions in plan, */
    SPLIT_TILTS = 3,  /* at this many angles, and straight down */
};

static double grade_radius_mm(double plain_radius_mm, int grade) {
    return plain_radius_mm * pow(GRADE_STEP, MAX(grade, 0));
}

static double grades_in(double factor) {
    return log(factor) / log(GRADE_STEP);
}

/* The lowest grade that is at least as thick. */
static int grade_of_radius(double plain_radius_mm, double radius_mm) {
    return (int)ceil(grades_in(greater(radius_mm / plain_radius_mm, 1)) - EPSILON);
}

uint8_t sizing_room_within(double plain_radius_mm, double radius_mm) {
    return (uint8_t)clamped(floor(grades_in(radius_mm / plain_radius_mm) + EPSILON), 0, GRADE_MOST);
}

static bool is_joint(const Structure *structure, int32_t node) {
    return structure->supports->nodes.items[node].kind == NODE_JOINT;
}

static double radius_below_mm(const Structure *structure, int32_t joint) {
    return structure->supports->beams.items[structure->paths[joint].beam].radius_mm;
}

static void set_grade(Supports *supports, const Structure *structure, int32_t joint, int grade) {
    supports->beams.items[structure->paths[joint].beam].radius_mm =
        grade_radius_mm(structure->settings->beam_diameter_mm / 2, grade);
}

static bool has_room(const Obstacle *plain, const Node *top, const Node *bottom, int grade) {
    return obstacle_has_room(plain, top, bottom, grade_radius_mm(plain->rules.beam_radius_mm, grade));
}

static uint8_t highest_grade(const Obstacle *plain, const Node *top, const Node *bottom) {
    int fits = 0, fails = GRADE_MOST + 1;
    while (fails - fits > 1) {
        int middle = (fits + fails) / 2;
        *(has_room(plain, top, bottom, middle) ? &fits : &fails) = middle;
    }
    return (uint8_t)fits;
}

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    const double *ratings;
    uint8_t *room;
} RoomSearch;

static void find_room_of_joints(size_t from, size_t to, void *data) {
    const RoomSearch *search = data;
    const Node *nodes = search->structure->supports->nodes.items;
    const LoadPath *paths = search->structure->paths;
    for (size_t i = from; i < to && !control_cancelled(search->control); i++)
        if (nodes[i].kind == NODE_JOINT && search->ratings[paths[i].tree] > 1)
            search->room[i] = highest_grade(search->obstacle, &nodes[i], &nodes[paths[i].below]);
}

uint8_t *sizing_find_room(const Structure *structure, const Obstacle *obstacle, const Control *control) {
    size_t count = structure->supports->nodes.count;
    g_autofree Measures *estimates = g_new(Measures, structure->supports->beams.count + 1);
    g_autofree double *ratings = g_new(double, count + 1);
    structure_rate(structure, strength_limits(structure->settings), estimates, ratings);
    uint8_t *room = g_new0(uint8_t, count + 1);
    parallel_ranges(control, count, 64, find_room_of_joints,
                    &(RoomSearch){structure, obstacle, control, ratings, room});
    return room;
}

/* The highest grade that the beam below each joint may have, given the beams below it. Without `room`, the
 * obstacle is ignored. */
static int *find_ceilings(const Structure *structure, const uint8_t *room, int most) {
    int *ceiling = g_new0(int, structure->supports->nodes.count + 1);
    for (size_t k = 0; k < structure->supports->nodes.count; k++) {
        int32_t index = structure->upward[k], below = structure->paths[index].below;
        if (below == NO_NODE)
            ceiling[index] = most;
        else if (is_joint(structure, index))
            ceiling[index] = MIN(ceiling[below], room ? room[index] : most);
    }
    return ceiling;
}

void sizing_fill(Supports *supports, const Structure *structure, const uint8_t *room, int most) {
    g_assert(structure->supports == supports && most >= 0 && most <= GRADE_MOST);
    g_autofree int *ceiling = find_ceilings(structure, room, most);
    for (int32_t i = 0; i < (int32_t)supports->nodes.count; i++)
        if (is_joint(structure, i))
            set_grade(supports, structure, i, ceiling[i]);
}

typedef struct {
    Supports *supports;
    const Structure *structure;
    const int *ceiling;
    Measures *estimates;
    /* Grades, for the beam below each node: */
    double *for_bending;
    double *for_tips; /* before its tree's boost; minus infinity if no path through the beam is too weak */
} Sizing;

/* For a given sum of length over diameter, the volume is least if the cube of each radius is in proportion
 * to the number of tips that the beam carries. That leaves one factor to find for each tree, its boost. */
static void find_base_grades(const Sizing *sizing) {
    const Structure *structure = sizing->structure;
    Measures limit = strength_limits(structure->settings);
    sizing_fill(sizing->supports, structure, NULL, 0);
    structure_estimate(structure, sizing->estimates);
    for (size_t k = sizing->supports->nodes.count; k-- > 0;) {
        int32_t index = structure->upward[k];
        const LoadPath *path = &structure->paths[index];
        if (path->beam == NO_BEAM)
            continue;
        const double *of = sizing->estimates[path->beam].of;
        bool is_weak = of[MEASURE_SLENDERNESS] > limit.of[MEASURE_SLENDERNESS] ||
                       of[MEASURE_HEAT] > limit.of[MEASURE_HEAT];
        sizing->for_bending[index] =
            grades_in(greater(of[MEASURE_BENDING] / limit.of[MEASURE_BENDING], 1)) / 3;
        sizing->for_tips[index] = is_weak ? grades_in(MAX(path->tips, 1)) / 3 : -INFINITY;
        /* A hot tip is cooled by thickening every beam on its way down. */
        int32_t beam_below = structure->paths[path->below].beam;
        if (beam_below != NO_BEAM)
            sizing->estimates[beam_below].of[MEASURE_HEAT] =
                greater(sizing->estimates[beam_below].of[MEASURE_HEAT], of[MEASURE_HEAT]);
    }
}

/* Sets the radii for each tree's boost, which is in grades, and rates the trees. */
static void try_boosts(const Sizing *sizing, const double *boost, double *ratings) {
    const Structure *structure = sizing->structure;
    g_autofree int *carried = g_new0(int, sizing->supports->nodes.count + 1);
    for (size_t k = sizing->supports->nodes.count; k-- > 0;) {
        int32_t index = structure->upward[k];
        const LoadPath *path = &structure->paths[index];
        if (!is_joint(structure, index))
            continue;
        double wanted = greater(sizing->for_bending[index], sizing->for_tips[index] + boost[path->tree]);
        int grade = MIN(MAX((int)ceil(wanted), carried[index]), sizing->ceiling[index]);
        set_grade(sizing->supports, structure, index, grade);
        carried[path->below] = MAX(carried[path->below], grade);
    }
    Measures limit = strength_limits(structure->settings);
    limit.of[MEASURE_BENDING] = INFINITY; /* each beam has been sized for bending on its own */
    structure_rate(structure, limit, sizing->estimates, ratings);
}

void sizing_trim(Supports *supports, const Structure *structure, const uint8_t *room) {
    g_assert(structure->supports == supports);
    size_t count = supports->nodes.count;
    g_autofree Measures *estimates = g_new0(Measures, supports->beams.count + 1);
    g_autofree double *for_bending = g_new0(double, count + 1), *for_tips = g_new0(double, count + 1);
    g_autofree double *boost = g_new0(double, count + 1), *allowed = g_new0(double, count + 1),
                      *ratings = g_new0(double, count + 1);
    g_autofree int *ceiling = find_ceilings(structure, room, GRADE_MOST);
    Sizing sizing = {supports, structure, ceiling, estimates, for_bending, for_tips};
    find_base_grades(&sizing);

    /* The greatest boost shows the best rating that each tree can reach. */
    for (size_t i = 0; i < count; i++)
        boost[i] = GRADE_MOST;
    try_boosts(&sizing, boost, allowed);
    for (size_t i = 0; i < count; i++)
        allowed[i] = allowed[i] > 1 ? HOPELESS_SLACK * allowed[i] : 1;

    /* Bisects the boosts of all trees at once. */
    for (int round = 0; round < BISECTIONS; round++) {
        double step = ldexp(GRADE_MOST, -round);
        for (size_t i = 0; i < count; i++)
            boost[i] -= step;
        try_boosts(&sizing, boost, ratings);
        for (size_t i = 0; i < count; i++)
            boost[i] += ratings[i] > allowed[i] ? step : 0;
    }
    try_boosts(&sizing, boost, ratings);
}

typedef struct {
    int32_t joint; /* where the new beam starts; NO_NODE if no new foot is found */
    Node foot;
    bool steps_out; /* it first leans away from the part, to `bend` */
    Node bend;
} Split;

typedef struct {
    const Structure *structure;
    const Obstacle *obstacle;
    const Control *control;
    const int32_t *heaviest; /* for each node, the one on it that carries the most tips */
    bool may_step_out;
    LIST(Split) splits;
} Splitting;

/* The grade that a new beam from the joint needs. It leaves half of the allowed slenderness to the beams
 * above it. */
static int grade_for_new_beam(const Splitting *splitting, int32_t joint, Vec3 foot) {
    const Structure *structure = splitting->structure;
    const Settings *settings = structure->settings;
    const LoadPath *path = &structure->paths[joint];
    Vec3 top = structure->supports->nodes.items[joint].at;
    Measures limit = strength_limits(settings);
    double moment = settings->tip_load_n * vec_length(vec_step(path->arms, vec_sub(top, foot), path->tips));
    double radius = greater(cbrt(strength_bending_mpa(moment, 1) / limit.of[MEASURE_BENDING]),
                            vec_distance(top, foot) / limit.of[MEASURE_SLENDERNESS]);
    return grade_of_radius(settings->beam_diameter_mm / 2,
                           greater(radius, radius_below_mm(structure, joint)));
}

/* Finds the straight way down that takes the least volume, from a joint or a bend below it. Returns that
 * volume over pi, which is infinite if there is no way. */
static double find_foot(const Splitting *splitting, int32_t joint, const Node *top, Node *best) {
    const Obstacle *obstacle = splitting->obstacle;
    double least_volume = INFINITY;
    Fan fan = {SPLIT_TURNS, SPLIT_TILTS};
    for (int way = 0; way < fan_ways(fan); way++) {
        Foot foot;
        if (!obstacle_find_foot(obstacle, top->at, obstacle_way_down(obstacle, fan, way), INFINITY, &foot))
            continue;
        Node bottom = foot_node(&foot);
        int grade = grade_for_new_beam(splitting, joint, foot.at);
        double volume = foot.cost_mm * squared(grade_radius_mm(obstacle->rules.beam_radius_mm, grade));
        if (volume < least_volume && grade <= GRADE_MOST && has_room(obstacle, top, &bottom, grade) &&
            obstacle_foot_is_reached(obstacle, top->at, &bottom, obstacle->rules.beam_radius_mm)) {
            least_volume = volume;
            *best = bottom;
        }
    }
    return least_volume;
}

/* Beside a wall, no thick beam can start at the joint itself. A short one then leads out into the open, as
 * little as will do. */
static bool find_step_out(const Splitting *splitting, Split *split) {
    const Obstacle *obstacle = splitting->obstacle;
    const Node *top = &splitting->structure->supports->nodes.items[split->joint];
    double least_volume = INFINITY;
    for (int step = 0; step < STEPS_OUT && least_volume == INFINITY; step++) {
        double out_mm = 4 * obstacle->rules.beam_radius_mm * pow(M_SQRT2, step);
        for (int turn = 0; turn < SPLIT_TURNS; turn++) {
            double angle = 2 * M_PI * turn / SPLIT_TURNS;
            Node bend = *top, foot;
            bend.at = vec_step(top->at, (Vec3){cos(angle), sin(angle), -obstacle->rules.slope}, out_mm);
            double volume = has_room(obstacle, top, &bend, 0)
                                ? find_foot(splitting, split->joint, &bend, &foot)
                                : INFINITY;
            if (volume < least_volume) {
                least_volume = volume;
                *split = (Split){split->joint, foot, true, bend};
            }
        }
    }
    return split->steps_out;
}

/* Climbs from the cramped beam until a joint has a way down: a higher joint carries less, so a thinner beam
 * will do. It stops short of a tip, whose lean decides its footprint. */
static void plan_split(size_t index, void *data) {
    const Splitting *splitting = data;
    const Structure *structure = splitting->structure;
    Split *split = &splitting->splits.items[index];
    int32_t cramped = split->joint;
    while (is_joint(structure, split->joint) && !control_cancelled(splitting->control)) {
        if (find_foot(splitting, split->joint, &structure->supports->nodes.items[split->joint],
                      &split->foot) < INFINITY)
            return;
        split->joint = splitting->heaviest[split->joint];
    }
    split->joint = cramped;
    if (control_cancelled(splitting->control) || !splitting->may_step_out || !find_step_out(splitting, split))
        split->joint = NO_NODE;
}

/* In each tree that is over a limit, finds the beam whose room falls the most grades short of its need. */
static void find_cramped_beams(Splitting *splitting, const uint8_t *room, const double *ratings) {
    const Structure *structure = splitting->structure;
    size_t count = structure->supports->nodes.count;
    g_autofree int *shortfall = g_new0(int, count + 1);
    g_autofree int32_t *cramped = g_new0(int32_t, count + 1);
    for (size_t k = count; k-- > 0;) {
        int32_t index = structure->upward[k], tree = structure->paths[index].tree;
        if (index == tree && ratings[tree] > 1 && shortfall[tree] > 0)
            LIST_ADD(&splitting->splits, (Split){.joint = cramped[tree]});
        if (!is_joint(structure, index))
            continue;
        int lacks =
            grade_of_radius(splitting->obstacle->rules.beam_radius_mm, radius_below_mm(structure, index)) -
            room[index];
        if (lacks > shortfall[tree]) {
            shortfall[tree] = lacks;
            cramped[tree] = index;
        }
    }
}

static int32_t *find_heaviest(const Structure *structure) {
    size_t count = structure->supports->nodes.count;
    int32_t *heaviest = g_new0(int32_t, count + 1);
    g_autofree uint32_t *most_tips = g_new0(uint32_t, count + 1);
    for (int32_t i = 0; i < (int32_t)count; i++) {
        const LoadPath *path = &structure->paths[i];
        if (path->below != NO_NODE && path->tips > most_tips[path->below]) {
            most_tips[path->below] = path->tips;
            heaviest[path->below] = i;
        }
    }
    return heaviest;
}

/* The beams that carried nothing but the joint are marked by a top of NO_NODE. Their nodes become feet, so
 * that nothing is braced to them. */
static void apply_split(Supports *supports, const LoadPath *paths, const Split *split) {
    for (int32_t node = paths[split->joint].below;
         node != NO_NODE && paths[node].tips == paths[split->joint].tips; node = paths[node].below) {
        supports->nodes.items[node] = (Node){.kind = NODE_PLATE_FOOT};
        if (paths[node].beam != NO_BEAM)
            supports->beams.items[paths[node].beam].top = NO_NODE;
    }
    int32_t bottom = supports_add_node(supports, split->steps_out ? split->bend : split->foot);
    supports->beams.items[paths[split->joint].beam].bottom = bottom;
    if (split->steps_out)
        supports_add_beam(supports, bottom, supports_add_node(supports, split->foot),
                          supports->beams.items[paths[split->joint].beam].radius_mm);
}

static void remove_marked_beams(Supports *supports) {
    size_t kept = 0;
    for (size_t i = 0; i < supports->beams.count; i++)
        if (supports->beams.items[i].top != NO_NODE)
            supports->beams.items[kept++] = supports->beams.items[i];
    supports->beams.count = kept;
}

bool sizing_split_trees(Supports *supports, uint8_t **room, const Obstacle *obstacle,
                        const Settings *resolved, const Control *control) {
    size_t count = supports->nodes.count;
    g_auto(Structure) structure = structure_make(supports, resolved);
    g_assert(structure.braces.count == 0 && *room);
    g_autofree Measures *estimates = g_new(Measures, supports->beams.count + 1);
    g_autofree double *ratings = g_new0(double, count + 1);
    sizing_fill(supports, &structure, *room, GRADE_MOST);
    Measures limit = strength_limits(resolved);
    if (resolved->method == METHOD_CONE) /* a cone stays straight wherever braces can help instead */
        limit.of[MEASURE_SLENDERNESS] = limit.of[MEASURE_BENDING] = INFINITY;
    if (structure_rate(&structure, limit, estimates, ratings) <= 1)
        return false;

    sizing_trim(supports, &structure, NULL);
    g_autofree int32_t *heaviest = find_heaviest(&structure);
    Splitting splitting = {.structure = &structure,
                           .obstacle = obstacle,
                           .control = control,
                           .heaviest = heaviest,
                           .may_step_out = resolved->plate_only};
    find_cramped_beams(&splitting, *room, ratings);
    parallel_for(control, splitting.splits.count, plan_split, &splitting);
    for (size_t i = 0; i < splitting.splits.count; i++) {
        const Split *split = &splitting.splits.items[i];
        if (split->joint == NO_NODE)
            continue;
        apply_split(supports, structure.paths, split);
        *room = g_renew(uint8_t, *room, supports->nodes.count);
        (*room)[split->joint] = highest_grade(obstacle, &supports->nodes.items[split->joint],
                                              split->steps_out ? &split->bend : &split->foot);
        if (split->steps_out)
            (*room)[supports->nodes.count - 2] = highest_grade(obstacle, &split->bend, &split->foot);
    }
    remove_marked_beams(supports);
    g_free(splitting.splits.items);
    return supports->nodes.count > count;
}
