/* Builds and improves a cluster's trees one shortest path at a time. */
#pragma once

#include "base/random.h"
#include "generate/lattice/cluster.h"

/* Each switch's own cheapest way to a well: a whole solution, with no sharing sought. */
void routing_shortest(const Cluster *cluster, Gene *genes);

/* Joins the sources, in random order, to what is already built, along tight arcs (see ascent.h).
 * Switches that stay unused keep their genes. */
void routing_construct(const Cluster *cluster, const uint8_t *tight, Gene *genes, Random *random,
                       const Control *control);

/* Takes up the path below each source and fork in turn and lays the cheapest one in its place.
 * With noise, costs are blurred by up to that share, which shakes the tree out of a local optimum. */
void routing_improve(const Cluster *cluster, Gene *genes, double noise, Random *random,
                     const Control *control);

/* Wherever two trees differ independently of their other differences, `genes` takes the cheaper
 * side. The result costs no more than either. */
void routing_take_better(const Cluster *cluster, Gene *genes, const Gene *other);
