/* Support volume against beam diameter and against angle: figures 11 and 12 of Vaissier et al. */
#pragma once

#include "pipeline/pipeline.h"

enum {
    SWEEPS = 2,
    SWEEP_POINTS = 7,
};

typedef struct {
    double value, volume_mm3;
    size_t contacts;
    bool verified;
} SweepPoint;

typedef struct {
    const SettingInfo *info;
    SweepPoint points[SWEEP_POINTS];
} Sweep;

typedef struct {
    Settings settings; /* as requested */
    Sweep sweeps[SWEEPS];
} Sweeps;

/* The settings at one point. The tip and the lattice cell are scaled along with the beam. */
Settings sweep_settings(const Settings *settings, const SettingInfo *info, double value);

/* Runs a whole job for each point, and reports the fraction that have ended. Free the result with g_free. */
Sweeps *sweeps_run(const JobRequest *request, const Control *control, GError **error);
