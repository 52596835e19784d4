/* A k-d tree that finds the nearest points, from which points can be removed ("taken"). */
#pragma once

#include "layers/plane/vec2.h"

enum {
    NEAREST_MAX_COUNT = 16
};

typedef struct {
    struct NearestNode *nodes;
    uint32_t *slots; /* each point's index in `nodes` */
    uint32_t count;
} Nearest;

Nearest nearest_make(const Vec2 *points, size_t count);
void nearest_clear(Nearest *tree);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Nearest, nearest_clear)

/* Finds up to `wanted` points that are not taken, the nearest first. Returns how many it found. */
size_t nearest_find(const Nearest *tree, Vec2 at, size_t wanted, uint32_t *found);

void nearest_take(Nearest *tree, uint32_t point);
bool nearest_is_taken(const Nearest *tree, uint32_t point);
