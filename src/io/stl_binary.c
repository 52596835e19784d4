#include "io/input.h"
#include "io/stl.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static uint32_t word_at(const uint8_t *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return GUINT32_FROM_LE(word);
}

static float float_at(const uint8_t *bytes) {
    union {
        uint32_t bits;
        float number;
    } word = {word_at(bytes)};
    return word.number;
}

static const uint8_t *corners_of(const uint8_t *file, size_t facet) {
    return file + STL_HEADER_BYTES + facet * STL_FACET_BYTES + 3 * sizeof(float);
}

bool stl_looks_binary(GBytes *bytes) {
    gsize size;
    const uint8_t *data = g_bytes_get_data(bytes, &size);
    if (size < STL_HEADER_BYTES)
        return false;
    size_t declared = word_at(data + STL_TITLE_BYTES), present = (size - STL_HEADER_BYTES) / STL_FACET_BYTES;
    if (size - STL_HEADER_BYTES == (uint64_t)declared * STL_FACET_BYTES)
        return true;
    /* The title says nothing: many binary files start with "solid". Text has no zero in the count. */
    if (!memchr(data + STL_TITLE_BYTES, 0, sizeof(uint32_t)))
        return false;
    for (size_t i = 0; i < 9 * MIN(present, 8); i++) {
        float coordinate = float_at(corners_of(data, i / 9) + i % 9 * sizeof(float));
        if (!(fabsf(coordinate) < 1e9F) || fpclassify(coordinate) == FP_SUBNORMAL)
            return false;
    }
    return true;
}

bool stl_read_binary(const char *name, GBytes *bytes, Triangles *triangles, GError **error) {
    gsize size;
    const uint8_t *data = g_bytes_get_data(bytes, &size);
    size_t declared = word_at(data + STL_TITLE_BYTES), present = (size - STL_HEADER_BYTES) / STL_FACET_BYTES;
    bool whole_facets = (size - STL_HEADER_BYTES) % STL_FACET_BYTES == 0;
    if (declared > present) {
        triangles->doubt =
            g_strdup_printf("the file is cut off after %zu of its %zu triangles", present, declared);
        if (!whole_facets || present == 0)
            return input_refuse(error, name, "%s", triangles->doubt);
    }
    /* Some writers get the count wrong, and others add a few bytes after the last facet. */
    triangles->count = whole_facets ? present : declared;
    triangles->coordinates = g_new(float, 9 * triangles->count);
    for (size_t facet = 0; facet < triangles->count; facet++)
        for (size_t i = 0; i < 9; i++)
            triangles->coordinates[9 * facet + i] = float_at(corners_of(data, facet) + i * sizeof(float));
    return true;
}
