#include "render/multisample.h"

#define SAMPLES 4 /* the least that OpenGL 3.3 and OpenGL ES 3.0 guarantee */

static GLuint attach_storage(const Multisample *self, GLenum attachment, GLenum format) {
    GLuint storage = 0;
    glGenRenderbuffers(1, &storage);
    glBindRenderbuffer(GL_RENDERBUFFER, storage);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, SAMPLES, format, self->width_px, self->height_px);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, storage);
    return storage;
}

bool multisample_begin(Multisample *self, int width_px, int height_px) {
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &self->destination);
    if (width_px != self->width_px || height_px != self->height_px) {
        multisample_clear(self);
        self->width_px = width_px;
        self->height_px = height_px;
        glGenFramebuffers(1, &self->framebuffer);
        glBindFramebuffer(GL_FRAMEBUFFER, self->framebuffer);
        self->colour = attach_storage(self, GL_COLOR_ATTACHMENT0, GL_RGBA8);
        self->depth = attach_storage(self, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, self->framebuffer);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE)
        return true;
    glBindFramebuffer(GL_FRAMEBUFFER, self->destination);
    return false;
}

void multisample_end(const Multisample *self) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, self->destination);
    glBlitFramebuffer(0, 0, self->width_px, self->height_px, 0, 0, self->width_px, self->height_px,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, self->destination);
}

void multisample_clear(Multisample *self) {
    glDeleteFramebuffers(1, &self->framebuffer);
    glDeleteRenderbuffers(1, &self->colour);
    glDeleteRenderbuffers(1, &self->depth);
}
