#include "generate/contacts/reach.h"

static bool within_heights(const Reach *reach, double z, double distance) {
    return z - reach->at.z <= reach->step_up + reach->slope_up * distance &&
           reach->at.z - z <= reach->step_down + reach->slope_down * distance;
}

bool reach_covers_point(const Reach *reach, Vec3 point) {
    double distance_squared = plan_distance_squared(point, reach->at);
    return distance_squared <= squared(reach->radius) &&
           within_heights(reach, point.z, sqrt(distance_squared));
}

bool reaches_cover_point(const Reach *reaches, size_t count, Vec3 point) {
    for (size_t i = 0; i < count; i++)
        if (reach_covers_point(&reaches[i], point))
            return true;
    return false;
}

bool reach_covers_polygon(const Reach *reach, const Polygon *polygon, Vec3 centre) {
    for (int k = 0; k < polygon->count; k++)
        if (plan_distance_squared(polygon->corner[k], reach->at) > squared(reach->radius))
            return false;
    /* The allowed height grows with the distance in plan, which is not linear. Zero and the distance along
     * one fixed direction are linear lower bounds on it, so if either test passes at all corners, it holds
     * across the polygon. */
    Vec3 outward = vec_unit((Vec3){centre.x - reach->at.x, centre.y - reach->at.y, 0});
    bool level = true, sloping = true;
    for (int k = 0; k < polygon->count; k++) {
        Vec3 corner = polygon->corner[k];
        level &= within_heights(reach, corner.z, 0);
        sloping &= within_heights(reach, corner.z, vec_dot(vec_sub(corner, reach->at), outward));
    }
    return level || sloping;
}

bool reach_may_cover(const Reach *reach, Vec3 centre, double radius, const Box *heights) {
    return plan_distance_squared(centre, reach->at) <= squared(reach->radius + radius) &&
           within_heights(reach, clamped(reach->at.z, heights->low.z, heights->high.z), reach->radius);
}

void reaches_add_walls(Reaches *reaches, const Overhangs *overhangs, const Rules *rules, uint32_t downskin,
                       Vec3 centre, double radius, const Box *heights) {
    for (GridScan scan = grid_scan(&overhangs->wall_grid, centre, radius + rules->reach_mm + SCALLOP_MM);
         grid_next(&scan);) {
        const Wall *wall = &overhangs->walls.items[scan.point];
        Reach reach = reach_of_wall(rules, wall);
        if (wall->downskin == downskin && reach_may_cover(&reach, centre, radius, heights))
            LIST_ADD(reaches, reach);
    }
}

bool reaches_narrow(Reaches *reaches, size_t first, const Polygon *polygon) {
    Vec3 centre = polygon_centre(polygon);
    Box bounds = polygon_bounds(polygon);
    double radius = polygon_plan_radius(polygon, centre);
    size_t end = reaches->count;
    for (size_t i = first; i < end; i++) {
        Reach reach = reaches->items[i];
        if (!reach_may_cover(&reach, centre, radius, &bounds))
            continue;
        if (reach_covers_polygon(&reach, polygon, centre)) {
            reaches->count = end;
            return true;
        }
        LIST_ADD(reaches, reach);
    }
    return false;
}
