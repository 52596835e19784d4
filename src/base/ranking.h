/* Numbered things in order of a key. Ties go by number, so no order depends on the C library. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    double key;
    uint32_t index;
} Ranked;

void ranked_sort(Ranked *items, size_t count);

/* Least key first. Starts zeroed; free `items` with g_free. */
typedef struct {
    Ranked *items;
    size_t count, capacity;
} Heap;

void heap_push(Heap *heap, double key, uint32_t index);
Ranked heap_pop(Heap *heap);
