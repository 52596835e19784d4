/* A perspective camera that circles a target, with z up. Screen positions run from -1 to 1, y up. */
#pragma once

#include "base/vec.h"

#include <cglm/types.h>

typedef struct {
    Vec3 target;
    double yaw_rad;   /* 0 looks along +y; more moves the eye anticlockwise as seen from above */
    double pitch_rad; /* of the eye above the target */
    double distance_mm;
    double aspect; /* width over height */
    Box subject;   /* bounds the zoom and the depth range */
} Camera;

/* Looks from a corner and a little from below, where the overhangs are. */
Camera camera_first_view(Box subject, double aspect);

/* Brings the whole subject into view without turning. */
void camera_fit(Camera *camera);

void camera_orbit(Camera *camera, double yaw_rad, double pitch_rad);

/* Moves the picture of the target by this much on the screen. */
void camera_pan(Camera *camera, double screen_x, double screen_y);

/* Magnifies about a place on the screen. */
void camera_zoom(Camera *camera, double magnification, double screen_x, double screen_y);

Vec3 camera_eye(const Camera *camera);
void camera_matrices(const Camera *camera, mat4 view, mat4 projection);
