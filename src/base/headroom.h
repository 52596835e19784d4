/* How much more memory the process may take. GLib ends the program when an allocation fails, and the kernel
 * does when pages run out, so work that is large forecasts its need and asks here first. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    CAP_ADDRESS_SPACE, /* ulimit -v */
    CAP_DATA,          /* ulimit -d */
    CAP_CGROUP,
    CAP_MACHINE,
    CAP_COUNT,
} MemoryCap;

/* What each cap still allows; infinite if it is not set or cannot be read. */
typedef struct {
    double bytes[CAP_COUNT];
} Headroom;

/* Reads proc and sys in the folder `root`, which is "/" but in tests. */
Headroom headroom_measure(const char *root);

/* What the first two caps still allow, which count memory that is mapped but never used. It costs next to
 * nothing where neither is set. */
double headroom_mappable_bytes(void);

typedef struct {
    double bytes;
    double untouched_bytes; /* mapped on top of that, but never used */
    const char *activity;   /* "Building the lattice" */
    const char *remedy;     /* "raise cell_size" */
} MemoryNeed;

/* Fails with ESPALIER_ERROR_MEMORY, naming the cap and the remedy, unless the need fits. */
bool headroom_check(MemoryNeed need, GError **error);

/* How many tasks of this size fit at once: from 1 to `wanted`. */
unsigned headroom_tasks(double bytes_each, unsigned wanted);

/* For a program to call before it starts any thread. It has malloc give large blocks back, so that one
 * stage's scratch space is not kept through the next. Under a cap on mappings, it also keeps malloc from
 * reserving 64 MB for each thread. */
void headroom_tune_malloc(void);
