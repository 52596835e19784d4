/* The 3D view of a document: draws its scene on demand, and turns pointer and keys into camera moves. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_VIEWPORT (espalier_viewport_get_type())
G_DECLARE_FINAL_TYPE(EspalierViewport, espalier_viewport, ESPALIER, VIEWPORT, GtkGLArea)

void espalier_viewport_follow(EspalierViewport *self, EspalierDocument *document);
void espalier_viewport_fit(EspalierViewport *self);
