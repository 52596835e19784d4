/* Parallel loops. */
#pragma once

#include "base/control.h"

#include <stddef.h>

typedef void (*ParallelTask)(size_t index, void *data);

/* Runs task(0) to task(count - 1) on as many threads as the control allows, and returns when all have ended.
 * No task may read what another writes, or the result would depend on the number of threads. */
void parallel_for(const Control *control, size_t count, ParallelTask task, void *data);

typedef void (*ParallelRange)(size_t from, size_t to, void *data);

/* A parallel loop over many small items, which are handed out `batch` at a time. `from` is always a multiple
 * of `batch`. */
void parallel_ranges(const Control *control, size_t count, size_t batch, ParallelRange task, void *data);
