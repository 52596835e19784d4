/* The build volumes of a few common machines, as their makers give them. */
#pragma once

#include "model/settings.h"

typedef struct {
    const char *key, *name;
    double width_mm, depth_mm, height_mm;
} Machine;

const Machine *machines_list(size_t *count);

/* NULL if there is none. */
const Machine *machine_named(const char *key);
const Machine *machine_of(const Settings *settings);

void machine_apply(const Machine *machine, Settings *settings);
