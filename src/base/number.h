/* Numbers as text, the same in every locale. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[32];
} NumberText;

/* Parses all `length` bytes as one finite decimal number. The decimal separator may be a point or a comma. */
bool number_parse(const char *text, size_t length, double *value);

/* Formats a number with a decimal point and up to 15 digits, or 17 if it takes that many to read the same
 * value back. */
NumberText number_text(double value);

/* Formats a point as "(1.00, 2.00, 3.00)", for messages. Free the result with g_free. */
char *number_point_text(Vec3 point);
