/* The outcome of a tuning, the sweeps or a trade, as the text of a file. Free each with g_free. */
#pragma once

#include "pipeline/sweep.h"
#include "pipeline/trade.h"
#include "pipeline/tuning.h"

char *studies_tuning_csv(const Tuning *tuning);
char *studies_tuning_json(const Tuning *tuning, const char *part_name);

/* A preset file with the requested settings, and the factors at their best levels. */
char *studies_tuning_preset(const Tuning *tuning);

char *studies_sweeps_csv(const Sweeps *sweeps);
char *studies_sweeps_json(const Sweeps *sweeps, const char *part_name);

char *studies_trade_csv(const Trade *trade);
char *studies_trade_json(const Trade *trade, const char *part_name);
