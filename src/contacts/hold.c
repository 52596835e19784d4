#include "contacts/hold.h"

static bool within_heights(const Hold *hold, double z, double distance) {
    return z - hold->at.z <= hold->step_up + hold->slope_up * distance &&
           hold->at.z - z <= hold->step_down + hold->slope_down * distance;
}

bool hold_covers_point(const Hold *hold, Vec3 point) {
    double distance_squared = plan_distance_squared(point, hold->at);
    return distance_squared <= squared(hold->radius) && within_heights(hold, point.z, sqrt(distance_squared));
}

bool holds_cover_point(const Hold *holds, size_t count, Vec3 point) {
    for (size_t i = 0; i < count; i++)
        if (hold_covers_point(&holds[i], point))
            return true;
    return false;
}

bool hold_covers_polygon(const Hold *hold, const Polygon *polygon, Vec3 centre) {
    for (int k = 0; k < polygon->count; k++)
        if (plan_distance_squared(polygon->corner[k], hold->at) > squared(hold->radius))
            return false;
    /* Zero, and the distance along one direction, are both linear and never above the true
     * distance, so what they show at the corners is true between them. */
    Vec3 outward = vec_unit((Vec3){centre.x - hold->at.x, centre.y - hold->at.y, 0});
    bool level = true, sloping = true;
    for (int k = 0; k < polygon->count; k++) {
        Vec3 corner = polygon->corner[k];
        level &= within_heights(hold, corner.z, 0);
        sloping &= within_heights(hold, corner.z, vec_dot(vec_sub(corner, hold->at), outward));
    }
    return level || sloping;
}

bool hold_may_reach(const Hold *hold, Vec3 centre, double radius, const Box *heights) {
    return plan_distance_squared(centre, hold->at) <= squared(hold->radius + radius) &&
           within_heights(hold, clamped(hold->at.z, heights->low.z, heights->high.z), hold->radius);
}

void holds_add_walls(Holds *holds, const Overhangs *overhangs, const Rules *rules, uint32_t sheet,
                     Vec3 centre, double radius, const Box *heights) {
    for (GridScan scan = grid_scan(&overhangs->wall_grid, centre, radius + rules->reach_mm + SCALLOP_MM);
         grid_next(&scan);) {
        const Wall *wall = &overhangs->walls.items[scan.point];
        Hold hold = hold_of_wall(rules, wall->at);
        if (wall->sheet == sheet && hold_may_reach(&hold, centre, radius, heights))
            LIST_ADD(holds, hold);
    }
}

bool holds_narrow(Holds *holds, size_t first, const Polygon *polygon) {
    Vec3 centre = polygon_centre(polygon);
    Box bounds = polygon_bounds(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    size_t end = holds->count;
    for (size_t i = first; i < end; i++) {
        Hold hold = holds->items[i];
        if (!hold_may_reach(&hold, centre, radius, &bounds))
            continue;
        if (hold_covers_polygon(&hold, polygon, centre)) {
            holds->count = end;
            return true;
        }
        LIST_ADD(holds, hold);
    }
    return false;
}
