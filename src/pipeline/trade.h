/* The trade of support volume against warp: a handful of designs, from the lightest to the stiffest. */
#pragma once

#include "pipeline/pipeline.h"

enum {
    MOST_TRADE_DESIGNS = 5
};

typedef struct {
    /* The two settings that make it: */
    bool anchoring;
    double max_warp_mm; /* 0 for automatic */

    double volume_mm3, warp_mm, worst_pull;
    size_t torn_beams;
    bool is_clear;        /* see answers.h */
    const char *headline; /* likewise */
} TradeDesign;

typedef struct {
    Settings settings;                       /* as requested */
    TradeDesign designs[MOST_TRADE_DESIGNS]; /* by volume */
    size_t count;
} Trade;

/* Runs and simulates a whole job for each design, and reports the fraction that have ended. Fails if the part
 * cannot be anchored or simulated. Free the result with g_free. */
Trade *trade_run(const JobRequest *request, const Control *control, GError **error);

/* The settings that give the design. */
Settings trade_apply(const TradeDesign *design, const Settings *settings);
