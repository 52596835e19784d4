/* One layer of a build, as outlines with holes. */
#pragma once

#include "layers/layered_model.h"

typedef enum {
    BODY_PART,
    BODY_SUPPORTS,
    BODY_COUNT,
} Body;

/* Starts zeroed. */
typedef struct {
    size_t index; /* from 0 */
    double top_mm;
    /* They do not overlap: what both would fill is the part's. They are nested, except for a model's. */
    Drawing bodies[BODY_COUNT];
    double widest_gap_mm; /* of the openings in the part's mesh that were closed */
    /* For a layered model, what its part was made from; otherwise NULL. */
    const LayeredModel *model;
    Vec2 shift;
} Slice;

static inline void slice_clear(Slice *layer) {
    for (Body body = 0; body < BODY_COUNT; body++)
        drawing_clear(&layer->bodies[body]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Slice, slice_clear)
