/* The order of the rounds. The first step chooses the anchors and sizes all beams. Each later one strengthens
 * the mended supports where a simulation on the fine grid has found a risk. */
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

/* Further checks are worth their time only if few risks were more than this many times their limit, or if the
 * warp is over its own. They press this much harder on the overloads that are left. */
#define FAR_OVER 1.5
#define FINISHING_URGENCY 8.0

/* Trees that may not withstand the recoater count as much as a load that is this share over its limit. */
#define WEAK_TREES_SHORTFALL 0.2

/* The warp is the best checked of the estimates and the user's own limit, so any excess counts this much
 * more. */
#define WARP_SHORTFALL 2.0

enum {
    /* Of the first step: */
    CHOOSING_ROUNDS = 7,
    CHECKED_ROUND = 10,
    DROPPING_ROUNDS = 12,
    SIZING_ROUNDS = 14,
    /* Of the later ones: */
    MOST_STRENGTHENINGS = 3,
    FEW_RISKS = 40,
    ROUNDS_AFTER_CHECK = 3,
    FINISHING_ROUNDS = 2,
    MOST_ROUNDS = SIZING_ROUNDS + ROUNDS_AFTER_CHECK + (MOST_STRENGTHENINGS - 1) * FINISHING_ROUNDS,
};

struct Anchorer {
    Anchoring anchoring;
    PillarsWarp *known;
    Testbed testbed;
    double warp_limit_mm; /* on the sizing grid */
    Prices prices;
    int strengthenings, round;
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

/* A design and its simulation on the fine grid. Each beam's twist is its number in the ground. */
typedef struct {
    const Supports *design;
    const Simulation *simulation;
} FineCheck;

/* Corrects the sizing grid's loads and limit by what the fine grid gives. */
static void correct(Anchorer *anchorer, FineCheck fine, const Response *coarse, const Supports *design) {
    if (!simulation_has_figures(fine.simulation))
        return;
    const SimulatedFigures *figures = &fine.simulation->figures;
    if (figures->warp_limit_mm > 0 && figures->warp_mm > 0)
        anchorer->warp_limit_mm =
            lesser(anchorer->warp_limit_mm, figures->warp_limit_mm * coarse->warp_mm / figures->warp_mm);
    corrections_take(&anchorer->ground, fine.design, fine.simulation, design, coarse);
}

static Simulation *simulate_finely(const Anchorer *anchorer, const Supports *design, const Control *control) {
    const Anchoring *anchoring = &anchorer->anchoring;
    Settings settings = *anchoring->settings;
    settings.voxel_size_mm = voxel_mm_at(anchoring, 1);
    settings.max_warp_mm = anchor_warp_limit_mm(anchoring, settings.voxel_size_mm, anchorer->known, control);
    Relay relay;
    relay_init(&relay, control, 0);
    relay.reports = false;
    return simulation_run(anchoring->part, design, &settings, &relay.control);
}

/* `fine` is optional. Returns false, and leaves the design as it is, if the round fails. */
static bool run_round(Anchorer *anchorer, RoundTerms terms, FineCheck fine, const Control *control) {
    g_autoptr(Supports) design = ground_design(&anchorer->ground);
    control_report(control, (Progress){.stage = STAGE_ANCHOR,
                                       .fraction = (double)anchorer->round++ / MOST_ROUNDS,
                                       .supports = control->wants_previews ? design : NULL});
    g_auto(Response) response = {0};
    if (control_stopped(control) || !testbed_try(&anchorer->testbed, design, control, &response) ||
        response.warp_mm == 0)
        return false;
    correct(anchorer, fine, &response, design);
    terms.warp_mm = WARP_MARGIN * anchorer->warp_limit_mm;
    return criteria_apply(&anchorer->ground, design, &response, terms, &anchorer->prices, control);
}

static Ground *lay_ground(Anchorer *anchorer, const Supports *supports, BeamRole legs,
                          const Control *control) {
    ground_clear(&anchorer->ground);
    anchorer->ground =
        ground_make(supports, legs, anchorer->anchoring.obstacle, anchorer->anchoring.settings, control);
    return &anchorer->ground;
}

static Supports *finished_design(Ground *ground) {
    ground_settle(ground);
    Supports *design = ground_design(ground);
    knees_add(design, ground);
    return design;
}

Supports *anchorer_choose(Anchorer *anchorer, const Supports *trees, const Control *control) {
    Ground *ground = lay_ground(anchorer, trees, BEAM_CANDIDATE, control);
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
        g_autoptr(Supports) checked = round == CHECKED_ROUND ? ground_design(ground) : NULL;
        g_autoptr(Simulation) simulation = checked ? simulate_finely(anchorer, checked, control) : NULL;
        if (!run_round(anchorer, terms, (FineCheck){checked, simulation}, control))
            break;
        if (round + 1 < CHOOSING_ROUNDS)
            candidates_sift(ground, CHOOSING_ROUNDS - round - 1);
        else
            candidates_decide(ground, voxel_mm);
    }
    candidates_decide(ground, voxel_mm);
    return round > 0 ? finished_design(ground) : NULL;
}

static bool has_weak_trees(const Supports *supports, const Settings *settings) {
    g_autoptr(Strength) strength = settings->sturdiness ? strength_estimate(supports, settings) : NULL;
    return strength && strength->weak_trees > 0;
}

static size_t count_far_risks(const Simulation *simulation) {
    size_t count = 0;
    for (size_t i = 0; i < simulation->risks.count; i++)
        count += simulation->risks.items[i].value > FAR_OVER * simulation->risks.items[i].limit;
    return count;
}

Supports *anchorer_strengthen(Anchorer *anchorer, const Supports *design, const Simulation *fine,
                              const Control *control) {
    bool finishes = anchorer->strengthenings++ > 0;
    if (control_stopped(control) || !simulation_has_figures(fine) ||
        anchorer->strengthenings > MOST_STRENGTHENINGS ||
        (finishes && count_far_risks(fine) > FEW_RISKS && fine->figures.risks[RISK_WARP] == 0) ||
        anchor_shortfall(design, fine, anchorer->anchoring.settings) == 0)
        return NULL;
    Ground *ground = lay_ground(anchorer, design, BEAM_REJECTED, control);
    g_autoptr(Supports) numbered = supports_copy(design);
    for (uint32_t i = 0; i < numbered->beams.count; i++)
        numbered->beams.items[i].twist = i;
    RoundTerms terms = {.step = LAST_STEP,
                        .lean_step = LAST_LEAN_STEP,
                        .urgency = finishes ? FINISHING_URGENCY : 1,
                        .only_strengthens = true};
    /* Without risks, settling alone thickens what mending has left too slender. */
    int rounds = finishes ? FINISHING_ROUNDS : ROUNDS_AFTER_CHECK;
    for (int round = 0; round < rounds && fine->risks.count > 0; round++) {
        ground_settle(ground);
        if (!run_round(anchorer, terms, (FineCheck){numbered, round == 0 ? fine : NULL}, control))
            break;
    }
    return control_stopped(control) ? NULL : finished_design(ground);
}

double anchor_shortfall(const Supports *design, const Simulation *simulation, const Settings *resolved) {
    if (!simulation_has_figures(simulation))
        return INFINITY;
    double shortfall = has_weak_trees(design, resolved) ? WEAK_TREES_SHORTFALL : 0;
    for (size_t i = 0; i < simulation->risks.count;
         i += simulation->figures.risks[simulation->risks.items[i].kind])
        shortfall += risk_against_limit(&simulation->risks.items[i]) - 1;
    return shortfall + (simulation->figures.risks[RISK_WARP] > 0 ? WARP_SHORTFALL : 0);
}
