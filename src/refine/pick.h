/* Random choices of twigs in a grove. */
#pragma once

#include "base/random.h"
#include "refine/grove.h"

enum {
    NEIGHBOURS = 12
};

typedef struct {
    const Grove *grove;
    Random random;
    size_t tip_count;
    int32_t (*neighbours)[NEIGHBOURS]; /* for each twig that is a tip, the nearest others */
} Picker;

Picker picker_make(const Grove *grove, Random random);
void picker_clear(Picker *picker);

/* Any twig. Long beams are few but weigh the most, so they come up more than their share. */
int32_t pick_twig(Picker *picker);

/* From one of the branch's tips to a neighbour, and down to about the branch's height. Never a foot. */
int32_t pick_twig_near(Picker *picker, int32_t branch);
