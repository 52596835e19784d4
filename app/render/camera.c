#include "render/camera.h"

#include <cglm/cam.h>

#define FIELD_OF_VIEW_DEG 28.0
#define FIRST_YAW_DEG 32.0
#define FIRST_PITCH_DEG (-20.0)
#define FITTED_SHARE_OF_SCREEN 0.94

/* In radii of the subject. */
#define NEAREST_ZOOM 0.005
#define FARTHEST_ZOOM 40.0
#define DRAWN_DEPTH 4.0

typedef struct {
    Vec3 right, up, back;
} Axes;

static Axes camera_axes(const Camera *camera) {
    Vec3 right = {cos(camera->yaw_rad), sin(camera->yaw_rad), 0};
    double level = cos(camera->pitch_rad);
    Vec3 back = {right.y * level, -right.x * level, sin(camera->pitch_rad)};
    return (Axes){right, vec_cross(back, right), back};
}

static double half_height_per_mm(void) {
    return tan(radians(FIELD_OF_VIEW_DEG) / 2);
}

static Vec3 subject_centre(const Camera *camera) {
    return vec_mix(camera->subject.low, camera->subject.high, 0.5);
}

static double subject_radius_mm(const Camera *camera) {
    return greater(vec_length(box_size(camera->subject)) / 2, 0.01);
}

/* From the target to what lies at this place on the screen, at the target's depth. */
static Vec3 offset_from_target(const Camera *camera, double screen_x, double screen_y) {
    Axes axes = camera_axes(camera);
    Vec3 offset = vec_step(vec_scale(axes.up, screen_y), axes.right, screen_x * camera->aspect);
    return vec_scale(offset, camera->distance_mm * half_height_per_mm());
}

Camera camera_first_view(Box subject, double aspect) {
    Camera camera = {.yaw_rad = radians(FIRST_YAW_DEG),
                     .pitch_rad = radians(FIRST_PITCH_DEG),
                     .aspect = aspect,
                     .subject = subject};
    camera_fit(&camera);
    return camera;
}

void camera_fit(Camera *camera) {
    Axes axes = camera_axes(camera);
    Vec3 half = vec_scale(box_size(camera->subject), 0.5);
    camera->target = subject_centre(camera);
    camera->distance_mm = subject_radius_mm(camera);
    for (int i = 0; i < 8; i++) {
        Vec3 corner = {i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y, i & 4 ? half.z : -half.z};
        double extent_mm =
            greater(fabs(vec_dot(corner, axes.right)) / camera->aspect, fabs(vec_dot(corner, axes.up)));
        double depth_mm = extent_mm / (half_height_per_mm() * FITTED_SHARE_OF_SCREEN);
        camera->distance_mm = greater(camera->distance_mm, depth_mm + vec_dot(corner, axes.back));
    }
}

void camera_orbit(Camera *camera, double yaw_rad, double pitch_rad) {
    camera->yaw_rad = remainder(camera->yaw_rad + yaw_rad, 2 * M_PI);
    camera->pitch_rad = clamped(camera->pitch_rad + pitch_rad, -M_PI / 2, M_PI / 2);
}

void camera_pan(Camera *camera, double screen_x, double screen_y) {
    camera->target = vec_sub(camera->target, offset_from_target(camera, screen_x, screen_y));
}

void camera_zoom(Camera *camera, double magnification, double screen_x, double screen_y) {
    double radius_mm = subject_radius_mm(camera);
    double distance_mm =
        clamped(camera->distance_mm / magnification, NEAREST_ZOOM * radius_mm, FARTHEST_ZOOM * radius_mm);
    camera->target = vec_step(camera->target, offset_from_target(camera, screen_x, screen_y),
                              1 - distance_mm / camera->distance_mm);
    camera->distance_mm = distance_mm;
}

Vec3 camera_eye(const Camera *camera) {
    return vec_step(camera->target, camera_axes(camera).back, camera->distance_mm);
}

void camera_matrices(const Camera *camera, mat4 view, mat4 projection) {
    Axes axes = camera_axes(camera);
    Vec3 eye = camera_eye(camera);
    glm_look((vec3){(float)eye.x, (float)eye.y, (float)eye.z},
             (vec3){(float)-axes.back.x, (float)-axes.back.y, (float)-axes.back.z},
             (vec3){(float)axes.up.x, (float)axes.up.y, (float)axes.up.z}, view);

    double centre_mm = vec_dot(vec_sub(eye, subject_centre(camera)), axes.back);
    double drawn_mm = DRAWN_DEPTH * subject_radius_mm(camera);
    double near_mm = greater(centre_mm - drawn_mm, camera->distance_mm / 50);
    double far_mm = greater(centre_mm + drawn_mm, 2 * near_mm);
    glm_perspective((float)radians(FIELD_OF_VIEW_DEG), (float)camera->aspect, (float)near_mm, (float)far_mm,
                    projection);
}
