/* A camera that orbits a target, with z up. Screen coordinates run from -1 to 1, with y up. */
#pragma once

#include "base/vec.h"

#include <cglm/types.h>

typedef struct {
    Vec3 target;
    double yaw_rad;     /* 0 looks along +y; more moves the eye anticlockwise as seen from above */
    double pitch_rad;   /* the eye's angle above the target */
    double distance_mm; /* also sets the scale of an orthographic view */
    double aspect;      /* width over height */
    bool orthographic;
    Box subject; /* what is being looked at; its size limits the zoom */
} Camera;

typedef enum {
    VIEWPOINT_CORNER,
    VIEWPOINT_TOP,
    VIEWPOINT_BOTTOM,
    VIEWPOINT_FRONT,
    VIEWPOINT_BACK,
    VIEWPOINT_LEFT,
    VIEWPOINT_RIGHT,
    VIEWPOINT_BELOW, /* from a corner and a little from below, where the overhangs are */
    VIEWPOINT_COUNT,
} Viewpoint;

/* The name of each Viewpoint, then NULL. */
extern const char *const viewpoint_keys[];

/* The camera's unit axes. `back` points from the target to the eye. */
typedef struct {
    Vec3 right, up, back;
} Axes;

typedef struct {
    Vec3 from, direction;
} Ray;

/* A camera that shows the whole subject from VIEWPOINT_BELOW. */
Camera camera_first_view(Box subject, double aspect);

void camera_turn_to(Camera *camera, Viewpoint viewpoint);

/* These bring the whole subject, or a sphere, into view without turning the camera. */
void camera_fit(Camera *camera);
void camera_frame(Camera *camera, Vec3 centre, double radius_mm);

/* Turns the camera so that the pivot stays where it is in the picture. */
void camera_orbit(Camera *camera, Vec3 pivot, double yaw_rad, double pitch_rad);

/* Shifts the picture by this much on the screen, as measured at the target's depth. */
void camera_pan(Camera *camera, double screen_x, double screen_y);

/* Magnifies the picture about a point on the screen. */
void camera_zoom(Camera *camera, double magnification, double screen_x, double screen_y);

/* Moves the target to the depth of `point` without changing the picture. Later pans and zooms then keep that
 * point under the pointer. */
void camera_grip(Camera *camera, Vec3 point);

/* Interpolates between two cameras, with `share` from 0 to 1. */
Camera camera_between(const Camera *from, const Camera *to, double share);

Axes camera_axes(const Camera *camera);
Vec3 camera_eye(const Camera *camera);
Vec3 camera_toward_eye(const Camera *camera, Vec3 point);
Ray camera_ray(const Camera *camera, double screen_x, double screen_y);

/* The length on the screen, which is 2 high, of one millimetre at this point. */
double camera_scale_at(const Camera *camera, Vec3 point);

/* Finds where a point is on the screen. Returns false if it is behind the eye. */
bool camera_project(const Camera *camera, Vec3 point, double *screen_x, double *screen_y);

/* The matrices for OpenGL. The near and far planes are chosen to take in the box `drawn`. */
void camera_matrices(const Camera *camera, Box drawn, mat4 view, mat4 projection);
