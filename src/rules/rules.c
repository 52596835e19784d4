#include "rules/rules.h"

Rules rules_of(const Settings *resolved) {
    double angle = radians(resolved->angle_deg), flatter = angle - radians(ANGLE_TOLERANCE_DEG);
    double wall_depth = resolved->reach_mm * tan(angle);
    double beam_radius = resolved->beam_diameter_mm / 2;
    double corner_radius = beam_radius * sqrt(2 * M_PI / (BEAM_SIDES * sin(2 * M_PI / BEAM_SIDES)));
    double clear = corner_radius + greater(resolved->clearance_mm, resolved->gap_mm);
    return (Rules){
        .slope = tan(angle),
        .overhang_slope = tan(flatter),
        .overhang_nz = -cos(flatter),
        .diagonal_nz = -cos(angle + radians(DIAGONAL_MARGIN_DEG)),
        .reach_mm = resolved->reach_mm,
        .layer_mm = resolved->layer_height_mm,
        .wall_depths_mm = {lesser(wall_depth / 4, 0.15), wall_depth / 2, wall_depth},
        .wall_pitch_mm = resolved->reach_mm / 8,
        .tip_radius_mm = resolved->tip_diameter_mm / 2,
        .beam_radius_mm = beam_radius,
        .corner_radius_mm = corner_radius,
        .hold_mm = resolved->tip_diameter_mm / 2 + resolved->reach_mm,
        .clear_mm = clear,
        /* Twice the clearance lets a tip leave at 30 degrees to the surface. The other term makes
         * sure that a vertical one can leave the steepest overhang. */
        .arrival_mm = clear * greater(2, 1.2 / cos(angle)),
        .gap_mm = resolved->gap_mm,
        .bite_mm = resolved->bite_mm,
    };
}

double work_factor(const Settings *settings) {
    static const double by_effort[] = {[EFFORT_QUICK] = 0.15, [EFFORT_NORMAL] = 1, [EFFORT_THOROUGH] = 8};
    return by_effort[settings->effort] * settings->work;
}
