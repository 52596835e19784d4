/* The form in which the searches work on supports: trees of plain beams, where every node but a foot has
 * exactly one way down. What they find leaves them as Supports. */
#pragma once

#include "model/supports.h"

typedef struct {
    Vec3 at;
    Vec3 normal;     /* tips only: the part's normal there */
    int32_t below;   /* the node at the lower end of its beam; NO_NODE for a foot */
    int32_t contact; /* tips only: an index into the job's contacts */
    NodeKind kind;
} TreeNode;

typedef struct Forest {
    TreeNode *nodes;
    size_t count, capacity;
} Forest;

DECLARE_SHARED(Forest, forest)

Forest *forest_new(void);
Forest *forest_copy(const Forest *forest);

/* Returns the new node's index. */
int32_t forest_add(Forest *forest, TreeNode node);

void forest_append(Forest *forest, const Forest *more);

size_t forest_count(const Forest *forest, NodeKind kind);
double forest_length_mm(const Forest *forest);

/* A copy without the tips that have no beam, and without the nodes that no tip stands on. */
Forest *forest_standing(const Forest *forest);

/* The same trees as a graph, not yet meshed. The nodes keep their numbers. */
Supports *forest_supports(const Forest *forest, double beam_radius_mm);
