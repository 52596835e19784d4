/* The 3D view of a document, with the controls, legend and readouts that lie over it. It installs its own
 * actions, under "view.", and their keys. x_pt and y_pt are measured from its top left corner, and vectors
 * are in the selected part's home coordinates. */
#pragma once

#include "gui/document.h"
#include "gui/names.h"
#include "gui/view/viewport.h"

#include <adwaita.h>

#define ESPALIER_TYPE_VIEW (espalier_view_get_type())
G_DECLARE_FINAL_TYPE(EspalierView, espalier_view, ESPALIER, VIEW, AdwBin)

void espalier_view_follow(EspalierView *self, EspalierDocument *document);
void espalier_view_fit(EspalierView *self);
EspalierViewport *espalier_view_get_viewport(EspalierView *self);

/* Selects the part at a point of the view. Returns false unless that is another than the selected one. */
bool espalier_view_select_at(EspalierView *self, double x_pt, double y_pt);

/* Switches on the display of one kind of thing. */
void espalier_view_reveal(EspalierView *self, Show show);

/* Shows the finished build as it is simulated, at its true size; or with SIMULATED_NOTHING the scene itself.
 */
void espalier_view_show_simulated(EspalierView *self, SimulatedField field);

/* Moves the camera to see the place. If the part hides it from every side, makes the part see-through. */
void espalier_view_visit(EspalierView *self, const FindingPlace *place);

/* Finds the part's surface at a point of the view. Supports are ignored, and so is what the section has cut
 * away. */
bool espalier_view_pick(EspalierView *self, double x_pt, double y_pt, Pick *pick);

/* Finds the visible contact at or near a point of the view, and gives its position on the plate. */
bool espalier_view_pick_contact(EspalierView *self, double x_pt, double y_pt, Vec3 *at);

/* Finds where a position is drawn. Returns false if it is behind the eye. */
bool espalier_view_locate(EspalierView *self, Vec3 at, double *x_pt, double *y_pt);

/* Copies the tool. NULL gives the primary button back to the camera. */
void espalier_view_set_tool(EspalierView *self, const ViewTool *tool);

/* Makes a ring of this radius, in the paint's colour, follow the pointer over the part. A radius of 0 hides
 * it. */
void espalier_view_set_brush(EspalierView *self, double radius_mm, Paint paint);

/* Shows edits that the document does not have yet, because a drag is still making them. As with the
 * document's own edits, any brush strokes and contacts that the scene lacks are drawn at once. */
void espalier_view_show_edits(EspalierView *self, Edits *edits);

#define VIEW_RESOURCE_FOLDER RESOURCE_FOLDER "view/"

/* Adds the style sheet of this folder's widgets to the display, unless it has it already. */
void espalier_view_load_style(void);
