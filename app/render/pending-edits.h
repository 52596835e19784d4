/* Paint and contacts that the user has edited but that no job has taken in yet. They are drawn over the scene
 * in the meantime. */
#pragma once

#include "base/list.h"
#include "render/scene.h"
#include "render/surface.h"

/* Starts zeroed. */
typedef struct {
    GBytes *paint;    /* an array of SurfaceVertex, or NULL */
    GBytes *contacts; /* an array of Rod to draw instead of the scene's; NULL if those are up to date */

    /* What has been drawn so far, so that each step of a drag costs only its new strokes. */
    Edits *edits;
    struct Solid *solid;
    size_t first_stroke;
    LIST(SurfaceVertex) vertices;
    int8_t *face_paint; /* for each face of the solid: 1 + the Paint that covers it whole, or 0 */
} PendingEdits;

/* `shown` is the scene on show. `surface` is a job that has a solid, with the same part in the
 * same placement; if it is NULL, no paint is drawn. Returns whether the picture has changed. */
bool pending_edits_update(PendingEdits *self, Edits *edits, const Scene *shown, const Job *surface);

/* Returns new edits without the contact whose marker is drawn at that point of the plate. */
Edits *pending_edits_delete_marker(const Edits *edits, const Scene *shown, Vec3 marker);

void pending_edits_clear(PendingEdits *self);
