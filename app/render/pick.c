/* Picking casts rays on the processor, and so needs no OpenGL context. The part is hit through its solid's
 * BVH. Beams are tested one by one, and a column's faces only if the ray meets the sphere round it. */
#include "render/pick.h"

#define RAY_LENGTH_MM 1e7

/* A ray toward the eye starts this far from its point, so as not to hit the surface that the point lies on.
 */
#define CLEAR_OF_SURFACE_MM 0.15

/* The search for a clear view tries directions this far apart. */
#define TURN_STEP_DEG 20

/* Avoids a division by zero for a rod that is seen end on. */
#define LEAST_SPAN_MM2 1e-18

/* An interval of distances along a ray. */
typedef struct {
    double from_mm, to_mm;
} RaySpan;

/* The part of a ray that the section does not cut away. */
static RaySpan kept_span(const Section *section, Ray ray) {
    if (!section->cuts)
        return (RaySpan){0, RAY_LENGTH_MM};
    double crossing_mm = (section->position_mm - along_axis(ray.from, section->axis)) /
                         along_axis(ray.direction, section->axis);
    bool crosses = crossing_mm > 0 && crossing_mm < RAY_LENGTH_MM;
    if (section_keeps(section, ray.from))
        return (RaySpan){0, crosses ? crossing_mm : RAY_LENGTH_MM};
    return (RaySpan){crosses ? crossing_mm : RAY_LENGTH_MM, RAY_LENGTH_MM};
}

SceneHit pick_on_part(const Job *job, const Section *section, Ray ray) {
    g_assert(job->solid);
    RaySpan kept = kept_span(section, ray);
    Vec3 start = vec_step(ray.from, ray.direction, kept.from_mm);
    Hit on_solid;
    if (!solid_cast(job->solid, start, ray.direction, kept.to_mm - kept.from_mm, &on_solid))
        return (SceneHit){.kind = HIT_NOTHING};
    if (kept.from_mm > 0 && job_part(job)->closed && solid_contains(job->solid, start))
        return (SceneHit){HIT_CUT, start, 0};
    return (SceneHit){HIT_FACE, on_solid.at, on_solid.face};
}

bool pick_surface(const Job *job, const Section *section, Ray ray, Pick *pick) {
    SceneHit hit = pick_on_part(job, section, ray);
    if (hit.kind != HIT_FACE)
        return false;
    uint32_t face = job->painted ? job->painted->part_face[hit.item] : (uint32_t)hit.item;
    Triangle triangle = mesh_triangle(job->placed, face);
    *pick = (Pick){hit.at, triangle_normal(&triangle), vec_scale(ray.direction, -1), face, job->placement};
    return true;
}

/* Whether the ray passes through the rod. `distance_mm` is how far along the ray it comes nearest to the
 * rod's axis. */
static bool meets_rod(Ray ray, const Rod *rod, double least_radius_mm, double *distance_mm) {
    Vec3 lower = vec_sub(rod_end_at(rod->lower), ray.from), upper = vec_sub(rod_end_at(rod->upper), ray.from);
    Vec3 off = vec_step(lower, ray.direction, -vec_dot(lower, ray.direction));
    Vec3 span = vec_sub(vec_step(upper, ray.direction, -vec_dot(upper, ray.direction)), off);
    double share = clamped(-vec_dot(off, span) / greater(vec_dot(span, span), LEAST_SPAN_MM2), 0, 1);
    double radius_mm = rod->lower.radius_mm + share * (rod->upper.radius_mm - rod->lower.radius_mm);
    *distance_mm = vec_dot(vec_mix(lower, upper, share), ray.direction);
    return vec_length(vec_step(off, span, share)) <= greater(radius_mm, least_radius_mm);
}

static const Rod *rods_in(GBytes *array, size_t *count) {
    *count = array ? g_bytes_get_size(array) / sizeof(Rod) : 0;
    return array ? g_bytes_get_data(array, NULL) : NULL;
}

/* If a rod is hit within the span, records the nearest, and shortens the span to end there. */
static void hit_beams(GBytes *array, Ray ray, double least_radius_mm, RaySpan *span, SceneHit *hit) {
    size_t count;
    const Rod *rods = rods_in(array, &count);
    for (size_t i = 0; i < count; i++) {
        double distance_mm;
        if (!meets_rod(ray, &rods[i], least_radius_mm, &distance_mm) || distance_mm < span->from_mm ||
            distance_mm > span->to_mm)
            continue;
        span->to_mm = distance_mm;
        *hit = (SceneHit){HIT_BEAM, vec_step(ray.from, ray.direction, distance_mm), rods[i].item};
    }
}

static void hit_columns(const Scene *scene, Ray ray, RaySpan *span, SceneHit *hit) {
    const Supports *supports = scene->supports;
    size_t count = supports ? supports_count_columns(supports) : 0;
    for (size_t i = 0; i < count; i++) {
        Box box = scene->solid_bounds[i];
        Vec3 middle = vec_sub(vec_mix(box.low, box.high, 0.5), ray.from);
        double radius_mm = vec_length(box_size(box)) / 2;
        if (vec_length(vec_cross(middle, ray.direction)) > radius_mm)
            continue;
        for (size_t k = 0; k < supports->solids.items[i].faces.count && span->from_mm < span->to_mm; k++) {
            Triangle face = mesh_triangle(supports->mesh, supports->solids.items[i].faces.first + k);
            Segment way = {vec_step(ray.from, ray.direction, span->from_mm),
                           vec_step(ray.from, ray.direction, span->to_mm)};
            double share;
            if (!segment_crosses_triangle(way, &face, &share))
                continue;
            *hit = (SceneHit){HIT_COLUMN, vec_mix(way.from, way.to, share), i};
            span->to_mm = vec_distance(ray.from, hit->at);
        }
    }
}

static bool shows_face(const Job *job, const ViewOptions *options, SceneHit hit) {
    if (options->shown[SHOW_PART])
        return true;
    return hit.kind == HIT_FACE && options->shown[SHOW_OVERHANGS] && job->overhangs &&
           ((const uint8_t *)g_bytes_get_data(job->overhangs->face_flags, NULL))[hit.item];
}

SceneHit pick_in_scene(const Scene *scene, const ViewOptions *options, Ray ray, double least_radius_mm) {
    const Job *job = scene->job;
    SceneHit hit = job->solid ? pick_on_part(job, &options->section, ray) : (SceneHit){.kind = HIT_NOTHING};
    if (!shows_face(job, options, hit))
        hit.kind = HIT_NOTHING;
    if (!options->shown[SHOW_SUPPORTS])
        return hit;
    RaySpan span = kept_span(&options->section, ray);
    if (hit.kind != HIT_NOTHING && !options->see_through)
        span.to_mm = vec_distance(ray.from, hit.at);
    for (SceneArray array = ARRAY_SUPPORTS; array <= ARRAY_TRAPPED; array++)
        hit_beams(scene->arrays[array], ray, least_radius_mm, &span, &hit);
    hit_columns(scene, ray, &span, &hit);
    return hit;
}

bool pick_is_hidden(const Job *job, const Section *section, Vec3 point, Vec3 toward_eye) {
    Ray outward = {vec_step(point, toward_eye, CLEAR_OF_SURFACE_MM), toward_eye};
    return pick_on_part(job, section, outward).kind != HIT_NOTHING ||
           (section->cuts && section_keeps(section, outward.from) && job_part(job)->closed &&
            solid_contains(job->solid, outward.from));
}

const Rod *pick_contact(GBytes *contacts, const Job *job, const ViewOptions *options, const Camera *camera,
                        double screen_x, double screen_y, double slack) {
    size_t count;
    const Rod *rods = rods_in(contacts, &count), *nearest = NULL;
    bool part_hides = options->shown[SHOW_PART] && !options->see_through;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        Vec3 at = rod_end_at(rods[i].upper);
        double x, y;
        if (!camera_project(camera, at, &x, &y))
            continue;
        double away = hypot((x - screen_x) * camera->aspect, y - screen_y);
        if (away >= least || away > greater(slack, rods[i].upper.radius_mm * camera_scale_at(camera, at)) ||
            !section_keeps(&options->section, at) ||
            (part_hides && pick_is_hidden(job, &options->section, at, camera_toward_eye(camera, at))))
            continue;
        least = away;
        nearest = &rods[i];
    }
    return nearest;
}

/* A view that only just gets past the part shows little, so four slightly tilted rays must be clear too. */
static bool has_clear_view(const Job *job, const Section *section, Vec3 point, Axes axes) {
    const double leans[][2] = {{0, 0}, {0.15, 0}, {-0.15, 0}, {0, 0.15}, {0, -0.15}};
    for (size_t i = 0; i < G_N_ELEMENTS(leans); i++) {
        Vec3 leaning = vec_step(vec_step(axes.back, axes.right, leans[i][0]), axes.up, leans[i][1]);
        if (pick_is_hidden(job, section, point, vec_unit(leaning)))
            return false;
    }
    return true;
}

bool pick_clear_view(const Job *job, const Section *section, Vec3 point, Camera *camera) {
    const Camera start = *camera;
    Axes now = camera_axes(&start);
    if (has_clear_view(job, section, point, now))
        return true;
    double best_likeness = -INFINITY;
    for (int yaw_deg = -180; yaw_deg < 180; yaw_deg += TURN_STEP_DEG) {
        for (int pitch_deg = -80; pitch_deg <= 80; pitch_deg += TURN_STEP_DEG) {
            Camera turned = start;
            turned.yaw_rad += radians(yaw_deg);
            turned.pitch_rad = radians(pitch_deg);
            Axes axes = camera_axes(&turned);
            if (vec_dot(axes.back, now.back) > best_likeness && has_clear_view(job, section, point, axes)) {
                best_likeness = vec_dot(axes.back, now.back);
                *camera = turned;
            }
        }
    }
    return isfinite(best_likeness);
}
