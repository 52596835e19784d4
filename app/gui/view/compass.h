/* The compass shows the plate's axes as the camera sees them. A click on the end of an axis looks along it.
 */
#pragma once

#include "gui/view/viewport.h"

void compass_attach(GtkDrawingArea *area, EspalierViewport *viewport);
