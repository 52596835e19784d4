/* Trees off the lattice. Only their branching is stored: each joint follows from its children as
 * the highest point in both of their cones, plus an offset, so a change ripples down to the foot. */
#pragma once

#include "base/list.h"
#include "base/random.h"
#include "generate/obstacle.h"

/* Points that are this close count as one. */
#define SAME_PLACE_MM 1e-8

typedef struct {
    Vec3 at;
    /* A joint's offset: along the line between its children, across it, and down.
     * A foot's: the unit direction of its beam. */
    Vec3 offset;
    Vec3 normal;              /* of the surface at a tip or a foot */
    double cost_mm;           /* of the beams above it */
    int32_t parent, child[2]; /* a bend or a foot has only the first child */
    int32_t roof;             /* the tip above whose surface is nearest, or NO_NODE if all are far */
    int32_t contact;
    uint32_t saved_in; /* the trial */
    NodeKind kind;
    bool is_spare;
} PartitionNode;

typedef struct {
    int32_t index;
    PartitionNode node;
} SavedNode;

typedef struct {
    const Obstacle *obstacle;
    LIST(PartitionNode) nodes;
    LIST(int32_t) spares;
    /* The trial in hand: */
    uint32_t trial;
    LIST(SavedNode) saved;
    size_t spares_taken;
} Partition;

static inline bool partition_node_is_foot(const PartitionNode *node) {
    return node->kind == NODE_PLATE_FOOT || node->kind == NODE_PART_FOOT;
}

/* The functions below make up a trial: a set of changes that is then committed or undone as a whole. */

/* The twig, to be changed. Valid until a twig is added. */
PartitionNode *partition_edit(Partition *partition, int32_t index);

/* Derives a twig afresh, and all below it. */
void partition_update(Partition *partition, int32_t index);

/* Cuts a branch off its tree, which closes up; a foot with nothing left on it goes too. */
void partition_cut(Partition *partition, int32_t branch);

/* Joins a cut branch to the beam below `stock`, at a new joint. */
void partition_graft(Partition *partition, int32_t branch, int32_t target);

/* Stands a cut branch on a foot of its own. */
void partition_stand(Partition *partition, int32_t branch, const Foot *foot, Vec3 direction);

/* Each branch takes the other's place. Neither may stand on the other. */
void partition_swap(Partition *partition, int32_t a, int32_t b);

void partition_unbend(Partition *partition, int32_t bend);

/* How much the changes so far add to the cost. */
double partition_trial_cost_mm(const Partition *partition);

/* Whether the trial adds less than `allowance_mm` to the cost, once the feet that it moved have been set
 * down on the real surface. Call this before the trial is checked further or committed. */
bool partition_trial_is_cheap(Partition *partition, double allowance_mm);

/* Whether the obstacle admits every beam that the trial has changed. */
bool partition_trial_is_clear(const Partition *partition);

/* A node as it was when the trial began. */
const PartitionNode *partition_original(const Partition *partition, int32_t index);

/* Either of these ends the trial and begins the next. */
void partition_commit(Partition *partition);
void partition_undo(Partition *partition);

/* Each round deals the trees into small groves of neighbours, along new lines, to be annealed
 * side by side. The dealing does not depend on the number of threads. */

typedef LIST(Partition) Partitions;

Partitions partitions_from_forest(const Obstacle *obstacle, const Forest *forest);
void partitions_clear(Partitions *partitions);
void partitions_repartition(Partitions *partitions, Random *random);
double partitions_cost_mm(const Partitions *partitions);
Forest *partitions_to_forest(const Partitions *partitions);
