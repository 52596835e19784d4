/* The part as octants, and the free rooms in each stack of them: sections 2.3 and 2.4 of the paper. */
#pragma once

#include "base/list.h"
#include "generate/columns/ramp.h"
#include "geometry/solid.h"

/* A face this near to the side of a stack belongs to neither neighbour. */
#define STACK_SKIN_MM 0.001

typedef enum {
    OCTANT_OUTSIDE,  /* the paper's white */
    OCTANT_INSIDE,   /* black */
    OCTANT_BOUNDARY, /* grey: the surface passes through it */
} OctantKind;

typedef struct {
    uint32_t children;   /* the first of eight, x changing fastest; 0 if it is not divided */
    float low_z, high_z; /* of the surface in a boundary octant of the last level */
    OctantKind kind;
} Octant;

/* Its cube stands on the plate, at the low corner of the part's bounds. */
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

/* Incomplete if cancelled. */
Octree octree_build(const Solid *obstacle, Box extent, double leaf_mm, const Control *control);
void octree_clear(Octree *octree);

/* Heights between which a whole stack is free, with the part above. */
typedef struct {
    double floor_z, ceiling_z;
    bool on_part; /* or else the floor is the plate */
} Room;

typedef LIST(Room) Rooms;

/* Fills `rooms` with those of one stack, from the plate up. */
void octree_rooms(const Octree *octree, const Solid *obstacle, int x, int y, Rooms *rooms);

/* The middle of a stack, on the plate. */
static inline Vec3 octree_stack_centre(const Octree *octree, int x, int y) {
    return vec_step(octree->origin, (Vec3){x + 0.5, y + 0.5, 0}, octree->leaf_mm);
}

/* The blocks to support: the rooms under overhang, each with its ceiling and with what it may stand on. */

typedef struct {
    int x, y; /* its stack */
    Ramp ceiling, floor;
    double clear_z; /* a head must pass above this */
    bool on_part;
    bool footing; /* a pillar may stand here */
    bool painted, sealed;
} Block;

typedef struct {
    LIST(Block) list; /* by row, then by stack, then upward */
    uint32_t *first;  /* for each stack, and one more */
    int width, depth;
} Blocks;

Blocks blocks_find(const Octree *octree, const Solid *part, const Solid *obstacle, const ColumnRules *terms,
                   const Control *control);
void blocks_clear(Blocks *blocks);

static inline size_t blocks_stack(const Blocks *blocks, int x, int y) {
    return (size_t)y * (size_t)blocks->width + (size_t)x;
}
