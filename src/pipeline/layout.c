#include "pipeline/layout.h"

#include "geometry/proximity.h"
#include "model/placement.h"
#include "model/plate.h"

/* Beyond what beams, flares and the raft account for, supports may stray this far from their part. */
#define STRAY_MM 5.0

Layout layout_make(const Build *build, const Settings *settings) {
    Layout layout = {build, build_plate(build, settings), g_new0(LaidPart, build->count + 1)};
    for (size_t i = 0; i < build->count; i++) {
        const BuildPart *part = &build->parts[i];
        Settings *own = &layout.parts[i].settings;
        *own = build_part_settings(part, settings);
        layout.parts[i].bounds = build_part_bounds(part, own->lift_mm);
        own->lift_mm += part->offset_mm.z;
        if (own->cut_from_mm != own->cut_to_mm) {
            own->cut_from_mm -= part->offset_mm.x;
            own->cut_to_mm -= part->offset_mm.x;
        }
    }
    return layout;
}

void layout_clear(Layout *layout) {
    for (size_t i = 0; layout->parts && i < layout->build->count; i++) {
        solid_unref(layout->parts[i].solid);
        solid_unref(layout->parts[i].supports);
    }
    g_free(layout->parts);
}

static BuildPart at_home(const BuildPart *part) {
    return (BuildPart){part->part, part->edits, .given_contacts = part->given_contacts};
}

static Settings settings_alone(const Layout *layout, size_t index) {
    Settings settings = layout->parts[index].settings;
    if (!layout->build->plate_is_fixed)
        return settings;
    settings.plate_origin = PLATE_UNDER_PART;
    /* One part that is too large must not keep the others from their supports. It gets a fault instead. */
    if (!plate_fits(&settings, layout->parts[index].bounds, NULL))
        settings.plate_width_mm = settings.plate_depth_mm = 0;
    return settings;
}

JobRequest layout_request_alone(const Layout *layout, size_t index) {
    BuildPart part = at_home(&layout->build->parts[index]);
    return job_request_copy(&(JobRequest){{&part, .count = 1}, .settings = settings_alone(layout, index)});
}

static Box range_of_supports(const LaidPart *part) {
    const Settings *settings = &part->settings;
    return box_grown(part->bounds, part->bounds.high.z / tan(radians(settings->angle_deg)) +
                                       settings->foot_diameter_mm + settings->raft_margin_mm + STRAY_MM);
}

static bool is_on_plate(const Box *plate, Box bounds, double margin_mm) {
    return lesser(plate_room_mm(plate, bounds.low), plate_room_mm(plate, bounds.high)) >= margin_mm;
}

static bool has_supports(const Job *job) {
    return job && job->supports->mesh->face_count > 0;
}

JobRequest layout_request_crowded(const Layout *layout, size_t index, Job *const *jobs) {
    const BuildPart *own = &layout->build->parts[index];
    const LaidPart *laid = &layout->parts[index];
    Box range = range_of_supports(laid);
    g_autofree BuildPart *parts = g_new0(BuildPart, layout->build->count);
    JobRequest request = {{parts, .count = 1}, .settings = settings_alone(layout, index)};
    parts[0] = at_home(own);
    for (size_t i = 0; i < layout->build->count; i++) {
        const BuildPart *other = &layout->build->parts[i];
        Supports *supports = i < index && has_supports(jobs[i]) ? jobs[i]->supports : NULL;
        Box bounds = supports ? box_shifted(mesh_bounds(supports->mesh), build_part_shift(other)) : BOX_EMPTY;
        if (i == index || !boxes_overlap(boxes_united(bounds, layout->parts[i].bounds), range))
            continue;
        Vec3 offset = vec_sub(other->offset_mm, own->offset_mm);
        offset.z = layout->parts[i].settings.lift_mm - laid->settings.lift_mm;
        parts[request.build.count++] =
            (BuildPart){other->part, other->edits, .supports = supports, .offset_mm = offset};
    }
    if (layout->build->plate_is_fixed && !is_on_plate(&layout->plate, range, 0)) {
        request.settings.plate_origin = PLATE_CENTRE_AT_ORIGIN;
        request.settings.plate_shift_mm =
            vec_sub(plate_centre(&layout->plate, (Vec3){0}), build_part_shift(own));
        request.settings.plate_is_shifted = true;
    }
    return job_request_copy(&request);
}

bool layout_job_is_crowded(const Job *job) {
    return job->build.count > 1 || job->settings.plate_is_shifted;
}

static const Solid *solid_of_part(Layout *layout, size_t index, GError **error) {
    LaidPart *laid = &layout->parts[index];
    if (!laid->solid) {
        BuildPart part = at_home(&layout->build->parts[index]);
        Placement placement = build_part_placement(&part, laid->settings.lift_mm);
        g_autoptr(Mesh) placed = placement_apply(part.part->mesh, &placement);
        laid->solid = solid_of_shells(placed, error);
    }
    return laid->solid;
}

static const Solid *solid_of_supports(Layout *layout, size_t index, const Job *job, GError **error) {
    LaidPart *laid = &layout->parts[index];
    if (!laid->supports || laid->supports->mesh != job->supports->mesh) {
        solid_unref(laid->supports);
        laid->supports = solid_of_shells(job->supports->mesh, error);
    }
    return laid->supports;
}

/* One of two bodies to compare: a part, or with a job its supports. */
typedef struct {
    size_t index;
    const Job *job;
} Occupant;

static Box bounds_of(const Layout *layout, Occupant occupant) {
    return occupant.job ? box_shifted(mesh_bounds(occupant.job->supports->mesh),
                                      build_part_shift(&layout->build->parts[occupant.index]))
                        : layout->parts[occupant.index].bounds;
}

static const Solid *solid_of(Layout *layout, Occupant occupant, GError **error) {
    return occupant.job ? solid_of_supports(layout, occupant.index, occupant.job, error)
                        : solid_of_part(layout, occupant.index, error);
}

/* `range` is the bounds of `own`, grown by the distance. */
static bool check_pair(Layout *layout, Occupant own, Box range, Occupant other, double distance_mm,
                       Faults *faults, GError **error) {
    if (own.index == other.index || !boxes_overlap(range, bounds_of(layout, other)))
        return true;
    const Solid *ours = solid_of(layout, own, error), *theirs = ours ? solid_of(layout, other, error) : NULL;
    const BuildPart *parts = layout->build->parts;
    Vec3 shift = vec_sub(build_part_shift(&parts[own.index]), build_part_shift(&parts[other.index])), at;
    if (theirs && proximity_find(ours, shift, theirs, distance_mm, &at))
        LIST_ADD(faults, (Fault){own.job ? FAULT_SUPPORTS_COLLIDE : FAULT_PARTS_COLLIDE, at});
    return theirs;
}

/* The point of the box's base that lies farthest past the plate's edge, in home coordinates. */
static Vec3 worst_corner(const Layout *layout, size_t index, Box bounds) {
    Vec3 corner = plate_room_mm(&layout->plate, bounds.low) < plate_room_mm(&layout->plate, bounds.high)
                      ? bounds.low
                      : (Vec3){bounds.high.x, bounds.high.y, bounds.low.z};
    return vec_sub(corner, build_part_shift(&layout->build->parts[index]));
}

bool layout_check_part(Layout *layout, size_t index, Faults *faults, GError **error) {
    const LaidPart *laid = &layout->parts[index];
    double margin_mm = rules_corner_radius(laid->settings.beam_diameter_mm / 2);
    if (layout->build->plate_is_fixed && !is_on_plate(&layout->plate, laid->bounds, margin_mm))
        LIST_ADD(faults, (Fault){FAULT_PART_OFF_PLATE, worst_corner(layout, index, laid->bounds)});
    if (laid->settings.build_height_mm > 0 &&
        laid->bounds.high.z > laid->settings.build_height_mm + FLOAT_ROUNDING_MM) {
        Vec3 top = vec_sub(box_centre(laid->bounds), build_part_shift(&layout->build->parts[index]));
        LIST_ADD(faults, (Fault){FAULT_TOO_TALL, {top.x, top.y, laid->bounds.high.z}});
    }
    for (size_t i = 0; i < layout->build->count; i++)
        if (!check_pair(layout, (Occupant){index, NULL}, box_grown(laid->bounds, RESTING_MM),
                        (Occupant){i, NULL}, RESTING_MM, faults, error))
            return false;
    return true;
}

bool layout_check_supports(Layout *layout, size_t index, Job *const *jobs, double distance_mm, Faults *faults,
                           GError **error) {
    if (!layout->build->plate_is_fixed || !has_supports(jobs[index]))
        return true;
    Occupant own = {index, jobs[index]};
    Box bounds = bounds_of(layout, own), range = box_grown(bounds, distance_mm);
    if (!is_on_plate(&layout->plate, bounds, -RESTING_MM))
        LIST_ADD(faults, (Fault){FAULT_OFF_PLATE, worst_corner(layout, index, bounds)});
    for (size_t i = 0; i < layout->build->count; i++) {
        bool may_meet =
            i < index && has_supports(jobs[i]) && boxes_overlap(range, range_of_supports(&layout->parts[i]));
        if (!check_pair(layout, own, range, (Occupant){i, NULL}, distance_mm, faults, error) ||
            (may_meet && !check_pair(layout, own, range, (Occupant){i, jobs[i]}, distance_mm, faults, error)))
            return false;
    }
    return true;
}
