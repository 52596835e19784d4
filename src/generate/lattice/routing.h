/* Builds and improves the solutions of a cluster, one shortest path at a time. */
#pragma once

#include "base/random.h"
#include "generate/lattice/cluster.h"

/* Points every switch node along its own cheapest path to a well. That is a valid solution, but it makes no
 * attempt to share beams. */
void routing_shortest(const Cluster *cluster, Gene *genes);

/* Joins each source, in random order, to the solution so far by the cheapest path along tight arcs (see
 * cluster_lower_bound). Switch nodes that stay unused keep their genes. */
void routing_construct(const Cluster *cluster, const uint8_t *tight, Gene *genes, Random *random,
                       const Control *control);

/* Removes the path below each source and fork in turn, and lays the cheapest path in its place. Each cost is
 * raised at random by up to the share `noise`, which can shake the solution out of a local optimum. */
void routing_improve(const Cluster *cluster, Gene *genes, double noise, Random *random,
                     const Control *control);

/* Splits the differences between two solutions into independent pieces, and gives `genes` the cheaper side of
 * each. The result costs no more than either solution. */
void routing_take_better(const Cluster *cluster, Gene *genes, const Gene *other);
