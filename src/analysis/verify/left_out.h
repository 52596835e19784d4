/* The places that the supports which were left out would have held. */
#pragma once

#include "analysis/verify/checks.h"

#define ANY_DOWNSKIN UINT32_MAX

typedef struct {
    const Points *points;
    uint32_t *downskin; /* for each point */
    Grid grid;
    double radius_mm, height_mm; /* each stands for the overhang within these of it */
} LeftOut;

/* It is empty unless the user has chosen to leave supports out. */
LeftOut left_out_make(const Subject *subject);
void left_out_clear(LeftOut *left_out);

bool left_out_would_hold(const LeftOut *left_out, Vec3 at, uint32_t downskin);
