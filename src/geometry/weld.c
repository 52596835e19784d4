/* Finds equal corners with a hash table of the vertices, using linear probing. */
#include "geometry/weld.h"

/* The low bits of a slot hold a vertex's index plus one, or zero if the slot is free. The high bits hold part
 * of the vertex's hash, so a search seldom has to load other vertices, which would miss the cache. */
#define INDEX_MASK ((1U << 26) - 1)

enum {
    BATCH_TRIANGLES = 64
};

/* The low bits of the hash choose the slot. */
static uint32_t hash_of(const float at[3]) {
    union {
        float numbers[3];
        uint32_t bits[3];
    } place = {{at[0] + 0.0F, at[1] + 0.0F, at[2] + 0.0F}}; /* -0 becomes 0 */
    uint64_t hash = place.bits[0] * 0x9e3779b97f4a7c15U + place.bits[1] * 0xbf58476d1ce4e5b9U +
                    place.bits[2] * 0x94d049bb133111ebU;
    return (uint32_t)((hash ^ hash >> 32) * 0x9e3779b97f4a7c15U >> 32);
}

static bool same_place(const float a[3], const float b[3]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

/* Returns the index of the vertex at a position, adding the vertex if it is new. */
static inline uint32_t vertex_at(Welder *welder, const float at[3], uint32_t hash) {
    Mesh *mesh = welder->mesh;
    size_t last = welder->slot_count - 1, slot = hash & last;
    for (uint32_t held; (held = welder->slots[slot]); slot = (slot + 1) & last)
        if ((held ^ hash) <= INDEX_MASK && same_place(mesh->vertices[(held & INDEX_MASK) - 1], at))
            return (held & INDEX_MASK) - 1;
    for (int axis = 0; axis < 3; axis++)
        mesh->vertices[mesh->vertex_count][axis] = at[axis] + 0.0F;
    welder->slots[slot] = (hash & ~INDEX_MASK) | (uint32_t)(mesh->vertex_count + 1);
    return (uint32_t)mesh->vertex_count++;
}

static void reserve(Welder *welder, size_t vertex_count) {
    g_assert(vertex_count < INDEX_MASK);
    if (2 * vertex_count <= welder->slot_count)
        return;
    Mesh *mesh = welder->mesh;
    welder->slot_count = (size_t)1 << g_bit_storage(2 * vertex_count);
    g_free(welder->slots);
    welder->slots = g_new0(uint32_t, welder->slot_count);
    mesh->vertices = g_realloc_n(mesh->vertices, welder->slot_count / 2 + 1, sizeof *mesh->vertices);
    size_t known = mesh->vertex_count;
    mesh->vertex_count = 0;
    for (size_t vertex = 0; vertex < known; vertex++)
        vertex_at(welder, mesh->vertices[vertex], hash_of(mesh->vertices[vertex]));
}

static void weld_batch(Welder *welder, const float *coordinates, size_t triangle_count) {
    Mesh *mesh = welder->mesh;
    reserve(welder, mesh->vertex_count + 3 * triangle_count);
    /* Most of a large table is out of the cache, so prefetch all the slots before using the first. */
    uint32_t hashes[3 * BATCH_TRIANGLES] = {0};
    for (size_t corner = 0; corner < 3 * triangle_count; corner++) {
        hashes[corner] = hash_of(&coordinates[3 * corner]);
        __builtin_prefetch(&welder->slots[hashes[corner] & (welder->slot_count - 1)]);
    }
    for (size_t triangle = 0; triangle < triangle_count; triangle++) {
        const float *at = &coordinates[9 * triangle];
        if (same_place(at, at + 3) || same_place(at + 3, at + 6) || same_place(at + 6, at))
            continue;
        for (size_t k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = vertex_at(welder, at + 3 * k, hashes[3 * triangle + k]);
        mesh->face_count++;
    }
}

Welder welder_make(size_t triangle_count) {
    Welder welder = {.mesh = mesh_new(0, triangle_count)};
    welder.mesh->face_count = 0;
    reserve(&welder, triangle_count / 2 + (size_t)3 * BATCH_TRIANGLES); /* enough for a closed mesh */
    return welder;
}

void welder_clear(Welder *welder) {
    mesh_unref(welder->mesh);
    g_free(welder->slots);
}

void welder_add(Welder *welder, const float *coordinates, size_t triangle_count) {
    g_assert(welder->slots); /* welder_finish has not been called */
    for (size_t from = 0; from < triangle_count; from += BATCH_TRIANGLES)
        weld_batch(welder, coordinates + 9 * from, MIN(BATCH_TRIANGLES, triangle_count - from));
}

Mesh *welder_finish(Welder *welder) {
    Mesh *mesh = welder->mesh;
    g_clear_pointer(&welder->slots, g_free);
    mesh->vertices = g_realloc_n(mesh->vertices, mesh->vertex_count + 1, sizeof *mesh->vertices);
    mesh_set_vertex(mesh, mesh->vertex_count, (Vec3){0}); /* zeroes the spare vertex, as mesh_new does */
    return mesh;
}
