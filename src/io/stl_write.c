#include "io/output.h"
#include "io/stl.h"

#include <string.h>

enum {
    BLOCK_FACETS = 4096
};

static uint8_t *put_word(uint8_t *bytes, uint32_t word) {
    word = GUINT32_TO_LE(word);
    memcpy(bytes, &word, sizeof word);
    return bytes + sizeof word;
}

static uint8_t *put_float(uint8_t *bytes, double value) {
    union {
        float number;
        uint32_t bits;
    } word = {(float)value};
    return put_word(bytes, word.bits);
}

static uint8_t *put_point(uint8_t *bytes, Vec3 point) {
    return put_float(put_float(put_float(bytes, point.x), point.y), point.z);
}

static bool write_facets(FILE *stream, const Mesh *mesh) {
    g_autofree uint8_t *block = g_malloc0_n(BLOCK_FACETS, STL_FACET_BYTES);
    for (size_t from = 0; from < mesh->face_count; from += BLOCK_FACETS) {
        size_t count = MIN(BLOCK_FACETS, mesh->face_count - from);
        for (size_t i = 0; i < count; i++) {
            Triangle triangle = mesh_triangle(mesh, from + i);
            uint8_t *bytes = put_point(block + i * STL_FACET_BYTES, triangle_normal(&triangle));
            for (int k = 0; k < 3; k++)
                bytes = put_point(bytes, triangle.corner[k]);
        }
        if (fwrite(block, STL_FACET_BYTES, count, stream) != count)
            return false;
    }
    return true;
}

static bool write_meshes(FILE *stream, const void *data) {
    const Mesh *const *meshes = data;
    size_t face_count = 0;
    for (size_t i = 0; meshes[i]; i++)
        face_count += meshes[i]->face_count;
    /* The part's name stays out: one that starts with "solid" would make other programs expect text. */
    uint8_t header[STL_HEADER_BYTES] = "Espalier, in millimetres";
    put_word(header + STL_TITLE_BYTES, (uint32_t)face_count);
    bool written = fwrite(header, sizeof header, 1, stream) == 1;
    for (size_t i = 0; written && meshes[i]; i++)
        written = write_facets(stream, meshes[i]);
    return written;
}

bool stl_write(const Mesh *const *meshes, const char *path, GError **error) {
    return output_write(path, write_meshes, meshes, error);
}
