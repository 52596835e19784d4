#include "measure/crossings.h"

#include <glib.h>
#include <stdlib.h>

enum {
    DIGIT_BITS = 8,
    DIGIT_VALUES = 1 << DIGIT_BITS,
    FEW_CROSSINGS = 48,
};

void crossings_reserve(Crossings *crossings, size_t more) {
    if (crossings->count + more <= crossings->capacity)
        return;
    crossings->capacity = MAX(2 * (crossings->count + more), 4096);
    crossings->items = g_renew(Crossing, crossings->items, crossings->capacity);
}

/* A radix sort: qsort would take longer than all the rest of the measurement. */
void crossings_sort_by_line(Crossings *crossings, unsigned line_bits) {
    Crossing *from = crossings->items, *to = g_new(Crossing, crossings->capacity);
    for (unsigned shift = 0; shift < line_bits; shift += DIGIT_BITS) {
        size_t starts[DIGIT_VALUES + 1] = {0};
        for (size_t i = 0; i < crossings->count; i++)
            starts[(from[i].line >> shift) % DIGIT_VALUES + 1]++;
        for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < crossings->count; i++)
            to[starts[(from[i].line >> shift) % DIGIT_VALUES]++] = from[i];
        Crossing *sorted = to;
        to = from;
        from = sorted;
    }
    crossings->items = from;
    g_free(to);
}

static int compare_heights(const void *first, const void *second) {
    const Crossing *a = first, *b = second;
    return (a->z > b->z) - (a->z < b->z);
}

void crossings_sort_by_height(Crossing *items, size_t count) {
    if (count > FEW_CROSSINGS) {
        qsort(items, count, sizeof *items, compare_heights);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        Crossing moved = items[i];
        size_t place = i;
        for (; place > 0 && items[place - 1].z > moved.z; place--)
            items[place] = items[place - 1];
        items[place] = moved;
    }
}
