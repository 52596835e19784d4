/* A proven lower bound, after Wong, "A dual ascent approach for Steiner tree problems on a
 * directed graph", 1984. */
#pragma once

#include "evolve/cluster.h"

/* No tree of the cluster costs less than this. Sets a bit in `tight`, a byte for each switch, for
 * each arc whose cost the bound has used up; good trees keep to those. Unless it was stopped,
 * they lead from every source to a well. More `work` tightens the bound of a large cluster. */
double ascent_bound(const Cluster *cluster, uint8_t *tight, double work, const Control *control);
