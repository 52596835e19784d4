/* Numbers as text, the same in every locale. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[32];
} NumberText;

/* Reads all `length` bytes as one finite decimal number, with a point or a comma before its fraction. */
bool number_parse(const char *text, size_t length, double *value);

/* With a point, and no more digits than it takes to read the same value back. */
NumberText number_text(double value);

/* "(1.00, 2.00, 3.00)", for messages. Free it with g_free. */
char *number_point_text(Vec3 point);
