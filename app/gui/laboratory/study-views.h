/* A study's outcome as plots over a table. */
#pragma once

#include "pipeline/sweep.h"
#include "pipeline/tuning.h"

#include <adwaita.h>

GtkWidget *tuning_view_new(const Tuning *tuning);
GtkWidget *sweeps_view_new(const Sweeps *sweeps);
