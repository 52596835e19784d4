#include "render/batch.h"

#include "render/surface.h"

/* rod.vert numbers its vertices alike: a ring at each end, then the two apexes of the caps. */
enum {
    ROD_SIDES = 6,
    ROD_UPPER_APEX = 2 * ROD_SIDES,
    ROD_LOWER_APEX,
    ROD_INDEX_COUNT = 12 * ROD_SIDES,
};

static void describe_attribute(GLuint location, GLint size, GLenum type, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    /* OpenGL takes the offset as a pointer. */
    glVertexAttribPointer(location, size, type, type != GL_FLOAT, (GLsizei)stride, (const void *)offset);
}

static GLuint upload_rod_indices(void) {
    GLushort indices[ROD_SIDES][12];
    for (int side = 0; side < ROD_SIDES; side++) {
        GLushort a = side;
        GLushort b = (side + 1) % ROD_SIDES;
        GLushort c = a + ROD_SIDES;
        GLushort d = b + ROD_SIDES;
        const GLushort triangles[] = {a, c, b, b, c, d, a, b, ROD_UPPER_APEX, d, c, ROD_LOWER_APEX};
        for (size_t i = 0; i < G_N_ELEMENTS(triangles); i++)
            indices[side][i] = triangles[i];
    }
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STATIC_DRAW);
    return buffer;
}

static bool holds_rods(Layer layer) {
    return layer == LAYER_CONTACTS || layer == LAYER_SUPPORTS || layer == LAYER_SEALED;
}

static size_t stride_of(Layer layer) {
    if (holds_rods(layer))
        return sizeof(Rod);
    return layer == LAYER_PART ? sizeof(SurfaceVertex) : 3 * sizeof(float);
}

Batch batch_new(Layer layer) {
    Batch batch = {.layer = layer};
    size_t stride = stride_of(layer);
    glGenVertexArrays(1, &batch.vertex_array);
    glBindVertexArray(batch.vertex_array);
    glGenBuffers(1, &batch.buffer);
    glBindBuffer(GL_ARRAY_BUFFER, batch.buffer);
    if (holds_rods(layer)) {
        for (GLuint end = 0; end < 2; end++) {
            describe_attribute(end, 4, GL_FLOAT, stride, end * sizeof(RodEnd));
            glVertexAttribDivisor(end, 1);
        }
        batch.rod_indices = upload_rod_indices();
    } else {
        describe_attribute(0, 3, GL_FLOAT, stride, 0);
    }
    if (layer == LAYER_PART)
        describe_attribute(1, 4, GL_BYTE, stride, offsetof(SurfaceVertex, normal));
    return batch;
}

void batch_clear(Batch *batch) {
    glDeleteVertexArrays(1, &batch->vertex_array);
    glDeleteBuffers(1, &batch->buffer);
    glDeleteBuffers(1, &batch->rod_indices);
    g_bytes_unref(batch->uploaded);
}

void batch_update(Batch *batch, const Scene *scene) {
    GBytes *bytes = scene ? scene->layers[batch->layer] : NULL;
    if (bytes == batch->uploaded)
        return;
    g_bytes_unref(batch->uploaded);
    batch->uploaded = bytes ? g_bytes_ref(bytes) : NULL;
    gsize size = 0;
    const void *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
    glBindBuffer(GL_ARRAY_BUFFER, batch->buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    batch->count = (GLsizei)(size / stride_of(batch->layer));
}

void batch_draw(const Batch *batch) {
    if (batch->count == 0)
        return;
    glBindVertexArray(batch->vertex_array);
    if (holds_rods(batch->layer))
        glDrawElementsInstanced(GL_TRIANGLES, ROD_INDEX_COUNT, GL_UNSIGNED_SHORT, NULL, batch->count);
    else if (batch->layer == LAYER_PART)
        glDrawArrays(GL_TRIANGLES, 0, batch->count);
    else
        glDrawArrays(batch->layer == LAYER_FAULTS ? GL_POINTS : GL_LINES, 0, batch->count);
}
