/* Runs espalier-cli in the test's scratch folder. */
#pragma once

#include <glib.h>

/* The strings need no freeing. */
typedef struct {
    const char *out, *err;
} Said;

/* Asserts the exit status. The arguments are words of a shell command, so they may redirect. */
Said cli(int status, const char *arguments);

/* The same after some shell commands, such as "ulimit -f 1;". */
Said cli_after(const char *preparation, int status, const char *arguments);

/* Writes a slab of 6 by 4 by 1 mm, which needs supports wherever it is lifted. */
void write_slab(const char *name);
