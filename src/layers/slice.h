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
    /* The bodies do not overlap: an area that both would fill belongs to the part. Their loops are nested,
     * except those of a layered model. */
    Drawing bodies[BODY_COUNT];
    double widest_gap_mm; /* the widest opening in a mesh that had to be bridged */
    /* The layered model that the part was cut from, or NULL, and how far its channels have moved. */
    const LayeredModel *model;
    Vec2 shift;
} Slice;

static inline void slice_clear(Slice *layer) {
    for (Body body = 0; body < BODY_COUNT; body++)
        drawing_clear(&layer->bodies[body]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Slice, slice_clear)
