/* Each fuzz target hands arbitrary bytes to one parser, and asserts what must hold of its result or its
 * error. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name; /* also the name of its folders in seeds/ and finds/ */
    bool (*read)(GBytes *bytes, GError **error);
} FuzzTarget;

/* The list ends with a target that has no name. */
const FuzzTarget *fuzz_targets(void);

/* Returns whether the input was accepted. */
bool fuzz_try(const FuzzTarget *target, GBytes *bytes);
