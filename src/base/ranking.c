#include "base/ranking.h"

#include <glib.h>
#include <stdlib.h>

static bool precedes(Ranked a, Ranked b) {
    return a.key < b.key || (a.key == b.key && a.index < b.index);
}

static int compare(const void *a, const void *b) {
    const Ranked *first = a, *second = b;
    return precedes(*second, *first) - precedes(*first, *second);
}

void ranked_sort(Ranked *items, size_t count) {
    if (count > 1)
        qsort(items, count, sizeof *items, compare);
}

void heap_push(Heap *heap, double key, uint32_t index) {
    if (heap->count == heap->capacity) {
        heap->capacity = 2 * heap->capacity + 64;
        heap->items = g_renew(Ranked, heap->items, heap->capacity);
    }
    Ranked item = {key, index};
    size_t slot = heap->count++;
    for (; slot > 0 && precedes(item, heap->items[(slot - 1) / 2]); slot = (slot - 1) / 2)
        heap->items[slot] = heap->items[(slot - 1) / 2];
    heap->items[slot] = item;
}

Ranked heap_pop(Heap *heap) {
    Ranked least = heap->items[0], item = heap->items[--heap->count];
    size_t slot = 0;
    for (size_t child = 1; child < heap->count; child = 2 * slot + 1) {
        child += child + 1 < heap->count && precedes(heap->items[child + 1], heap->items[child]);
        if (!precedes(heap->items[child], item))
            break;
        heap->items[slot] = heap->items[child];
        slot = child;
    }
    heap->items[slot] = item;
    return least;
}
