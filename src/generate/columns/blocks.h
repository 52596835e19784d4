/* An octree of the part, and the blocks to support that are found from it (sections 2.3 and 2.4 of Boyard et
 * al.). A stack is a vertical row of the finest octants, and a room is a free stretch of a stack. */
#pragma once

#include "base/list.h"
#include "generate/columns/ramp.h"
#include "geometry/solid.h"

/* A face this close to the boundary between two stacks belongs to neither. */
#define STACK_SKIN_MM 0.001

typedef enum {
    OCTANT_OUTSIDE,  /* the paper's white */
    OCTANT_INSIDE,   /* black */
    OCTANT_BOUNDARY, /* grey: the surface passes through it */
} OctantKind;

typedef struct {
    uint32_t children;   /* the index of the first of eight, with x changing fastest; 0 for a leaf */
    float low_z, high_z; /* the heights that the surface spans in a boundary octant */
    OctantKind kind;
} Octant;

/* The root cube stands on the plate, at the low corner of the part's bounds. */
typedef struct {
    Vec3 origin;
    double leaf_mm;
    int level;
    int width, depth;     /* how many stacks the part spans */
    LIST(Octant) octants; /* the root first */
} Octree;

/* How often a cube must be halved until its edge is at most the resolution. */
int octree_level(double edge_mm, double resolution_mm);

/* Refuses a part that would take too many octants. */
bool octree_check_size(const Solid *part, double leaf_mm, GError **error);

/* Builds an octree of the obstacle that is just large enough for `extent`, the bounds of the part. The octree
 * is incomplete if the job is cancelled. */
Octree octree_build(const Solid *obstacle, Box extent, double leaf_mm, const Control *control);
void octree_clear(Octree *octree);

/* The heights between which a stack is free across its whole width, with material above. */
typedef struct {
    double floor_z, ceiling_z;
    bool on_part; /* or else the floor is the plate */
} Room;

typedef LIST(Room) Rooms;

/* Replaces the contents of `rooms` with the rooms of one stack, from the plate up. */
void octree_rooms(const Octree *octree, const Solid *obstacle, int x, int y, Rooms *rooms);

/* The middle of a stack, on the plate. */
static inline Vec3 octree_stack_centre(const Octree *octree, int x, int y) {
    return vec_step(octree->origin, (Vec3){x + 0.5, y + 0.5, 0}, octree->leaf_mm);
}

/* A block is a room under an overhang. Its ceiling and floor lie against the surfaces above and below. */
typedef struct {
    int x, y; /* its stack */
    Ramp ceiling, floor;
    double clear_z; /* a head must pass above this */
    bool on_part;
    bool footing; /* a pillar may stand here */
    bool painted;
} Block;

typedef struct {
    LIST(Block) list; /* by row, then by stack, then upward */
    uint32_t *first;  /* for each stack the index of its first block, and then the total */
    int width, depth;
} Blocks;

/* The octree is that of the obstacle. A ceiling under a blocker gets no block, and a floor under one gives
 * no footing, which keeps columns off other parts. */
Blocks blocks_find(const Octree *octree, const Solid *part, const Solid *obstacle, const ColumnRules *terms,
                   const Control *control);
void blocks_clear(Blocks *blocks);

static inline size_t blocks_stack(const Blocks *blocks, int x, int y) {
    return (size_t)y * (size_t)blocks->width + (size_t)x;
}
