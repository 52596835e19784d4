/* The vertex arrays that a picture is drawn from, grouped by the type of their items. */
#pragma once

#include <glib.h>

typedef enum {
    /* SurfaceVertex */
    LAYER_PART,
    LAYER_COARSE_PART,
    LAYER_DISTANCES, /* this and the next two are made on demand, and passed in Frame.extras */
    LAYER_COARSE_DISTANCES,
    LAYER_DABS,
    LAYER_COLUMNS,
    LAYER_SEALED_COLUMNS,
    LAYER_RAFT,
    /* Rod */
    LAYER_EDGES,
    LAYER_CONTACTS,
    LAYER_SUPPORTS,
    LAYER_BRACES,
    LAYER_SEALED,
    /* Three floats a vertex, two vertices a line */
    LAYER_CREASES,
    LAYER_LATTICE,
    LAYER_WHOLE_LATTICE,
    /* Three floats a point */
    LAYER_ISLANDS,
    LAYER_WEAK,
    LAYER_FAULTS,
    LAYER_COUNT,
} Layer;

typedef enum {
    SHAPE_TRIANGLES,
    SHAPE_RODS,
    SHAPE_LINES,
    SHAPE_POINTS,
} Shape;

static inline Shape layer_shape(Layer layer) {
    if (layer < LAYER_CREASES)
        return layer < LAYER_EDGES ? SHAPE_TRIANGLES : SHAPE_RODS;
    return layer < LAYER_ISLANDS ? SHAPE_LINES : SHAPE_POINTS;
}

/* Takes over the byte array. Returns NULL if it is empty. */
static inline GBytes *layer_from(GByteArray *array) {
    if (array->len > 0)
        return g_byte_array_free_to_bytes(array);
    g_byte_array_unref(array);
    return NULL;
}

static inline GBytes *layer_ref(GBytes *layer) {
    return layer ? g_bytes_ref(layer) : NULL;
}
