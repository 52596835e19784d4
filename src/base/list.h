/* A growable array with typed items, for inner loops where GArray's calls and casts would be too slow. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* Starts zeroed; free `items` with g_free. */
#define LIST(Type)                                                                                           \
    struct {                                                                                                 \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                        \
        size_t count, capacity;                                                                              \
    }

/* Initializes an empty list with room for the expected number of items. */
#define LIST_WITH_ROOM(Type, expected)                                                                       \
    { g_new0(Type, (expected) + 1), 0, (expected) + 1 }

static inline void *list_with_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (items && count < *capacity)
        return items;
    *capacity = 2 * count + 16;
    return g_realloc_n(items, *capacity, item_size);
}

/* Appends an item. The item's expression must not point into the list, which may be reallocated first. */
#define LIST_ADD(list, ...)                                                                                  \
    ((list)->items = list_with_room((list)->items, (list)->count, &(list)->capacity, sizeof *(list)->items), \
     (list)->items[(list)->count] = (__VA_ARGS__), (void)(list)->count++)

typedef LIST(uint32_t) Indices;
