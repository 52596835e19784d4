#include "render/batch.h"

#include "render/rods.h"
#include "render/surface.h"

#include <string.h>

/* These match the numbering in rod.vert: a ring of vertices at each end, then the apexes of the two caps. The
 * first and the middle vertex of a ring lie on the rod's outline. */
enum {
    ROD_SIDES = 6,
    ROD_UPPER_APEX = 2 * ROD_SIDES,
    ROD_LOWER_APEX,
};

typedef struct {
    GLushort lower_cap[ROD_SIDES][3];
    GLushort rest[ROD_SIDES][9];
    GLushort ribbon[6];
} RodIndices;

static void describe_attribute(GLuint location, GLenum type, GLint size, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    /* OpenGL takes the offset as a pointer. */
    glVertexAttribPointer(location, size, type, GL_FALSE, (GLsizei)stride, (const void *)offset);
}

static GLuint upload_rod_indices(void) {
    const GLushort across = ROD_SIDES / 2;
    RodIndices indices = {.ribbon = {0, ROD_SIDES, across, across, ROD_SIDES, ROD_SIDES + across}};
    for (int side = 0; side < ROD_SIDES; side++) {
        GLushort a = side, b = (side + 1) % ROD_SIDES, c = a + ROD_SIDES, d = b + ROD_SIDES;
        const GLushort cap[] = {d, c, ROD_LOWER_APEX}, rest[] = {a, c, b, b, c, d, a, b, ROD_UPPER_APEX};
        memcpy(indices.lower_cap[side], cap, sizeof cap);
        memcpy(indices.rest[side], rest, sizeof rest);
    }
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, &indices, GL_STATIC_DRAW);
    return buffer;
}

static size_t stride_of(Shape shape) {
    if (shape == SHAPE_RODS)
        return sizeof(Rod);
    return shape == SHAPE_TRIANGLES ? sizeof(SurfaceVertex) : 3 * sizeof(float);
}

Batch batch_new(Shape shape) {
    Batch batch = {.shape = shape};
    size_t stride = stride_of(shape);
    glGenVertexArrays(1, &batch.vertex_array);
    glBindVertexArray(batch.vertex_array);
    glGenBuffers(1, &batch.buffer);
    glBindBuffer(GL_ARRAY_BUFFER, batch.buffer);
    if (shape == SHAPE_RODS) {
        describe_attribute(0, GL_FLOAT, 4, stride, offsetof(Rod, upper));
        describe_attribute(1, GL_FLOAT, 4, stride, offsetof(Rod, lower));
        describe_attribute(2, GL_BYTE, 4, stride, offsetof(Rod, tints));
        for (GLuint location = 0; location < 3; location++)
            glVertexAttribDivisor(location, 1);
        batch.rod_indices = upload_rod_indices();
    } else {
        describe_attribute(0, GL_FLOAT, 3, stride, 0);
    }
    if (shape == SHAPE_TRIANGLES)
        describe_attribute(1, GL_BYTE, 4, stride, offsetof(SurfaceVertex, normal));
    return batch;
}

void batch_clear(Batch *batch) {
    glDeleteVertexArrays(1, &batch->vertex_array);
    glDeleteBuffers(1, &batch->buffer);
    glDeleteBuffers(1, &batch->rod_indices);
    g_bytes_unref(batch->bytes);
}

static void upload(const Batch *batch, GBytes *bytes) {
    gsize size = 0;
    const void *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
    glBindBuffer(GL_ARRAY_BUFFER, batch->buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)size, data, GL_STATIC_DRAW);
}

void batch_hold(Batch *batch, GBytes *bytes) {
    if (bytes == batch->bytes)
        return;
    if (batch->uploaded)
        upload(batch, NULL);
    g_bytes_unref(batch->bytes);
    batch->bytes = layer_ref(bytes);
    batch->uploaded = false;
    batch->count = bytes ? (GLsizei)(g_bytes_get_size(bytes) / stride_of(batch->shape)) : 0;
}

size_t batch_draw(Batch *batch, RodForm form) {
    static const GLenum modes[] = {
        [SHAPE_TRIANGLES] = GL_TRIANGLES, [SHAPE_LINES] = GL_LINES, [SHAPE_POINTS] = GL_POINTS};
    static const struct {
        size_t from, to;
    } forms[] = {
        [ROD_SOLID] = {0, offsetof(RodIndices, ribbon)},
        [ROD_RIBBON] = {offsetof(RodIndices, ribbon), sizeof(RodIndices)},
        [ROD_LOWER_CAP] = {0, offsetof(RodIndices, rest)},
    };
    if (batch->count == 0)
        return 0;
    if (!batch->uploaded)
        upload(batch, batch->bytes);
    batch->uploaded = true;
    glBindVertexArray(batch->vertex_array);
    if (batch->shape != SHAPE_RODS) {
        glDrawArrays(modes[batch->shape], 0, batch->count);
        return batch->shape == SHAPE_TRIANGLES ? batch->count / 3 : 0;
    }
    size_t corners = (forms[form].to - forms[form].from) / sizeof(GLushort);
    glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)corners, GL_UNSIGNED_SHORT, (const void *)forms[form].from,
                            batch->count);
    return corners / 3 * batch->count;
}
