#pragma once

#include "base/control.h"

#include <stddef.h>

typedef void (*ParallelTask)(size_t index, void *data);

/* Runs task(0) to task(count - 1) on the control's threads and returns when all have ended.
 * For the same bytes on any number of threads, no task may read what another writes. */
void parallel_for(const Control *control, size_t count, ParallelTask task, void *data);

typedef void (*ParallelRange)(size_t from, size_t to, void *data);

/* The same for many small items, handed out `batch` at a time. `from` is a multiple of `batch`. */
void parallel_ranges(const Control *control, size_t count, size_t batch, ParallelRange task, void *data);
