/* Finds the best orientation in three steps. A fast estimate shortlists a few build directions. As many of
 * them as a budget allows get a real run at quick effort. The best is run again with the requested settings
 * and compared with the given pose. See docs/orientation.md. */
#include "pipeline/orient/orient.h"

#include "base/error.h"
#include "pipeline/orient/shortlist.h"
#include "pipeline/pipeline.h"

/* The budget for all real runs, in normal runs of the given pose. */
#define BUDGET_RUNS 3.6

/* What a run costs, in units of one contact at normal effort. */
#define COST_OF_RUN 60.0
#define COST_OF_FACE 0.003
#define COST_OF_QUICK_CONTACT 0.3

/* More effort may lower a quick run's score by this factor. */
#define BEST_CASE 0.85

/* After a pose whose supports did not suffice, the next has at most this share of its estimated load. */
#define SAFER_SHARE 0.7

typedef struct {
    Candidate candidate;
    bool is_final; /* it was run with the request's own effort */
} Entry;

typedef struct {
    const JobRequest *request;
    const Control *control;
    Entry entries[MAX_CANDIDATES];
    size_t count;
    Figures reference; /* the given pose's figures, or else the first that could be built */
    Job *best;         /* the job of the best final entry */
    GError *refusal;   /* why the first pose that failed could not be built */
    int steps;         /* how many runs have started, for the progress */
} Search;

static void search_clear(Search *search) {
    for (size_t i = 0; i < search->count; i++)
        candidate_clear(&search->entries[i].candidate);
    job_free(search->best);
    g_clear_error(&search->refusal);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

static Job *run(Search *search, const JobRequest *request, GError **error) {
    Relay relay;
    relay_init(&relay, search->control, lesser(search->steps++ / (MAX_CANDIDATES + 3.0), 0.95));
    JobRequest own = *request;
    /* Poses are simulated only if their supports are sized against the simulation. */
    if (!request->settings.anchoring)
        own.until = request->until ? MIN(request->until, STAGE_SIMULATE) : STAGE_SIMULATE;
    g_autoptr(Job) job = pipeline_run(&own, &relay.control, error);
    /* A run that had nothing left to do has not looked for a stop or a cancel. */
    return job && control_proceed(&relay.control, error) ? g_steal_pointer(&job) : NULL;
}

/* The best of the final entries, or the best of the others. NULL if there is none. */
static Entry *leader(Search *search, bool is_final) {
    Entry *best = NULL;
    for (Entry *entry = search->entries; entry < search->entries + search->count; entry++)
        if (entry->is_final == is_final && (!best || candidate_beats(&entry->candidate, &best->candidate)))
            best = entry;
    return best;
}

/* Runs a pose and adds its entry. A pose that is over a limit gets no entry, and is not an error. */
static bool enter(Search *search, const JobRequest *request, Origin origin, GError **error) {
    g_autoptr(GError) failure = NULL;
    g_autoptr(Job) job = run(search, request, &failure);
    if (!job) {
        bool goes_on = g_error_matches(failure, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT);
        if (!goes_on || !search->refusal)
            g_propagate_error(goes_on ? &search->refusal : error, g_steal_pointer(&failure));
        return goes_on;
    }
    Entry *entry = &search->entries[search->count++];
    *entry = (Entry){candidate_of(job, origin), request->settings.effort == search->request->settings.effort};
    if (search->reference.height_mm == 0)
        search->reference = entry->candidate.figures;
    entry->candidate.score = figures_score(entry->candidate.figures, search->reference, &request->settings);
    if (entry == leader(search, true)) {
        job_free(search->best);
        search->best = g_steal_pointer(&job);
    }
    return true;
}

static bool enter_pose(Search *search, const Pose *pose, Origin origin, Effort effort, GError **error) {
    g_autoptr(Edits) edits = edits_with_pose(job_request_target(search->request).edits, pose);
    g_auto(JobRequest) request = job_request_with_edits(search->request, edits);
    request.settings.effort = (int)effort;
    return enter(search, &request, origin, error);
}

static double run_cost(const Job *placed, const Direction *direction, Effort effort) {
    bool hurries = effort == EFFORT_QUICK && placed->settings.method == METHOD_TREE;
    return COST_OF_RUN + COST_OF_FACE * (double)job_surface(placed)->face_count +
           direction->estimate.figures.touches * (hurries ? COST_OF_QUICK_CONTACT : 1);
}

static bool any_is_seated(const Search *search) {
    for (size_t i = 0; i < search->count; i++)
        if (search->entries[i].candidate.seat_load <= 1)
            return true;
    return false;
}

/* Whether the rival looks free of trapped supports, while every pose so far has some. */
static bool may_be_first_to_come_off(const Search *search, const Direction *rival) {
    for (size_t i = 0; i < search->count; i++)
        if (search->entries[i].candidate.comes_off)
            return false;
    return rival->estimate.figures.trapped == 0;
}

/* Runs the shortlisted poses that the budget allows. Only trees take much longer with more effort, so the
 * other methods get their final run at once. */
static bool try_rivals(Search *search, const Job *placed, const Shortlist *shortlist, GError **error) {
    Effort own = (Effort)placed->settings.effort;
    Effort effort = placed->settings.method == METHOD_TREE ? EFFORT_QUICK : own;
    double left = (BUDGET_RUNS - 1) * run_cost(placed, &shortlist->given, EFFORT_NORMAL);
    bool is_first = true;
    double safer_than = INFINITY;
    for (size_t i = 0; i < shortlist->rivals.count && search->count < MAX_CANDIDATES; i++) {
        const Direction *rival = &shortlist->rivals.items[i];
        double cost = run_cost(placed, rival, effort);
        bool promises = rival->score * BEST_CASE < shortlist->given.score;
        if (is_first && promises && effort != own)
            cost += run_cost(placed, rival, EFFORT_NORMAL); /* for the final run */
        /* Until a pose is found whose supports suffice, the budget does not count, and each rival must look
         * safer than the last. */
        bool has_seated = any_is_seated(search);
        bool is_worth_more = (is_first && promises) || may_be_first_to_come_off(search, rival);
        if (has_seated ? cost > left && !is_worth_more : rival->estimate.seat_load > safer_than)
            continue;
        safer_than = search->count > 0 ? SAFER_SHARE * rival->estimate.seat_load : INFINITY;
        left -= cost;
        is_first = false;
        if (!enter_pose(search, &rival->pose, rival->origin, effort, error))
            return false;
    }
    return true;
}

/* Gives the best quick entry a final run if more effort might let it win. If another quick entry then still
 * leads, as when that run fails to verify, it gets a final run too. */
static bool settle(Search *search, GError **error) {
    bool is_first = true;
    for (Entry *rival; (rival = leader(search, false)); is_first = false) {
        const Entry *holder = leader(search, true);
        Candidate hoped = rival->candidate;
        hoped.score *= is_first ? BEST_CASE : 1;
        if (holder && !candidate_beats(&hoped, &holder->candidate))
            break;
        candidate_clear(&rival->candidate);
        *rival = search->entries[--search->count];
        if (!enter_pose(search, &hoped.placement.pose, hoped.origin, (Effort)search->request->settings.effort,
                        error))
            return false;
    }
    return true;
}

static Orientation *conclude(Search *search, size_t directions) {
    Orientation *orientation = g_new0(Orientation, 1);
    orientation->directions = directions;
    orientation->job = g_steal_pointer(&search->best);
    for (size_t i = 0; i < search->count; i++) {
        const Candidate *next = &search->entries[i].candidate;
        Candidate *place = &orientation->candidates[orientation->count++];
        bool is_chosen = pose_equal(&next->placement.pose, &orientation->job->placement.pose);
        for (; place > orientation->candidates && (is_chosen || candidate_beats(next, place - 1)); place--)
            place[0] = place[-1];
        *place = *next;
    }
    search->count = 0;
    return orientation;
}

Orientation *orient_search(const JobRequest *request, const Control *control, GError **error) {
    if (figures_weights_total(&request->settings) == 0) {
        g_set_error_literal(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
                            "To choose an orientation, one of weight_volume, weight_contacts and "
                            "weight_height must be above zero.");
        return NULL;
    }
    g_auto(Search) search = {.request = request, .control = control};
    JobRequest given = *request;
    given.until = STAGE_OVERHANGS;
    g_autoptr(Job) placed = run(&search, &given, error);
    if (!placed)
        return NULL;
    g_auto(Shortlist) shortlist = shortlist_make(placed, control);

    given.earlier = placed;
    given.until = STAGE_DONE;
    if (!enter(&search, &given, ORIGIN_GIVEN, error) || !try_rivals(&search, placed, &shortlist, error) ||
        !settle(&search, error))
        return NULL;
    if (!search.best) {
        g_propagate_prefixed_error(error, g_steal_pointer(&search.refusal),
                                   "No orientation of %s can be built. ",
                                   job_request_target(request).part->name);
        return NULL;
    }
    return conclude(&search, shortlist.estimated);
}

void orientation_free(Orientation *orientation) {
    if (!orientation)
        return;
    for (size_t i = 0; i < orientation->count; i++)
        candidate_clear(&orientation->candidates[i]);
    job_free(orientation->job);
    g_free(orientation);
}

const Candidate *orientation_given(const Orientation *orientation) {
    for (size_t i = 0; i < orientation->count; i++)
        if (orientation->candidates[i].origin == ORIGIN_GIVEN)
            return &orientation->candidates[i];
    return NULL;
}
