/* Keeps the overhangs covered while tips slide over the part and their beams lean. */
#pragma once

#include "generate/contacts/cover_area.h"
#include "generate/refine/partition.h"

/* The footprints of all tips, shared by the partitions of a round. A partition writes only the footprints
 * of its own tips, and sees the others as they were when the round began. Where two partitions meet, the
 * footprints of the later one are locked. All arrays are indexed by contact. */
typedef struct {
    const CoverArea *cover_area;
    size_t count;
    Footprint *before, *now;
    uint32_t *partition_of;
    bool *locked;
    Points deleted; /* the places of the contacts that the user has deleted */
    Grid grid;      /* indexes `before` */
} Coverage;

Coverage coverage_make(const CoverArea *cover_area, const Contacts *contacts);
void coverage_clear(Coverage *coverage);

/* Call this after each repartitioning, before any partition is changed. */
void coverage_begin_round(Coverage *coverage, const Partition *partitions, size_t count);

typedef struct {
    int32_t contact;
    Footprint footprint;
} OldFootprint;

/* The changes that the current trial of one partition makes to the coverage. */
typedef struct {
    Coverage *coverage;
    uint32_t partition;
    int32_t sliding;     /* the tip that the trial moves, or NO_NODE */
    Contact destination; /* where that tip goes */
    LIST(OldFootprint) replaced;
} CoverageTrial;

/* Starts a trial that moves a tip over the part, toward a target in plan. Returns false, with nothing
 * changed, if the tip cannot move. */
bool coverage_trial_slide(CoverageTrial *trial, Partition *partition, int32_t tip, Vec3 target);

/* Updates the footprints that the partition's trial changes, and returns whether all is still covered. */
bool coverage_trial_admits(CoverageTrial *trial, const Partition *partition);

/* Keeps the updated footprints, or restores the old ones. */
void coverage_trial_end(CoverageTrial *trial, bool keep);
