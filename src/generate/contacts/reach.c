#include "generate/contacts/reach.h"

static bool within_heights(const Reach *hold, double z, double distance) {
    return z - hold->at.z <= hold->step_up + hold->slope_up * distance &&
           hold->at.z - z <= hold->step_down + hold->slope_down * distance;
}

bool reach_covers_point(const Reach *hold, Vec3 point) {
    double distance_squared = plan_distance_squared(point, hold->at);
    return distance_squared <= squared(hold->radius) && within_heights(hold, point.z, sqrt(distance_squared));
}

bool reaches_cover_point(const Reach *holds, size_t count, Vec3 point) {
    for (size_t i = 0; i < count; i++)
        if (reach_covers_point(&holds[i], point))
            return true;
    return false;
}

bool reach_covers_polygon(const Reach *hold, const Polygon *polygon, Vec3 centre) {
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

bool reach_may_cover(const Reach *hold, Vec3 centre, double radius, const Box *heights) {
    return plan_distance_squared(centre, hold->at) <= squared(hold->radius + radius) &&
           within_heights(hold, clamped(hold->at.z, heights->low.z, heights->high.z), hold->radius);
}

void reaches_add_walls(Reaches *holds, const Overhangs *overhangs, const Rules *rules, uint32_t downskin,
                       Vec3 centre, double radius, const Box *heights) {
    for (GridScan scan = grid_scan(&overhangs->wall_grid, centre, radius + rules->reach_mm + SCALLOP_MM);
         grid_next(&scan);) {
        const Wall *wall = &overhangs->walls.items[scan.point];
        Reach hold = reach_of_wall(rules, wall->at);
        if (wall->downskin == downskin && reach_may_cover(&hold, centre, radius, heights))
            LIST_ADD(holds, hold);
    }
}

bool reaches_narrow(Reaches *holds, size_t first, const Polygon *polygon) {
    Vec3 centre = polygon_centre(polygon);
    Box bounds = polygon_bounds(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    size_t end = holds->count;
    for (size_t i = first; i < end; i++) {
        Reach hold = holds->items[i];
        if (!reach_may_cover(&hold, centre, radius, &bounds))
            continue;
        if (reach_covers_polygon(&hold, polygon, centre)) {
            holds->count = end;
            return true;
        }
        LIST_ADD(holds, hold);
    }
    return false;
}
