/* A transparent widget that lies exactly over the viewport, so that its marks can change without the picture
 * being drawn again. It marks the thing under the pointer with a readout, the brush, the pivot of an orbit,
 * and the place of a finding. */
#pragma once

#include "gui/view/viewport.h"

#define ESPALIER_TYPE_MARKS (espalier_marks_get_type())
G_DECLARE_FINAL_TYPE(EspalierMarks, espalier_marks, ESPALIER, MARKS, GtkWidget)

void espalier_marks_follow(EspalierMarks *self, EspalierViewport *viewport);
void espalier_marks_set_brush(EspalierMarks *self, double radius_mm, Paint paint);

/* Draws a ring round a point until the next click or the next scene. */
void espalier_marks_point_out(EspalierMarks *self, Vec3 at);
