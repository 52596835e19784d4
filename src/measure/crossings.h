/* Where vertical lines pass through faces, and lists of such places. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t line; /* numbers the vertical line */
    float z;
    int8_t step; /* of the winding number, going up */
    bool on_subject;
} Crossing;

typedef struct {
    Crossing *items;
    size_t count, capacity;
} Crossings;

/* Makes room for this many more. */
void crossings_reserve(Crossings *crossings, size_t more);

/* No line's number may need more than `line_bits`. */
void crossings_sort_by_line(Crossings *crossings, unsigned line_bits);
void crossings_sort_by_height(Crossing *items, size_t count);
