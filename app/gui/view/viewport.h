/* The OpenGL area. It draws a document's scene when something has changed, and finds what lies where in it.
 *
 * Signals:
 *   changed                 the scene, the view options or the projection changed
 *   moved                   the camera moved
 *   clicked (double x, y)   a click with the primary button that no tool took
 */
#pragma once

#include "gui/document.h"
#include "gui/view/navigation.h"
#include "render/renderer.h"

#include <adwaita.h>

#define ESPALIER_TYPE_VIEWPORT (espalier_viewport_get_type())
G_DECLARE_FINAL_TYPE(EspalierViewport, espalier_viewport, ESPALIER, VIEWPORT, GtkGLArea)

typedef struct {
    unsigned frames;  /* the number drawn so far */
    size_t triangles; /* in the last frame */
    int width_px;
} FrameStats;

void espalier_viewport_follow(EspalierViewport *self, EspalierDocument *document);

/* See espalier_view_show_edits. */
void espalier_viewport_show_edits(EspalierViewport *self, Edits *edits);

const ViewOptions *espalier_viewport_get_options(EspalierViewport *self);
void espalier_viewport_set_options(EspalierViewport *self, const ViewOptions *options);

Navigation *espalier_viewport_get_navigation(EspalierViewport *self);
FrameStats espalier_viewport_get_stats(EspalierViewport *self);

/* Returns NULL until a part is placed. */
const Scene *espalier_viewport_get_scene(EspalierViewport *self);

/* NULL if the scene is. */
const Surroundings *espalier_viewport_get_surroundings(EspalierViewport *self);

/* Whether fitting takes in the whole plate, where that has a size, and not only the parts. */
void espalier_viewport_set_frames_plate(EspalierViewport *self, bool frames_plate);

/* Returns false while the distances are not asked for or not yet measured. The angles are shown instead. */
bool espalier_viewport_shows_distances(EspalierViewport *self);

/* Whether the simulated build is drawn in place of the scene. */
bool espalier_viewport_shows_simulation(EspalierViewport *self);

/* These find what is at a point of the viewport; see render/pick.h. */
SceneHit espalier_viewport_hit_test(EspalierViewport *self, double x_pt, double y_pt);
bool espalier_viewport_pick(EspalierViewport *self, double x_pt, double y_pt, Pick *pick);
const Neighbour *espalier_viewport_pick_neighbour(EspalierViewport *self, double x_pt, double y_pt, Vec3 *at);
const Rod *espalier_viewport_pick_contact(EspalierViewport *self, double x_pt, double y_pt);

/* The palette of the application's present style, light or dark. */
Palette espalier_viewport_palette(void);
