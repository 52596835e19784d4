/* Vaissier's lattice, body-centred cells with five verticals, as a graph that leads down from
 * the tips (the sources) to the feet (the wells). */
#pragma once

#include "base/list.h"
#include "generate/lattice/frame.h"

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
