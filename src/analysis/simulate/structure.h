/* The voxels and the beams as one structure, with all that is the same for every layer: where each beam is
 * tied in, how stiff it is, and the order in which the equations are eliminated. */
#pragma once

#include "analysis/simulate/cholesky.h"
#include "analysis/simulate/grids.h"
#include "model/beam_model.h"

/* The ways in which a member deforms. They are independent, so its stiffness is a number for each. Heat has
 * only the first. */
typedef enum {
    MODE_STRETCH,
    MODE_SHEAR,
    MODE_TWIST = 3,
    MODE_BEND,
    MEMBER_MODES = 6,
} MemberMode;

enum {
    MOST_MEMBER_BLOCKS = 2 * CUBE_CORNERS,
    MOST_MEMBER_COLUMNS = MOST_MEMBER_BLOCKS * MOST_NODE_UNKNOWNS,
    NEVER_BUILT = UINT16_MAX,
};

#define NO_JOINT UINT32_MAX

/* How a member's strains follow from the unknowns at its ends, on one grid. The strains are scaled by the
 * roots of the stiffnesses, so the member's matrix is this one's transpose times itself. */
typedef struct {
    uint32_t blocks[MOST_MEMBER_BLOCKS]; /* nodes of the grid, and then blocks of the joints' unknowns */
    int node_count, block_count;
    double *columns; /* joint_unknowns numbers for each unknown of each block */
} MemberStrains;

typedef struct {
    MemberStrains *tied; /* for each member with an end in the voxels */
    double *columns;     /* holds theirs */
    /* For each node of each of those, a stiffness that is no less than what the member adds to it. */
    double (*bounds)[MOST_MEMBER_BLOCKS];
} GridTies;

typedef struct {
    const Grids *grids;
    const BeamModel *beams;
    Medium medium;
    /* For each node of the beams, either or neither of these. With neither, it is built in at the plate. */
    uint32_t *hosts, *joints;
    size_t joint_count;
    int *joint_layers; /* the layer of voxels at whose height each joint lies */
    uint16_t *layers;  /* for each member, the layer of voxels from which it carries load */
    Indices tied;      /* the members that have an end in the voxels */
    GridTies ties[MOST_GRIDS];
    Sparsity of_joints;   /* the joints alone */
    Sparsity of_coarsest; /* the joints, and then the nodes of the coarsest grid */
} TiedStructure;

/* Borrows the grids and the beams. */
TiedStructure tied_structure_make(const Grids *grids, const BeamModel *beams, Medium medium);
void tied_structure_clear(TiedStructure *structure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TiedStructure, tied_structure_clear)

/* `columns` must have room for MOST_MEMBER_COLUMNS times MEMBER_MODES numbers. */
MemberStrains tied_structure_strains(const TiedStructure *structure, size_t member, int grid,
                                     double *columns);

static inline size_t tied_structure_joint_blocks(const TiedStructure *structure) {
    return structure->joint_count *
           (size_t)(structure->medium.joint_unknowns / structure->medium.node_unknowns);
}

/* The stiffness of a Timoshenko beam in each mode. */
void beam_stiffnesses(const Medium *medium, double length_mm, double radius_mm,
                      double stiffnesses[MEMBER_MODES]);
void member_stiffnesses(const Medium *medium, const BeamModel *beams, const Member *member,
                        double stiffnesses[MEMBER_MODES]);

/* The weight of each corner of a voxel at a point, or at the nearest point of the voxel. */
void voxel_weights_at(const Voxels *voxels, uint32_t voxel, Vec3 point, double weights[CUBE_CORNERS]);
