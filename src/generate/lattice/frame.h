/* Where the lattice's nodes lie. Corners and centres of cells make alternate layers. */
#pragma once

#include "generate/obstacle.h"

/* How far from the nearest tip above, in plan, the lattice reaches. */
#define SPREAD_CELLS 2.0

enum {
    LATTICE_DEGREE = 5,
    MAX_NODES = 6000000
};

/* In half cells across and in layers up; all three are odd or all even. */
typedef struct {
    int32_t u, v, layer;
} LatticeIndex;

typedef struct {
    Box field; /* round the part, and down without end */
    double half_cell_mm, layer_mm;
} LatticeFrame;

static inline LatticeFrame frame_of_lattice(const Obstacle *obstacle, double cell_mm) {
    LatticeFrame frame = {box_grown(obstacle->part->bounds, 2 * cell_mm + obstacle->rules.clear_mm),
                          cell_mm / 2, cell_mm * obstacle->rules.slope / M_SQRT2};
    frame.field.low.z = -INFINITY;
    return frame;
}

static inline Vec3 frame_place(const LatticeFrame *frame, LatticeIndex spot) {
    return (Vec3){frame->field.low.x + spot.u * frame->half_cell_mm,
                  frame->field.low.y + spot.v * frame->half_cell_mm, spot.layer * frame->layer_mm};
}

/* A point in the units of a Spot. */
static inline Vec3 frame_units(const LatticeFrame *frame, Vec3 at) {
    return (Vec3){(at.x - frame->field.low.x) / frame->half_cell_mm,
                  (at.y - frame->field.low.y) / frame->half_cell_mm, at.z / frame->layer_mm};
}

/* The lower end of one of a node's beams: the vertical, then the four diagonals. */
static inline LatticeIndex frame_below(LatticeIndex spot, int beam) {
    static const LatticeIndex steps[LATTICE_DEGREE] = {
        {0, 0, 2}, {1, 1, 1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};
    return (LatticeIndex){spot.u + steps[beam].u, spot.v + steps[beam].v, spot.layer - steps[beam].layer};
}
