/* The camera's moves, checked through the matrices that OpenGL gets. */
#include "render/camera.h"

#include <cglm/mat4.h>
#include <glib.h>

static const Box subjects[] = {
    {{-20, -10, 0}, {30, 15, 40}},
    {{0, 0, 0}, {2, 2, 200}},
    {{900, -700, 0}, {1200, -699, 1}},
    {{0, 0, 0}, {0.05, 0.05, 0.05}},
};

/* Returns x and y on the screen, and the depth as z. Each is from -1 to 1 if the point is in view. */
static Vec3 projected(const Camera *camera, Vec3 point) {
    mat4 view;
    mat4 projection;
    camera_matrices(camera, camera->subject, view, projection);
    vec4 at = {(float)point.x, (float)point.y, (float)point.z, 1};
    glm_mat4_mulv(view, at, at);
    glm_mat4_mulv(projection, at, at);
    return (Vec3){at[0] / at[3], at[1] / at[3], at[2] / at[3]};
}

static void assert_fills_view(const Camera *camera) {
    Box box = camera->subject;
    double farthest = 0;
    for (int i = 0; i < 8; i++) {
        Vec3 at = projected(camera, (Vec3){i & 1 ? box.high.x : box.low.x, i & 2 ? box.high.y : box.low.y,
                                           i & 4 ? box.high.z : box.low.z});
        g_assert_cmpfloat(fabs(at.z), <, 1);
        farthest = greater(farthest, greater(fabs(at.x), fabs(at.y)));
    }
    g_assert_cmpfloat(farthest, <, 1);
    g_assert_cmpfloat(farthest, >, 0.8);
}

static void test_fit(void) {
    const double aspects[] = {0.4, 1, 2.5};
    for (size_t subject = 0; subject < G_N_ELEMENTS(subjects); subject++) {
        for (size_t aspect = 0; aspect < G_N_ELEMENTS(aspects); aspect++) {
            Camera camera = camera_first_view(subjects[subject], aspects[aspect]);
            assert_fills_view(&camera);
            camera_orbit(&camera, camera.target, 2, 0.9);
            camera_pan(&camera, 3, -2);
            camera_zoom(&camera, 7, 0.5, 0.5);
            camera_fit(&camera);
            assert_fills_view(&camera);
        }
    }
}

static void test_first_view_is_upright_and_from_below(void) {
    Camera camera = camera_first_view(subjects[0], 1.5);
    g_assert_cmpfloat(camera_eye(&camera).z, <, camera.target.z);
    Vec3 above = projected(&camera, vec_step(camera.target, VEC_UP, 10));
    g_assert_cmpfloat_with_epsilon(above.x, 0, 1e-5);
    g_assert_cmpfloat(above.y, >, 0.1);
}

static void test_orbit_stops_at_the_poles(void) {
    Camera camera = camera_first_view(subjects[0], 1.5);
    for (int side = -1; side <= 1; side += 2) {
        camera_orbit(&camera, camera.target, 1, 10.0 * side);
        Vec3 pole = vec_step(camera.target, VEC_UP, side * camera.distance_mm);
        g_assert_cmpfloat(vec_distance(camera_eye(&camera), pole), <, 1e-9);
        camera_fit(&camera);
        assert_fills_view(&camera);
    }
}

static void test_pan_and_zoom_follow_the_pointer(void) {
    Camera camera = camera_first_view(subjects[0], 1.5);
    Vec3 grabbed = camera.target;
    camera_pan(&camera, 0.4, -0.3);
    g_assert_cmpfloat(plan_distance(projected(&camera, grabbed), (Vec3){0.4, -0.3, 0}), <, 1e-4);

    double before_mm = camera.distance_mm;
    camera_zoom(&camera, 3, 0.4, -0.3);
    g_assert_cmpfloat_with_epsilon(camera.distance_mm, before_mm / 3, 1e-9);
    g_assert_cmpfloat(plan_distance(projected(&camera, grabbed), (Vec3){0.4, -0.3, 0}), <, 1e-4);
}

static void test_zoom_is_bounded(void) {
    const double magnifications[] = {1e30, 1e-30};
    for (size_t i = 0; i < G_N_ELEMENTS(magnifications); i++) {
        Camera camera = camera_first_view(subjects[0], 1.5);
        camera_zoom(&camera, magnifications[i], 0, 0);
        g_assert_cmpfloat(camera.distance_mm, >, 0.01);
        g_assert_cmpfloat(camera.distance_mm, <, 10000);
        g_assert_cmpfloat(fabs(projected(&camera, camera.target).z), <, 1);
    }
}

static void test_rays_and_places_agree_with_the_matrices(void) {
    const Vec3 point = {25, -5, 33};
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        Camera camera = camera_first_view(subjects[0], 1.5);
        camera.orthographic = orthographic;
        camera_fit(&camera);
        assert_fills_view(&camera);
        Vec3 place = {0};
        g_assert_true(camera_project(&camera, point, &place.x, &place.y));
        camera_grip(&camera, point);
        camera_orbit(&camera, point, 1.1, 0.7);
        camera_zoom(&camera, 4, place.x, place.y);
        g_assert_cmpfloat(plan_distance(projected(&camera, point), place), <, 1e-4);
        Ray ray = camera_ray(&camera, place.x, place.y);
        g_assert_cmpfloat(vec_distance(vec_unit(vec_sub(point, ray.from)), ray.direction), <, 1e-9);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/camera/fit", test_fit);
    g_test_add_func("/camera/first-view", test_first_view_is_upright_and_from_below);
    g_test_add_func("/camera/poles", test_orbit_stops_at_the_poles);
    g_test_add_func("/camera/pan-and-zoom", test_pan_and_zoom_follow_the_pointer);
    g_test_add_func("/camera/zoom-bounds", test_zoom_is_bounded);
    g_test_add_func("/camera/rays", test_rays_and_places_agree_with_the_matrices);
    return g_test_run();
}
