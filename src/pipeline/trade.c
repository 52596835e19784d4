#include "pipeline/trade.h"

#include "base/error.h"
#include "pipeline/answers.h"

#include <stdlib.h>

/* Each stiffer design is asked for this share of the warp of the one before. */
#define WARP_STEP 0.8

Settings trade_apply(const TradeDesign *design, const Settings *settings) {
    Settings applied = *settings;
    applied.anchoring = design->anchoring;
    applied.max_warp_mm = design->max_warp_mm;
    applied.simulate |= !design->anchoring;
    return applied;
}

typedef struct {
    const JobRequest *request;
    const Control *control;
    Trade *trade;
    Job *earlier;
} Trader;

static bool refuse(const JobRequest *request, const char *cause, GError **error) {
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT, "%s: %s", job_request_target(request).part->name,
                cause);
    return false;
}

static bool add_design(Trader *trader, TradeDesign design, GError **error) {
    Trade *trade = trader->trade;
    JobRequest request = *trader->request;
    request.settings = trade_apply(&design, &trade->settings);
    request.earlier = trader->earlier;
    Relay relay;
    relay_init(&relay, trader->control, (double)trade->count / MOST_TRADE_DESIGNS);
    Job *job = pipeline_run(&request, &relay.control, error);
    if (!job)
        return false;
    job_free(trader->earlier);
    trader->earlier = job;
    if (!control_proceed(&relay.control, error))
        return false;
    if (job->simulation->failure)
        return refuse(&request, job->simulation->failure, error);
    if (job->supports->beams.count == 0)
        return refuse(&request, "It needs no supports, so there is nothing to trade.", error);
    design.volume_mm3 = job->summary.volume_mm3;
    design.warp_mm = job->simulation->figures.warp_mm;
    design.worst_pull = job->simulation->figures.worst_pull;
    design.torn_beams = job->simulation->figures.risks[RISK_TORN_BEAM];
    design.is_clear = answers_are_clear(job);
    design.headline = answers_headline(job);
    trade->designs[trade->count++] = design;
    return true;
}

/* A limit that the setting can take, in whole steps of its slider. */
static double as_limit_mm(double warp_mm) {
    const SettingInfo *info = settings_find("max_warp");
    return clamped(floor(warp_mm / info->step) / (1 / info->step), info->minimum, info->maximum);
}

static bool add_designs(Trader *trader, GError **error) {
    const Trade *trade = trader->trade;
    if (!add_design(trader, (TradeDesign){.anchoring = false}, error) ||
        !add_design(trader, (TradeDesign){.anchoring = true}, error))
        return false;
    double loose_mm = trade->designs[0].warp_mm, limit_mm = trade->designs[1].warp_mm;
    if (limit_mm < WARP_STEP * loose_mm &&
        !add_design(trader,
                    (TradeDesign){.anchoring = true, .max_warp_mm = as_limit_mm(sqrt(loose_mm * limit_mm))},
                    error))
        return false;
    while (trade->count < MOST_TRADE_DESIGNS && as_limit_mm(WARP_STEP * limit_mm) < limit_mm) {
        limit_mm = as_limit_mm(WARP_STEP * limit_mm);
        if (!add_design(trader, (TradeDesign){.anchoring = true, .max_warp_mm = limit_mm}, error))
            return false;
    }
    return true;
}

static int lightest_first(const void *first, const void *second) {
    const TradeDesign *a = first, *b = second;
    if (a->volume_mm3 != b->volume_mm3)
        return a->volume_mm3 < b->volume_mm3 ? -1 : 1;
    return (a->max_warp_mm > b->max_warp_mm) - (a->max_warp_mm < b->max_warp_mm);
}

Trade *trade_run(const JobRequest *request, const Control *control, GError **error) {
    const Settings *settings = &request->settings;
    const char *refusal = simulation_refusal(settings);
    if (!refusal && !setting_is_used(settings, settings_find("anchoring")))
        refusal = "Only trees and cones can be anchored.";
    if (refusal) {
        refuse(request, refusal, error);
        return NULL;
    }
    g_autofree Trade *trade = g_new0(Trade, 1);
    trade->settings = *settings;
    Trader trader = {request, control, trade, request->earlier ? job_copy(request->earlier) : NULL};
    bool is_done = add_designs(&trader, error);
    job_free(trader.earlier);
    if (!is_done)
        return NULL;
    qsort(trade->designs, trade->count, sizeof *trade->designs, lightest_first);
    return g_steal_pointer(&trade);
}
