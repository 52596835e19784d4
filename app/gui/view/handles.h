/* The handles with which the selected part is moved along the plate, and turned about the plate's axes. */
#pragma once

#include "gui/view/viewport.h"

typedef enum {
    HANDLE_TURN_X,
    HANDLE_TURN_Y,
    HANDLE_TURN_Z,
    HANDLE_MOVE_X,
    HANDLE_MOVE_Y,
    HANDLE_BODY, /* the part itself, which slides freely */
    HANDLE_NONE,
} Handle;

Handle handles_at(EspalierViewport *viewport, double x_pt, double y_pt);

/* Where a point of a handle is drawn, with `share` from 0 to 1 along it. Returns false if it is out of sight.
 */
bool handles_locate(EspalierViewport *viewport, Handle handle, double share, double *x_pt, double *y_pt);

void handles_draw(EspalierViewport *viewport, GtkSnapshot *snapshot, Handle highlighted);

typedef struct {
    Handle handle;
    Pointer pressed;
    Vec3 centre; /* of the part, on the plate */
} Grip;

/* The viewport must have a scene. */
Grip handles_grip(EspalierViewport *viewport, Handle handle, Pointer pointer);

/* What a drag has come to since the press. Turns go in steps of 5 degrees, and moves in steps of 0.5 mm,
 * unless Shift is held. */
Vec3 handles_move_mm(EspalierViewport *viewport, const Grip *grip, Pointer pointer);
double handles_turn_deg(EspalierViewport *viewport, const Grip *grip, Pointer pointer);
