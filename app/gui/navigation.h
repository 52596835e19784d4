/* Moves a camera by pointer, touch and keys. */
#pragma once

#include "render/camera.h"

#include <gtk/gtk.h>

typedef struct {
    GtkGLArea *area;
    Camera camera;
    bool fitted; /* not moved since the last fit, so it follows changes of size */
    bool dragging;
    double pointer_x, pointer_y, dragged_x, dragged_y, pinched;
} Navigation;

/* It must live as long as the area, which it asks to render after each move. */
void navigation_attach(Navigation *self, GtkGLArea *area);

/* A new part is shown from the first view; otherwise the user's view is kept. */
void navigation_set_subject(Navigation *self, Box subject, bool is_new_part);
void navigation_set_aspect(Navigation *self, double aspect);
void navigation_fit(Navigation *self);
