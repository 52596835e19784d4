#include "render/surroundings.h"

Scenes scenes_new(size_t count) {
    return (Scenes){g_new0(Scene *, count + 1), count, count + 1};
}

Scenes scenes_copy(const Scenes *scenes) {
    Scenes copy = scenes_new(scenes->count);
    for (size_t i = 0; i < copy.count; i++)
        copy.items[i] = scene_ref(scenes->items[i]);
    return copy;
}

void scenes_clear(Scenes *scenes) {
    for (size_t i = 0; i < scenes->count; i++)
        scene_unref(scenes->items[i]);
    g_free(scenes->items);
    *scenes = (Scenes){0};
}

void scenes_set(Scenes *scenes, size_t index, Scene *scene) {
    g_assert(index < scenes->count);
    scene_unref(scenes->items[index]);
    scenes->items[index] = scene;
}

static bool shows(const Scene *scene, const Job *job) {
    return scene && scene->supports && scene->job->verdict == job->verdict &&
           scene->job->simulation == job->simulation && scene->job->stopped_in == job->stopped_in &&
           scene->job->saved_fate == job->saved_fate && settings_equal(&scene->job->settings, &job->settings);
}

Scenes scenes_of_result(const BuildResult *result, const Scenes *shown) {
    Scenes scenes = scenes_new(result->build.count);
    for (size_t i = 0; i < scenes.count; i++) {
        Scene *original = scenes.items[build_result_original(result, i)],
              *own = shown ? shown->items[i] : NULL;
        Scene *earlier = original && !shows(own, result->jobs[i]) ? original : own;
        scenes.items[i] = shows(earlier, result->jobs[i]) ? scene_ref(earlier)
                                                          : scene_new(result->jobs[i], (Preview){0}, earlier);
    }
    return scenes;
}

static void surroundings_clear(Surroundings *surroundings) {
    for (size_t i = 0; i < surroundings->neighbours.count; i++)
        scene_unref(surroundings->neighbours.items[i].scene);
    g_free(surroundings->neighbours.items);
    g_bytes_unref(surroundings->machine_lines);
}

DEFINE_SHARED(Surroundings, surroundings, surroundings_clear)

static void add_line(GByteArray *lines, Vec3 from, Vec3 to) {
    const float ends[] = {(float)from.x, (float)from.y, (float)from.z, (float)to.x, (float)to.y, (float)to.z};
    g_byte_array_append(lines, (const guint8 *)ends, sizeof ends);
}

static void add_build_volume(GByteArray *lines, Box plate, double height_mm) {
    const Vec3 corners[] = {
        plate.low, {plate.high.x, plate.low.y, 0}, plate.high, {plate.low.x, plate.high.y, 0}};
    for (int i = 0; i < 4; i++) {
        Vec3 top = vec_step(corners[i], VEC_UP, height_mm);
        add_line(lines, corners[i], top);
        add_line(lines, top, vec_step(corners[(i + 1) % 4], VEC_UP, height_mm));
    }
}

/* The blade lies along the edge at which it starts, and chevrons on the plate point the way that it goes. */
static void add_recoater(GByteArray *lines, Box plate, RecoaterDirection direction) {
    static const Vec3 ways[] = {[RECOATER_TO_LEFT] = {-1, 0, 0},
                                [RECOATER_TO_RIGHT] = {1, 0, 0},
                                [RECOATER_TO_FRONT] = {0, -1, 0},
                                [RECOATER_TO_BACK] = {0, 1, 0}};
    Vec3 way = ways[direction], across = vec_cross(VEC_UP, way), size = box_size(plate);
    double length_mm = fabs(vec_dot(size, way)), width_mm = fabs(vec_dot(size, across));
    double mark_mm = 0.03 * lesser(length_mm, width_mm);
    Vec3 blade = vec_step(box_centre(plate), way, -length_mm / 2 - mark_mm);
    for (int k = 0; k < 2; k++)
        add_line(lines, vec_step(vec_step(blade, VEC_UP, k * mark_mm), across, -width_mm / 2),
                 vec_step(vec_step(blade, VEC_UP, k * mark_mm), across, width_mm / 2));
    for (int k = -1; k <= 1; k++) {
        Vec3 tail = vec_step(blade, across, k * width_mm / 3), head = vec_step(tail, way, 4 * mark_mm);
        add_line(lines, tail, head);
        for (int side = -1; side <= 1; side += 2)
            add_line(lines, head, vec_step(vec_step(head, way, -mark_mm), across, side * mark_mm));
    }
}

static GBytes *machine_lines(Box plate, const Settings *settings) {
    GByteArray *lines = g_byte_array_new();
    if (settings->build_height_mm > 0)
        add_build_volume(lines, plate, settings->build_height_mm);
    if (settings->plate_width_mm > 0 && settings->plate_depth_mm > 0 &&
        material_of(settings->material)->is_metal)
        add_recoater(lines, plate, settings->recoater_direction);
    return scene_bytes_or_null(lines);
}

Surroundings *surroundings_new(const Build *build, const Settings *settings, const Scenes *scenes,
                               size_t index) {
    Surroundings *self = g_atomic_rc_box_new0(Surroundings);
    const Scene *own = scenes->items[index];
    self->part_count = build->count;
    self->shift = build_part_shift(&build->parts[index]);
    self->parts = own->bounds;
    for (size_t i = 0; i < build->count; i++) {
        if (i == index || !scenes->items[i])
            continue;
        Vec3 shift = vec_sub(build_part_shift(&build->parts[i]), self->shift);
        LIST_ADD(&self->neighbours, (Neighbour){i, scene_ref(scenes->items[i]), shift});
        self->parts = boxes_united(self->parts, box_shifted(scenes->items[i]->bounds, shift));
    }
    self->plate = own->plate;
    if (build->plate_is_fixed) {
        Box drawn = scene_plate_under(box_shifted(self->parts, self->shift), build_plate(build, settings),
                                      &own->job->settings);
        self->plate = box_shifted(drawn, vec_scale(self->shift, -1));
    }
    self->machine_lines = machine_lines(self->plate, settings);
    return self;
}

bool surroundings_equal(const Surroundings *a, const Surroundings *b) {
    bool equal = a->part_count == b->part_count && a->neighbours.count == b->neighbours.count &&
                 vec_equal(a->shift, b->shift) && vec_equal(a->plate.low, b->plate.low) &&
                 vec_equal(a->plate.high, b->plate.high) && vec_equal(a->parts.low, b->parts.low) &&
                 vec_equal(a->parts.high, b->parts.high) &&
                 (a->machine_lines && b->machine_lines ? g_bytes_equal(a->machine_lines, b->machine_lines)
                                                       : a->machine_lines == b->machine_lines);
    for (size_t i = 0; equal && i < a->neighbours.count; i++) {
        const Neighbour *one = &a->neighbours.items[i], *other = &b->neighbours.items[i];
        equal =
            one->index == other->index && one->scene == other->scene && vec_equal(one->shift, other->shift);
    }
    return equal;
}

Section surroundings_section_for(const Neighbour *neighbour, Section section) {
    section.position_mm -= along_axis(neighbour->shift, section.axis);
    return section;
}

const Neighbour *surroundings_pick(const Surroundings *surroundings, const Section *section, Ray ray,
                                   Vec3 *at) {
    const Neighbour *nearest = NULL;
    for (size_t i = 0; i < surroundings->neighbours.count; i++) {
        const Neighbour *neighbour = &surroundings->neighbours.items[i];
        if (!neighbour->scene->job->solid)
            continue;
        Section own = surroundings_section_for(neighbour, *section);
        SceneHit hit = pick_on_part(neighbour->scene->job, &own,
                                    (Ray){vec_sub(ray.from, neighbour->shift), ray.direction});
        Vec3 place = vec_add(hit.at, neighbour->shift);
        if (hit.kind != HIT_NOTHING && (!nearest || vec_dot(vec_sub(place, *at), ray.direction) < 0)) {
            nearest = neighbour;
            *at = place;
        }
    }
    return nearest;
}
