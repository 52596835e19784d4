/* Supports as trees of beams. Every node but a foot is the top of one beam. */
#pragma once

#include "base/shared.h"
#include "base/vec.h"

#include <stdint.h>

#define NO_NODE (-1)

typedef enum {
    NODE_TIP, /* on the part, at a contact */
    NODE_JOINT,
    NODE_PLATE_FOOT,
    NODE_PART_FOOT,
    NODE_BRACE, /* the top of a brace, at the same place as the joint that it holds */
} NodeKind;

typedef struct {
    Vec3 at;
    Vec3 normal;     /* for a tip, of the surface that it ends on */
    int32_t below;   /* the node at the lower end of its beam; NO_NODE for a foot */
    int32_t contact; /* for a tip, its index among the contacts */
    NodeKind kind;
    bool sealed;      /* in a cavity with no way out; known in a finished job only */
    int32_t held;     /* for a brace, its joint */
    double radius_mm; /* of its beam if that is thickened, or else 0 */
} TreeNode;

static inline double node_radius_mm(const TreeNode *node, double plain_radius_mm) {
    return node->radius_mm > 0 ? node->radius_mm : plain_radius_mm;
}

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
size_t forest_beam_count(const Forest *forest);
double forest_length_mm(const Forest *forest);

/* A copy of the tips that have a beam, and of the nodes that they stand on. */
Forest *forest_standing(const Forest *forest);
