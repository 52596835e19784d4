/* The overhangs, tinted by how far each point is from the contact or wall that holds it. */
#pragma once

#include "pipeline/job.h"

/* Whether the job has overhangs and finished supports, and no columns, which have no tips to measure from. */
bool distances_known(const Job *job);

/* Returns an array of SurfaceVertex, or NULL if cancelled. The colour ramp runs from the edge of a contact,
 * or from a wall, out to the setting `reach`, measured in plan. Requires distances_known. */
GBytes *distances_vertices(const Job *job, const Control *control);
