/* Vaissier's lattice, body-centred cells with five verticals, as a graph that leads down from
 * the tips (the sources) to the feet (the wells). */
#pragma once

#include "base/list.h"
#include "generate/obstacle.h"

/* How far from the nearest tip above, in plan, the lattice reaches. */
#define SPREAD_CELLS 2.0

enum {
    LATTICE_DEGREE = 5,
    MAX_LATTICE_NODES = 6000000
};

/* In half cells across and in layers up; all three are odd or all even. */
typedef struct {
    int32_t u, v, layer;
} LatticeIndex;

typedef struct {
    Box field; /* round the part, and down without end */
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

/* A point in the units of a Spot. */
static inline Vec3 lattice_units(const LatticeFrame *frame, Vec3 at) {
    return (Vec3){(at.x - frame->field.low.x) / frame->half_cell_mm,
                  (at.y - frame->field.low.y) / frame->half_cell_mm, at.z / frame->layer_mm};
}

/* The lower end of one of a node's beams: the vertical, then the four diagonals. */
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

/* Highest node first. Every node lies on a way from a tip to a foot. */
typedef struct Lattice {
    LIST(LatticeNode) nodes;
    Forest *pillars;
    double foot_cost_mm;
} Lattice;

DECLARE_SHARED(Lattice, lattice)

/* Each tip joins the nodes nearest below it, and keeps its pillar if that is short or its only way
 * down; a stop then ends the growth, which leaves a smaller lattice that is whole all the same.
 * For `published`, the pillars are the stems of lattice_sources, and a tip has only that beam. */
Lattice *lattice_build(const Obstacle *obstacle, Forest *pillars, const Settings *settings,
                       const Control *control, GError **error);

/* Six floats for each beam, node by node. */
GBytes *lattice_beams(const Lattice *lattice);

/* The beam's length, plus the cost of a foot on the part. */
double lattice_cost(const Lattice *lattice, uint32_t node, int beam);
