/* Searches the build directions by their estimates. It tries the axes, the large flats and an even spread
 * over the sphere, and improves the best of the spread by local descent. Directions that do not fit the
 * plate, or that resemble a better one, are dropped. See docs/orientation.md. */
#include "pipeline/orient/shortlist.h"

#include "base/list.h"
#include "base/parallel.h"
#include "base/ranking.h"
#include "model/plate.h"
#include "pipeline/job.h"

/* Fitting a turned part onto the plate. */

/* The part's outermost points, which stand in for it in tests against the plate. */
typedef struct {
    const Job *job;
    Vec3 centre;       /* the point that the part turns about */
    LIST(Vec3) points; /* relative to the centre; empty if the part fits in every pose */
} Outline;

enum {
    OUTLINE_POINTS = 120,
    SPINS_PER_QUARTER = 18,
};

static Vec3 outermost(const Mesh *mesh, Vec3 direction) {
    size_t best = 0;
    double farthest = -INFINITY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        double reach = vec_dot(mesh_vertex(mesh, vertex), direction);
        best = reach > farthest ? vertex : best;
        farthest = greater(farthest, reach);
    }
    return mesh_vertex(mesh, best);
}

/* The job must have its solid, and must outlive the outline. */
static Outline outline_of(const Job *placed) {
    Box own = mesh_bounds(job_part(placed)->mesh);
    Outline outline = {placed, placement_to_plate(&placed->placement, vec_mix(own.low, own.high, 0.5)), {0}};
    double radius_mm = placed->placement.pose.scale * vec_length(box_size(own)) / 2;
    if (plate_fits(&placed->settings, box_grown((Box){outline.centre, outline.centre}, radius_mm), NULL))
        return outline;
    for (int i = 0; i < OUTLINE_POINTS; i++)
        LIST_ADD(&outline.points,
                 vec_sub(outermost(placed->placed, sphere_point(i, OUTLINE_POINTS)), outline.centre));
    return outline;
}

static void outline_clear(Outline *outline) {
    g_free(outline->points.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outline, outline_clear)

static bool fits(const Outline *outline, const Pose *turn) {
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < outline->points.count; i++)
        bounds = box_with(bounds, vec_add(outline->centre, pose_turn(turn, outline->points.items[i])));
    return outline->points.count == 0 || plate_fits(&outline->job->settings, bounds, NULL);
}

static Pose laid_and_spun(const Pose *pose, Vec3 down, double spin_deg) {
    Pose laid = pose_laid(pose, down);
    return pose_rotated(&laid, VEC_UP, spin_deg);
}

/* Finds the job's pose with `down` turned downward, and spun about z only if that is needed to fit the plate.
 * Returns false if no spin fits. The outline can pass a round part that is slightly too large, so the real
 * run checks again. */
static bool outline_lay(const Outline *outline, Vec3 down, Pose *pose) {
    /* 0 and 90 degrees, then 5 and 95, and so on. */
    for (int i = 0; i < 2 * SPINS_PER_QUARTER; i++) {
        int step = i / 2 + i % 2 * SPINS_PER_QUARTER;
        double spin_deg = 90.0 * step / SPINS_PER_QUARTER;
        Pose turn = laid_and_spun(&POSE_AS_GIVEN, down, spin_deg);
        if (fits(outline, &turn)) {
            *pose = laid_and_spun(&outline->job->placement.pose, down, spin_deg);
            return true;
        }
    }
    return false;
}

/* Searching the directions. */

enum {
    SPREAD = 240, /* about 13 degrees apart */
    FLATS = 12,
    DESCENTS = 7,
    DESCENT_ROUNDS = 7,
    DESCENT_PROBES = 3,
    LEAST_SAMPLES = 400,
    MOST_SAMPLES = 4000,
    COARSENESS = 4, /* the spread is estimated from this many times fewer samples */
};

#define FIRST_STEP_DEG 8.0
#define DISTINCT_DEG 20.0

/* A descent tends to end where faces have only just stopped overhanging. This margin keeps them clear of the
 * limit. */
#define TILT_MARGIN_DEG 1.0

/* Directions whose figures agree to these shares are taken for mirror images. */
#define SAME_HEIGHT 0.005
#define SAME_SCORE 0.05

/* Directions that are closer than this are one and the same. */
#define SAME_DIRECTION_DEG 1e-3

/* Each millimetre of height adds this share to a score, so that the lower of two equal poses comes first. */
#define HEIGHT_TIE_BREAK 1e-9

/* An unheld contact counts as much as this many held ones. */
#define UNHELD_PENALTY 20.0

/* The estimate of a seat is rough, so a load counts against a direction from this share of the strength on.
 * Each factor of e beyond it counts as much as the heaviest supports. */
#define SAFE_SEAT_LOAD 0.5

typedef struct {
    const Job *job;
    const Control *control;
    const Outline *outline;
    const Samples *samples;
    Figures reference;
    double heaviest_score; /* of supports under the whole surface */
    Direction *directions; /* those being worked on */
} DirectionSearch;

/* Finds the pose for a direction. Returns false if it does not fit the plate, or the search is stopped. */
static bool find_pose(const DirectionSearch *search, Direction *direction) {
    return !control_stopped(search->control) &&
           outline_lay(search->outline, direction->down, &direction->pose);
}

static double score_of(const DirectionSearch *search, const Estimate *estimate) {
    return figures_score(estimate->figures, search->reference, &search->job->settings) *
               figures_trapping_factor(estimate->figures) +
           UNHELD_PENALTY * estimate->unheld / (search->reference.touches + 1) +
           log(greater(estimate->seat_load / SAFE_SEAT_LOAD, 1)) * search->heaviest_score;
}

static void assess(const DirectionSearch *search, Direction *direction) {
    direction->score = INFINITY;
    if (!find_pose(search, direction))
        return;
    direction->estimate =
        estimate_direction(search->job->solid, search->samples, &search->job->settings, direction->down,
                           direction->origin == ORIGIN_TILTED ? TILT_MARGIN_DEG : 0);
    direction->score = score_of(search, &direction->estimate);
}

static void assess_task(size_t index, void *data) {
    const DirectionSearch *search = data;
    assess(search, &search->directions[index]);
}

/* Moves a direction to the best of a ring of neighbours, round after round, and narrows the ring whenever
 * none is better. */
static void descend_task(size_t index, void *data) {
    const DirectionSearch *search = data;
    Direction *best = &search->directions[index];
    assess(search, best);
    double step_deg = FIRST_STEP_DEG;
    for (int round = 0; round < DESCENT_ROUNDS; round++) {
        Direction centre = *best;
        for (int i = 0; i < DESCENT_PROBES; i++) {
            Direction probe = centre;
            probe.down = sphere_tilted(centre.down, radians(step_deg),
                                       round * GOLDEN_TURN + 2 * M_PI * i / DESCENT_PROBES);
            assess(search, &probe);
            *best = probe.score < best->score ? probe : *best;
        }
        step_deg *= best->score < centre.score ? 1 : 0.6;
    }
}

static void work_on(DirectionSearch search, Direction *directions, size_t count, ParallelTask task) {
    search.directions = directions;
    parallel_for(search.control, count, task, &search);
}

static bool are_within(const Direction *a, const Direction *b, double angle_deg) {
    return vec_dot(a->down, b->down) > cos(radians(angle_deg));
}

static bool are_close(double a, double b, double share) {
    return fabs(a - b) <= share * greater(a, b);
}

/* Whether two directions are too similar for both to get a run. A slight tilt can free a large face of its
 * supports, so a pose on a flat or an axis is like a nearby one only if their scores agree too. */
static bool are_alike(const Direction *a, const Direction *b) {
    bool scores_agree = are_close(a->score, b->score, SAME_SCORE);
    bool both_tilted = a->origin == ORIGIN_TILTED && b->origin == ORIGIN_TILTED;
    return (are_within(a, b, DISTINCT_DEG) && (both_tilted || scores_agree)) ||
           (scores_agree &&
            are_close(a->estimate.figures.height_mm, b->estimate.figures.height_mm, SAME_HEIGHT));
}

/* Returns up to `most` directions, best first, leaving out any that does not fit or is like a better one. Of
 * two equal scores the lower pose comes first. Frees the items of `all`. */
static Directions best_distinct(Directions *all, size_t most) {
    g_autofree Ranked *by_score = g_new(Ranked, all->count + 1);
    for (uint32_t i = 0; i < all->count; i++)
        by_score[i] = (Ranked){
            all->items[i].score * (1 + HEIGHT_TIE_BREAK * all->items[i].estimate.figures.height_mm), i};
    ranked_sort(by_score, all->count);
    Directions kept = {0};
    for (size_t i = 0; i < all->count && kept.count < most; i++) {
        const Direction *next = &all->items[by_score[i].index];
        bool is_new = isfinite(next->score);
        for (size_t k = 0; k < kept.count && is_new; k++)
            is_new = !are_alike(next, &kept.items[k]);
        if (is_new)
            LIST_ADD(&kept, *next);
    }
    g_free(all->items);
    return kept;
}

static void add_unless_there(Directions *directions, Origin origin, Vec3 down) {
    Direction direction = {origin, .down = down};
    bool is_new = true;
    for (size_t i = 0; i < directions->count && is_new; i++)
        is_new = !are_within(&direction, &directions->items[i], SAME_DIRECTION_DEG);
    if (is_new)
        LIST_ADD(directions, direction);
}

/* Lists the axes of the part and of the plate, and the normals of the flats. The given direction comes first.
 */
static Directions axes_and_flats(const Job *job, const Samples *samples) {
    Directions exact = {0};
    add_unless_there(&exact, ORIGIN_AXIS, VEC_DOWN);
    for (int i = 0; i < 6; i++) {
        Vec3 axis = vec_scale(POSE_AS_GIVEN.rows[i / 2], i % 2 ? 1 : -1);
        add_unless_there(&exact, ORIGIN_AXIS, pose_turn(&job->placement.pose, axis));
        add_unless_there(&exact, ORIGIN_AXIS, axis);
    }
    Vec3 normals[FLATS];
    size_t flats = samples_flat_normals(samples, normals, FLATS);
    for (size_t i = 0; i < flats; i++)
        add_unless_there(&exact, ORIGIN_FLAT, normals[i]);
    return exact;
}

/* Adds the best tilted directions, and returns how many directions were estimated to find them. */
static size_t add_promising_tilts(DirectionSearch search, Directions *directions) {
    const Job *job = search.job;
    g_auto(Samples) coarse = samples_take(job->solid, &job->settings, LEAST_SAMPLES / COARSENESS,
                                          MOST_SAMPLES / COARSENESS, search.control);
    DirectionSearch rough = search;
    rough.samples = &coarse;
    Directions spread = {0};
    for (int i = 0; i < SPREAD; i++)
        LIST_ADD(&spread, (Direction){ORIGIN_TILTED, .down = sphere_point(i, SPREAD)});
    work_on(rough, spread.items, spread.count, assess_task);
    Directions tilts = best_distinct(&spread, DESCENTS);
    work_on(search, tilts.items, tilts.count, descend_task);
    for (size_t i = 0; i < tilts.count; i++)
        LIST_ADD(directions, tilts.items[i]);
    g_free(tilts.items);
    return SPREAD + tilts.count * DESCENT_ROUNDS * DESCENT_PROBES;
}

static bool stands_held(const Direction *direction) {
    return direction->estimate.has_base && direction->estimate.unheld == 0 && isfinite(direction->score);
}

/* Whether to try only poses that stand on a flat base. Without a lift the part stands on the plate itself,
 * and it should not be balanced on an edge or a corner to save supports if the given pose has a base, or a
 * better pose does. */
static bool can_stand(const Direction *given, const Directions *exact) {
    bool can = stands_held(given);
    for (size_t i = 0; i < exact->count; i++)
        can |= stands_held(&exact->items[i]) && exact->items[i].score < given->score;
    return can;
}

/* Moves the best pose on an axis or a flat up to second place, if it might beat the given pose, since it is
 * the one that an engineer would try. */
static void advance_best_exact(Directions *rivals, double given_score) {
    size_t place = 0;
    while (place < rivals->count && rivals->items[place].origin == ORIGIN_TILTED)
        place++;
    for (; place > 1 && place < rivals->count && rivals->items[place].score < given_score; place--) {
        Direction passed = rivals->items[place - 1];
        rivals->items[place - 1] = rivals->items[place];
        rivals->items[place] = passed;
    }
}

Shortlist shortlist_make(const Job *placed, const Control *control) {
    g_assert(placed->solid);
    g_auto(Samples) samples =
        samples_take(placed->solid, &placed->settings, LEAST_SAMPLES, MOST_SAMPLES, control);
    g_auto(Outline) outline = outline_of(placed);
    Estimate as_given = estimate_direction(placed->solid, &samples, &placed->settings, VEC_DOWN, 0);
    DirectionSearch search = {placed, control, &outline, &samples, .reference = as_given.figures};
    double most_contacts = samples.surface_mm2 / squared(samples.pitch_mm);
    Figures heaviest = {most_contacts * samples.pitch_mm * squared(placed->settings.beam_diameter_mm),
                        most_contacts * estimate_mark_mm2(&placed->settings),
                        .height_mm = as_given.figures.height_mm};
    search.heaviest_score = figures_score(heaviest, as_given.figures, &placed->settings);
    Shortlist shortlist = {.given = {ORIGIN_GIVEN, .down = VEC_DOWN, .estimate = as_given}};
    shortlist.given.score = find_pose(&search, &shortlist.given) ? score_of(&search, &as_given) : INFINITY;

    Directions all = axes_and_flats(placed, &samples);
    all.items[0] = shortlist.given;
    all.items[0].origin = ORIGIN_AXIS;
    work_on(search, all.items + 1, all.count - 1, assess_task);
    shortlist.estimated = all.count;
    /* The given direction stays a rival only if it takes a spin to fit the plate. */
    if (plate_fits(&placed->settings, placed->solid->bounds, NULL))
        all.items[0].score = INFINITY;
    else
        shortlist.given.score = INFINITY;

    if (can_stand(&shortlist.given, &all))
        for (size_t i = 0; i < all.count; i++)
            all.items[i].score = all.items[i].estimate.has_base ? all.items[i].score : INFINITY;
    else
        shortlist.estimated += add_promising_tilts(search, &all);

    shortlist.rivals = best_distinct(&all, all.count);
    advance_best_exact(&shortlist.rivals, shortlist.given.score);
    return shortlist;
}

void shortlist_clear(Shortlist *shortlist) {
    g_free(shortlist->rivals.items);
}
