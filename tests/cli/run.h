/* Runs espalier-cli in the test's scratch folder. */
#pragma once

#include <glib.h>

/* What the program printed. The strings must not be freed. */
typedef struct {
    const char *out, *err;
} CliOutput;

/* Runs the program and asserts its exit status. A shell parses the arguments, so they may redirect. */
CliOutput cli(int status, const char *arguments);

/* The same, but the shell first runs some commands, such as "ulimit -f 1;". */
CliOutput cli_after(const char *preparation, int status, const char *arguments);

/* Writes an STL of a slab of 6 by 4 by 1 mm, which needs supports if it is lifted. */
void write_slab(const char *name);
