/* Trees in the form that annealing works on. A partition is a group of neighbouring trees that one thread
 * changes, a trial at a time.
 *
 * The trees are binary. A joint is placed at the highest point that lies in the cones under both of its
 * children, plus an offset, so a change to one node moves the nodes below it. The parent of a node is the one
 * below, and a branch is a node with all that stands on it. */
#pragma once

#include "base/list.h"
#include "base/random.h"
#include "generate/refine/leeway.h"

/* Points that are this close count as one. */
#define SAME_PLACE_MM 1e-8

typedef struct {
    Vec3 at;
    /* For a joint, its offset along the line between its children, across that line, and down. For a foot,
     * the unit direction of its beam. */
    Vec3 offset;
    Vec3 normal;              /* of the surface at a tip or a foot */
    double cost_mm;           /* of the beams to its children */
    int32_t parent, child[2]; /* a bend or a foot has only the first child */
    int32_t roof;             /* the nearest tip above, whose tangent plane it must clear; or NO_NODE */
    int32_t contact;
    uint32_t tips;     /* how many stand on it */
    uint32_t saved_in; /* the last trial that saved a copy of it */
    NodeKind kind;
    bool is_spare;
} PartitionNode;

typedef struct {
    int32_t index;
    PartitionNode node;
} SavedNode;

/* A node that has yet to follow a child, and how far that child has moved. */
typedef struct {
    int32_t index;
    double moved_mm;
} LaggingNode;

enum {
    MOST_LAGGING = 2 /* no move changes a tree in more places */
};

typedef struct {
    const Obstacle *obstacle;
    LIST(PartitionNode) nodes;
    LIST(Corridor) corridors; /* for the beam below each node */
    const Ceiling *ceilings;  /* for each contact */
    LIST(int32_t) spares;
    /* The current trial: */
    uint32_t trial;
    LIST(SavedNode) saved;
    size_t spares_taken;
    LaggingNode lagging[MOST_LAGGING];
    int lagging_count;
} Partition;

static inline bool partition_node_is_foot(const PartitionNode *node) {
    return node->kind == NODE_PLATE_FOOT || node->kind == NODE_PART_FOOT;
}

/* The functions below make up a trial: a set of changes that is then committed or undone as a whole. */

/* Saves a node for undoing, and returns it to be changed. The pointer is valid until a node is added. */
PartitionNode *partition_edit(Partition *partition, int32_t index);

/* Recomputes the position of a joint or a foot. The nodes below it lag until partition_trial_is_cheap, since
 * most trials are given up before those matter. */
void partition_update(Partition *partition, int32_t index);

/* Cuts a branch off its tree, and removes the fork that held it. A foot with nothing left on it is removed
 * too. */
void partition_cut(Partition *partition, int32_t branch);

/* Joins a cut branch to the beam below `target`, at a new joint. */
void partition_graft(Partition *partition, int32_t branch, int32_t target);

/* Stands a cut branch on a foot of its own. */
void partition_stand(Partition *partition, int32_t branch, const Foot *foot, Vec3 direction);

/* Exchanges two branches. Neither may stand on the other. */
void partition_swap(Partition *partition, int32_t a, int32_t b);

/* Removes a joint that has only one child. */
void partition_unbend(Partition *partition, int32_t bend);

/* Whether the trial adds less than `allowance_mm` to the cost, once the feet that it moved have been set
 * down on the real surface. Call this before the trial is checked further or committed. */
bool partition_trial_is_cheap(Partition *partition, double allowance_mm);

/* Whether the obstacle admits every beam that the trial has changed. */
bool partition_trial_is_clear(Partition *partition);

/* Either of these ends the trial and begins the next. */
void partition_commit(Partition *partition);
void partition_undo(Partition *partition);

typedef LIST(Partition) Partitions;

/* Returns one partition with all the trees, exactly as they stand. */
Partitions partitions_from_forest(const Obstacle *obstacle, const Ceiling *ceilings, const Forest *forest);
void partitions_clear(Partitions *partitions);

/* Regroups the trees into small partitions of neighbours, along new random lines. The result does not depend
 * on the number of threads. */
void partitions_repartition(Partitions *partitions, Random *random);

/* How many tips a tip's own tree has, on average. */
double partitions_tree_size(const Partitions *partitions);

double partitions_cost_mm(const Partitions *partitions);
Forest *partitions_to_forest(const Partitions *partitions);
