/* Sorting and a priority queue for indices with a key. Ties are broken by index, so the order never depends
 * on the C library's qsort. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    double key;
    uint32_t index;
} Ranked;

/* Sorts by ascending key. */
void ranked_sort(Ranked *items, size_t count);

/* A binary min-heap. Starts zeroed; free `items` with g_free. */
typedef struct {
    Ranked *items;
    size_t count, capacity;
} Heap;

void heap_push(Heap *heap, double key, uint32_t index);

/* Removes the item with the least key. The heap must not be empty. */
Ranked heap_pop(Heap *heap);
