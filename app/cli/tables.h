/* What `tune` prints. Free each with g_free. */
#pragma once

#include "tuning/sweep.h"
#include "tuning/tuning.h"

char *tuning_table(const Tuning *tuning);
char *sweeps_table(const Sweeps *sweeps);
