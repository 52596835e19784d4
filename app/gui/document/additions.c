#include "gui/document/additions.h"

#include "model/arrange.h"
#include "model/build_changes.h"
#include "model/plate.h"

static Box room_of(const BuildPart *part, const Scene *scene) {
    Box bounds = build_part_bounds(part, 0);
    return scene && scene->job->supports
               ? boxes_united(bounds, box_shifted(job_bounds(scene->job), build_part_shift(part)))
               : bounds;
}

bool additions_add(Build *build, const Build *more, const Settings *settings, const Scenes *scenes,
                   GError **error) {
    build_fix_plate(build);
    g_autofree Box *taken = g_new0(Box, build->count + 1);
    Box wanted = BOX_EMPTY, plate = build_plate(build, settings);
    for (size_t i = 0; i < build->count; i++)
        taken[i] = room_of(&build->parts[i], scenes->items[i]);
    for (const BuildPart *part = more->parts; part < more->parts + more->count; part++) {
        const Scene *of_original = NULL;
        for (size_t i = 0; i < build->count; i++)
            if (build->parts[i].part == part->part && build->parts[i].edits == part->edits)
                of_original = scenes->items[i];
        wanted = boxes_united(wanted, room_of(part, of_original));
    }
    Vec3 shift = arrange_one_more(wanted, taken, build->count, plate,
                                  plate_centre(&plate, build->plate_centre), settings->part_gap_mm);
    for (size_t i = 0; i < more->count; i++) {
        BuildPart part = more->parts[i];
        part.offset_mm = vec_add(part.offset_mm, shift);
        if (!build_add(build, part, error))
            return false;
    }
    return true;
}
