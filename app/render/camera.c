#include "render/camera.h"

#include <cglm/cam.h>
#include <glib.h>

#define FIELD_OF_VIEW_DEG 28.0
#define FITTED_SHARE_OF_SCREEN 0.94

/* The limits on the eye's distance from the target, in radii of the subject. */
#define NEAREST_ZOOM 0.005
#define FARTHEST_ZOOM 40.0

const char *const viewpoint_keys[] = {"corner", "top",   "bottom", "front", "back",
                                      "left",   "right", "below",  NULL};

Axes camera_axes(const Camera *camera) {
    Vec3 right = {cos(camera->yaw_rad), sin(camera->yaw_rad), 0};
    double level = cos(camera->pitch_rad);
    Vec3 back = {right.y * level, -right.x * level, sin(camera->pitch_rad)};
    return (Axes){right, vec_cross(back, right), back};
}

static double half_height_per_mm(void) {
    return tan(radians(FIELD_OF_VIEW_DEG) / 2);
}

static Vec3 centre_of(Box box) {
    return vec_mix(box.low, box.high, 0.5);
}

static double radius_of(Box box) {
    return greater(vec_length(box_size(box)) / 2, 0.01);
}

static double allowed_distance_mm(const Camera *camera, double wanted_mm) {
    double radius_mm = radius_of(camera->subject);
    return clamped(wanted_mm, NEAREST_ZOOM * radius_mm, FARTHEST_ZOOM * radius_mm);
}

static double depth_of(const Camera *camera, Vec3 point) {
    return vec_dot(vec_sub(camera_eye(camera), point), camera_axes(camera).back);
}

/* The vector from the target to the point that is at the target's depth and at this position on the screen.
 */
static Vec3 offset_from_target(const Camera *camera, double screen_x, double screen_y) {
    Axes axes = camera_axes(camera);
    Vec3 offset = vec_step(vec_scale(axes.up, screen_y), axes.right, screen_x * camera->aspect);
    return vec_scale(offset, camera->distance_mm * half_height_per_mm());
}

Camera camera_first_view(Box subject, double aspect) {
    g_assert(aspect > 0);
    Camera camera = {.aspect = aspect, .subject = subject};
    camera_turn_to(&camera, VIEWPOINT_BELOW);
    camera_fit(&camera);
    return camera;
}

void camera_turn_to(Camera *camera, Viewpoint viewpoint) {
    static const struct {
        double yaw_deg, pitch_deg;
    } angles[VIEWPOINT_COUNT] = {
        [VIEWPOINT_CORNER] = {32, 28}, [VIEWPOINT_TOP] = {0, 90},     [VIEWPOINT_BOTTOM] = {0, -90},
        [VIEWPOINT_FRONT] = {0, 0},    [VIEWPOINT_BACK] = {180, 0},   [VIEWPOINT_LEFT] = {-90, 0},
        [VIEWPOINT_RIGHT] = {90, 0},   [VIEWPOINT_BELOW] = {32, -20},
    };
    g_assert(viewpoint < VIEWPOINT_COUNT);
    camera->yaw_rad = radians(angles[viewpoint].yaw_deg);
    camera->pitch_rad = radians(angles[viewpoint].pitch_deg);
}

void camera_fit(Camera *camera) {
    Axes axes = camera_axes(camera);
    Vec3 half = vec_scale(box_size(camera->subject), 0.5);
    camera->target = centre_of(camera->subject);
    camera->distance_mm = camera->orthographic ? allowed_distance_mm(camera, 0) : radius_of(camera->subject);
    for (int i = 0; i < 8; i++) {
        Vec3 corner = {i & 1 ? half.x : -half.x, i & 2 ? half.y : -half.y, i & 4 ? half.z : -half.z};
        double extent_mm =
            greater(fabs(vec_dot(corner, axes.right)) / camera->aspect, fabs(vec_dot(corner, axes.up)));
        double depth_mm = extent_mm / (half_height_per_mm() * FITTED_SHARE_OF_SCREEN);
        double nearer_mm = camera->orthographic ? 0 : vec_dot(corner, axes.back);
        camera->distance_mm = greater(camera->distance_mm, depth_mm + nearer_mm);
    }
}

void camera_frame(Camera *camera, Vec3 centre, double radius_mm) {
    camera->target = centre;
    camera->distance_mm =
        allowed_distance_mm(camera, radius_mm / (half_height_per_mm() * lesser(camera->aspect, 1)));
}

void camera_orbit(Camera *camera, Vec3 pivot, double yaw_rad, double pitch_rad) {
    Axes before = camera_axes(camera);
    Vec3 arm = vec_sub(camera->target, pivot);
    camera->yaw_rad = remainder(camera->yaw_rad + yaw_rad, 2 * M_PI);
    camera->pitch_rad = clamped(camera->pitch_rad + pitch_rad, -M_PI / 2, M_PI / 2);
    Axes after = camera_axes(camera);
    camera->target = vec_step(pivot, after.right, vec_dot(arm, before.right));
    camera->target = vec_step(camera->target, after.up, vec_dot(arm, before.up));
    camera->target = vec_step(camera->target, after.back, vec_dot(arm, before.back));
}

void camera_pan(Camera *camera, double screen_x, double screen_y) {
    camera->target = vec_sub(camera->target, offset_from_target(camera, screen_x, screen_y));
}

void camera_zoom(Camera *camera, double magnification, double screen_x, double screen_y) {
    double distance_mm = allowed_distance_mm(camera, camera->distance_mm / magnification);
    camera->target = vec_step(camera->target, offset_from_target(camera, screen_x, screen_y),
                              1 - distance_mm / camera->distance_mm);
    camera->distance_mm = distance_mm;
}

void camera_grip(Camera *camera, Vec3 point) {
    double depth_mm = depth_of(camera, point);
    if (!camera->orthographic)
        depth_mm = allowed_distance_mm(camera, depth_mm);
    camera->target = vec_step(camera->target, camera_axes(camera).back, camera->distance_mm - depth_mm);
    if (!camera->orthographic)
        camera->distance_mm = depth_mm;
}

Camera camera_between(const Camera *from, const Camera *to, double share) {
    Camera camera = *to;
    double rest = 1 - share;
    camera.target = vec_mix(to->target, from->target, rest);
    camera.yaw_rad += rest * remainder(from->yaw_rad - to->yaw_rad, 2 * M_PI);
    camera.pitch_rad += rest * (from->pitch_rad - to->pitch_rad);
    camera.distance_mm += rest * (from->distance_mm - to->distance_mm);
    return camera;
}

Vec3 camera_eye(const Camera *camera) {
    return vec_step(camera->target, camera_axes(camera).back, camera->distance_mm);
}

Vec3 camera_toward_eye(const Camera *camera, Vec3 point) {
    return camera->orthographic ? camera_axes(camera).back : vec_unit(vec_sub(camera_eye(camera), point));
}

Ray camera_ray(const Camera *camera, double screen_x, double screen_y) {
    Vec3 aim = vec_add(camera->target, offset_from_target(camera, screen_x, screen_y));
    Vec3 back = camera_toward_eye(camera, aim);
    if (!camera->orthographic)
        return (Ray){camera_eye(camera), vec_scale(back, -1)};
    double clear_mm =
        vec_dot(vec_sub(centre_of(camera->subject), aim), back) + 2 * radius_of(camera->subject);
    return (Ray){vec_step(aim, back, clear_mm), vec_scale(back, -1)};
}

double camera_scale_at(const Camera *camera, Vec3 point) {
    return 1 /
           (half_height_per_mm() * (camera->orthographic ? camera->distance_mm : depth_of(camera, point)));
}

bool camera_project(const Camera *camera, Vec3 point, double *screen_x, double *screen_y) {
    Axes axes = camera_axes(camera);
    Vec3 offset = vec_sub(point, camera->target);
    double scale = camera_scale_at(camera, point);
    *screen_x = scale * vec_dot(offset, axes.right) / camera->aspect;
    *screen_y = scale * vec_dot(offset, axes.up);
    return scale > 0 && isfinite(scale);
}

void camera_matrices(const Camera *camera, Box drawn, mat4 view, mat4 projection) {
    Axes axes = camera_axes(camera);
    Vec3 eye = camera_eye(camera);
    glm_look((vec3){(float)eye.x, (float)eye.y, (float)eye.z},
             (vec3){(float)-axes.back.x, (float)-axes.back.y, (float)-axes.back.z},
             (vec3){(float)axes.up.x, (float)axes.up.y, (float)axes.up.z}, view);

    double middle_mm = depth_of(camera, centre_of(drawn)), span_mm = 2 * radius_of(drawn);
    if (camera->orthographic) {
        float top = (float)(camera->distance_mm * half_height_per_mm()), side = top * (float)camera->aspect;
        glm_ortho(-side, side, -top, top, (float)(middle_mm - span_mm), (float)(middle_mm + span_mm),
                  projection);
        return;
    }
    double near_mm = greater(middle_mm - span_mm, camera->distance_mm / 50);
    double far_mm = greater(middle_mm + span_mm, 2 * near_mm);
    glm_perspective((float)radians(FIELD_OF_VIEW_DEG), (float)camera->aspect, (float)near_mm, (float)far_mm,
                    projection);
}
