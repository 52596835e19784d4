/* Vaissier's lattice, body-centred cells with five verticals, as a graph that leads down from
 * the tips (the sources) to the feet (the wells). */
#pragma once

#include "base/list.h"
#include "beams/obstacle.h"

enum {
    LATTICE_DEGREE = 5
};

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

/* Each tip keeps its pillar as a way down if that is short or the only one. A stop ends the
 * growth, which leaves a smaller lattice that is whole all the same. */
Lattice *lattice_build(const Obstacle *obstacle, Forest *pillars, double cell_mm, const Control *control,
                       GError **error);

/* Six floats for each beam, node by node. */
GBytes *lattice_beams(const Lattice *lattice);

/* The beam's length, plus the cost of a foot on the part. */
double lattice_cost(const Lattice *lattice, uint32_t node, int beam);
