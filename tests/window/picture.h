/* What the viewport shows, as GTK composes it. */
#pragma once

#include "harness.h"

/* Counts of pixels, told apart by hue alone. */
typedef struct {
    unsigned part, cut, overhang, contact, lattice, support, trapped, fault;
    guint hash;
} Picture;

/* Waits for a frame that is drawn after the call. */
Picture picture_take(Harness *harness);

/* Call this before the viewport is first shown. */
void picture_choose_api(Harness *harness, GdkGLAPI api);
