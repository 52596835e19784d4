/* The lattice from which the genetic algorithm picks its beams: body-centred cells with five verticals,
 * stored as a graph that leads downward. In the terms of Vaissier et al., a source is a node that must be
 * supported, such as a tip, and a well is a node that needs no support, such as a foot. */
#pragma once

#include "base/list.h"
#include "generate/obstacle.h"

/* How far the lattice spreads sideways from the tips above it, in cells. */
#define SPREAD_CELLS 2.0

/* Within this many cells of the part the lattice has its finest cells. Beyond, they double in size with each
 * doubling of the distance, as the branches of a good tree do. */
#define FINE_CELLS 1.5

enum {
    LATTICE_DEGREE = 5,
    LARGE_JOB_CONTACTS = 4000,
    MAX_LATTICE_NODES = 6000000
};

/* How many times `cell_size` the cells near the part are, wherever those find room. Refinement redoes the
 * twigs anyway, so a large job saves time and memory by leaving them out. */
static inline int32_t lattice_usual_scale(const Settings *settings, double contacts) {
    return settings->method == METHOD_TREE && contacts > LARGE_JOB_CONTACTS ? 2 : 1;
}

/* The same at any point: a power of two that grows with the distance from the solid. */
int32_t lattice_scale_at(const Solid *solid, double cell_mm, int32_t usual_scale, Vec3 at);

/* The position of a node, in half cells across and in layers up. The corners and the centres of the cells
 * form alternate layers, so the three numbers are all even or all odd. */
typedef struct {
    int32_t u, v, layer;
} LatticeIndex;

typedef struct {
    Box field; /* the part's bounds with a margin, and with no lower limit */
    double half_cell_mm, layer_mm;
} LatticeFrame;

static inline LatticeFrame lattice_frame(const Obstacle *obstacle, double cell_mm) {
    LatticeFrame frame = {box_grown(obstacle->part->bounds, 2 * cell_mm + obstacle->rules.clear_mm),
                          cell_mm / 2, cell_mm * obstacle->rules.slope / M_SQRT2};
    frame.field.low.z = -INFINITY;
    return frame;
}

static inline Vec3 lattice_position(const LatticeFrame *frame, LatticeIndex index) {
    return (Vec3){frame->field.low.x + index.u * frame->half_cell_mm,
                  frame->field.low.y + index.v * frame->half_cell_mm, index.layer * frame->layer_mm};
}

/* A point in the units of a LatticeIndex, not rounded. */
static inline Vec3 lattice_units(const LatticeFrame *frame, Vec3 at) {
    return (Vec3){(at.x - frame->field.low.x) / frame->half_cell_mm,
                  (at.y - frame->field.low.y) / frame->half_cell_mm, at.z / frame->layer_mm};
}

/* The lower end of one of a node's beams. Beam 0 is the vertical, and 1 to 4 are the diagonals. */
static inline LatticeIndex lattice_below(LatticeIndex index, int beam) {
    static const LatticeIndex steps[LATTICE_DEGREE] = {
        {0, 0, 2}, {1, 1, 1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};
    return (LatticeIndex){index.u + steps[beam].u, index.v + steps[beam].v, index.layer - steps[beam].layer};
}

typedef struct {
    Vec3 at;
    uint32_t below[LATTICE_DEGREE];
    uint32_t pillar; /* for a tip, its node among the pillars */
    uint8_t degree;  /* 0 for a foot */
    uint8_t kind;    /* a NodeKind */
} LatticeNode;

/* The nodes are sorted from the highest down, and each lies on a path from a tip to a foot. */
typedef struct Lattice {
    LIST(LatticeNode) nodes;
    Forest *pillars;
    double foot_cost_mm;
} Lattice;

DECLARE_SHARED(Lattice, lattice)

/* Grows the lattice under the tips of `pillars`. Each tip is joined to the nearest nodes below it, and keeps
 * its pillar if that is short or is its only way down. A stop ends the growth, which leaves a smaller lattice
 * that is still valid.
 *
 * For the method `published`, pass the stems from lattice_sources as `pillars`. A tip then has only its stem,
 * and a stop is ignored. */
Lattice *lattice_build(const Obstacle *obstacle, Forest *pillars, const Settings *settings,
                       const Control *control, GError **error);

/* The two ends of every beam as six floats, in the order of the nodes. */
GBytes *lattice_beams(const Lattice *lattice);

/* The beam's length, plus the cost of a foot on the part. */
double lattice_cost(const Lattice *lattice, uint32_t node, int beam);
