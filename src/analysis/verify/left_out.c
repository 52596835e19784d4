#include "analysis/verify/left_out.h"

LeftOut left_out_make(const Subject *subject) {
    const Rules *rules = subject->rules;
    const Points *points = &subject->supports->left_out;
    /* The footprint of a leaning tip is up to twice as long as it is wide. A head is listed by points that
     * are each within the reach of what they stand for. */
    double footprint_mm =
        rules->has_tips ? 2 * greater(rules->tip_radius_mm, rules->anchor_radius_mm) : rules->reach_mm;
    double radius_mm = footprint_mm + rules->reach_mm + CHECK_TOLERANCE_MM;
    LeftOut left_out = {points, g_new0(uint32_t, points->count + 1), grid_make(radius_mm, points->count),
                        radius_mm, STEP_MM + rules->gap_mm + rules->slope * radius_mm};
    for (uint32_t i = 0; i < points->count && subject->may_leave_out; i++) {
        Vec3 contact = points->items[i];
        Hit hit;
        if (!solid_cast(subject->part, vec_step(contact, VEC_DOWN, RESTING_MM / 2), VEC_UP,
                        rules->gap_mm + STEP_MM, &hit) &&
            !solid_nearest(subject->part, contact, rules->gap_mm + STEP_MM, &hit))
            continue;
        left_out.downskin[i] = subject->part->downskin[hit.face];
        grid_add(&left_out.grid, i, contact);
    }
    return left_out;
}

void left_out_clear(LeftOut *left_out) {
    g_free(left_out->downskin);
    grid_clear(&left_out->grid);
}

bool left_out_would_hold(const LeftOut *left_out, Vec3 at, uint32_t downskin) {
    for (GridScan scan = grid_scan(&left_out->grid, at, left_out->radius_mm); grid_next(&scan);) {
        Vec3 point = left_out->points->items[scan.point];
        if ((downskin == ANY_DOWNSKIN || left_out->downskin[scan.point] == downskin) &&
            plan_distance(point, at) <= left_out->radius_mm && fabs(point.z - at.z) <= left_out->height_mm)
            return true;
    }
    return false;
}
