/* The wording of findings. Free each text with g_free. */
#pragma once

#include "render/finding-list.h"

typedef enum {
    GRAVITY_NOTE,
    GRAVITY_WARNING,
    GRAVITY_FAULT,
} Gravity;

Gravity finding_gravity(const Finding *finding);

char *finding_title(const Finding *finding, const Job *job);
char *finding_place_text(const Finding *finding, size_t place, const Job *job);
