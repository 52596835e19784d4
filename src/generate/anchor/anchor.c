/* The order of the rounds. The first step chooses the anchors and sizes all beams. Each later one checks the
 * mended supports on the fine grid, and strengthens them where that finds a risk. */
#include "generate/anchor/anchor.h"

#include "generate/anchor/candidates.h"
#include "generate/anchor/corrections.h"
#include "generate/anchor/criteria.h"
#include "generate/anchor/knees.h"
#include "generate/pillars.h"

/* The sizing grid has this share of the voxels of the simulation that follows. */
#define SIZING_VOXEL_SHARE 0.4

/* The warp is aimed at this share of its limit. */
#define WARP_MARGIN 0.95

/* In one round a section changes by at most this factor, and a lean by this share of its range. The rounds
 * after the choosing take smaller steps. */
#define FIRST_STEP 2.5
#define LAST_STEP 1.4
#define FIRST_LEAN_STEP 0.25
#define LAST_LEAN_STEP 0.16

/* Further checks are worth their time only if few risks were more than this many times their limit. They
 * press this much harder on the overloads that are left. */
#define FAR_OVER 1.5
#define FINISHING_URGENCY 8.0

enum {
    /* Of the first step: */
    CHOOSING_ROUNDS = 7,
    CHECKED_ROUND = 10,
    DROPPING_ROUNDS = 12,
    SIZING_ROUNDS = 14,
    /* Of the later ones: */
    MOST_CHECKS = 4,
    FEW_RISKS = 40,
    ROUNDS_AFTER_CHECK = 3,
    FINISHING_ROUNDS = 2,
    MOST_ROUNDS = SIZING_ROUNDS + ROUNDS_AFTER_CHECK + (MOST_CHECKS - 1) * FINISHING_ROUNDS,
};

struct Anchorer {
    Anchoring anchoring;
    PillarsWarp *known;
    Testbed testbed;
    double warp_limit_mm;    /* on the sizing grid */
    size_t risks, far_risks; /* of the last check on the fine grid */
    Prices prices;
    int step, round;
    Ground ground;
};

static double pillars_warp_mm(const Anchoring *anchoring, const Testbed *testbed, const Control *control) {
    g_autoptr(Forest) pillars = pillars_build(anchoring->obstacle, anchoring->contacts, control);
    g_autoptr(Forest) standing = forest_standing(pillars);
    g_autoptr(Supports) design = forest_supports(standing, anchoring->obstacle->rules.beam_radius_mm);
    g_auto(Response) response = {0};
    return testbed_try(testbed, design, control, &response) ? response.warp_mm : 0;
}

double anchor_warp_limit_mm(const Anchoring *anchoring, double voxel_mm, PillarsWarp *known,
                            const Control *control) {
    if (anchoring->settings->max_warp_mm > 0)
        return anchoring->settings->max_warp_mm;
    if (known->voxel_mm == voxel_mm && known->warp_mm > 0)
        return known->warp_mm;
    g_auto(Testbed) testbed = {0};
    bool is_made = testbed_make(&testbed, anchoring->part, anchoring->settings, voxel_mm, control);
    *known = (PillarsWarp){voxel_mm, is_made ? pillars_warp_mm(anchoring, &testbed, control) : 0};
    return known->warp_mm;
}

static double voxel_mm_at(const Anchoring *anchoring, double share) {
    g_autoptr(Supports) none = supports_new();
    return voxels_size_for(anchoring->part, none, share * simulation_voxel_count(anchoring->settings));
}

Anchorer *anchorer_new(const Anchoring *anchoring, PillarsWarp *known, const Control *control) {
    const Settings *settings = anchoring->settings;
    g_autoptr(Anchorer) anchorer = g_new(Anchorer, 1);
    *anchorer = (Anchorer){*anchoring, known, .warp_limit_mm = settings->max_warp_mm};
    if (simulation_refusal(settings) || !testbed_make(&anchorer->testbed, anchoring->part, settings,
                                                      voxel_mm_at(anchoring, SIZING_VOXEL_SHARE), control))
        return NULL;
    if (anchorer->warp_limit_mm == 0)
        anchorer->warp_limit_mm = pillars_warp_mm(anchoring, &anchorer->testbed, control);
    return anchorer->warp_limit_mm > 0 ? g_steal_pointer(&anchorer) : NULL;
}

void anchorer_free(Anchorer *anchorer) {
    ground_clear(&anchorer->ground);
    testbed_clear(&anchorer->testbed);
    g_free(anchorer);
}

/* Corrects the sizing grid's loads and limit by what the fine grid gives. */
static void check_on_fine_grid(Anchorer *anchorer, const Supports *design, const Response *coarse,
                               const Control *control) {
    const Anchoring *anchoring = &anchorer->anchoring;
    Settings settings = *anchoring->settings;
    settings.voxel_size_mm = voxel_mm_at(anchoring, 1);
    settings.max_warp_mm = anchor_warp_limit_mm(anchoring, settings.voxel_size_mm, anchorer->known, control);
    Relay relay;
    relay_init(&relay, control, 0);
    relay.reports = false;
    g_autoptr(Simulation) fine = simulation_run(anchoring->part, design, &settings, &relay.control);
    anchorer->risks = anchorer->far_risks = SIZE_MAX;
    if (!simulation_has_figures(fine))
        return;
    anchorer->risks = fine->risks.count;
    anchorer->far_risks = 0;
    for (size_t i = 0; i < fine->risks.count; i++)
        anchorer->far_risks += fine->risks.items[i].value > FAR_OVER * fine->risks.items[i].limit;
    if (settings.max_warp_mm > 0 && fine->figures.warp_mm > 0)
        anchorer->warp_limit_mm =
            lesser(anchorer->warp_limit_mm, settings.max_warp_mm * coarse->warp_mm / fine->figures.warp_mm);
    corrections_take(&anchorer->ground, design, fine, coarse);
}

/* Returns false, and leaves the design as it is, if the round fails or has nothing to strengthen. */
static bool run_round(Anchorer *anchorer, RoundTerms terms, bool checks, const Control *control) {
    g_autoptr(Supports) design = ground_design(&anchorer->ground);
    control_report(control, (Progress){.stage = STAGE_ANCHOR,
                                       .fraction = (double)anchorer->round++ / MOST_ROUNDS,
                                       .supports = control->wants_previews ? design : NULL});
    g_auto(Response) response = {0};
    if (control_stopped(control) || !testbed_try(&anchorer->testbed, design, control, &response) ||
        response.warp_mm == 0)
        return false;
    if (checks)
        check_on_fine_grid(anchorer, design, &response, control);
    if (checks && terms.only_strengthens && anchorer->risks == 0)
        return false;
    terms.warp_mm = WARP_MARGIN * anchorer->warp_limit_mm;
    return criteria_apply(&anchorer->ground, design, &response, terms, &anchorer->prices, control);
}

/* Each of the two steps returns how many rounds it has completed. */

static int choose_and_size(Anchorer *anchorer, const Control *control) {
    Ground *ground = &anchorer->ground;
    double voxel_mm = anchorer->testbed.grids.voxels->size_mm;
    candidates_start(ground);
    int round = 0;
    for (; round < SIZING_ROUNDS; round++) {
        bool is_choosing = round < CHOOSING_ROUNDS;
        RoundTerms terms = {.step = is_choosing ? FIRST_STEP : LAST_STEP,
                            .lean_step = is_choosing ? FIRST_LEAN_STEP : LAST_LEAN_STEP,
                            .urgency = 1,
                            .may_drop = round < DROPPING_ROUNDS};
        ground_settle(ground);
        if (!run_round(anchorer, terms, round == CHECKED_ROUND, control))
            break;
        if (round + 1 < CHOOSING_ROUNDS)
            candidates_sift(ground, CHOOSING_ROUNDS - round - 1);
        else
            candidates_decide(ground, voxel_mm);
    }
    candidates_decide(ground, voxel_mm);
    return round;
}

static int strengthen(Anchorer *anchorer, bool finishes, const Control *control) {
    RoundTerms terms = {.step = LAST_STEP,
                        .lean_step = LAST_LEAN_STEP,
                        .urgency = finishes ? FINISHING_URGENCY : 1,
                        .only_strengthens = true};
    int round = 0;
    for (; round < (finishes ? FINISHING_ROUNDS : ROUNDS_AFTER_CHECK); round++) {
        ground_settle(&anchorer->ground);
        if (!run_round(anchorer, terms, round == 0, control))
            break;
    }
    return round;
}

static bool has_weak_trees(const Supports *supports, const Settings *settings) {
    g_autoptr(Strength) strength = strength_estimate(supports, settings);
    return settings->sturdiness && strength->weak_trees > 0;
}

Supports *anchorer_step(Anchorer *anchorer, const Supports *supports, const Control *control) {
    const Anchoring *anchoring = &anchorer->anchoring;
    int step = anchorer->step++;
    if (control_stopped(control) || step > MOST_CHECKS || (step > 1 && anchorer->far_risks > FEW_RISKS))
        return NULL;
    Ground *ground = &anchorer->ground;
    ground_clear(ground);
    *ground = ground_make(supports, step == 0 ? BEAM_CANDIDATE : BEAM_REJECTED, anchoring->obstacle,
                          anchoring->settings, control);
    int rounds = step == 0 ? choose_and_size(anchorer, control) : strengthen(anchorer, step > 1, control);
    /* Settling alone thickens what mending has left too slender. */
    if (rounds == 0 &&
        (step == 0 || control_stopped(control) || !has_weak_trees(supports, anchoring->settings)))
        return NULL;
    ground_settle(ground);
    Supports *design = ground_design(ground);
    knees_add(design, ground);
    return design;
}
