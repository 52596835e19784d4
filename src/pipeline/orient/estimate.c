/* Estimates the supports for a build direction without turning the part. The surface and its ridges are
 * sampled once. For each direction, every overhanging sample stands for some number of contacts, and a ray
 * under it gives their height. Pillars are taken to go straight down, and trees to merge as they descend. */
#include "pipeline/orient/estimate.h"

#include "analysis/access/access.h"
#include "base/ranking.h"
#include "generate/contacts/enforcers.h"
#include "geometry/mesh.h"
#include "model/rules.h"

/* An edge is a ridge if its faces bend by more than this. A blunter edge hardly ever hangs unless one of its
 * faces does. */
#define RIDGE_BEND_DEG 20.0

#define PLASTIC_NUMBER 1.324717957244746

/* Normals that agree to one part in this many belong to one flat. */
#define NORMAL_STEPS 1000

static double face_area(const Mesh *mesh, uint32_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    return vec_length(triangle_area_vector(&triangle));
}

static Vec3 face_normal(const Mesh *mesh, uint32_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    return triangle_normal(&triangle);
}

static void add_unless_buried(Samples *samples, const Solid *solid, const Sample *sample) {
    if (!solid_contains(solid, vec_step(sample->at, sample->normal, RESTING_MM)))
        LIST_ADD(&samples->list, *sample);
}

/* Returns one point of a low-discrepancy sequence, whose successive points fill a large triangle evenly. */
static Vec3 point_in(const Triangle *triangle, size_t number) {
    double u = fmod(0.5 + (double)number / PLASTIC_NUMBER, 1);
    double v = fmod(0.5 + (double)number / squared(PLASTIC_NUMBER), 1);
    return vec_mix(triangle->corner[0], vec_mix(triangle->corner[1], triangle->corner[2], v), sqrt(u));
}

static void sample_faces(Samples *samples, const Solid *solid) {
    double due_mm2 = samples->area_mm2 / 2;
    size_t number = 0;
    for (uint32_t face = 0; face < solid->mesh->face_count; face++) {
        due_mm2 -= face_area(solid->mesh, face);
        while (due_mm2 < 0) {
            Triangle triangle = mesh_triangle(solid->mesh, face);
            add_unless_buried(samples, solid,
                              &(Sample){.at = point_in(&triangle, number++),
                                        .normal = triangle_normal(&triangle),
                                        .face = face});
            due_mm2 += samples->area_mm2;
        }
    }
}

static Segment edge_segment(const Mesh *mesh, uint32_t edge) {
    return (Segment){mesh_vertex(mesh, mesh_edge_start(mesh, edge)),
                     mesh_vertex(mesh, mesh_edge_end(mesh, edge))};
}

static Sample ridge_sample(const Solid *solid, uint32_t edge, double share) {
    Segment line = edge_segment(solid->mesh, edge);
    Vec3 along = vec_unit(vec_sub(line.to, line.from));
    Vec3 own = face_normal(solid->mesh, edge / 3),
         other = face_normal(solid->mesh, solid->opposite[edge] / 3);
    return (Sample){.at = vec_mix(line.from, line.to, share),
                    .normal = vec_unit(vec_add(own, other)),
                    .face = edge / 3,
                    .on_ridge = true,
                    .along = along,
                    .flanks = {vec_cross(own, along), vec_cross(along, other)}};
}

static bool is_ridge(const Solid *solid, uint32_t edge) {
    Sample sample = ridge_sample(solid, edge, 0);
    return vec_dot(sample.flanks[0], sample.normal) < -sin(radians(RIDGE_BEND_DEG / 2));
}

static void sample_ridges(Samples *samples, const Solid *solid, size_t most) {
    Indices ridges = {0};
    double total_mm = 0;
    for (uint32_t edge = 0; edge < 3 * solid->mesh->face_count; edge++) {
        if (solid->opposite[edge] != NO_EDGE && edge < solid->opposite[edge] && is_ridge(solid, edge)) {
            Segment line = edge_segment(solid->mesh, edge);
            total_mm += vec_distance(line.from, line.to);
            LIST_ADD(&ridges, edge);
        }
    }
    samples->length_mm = greater(total_mm / (double)most, samples->pitch_mm / 2);
    double due_mm = samples->length_mm / 2;
    for (size_t i = 0; i < ridges.count; i++) {
        Segment line = edge_segment(solid->mesh, ridges.items[i]);
        double length_mm = vec_distance(line.from, line.to);
        while (due_mm < length_mm) {
            Sample sample = ridge_sample(solid, ridges.items[i], due_mm / length_mm);
            add_unless_buried(samples, solid, &sample);
            due_mm += samples->length_mm;
        }
        due_mm -= length_mm;
    }
    g_free(ridges.items);
}

/* A whole number that identifies the unit cube that a point lies in. Cubes that are 2^16 apart may get the
 * same number. */
static double cube_key(Vec3 point) {
    const double span = 1 << 16;
    return (floor(point.x) * span + floor(point.y)) * span + floor(point.z);
}

static void assign_cells(Samples *samples) {
    size_t count = samples->list.count;
    Sample *items = samples->list.items;
    g_autofree Ranked *by_cell = g_new(Ranked, count + 1);
    for (int level = 0; level < CELL_LEVELS; level++) {
        double per_mm = 1 / ldexp(samples->pitch_mm, level);
        for (uint32_t i = 0; i < count; i++)
            by_cell[i] = (Ranked){cube_key(vec_scale(items[i].at, per_mm)), i};
        ranked_sort(by_cell, count);
        for (size_t i = 0, first = 0; i < count; i++) {
            first = by_cell[i].key == by_cell[first].key ? first : i;
            items[by_cell[i].index].cells[level] = by_cell[first].index;
        }
    }
}

static void flag_trapped(Samples *samples, const Solid *solid, const Rules *rules, const Control *control) {
    Sample *items = samples->list.items;
    g_autofree ToolTarget *targets = g_new0(ToolTarget, samples->list.count + 1);
    for (size_t i = 0; i < samples->list.count; i++)
        targets[i] = (ToolTarget){vec_step(items[i].at, items[i].normal, RESTING_MM), items[i].normal,
                                  rules->beam_radius_mm};
    g_autofree Vec3 *ways =
        tool_find_ways_out(solid, rules->tool_radius_mm, targets, samples->list.count, control);
    for (size_t i = 0; i < samples->list.count; i++)
        items[i].is_trapped =
            !tool_found(ways[i]) && !access_is_machined(solid, rules, items[i].at, &targets[i]);
}

Samples samples_take(const Solid *solid, const Settings *resolved, size_t least, size_t most,
                     const Control *control) {
    double pitch_mm = estimate_pitch_mm(resolved);
    g_assert(least > 0 && least <= most);
    double total_mm2 = 0;
    for (uint32_t face = 0; face < solid->mesh->face_count; face++)
        total_mm2 += face_area(solid->mesh, face);
    double count = clamped(total_mm2 / squared(pitch_mm), (double)least, (double)most);
    Samples samples = {.pitch_mm = pitch_mm, .surface_mm2 = total_mm2, .area_mm2 = total_mm2 / count};
    sample_faces(&samples, solid);
    sample_ridges(&samples, solid, (size_t)count / 2);
    assign_cells(&samples);
    Rules rules = rules_of(resolved);
    flag_trapped(&samples, solid, &rules, control);
    return samples;
}

void samples_clear(Samples *samples) {
    g_free(samples->list.items);
}

size_t samples_flat_normals(const Samples *samples, Vec3 *normals, size_t room) {
    const Sample *items = samples->list.items;
    g_autofree Ranked *by_normal = g_new(Ranked, samples->list.count + 1);
    size_t count = 0;
    /* The offset of half a step puts the axes in the middle of their cubes, where rounding cannot split a
     * flat. */
    for (uint32_t i = 0; i < samples->list.count; i++)
        if (!items[i].on_ridge)
            by_normal[count++] =
                (Ranked){cube_key(vec_step((Vec3){0.5, 0.5, 0.5}, items[i].normal, NORMAL_STEPS)), i};
    ranked_sort(by_normal, count);

    g_autofree Vec3 *sums = g_new0(Vec3, count + 1);
    g_autofree Ranked *by_size = g_new0(Ranked, count + 1);
    uint32_t flats = 0;
    for (size_t i = 0; i < count; i++) {
        sums[flats] = vec_add(sums[flats], items[by_normal[i].index].normal);
        by_size[flats] = (Ranked){by_size[flats].key - 1, flats};
        flats += i + 1 == count || by_normal[i + 1].key != by_normal[i].key;
    }
    ranked_sort(by_size, flats);

    size_t found = 0;
    for (; found < MIN(room, flats) && -by_size[found].key >= LEAST_FLAT_SHARE * (double)count; found++)
        normals[found] = vec_unit(sums[by_size[found].index]);
    return found;
}

/* The estimate for one direction. */

/* A flank of a ridge rises only if the sine of its slope exceeds this. */
#define LEAST_FLANK_RISE 1e-3

/* The area for each contact of a real cover, as a share of the contact's disc. */
#define COVER_EFFICIENCY 0.7

/* Four branches from the corners of a square meet under its middle, which is this share of its side away from
 * each. */
#define MERGE_SHARE M_SQRT1_2

/* The grid cuts most patches of overhang into more cells than they have branches. This corrects for that. */
#define BRANCHES_PER_CELL 0.4

enum {
    DETOURS = 6
};

typedef struct {
    const Solid *solid;
    const Samples *samples;
    const Settings *settings;
    Vec3 down;
    double plate_mm;             /* the plate's place along `down` */
    double steep_cos, steep_sin; /* of the steepest angle that still overhangs */
} View;

/* An overhanging sample. */
typedef struct {
    const Sample *sample;
    double contacts, drop_mm;
} Load;

typedef LIST(Load) Loads;

double estimate_pitch_mm(const Settings *resolved) {
    return rules_of(resolved).cover_radius_mm * sqrt(M_PI * COVER_EFFICIENCY);
}

double estimate_mark_mm2(const Settings *resolved) {
    return resolved->method == METHOD_COLUMN ? squared(estimate_pitch_mm(resolved))
                                             : M_PI * squared(resolved->tip_diameter_mm / 2);
}

static double contacts_needed(const View *view, const Sample *sample) {
    const Samples *samples = view->samples;
    double facing = vec_dot(sample->normal, view->down);
    if (sample->on_ridge) {
        double dip = fabs(vec_dot(sample->along, view->down));
        bool hangs = facing > 0 && dip < view->steep_sin &&
                     vec_dot(sample->flanks[0], view->down) < -LEAST_FLANK_RISE &&
                     vec_dot(sample->flanks[1], view->down) < -LEAST_FLANK_RISE;
        return hangs ? samples->length_mm * sqrt(1 - squared(dip)) / samples->pitch_mm : 0;
    }
    double on_slope = samples->area_mm2 / squared(samples->pitch_mm);
    if (facing > -UPWARD_NZ && solid_paint(view->solid, sample->face) == PAINT_SUPPORT)
        return on_slope;
    return facing > view->steep_cos ? on_slope * facing : 0;
}

typedef struct {
    double length_mm;
    bool on_part, allowed;
} Landing;

static Landing land(const View *view, Vec3 from, Vec3 direction) {
    double to_plate_mm = (view->plate_mm - vec_dot(from, view->down)) / vec_dot(direction, view->down);
    Hit hit;
    if (!solid_cast(view->solid, from, direction, to_plate_mm, &hit))
        return (Landing){greater(to_plate_mm, 0), false, true};
    Paint paint = solid_paint(view->solid, hit.face);
    return (Landing){hit.distance, true,
                     !view->settings->plate_only && paint != PAINT_NO_FEET && paint != PAINT_NO_SUPPORT};
}

/* Where a support for the sample lands: straight below if that is allowed, or else along one of several beams
 * that lean as far as they may. */
static Landing find_landing(const View *view, const Sample *sample) {
    Vec3 from = vec_step(sample->at, sample->normal, RESTING_MM);
    Landing landing = land(view, from, view->down);
    for (int i = 0; i < DETOURS && !landing.allowed; i++)
        landing = land(view, from, sphere_tilted(view->down, acos(view->steep_sin), 2 * M_PI * i / DETOURS));
    return landing;
}

static bool is_denied(const View *view, const Sample *sample) {
    return solid_is_blocked(view->solid, sample->face) ||
           (!view->settings->cavity_supports && sample->is_trapped);
}

static double room_across_mm(const View *view, Vec3 eye, Vec3 across, double most_mm) {
    Hit one, other;
    return solid_cast(view->solid, eye, across, most_mm, &one) &&
                   solid_cast(view->solid, eye, vec_scale(across, -1), most_mm, &other)
               ? one.distance + other.distance
               : INFINITY;
}

/* A rough form of model/self_support.h: the part lies close below, or the space under the sample is narrow.
 */
static bool seems_self_supporting(const View *view, const Sample *sample, Landing landing) {
    double span_mm = greater(view->settings->bridge_diameter_mm, view->settings->detail_size_mm);
    if (span_mm == 0 || sample->on_ridge || solid_paint(view->solid, sample->face) == PAINT_SUPPORT)
        return false;
    if (landing.on_part && landing.length_mm <= view->settings->detail_size_mm)
        return true;
    Vec3 eye = vec_step(sample->at, view->down, lesser(landing.length_mm, span_mm) / 2);
    Vec3 downhill = vec_step(sample->normal, view->down, -vec_dot(sample->normal, view->down));
    Vec3 across =
        vec_length(downhill) > LEAST_FLANK_RISE ? vec_unit(downhill) : sphere_tilted(view->down, M_PI / 2, 0);
    return room_across_mm(view, eye, across, span_mm) <= span_mm ||
           room_across_mm(view, eye, vec_cross(view->down, across), span_mm) <= span_mm;
}

static double pillars_length_mm(const Loads *loads) {
    double length_mm = 0;
    for (size_t i = 0; i < loads->count; i++)
        length_mm += loads->items[i].contacts * loads->items[i].drop_mm;
    return length_mm;
}

/* Branches merge as they descend, so that at each depth about one is left in every cell of a size that grows
 * with the depth. Scattered overhangs fill more cells than one patch of the same area, and cost more. */
static double trees_length_mm(const View *view, const Loads *loads) {
    const Samples *samples = view->samples;
    g_autofree Load *cells = g_new0(Load, samples->list.count + 1);
    double length_mm = 0, top_mm = 0;
    for (int level = 0; level < CELL_LEVELS; level++) {
        double width_mm = ldexp(samples->pitch_mm, level), merged = ldexp(1, 2 * level);
        double storey_mm = MERGE_SHARE * width_mm * view->steep_sin / view->steep_cos;
        for (const Load *load = loads->items; load < loads->items + loads->count; load++) {
            Load *cell = &cells[load->sample->cells[level]];
            cell->contacts += load->contacts;
            cell->drop_mm += load->contacts * clamped(load->drop_mm - top_mm, 0, storey_mm);
        }
        /* At the tips, and where the cells are too small for the samples to fill them, the branches are
         * counted from the area instead of from the cells. */
        bool sparse = level == 0 || squared(width_mm) < 2 * samples->area_mm2;
        for (const Load *load = loads->items; load < loads->items + loads->count; load++) {
            Load *cell = &cells[load->sample->cells[level]];
            if (cell->contacts > 0)
                length_mm += cell->drop_mm * (sparse ? 1 / merged : BRANCHES_PER_CELL / cell->contacts);
            *cell = (Load){0};
        }
        top_mm += storey_mm;
    }
    return length_mm;
}

static double estimated_length_mm(const View *view, const Loads *loads) {
    if (loads->count == 0)
        return 0;
    bool branches = view->settings->method == METHOD_TREE || view->settings->method == METHOD_PUBLISHED;
    return branches ? trees_length_mm(view, loads) : pillars_length_mm(loads);
}

/* The part as a whole, upright in the frame of `turn`. Its largest section is at most its silhouette, and no
 * more than that of a cone of its volume and height. */
static Burden burden_of(const View *view, const Pose *turn, double top_mm, double height_mm) {
    const Samples *samples = view->samples;
    double volume_mm3 = 0, silhouette_mm2 = 0, count = 0;
    Vec3 sum = {0, 0, 0};
    for (const Sample *sample = samples->list.items; sample < samples->list.items + samples->list.count;
         sample++) {
        if (sample->on_ridge)
            continue;
        double facing_mm2 = vec_dot(sample->normal, view->down) * samples->area_mm2;
        volume_mm3 += facing_mm2 * (vec_dot(sample->at, view->down) - top_mm - height_mm / 2);
        silhouette_mm2 += fabs(facing_mm2) / 2;
        sum = vec_add(sum, sample->at);
        count++;
    }
    volume_mm3 = greater(volume_mm3, 0);
    Vec3 middle = pose_turn(turn, vec_scale(sum, 1 / greater(count, 1)));
    return (Burden){volume_mm3,
                    lesser(silhouette_mm2, 3 * volume_mm3 / greater(height_mm, EPSILON_MM)),
                    middle,
                    {middle.x, middle.y, -top_mm}};
}

/* `lowest` gets a contact even if no sample overhangs. */
static double seat_load_of(const View *view, const Loads *loads, Vec3 lowest, double top_mm) {
    Pose turn = pose_laid(&POSE_AS_GIVEN, view->down);
    double tip_mm2 = M_PI * squared(rules_of(view->settings).neck_radius_mm);
    Seat seat = {0};
    seat_add(&seat, pose_turn(&turn, lowest), tip_mm2, 1);
    for (const Load *load = loads->items; load < loads->items + loads->count; load++)
        seat_add(&seat, pose_turn(&turn, load->sample->at), tip_mm2, load->contacts);
    Burden burden = burden_of(view, &turn, top_mm, vec_dot(lowest, view->down) - top_mm);
    return seat_stress_mpa(&seat, &burden, pose_turn(&turn, lowest), tip_mm2, view->settings) /
           settings_material(view->settings).strength_mpa;
}

Estimate estimate_direction(const Solid *solid, const Samples *samples, const Settings *resolved, Vec3 down,
                            double margin_deg) {
    double top_mm = INFINITY, bottom_mm = -INFINITY;
    Vec3 lowest = {0, 0, 0};
    for (size_t vertex = 0; vertex < solid->mesh->vertex_count; vertex++) {
        double depth_mm = vec_dot(mesh_vertex(solid->mesh, vertex), down);
        top_mm = lesser(top_mm, depth_mm);
        lowest = depth_mm > bottom_mm ? mesh_vertex(solid->mesh, vertex) : lowest;
        bottom_mm = greater(bottom_mm, depth_mm);
    }
    double steep = radians(resolved->angle_deg - ANGLE_TOLERANCE_DEG + margin_deg);
    View view = {solid, samples, resolved, down, bottom_mm + resolved->lift_mm, cos(steep), sin(steep)};

    Estimate estimate = {.figures.height_mm = view.plate_mm - top_mm};
    Loads loads = {0};
    double base_mm2 = 0, marks = 0;
    for (size_t i = 0; i < samples->list.count; i++) {
        const Sample *sample = &samples->list.items[i];
        double contacts = contacts_needed(&view, sample);
        bool rests =
            view.plate_mm - vec_dot(sample->at, down) <= greater(resolved->layer_height_mm, RESTING_MM);
        base_mm2 += rests && !sample->on_ridge ? samples->area_mm2 : 0;
        if (contacts == 0 || rests)
            continue;
        Landing landing = find_landing(&view, sample);
        if (seems_self_supporting(&view, sample, landing))
            continue;
        if (!landing.allowed || is_denied(&view, sample))
            estimate.unheld += contacts;
        /* A tree of many tips has one foot, but a stub has its own. */
        double feet = landing.on_part ? contacts / (1 + squared(landing.length_mm / samples->pitch_mm)) : 0;
        estimate.figures.touches += contacts + feet;
        estimate.figures.trapped += sample->is_trapped ? contacts + feet : 0;
        marks += feet + (solid_paint(solid, sample->face) == PAINT_MACHINED ? 0 : contacts);
        LIST_ADD(&loads, (Load){sample, contacts, landing.length_mm});
    }
    estimate.figures.volume_mm3 =
        estimated_length_mm(&view, &loads) * M_PI * squared(resolved->beam_diameter_mm / 2);
    estimate.figures.marks_mm2 = marks * estimate_mark_mm2(resolved);
    estimate.has_base = base_mm2 >= LEAST_FLAT_SHARE * samples->surface_mm2;
    if (!estimate.has_base && resolved->method != METHOD_COLUMN)
        estimate.seat_load = seat_load_of(&view, &loads, lowest, top_mm);
    g_free(loads.items);
    return estimate;
}
