/* Picks at random a node that lies near a branch, as a place to move that branch to. */
#pragma once

#include "generate/refine/partition.h"

enum {
    PICKER_NEIGHBOURS = 12
};

typedef struct {
    const Partition *partition;
    Random random;
    size_t tip_count;
    int32_t (*neighbours)[PICKER_NEIGHBOURS]; /* for each node that is a tip, the nearest other tips */
} Picker;

Picker picker_make(const Partition *partition, Random random);
void picker_clear(Picker *picker);

/* Goes up to one of the branch's tips, across to a neighbouring tip, and down to about the branch's height.
 * The result is never a foot. */
int32_t picker_node_near(Picker *picker, int32_t branch);
