/* Disjoint sets (union-find) over the numbers below a count. Each set is represented by its least member. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* Puts each number in a set of its own. Free the result with g_free. */
static inline uint32_t *sets_new(size_t count) {
    uint32_t *sets = g_new0(uint32_t, count + 1);
    for (size_t i = 0; i < count; i++)
        sets[i] = (uint32_t)i;
    return sets;
}

static inline uint32_t sets_find(uint32_t *sets, uint32_t member) {
    while (sets[member] != member)
        member = sets[member] = sets[sets[member]];
    return member;
}

static inline void sets_join(uint32_t *sets, uint32_t a, uint32_t b) {
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[MAX(a, b)] = MIN(a, b);
}

/* Makes sets[member] the representative of each member's set. */
static inline void sets_flatten(uint32_t *sets, size_t count) {
    for (size_t i = 0; i < count; i++)
        sets[i] = sets[sets[i]];
}
