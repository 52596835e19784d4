/* The tables for standard output. Free each with g_free. */
#pragma once

#include "pipeline/sweep.h"
#include "pipeline/tuning.h"

char *tuning_table(const Tuning *tuning);
char *sweeps_table(const Sweeps *sweeps);
