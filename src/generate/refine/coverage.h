/* Keeps the overhangs covered while tips slide over the part and their beams lean. */
#pragma once

#include "generate/refine/duty.h"
#include "generate/refine/partition.h"

/* The contacts whose footprints can meet one contact's in this round. */
typedef struct {
    uint32_t items[MOST_NEIGHBOURS];
    uint8_t count;
    bool is_locked;
} Vicinity;

/* The footprints of all tips, shared by the partitions of a round. A partition writes only the footprints
 * of its own tips, and sees the others as they were when the round began. Where two partitions meet, the
 * footprints of the later one are locked. All arrays are indexed by contact. */
typedef struct {
    const CoverArea *cover_area;
    size_t count;
    Footprint *before, *now;
    uint32_t *partition_of;
    Vicinity *vicinities;
    Points deleted; /* the places of the contacts that the user has deleted */
    Grid grid;      /* indexes `before` */
} Coverage;

Coverage coverage_make(const CoverArea *cover_area, const Contacts *contacts);
void coverage_clear(Coverage *coverage);

/* Call this after each repartitioning, before any partition is changed. */
void coverage_begin_round(Coverage *coverage, const Partition *partitions, size_t count,
                          const Control *control);

typedef struct {
    int32_t contact;
    Footprint footprint;
} OldFootprint;

/* The changes that the current trial of one partition makes to the coverage. */
typedef struct {
    Coverage *coverage;
    uint32_t partition;
    int32_t chosen, chosen_contact; /* the tip that is to slide */
    Duty chosen_duty, other_duty;
    LIST(OldFootprint) replaced;
} CoverageTrial;

void coverage_trial_clear(CoverageTrial *trial);

/* Prepares to slide a tip by up to `step_mm`, which holds until a trial is kept. Returns false if the tip
 * cannot move. */
bool coverage_trial_choose(CoverageTrial *trial, const Partition *partition, int32_t tip, double step_mm);

/* About how far the chosen tip can go along a unit direction in plan, up to `most_mm`. */
double coverage_trial_free_step_mm(const CoverageTrial *trial, Vec3 direction, double most_mm);

/* Starts a trial that moves the chosen tip over the part, toward a target in plan. Returns false if it cannot
 * go there or would leave a hole. The trial must be ended either way. */
bool coverage_trial_slide(CoverageTrial *trial, Partition *partition, Vec3 target);

/* Updates the footprints that the partition's trial changes, and returns whether all is still covered. */
bool coverage_trial_admits(CoverageTrial *trial, const Partition *partition);

/* Keeps the updated footprints, or restores the old ones. */
void coverage_trial_end(CoverageTrial *trial, bool keep);
