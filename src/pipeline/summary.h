#pragma once

#include "pipeline/job.h"
#include "solid/solid.h"

/* Marks the nodes that lie in cavities. */
void mark_sealed(Forest *forest, const Solid *solid);

/* The figures of a job whose supports are meshed. */
Summary summarize(const Job *job, const Control *control);
