#include "model/rules.h"

/* A cone's neck is this share of its pillar's radius, unless the contact is narrower still. */
#define NECK_SHARE 0.6

Rules rules_of(const Settings *resolved) {
    g_assert(resolved->beam_diameter_mm > 0 && resolved->reach_mm > 0);
    double angle = radians(resolved->angle_deg), flatter = angle - radians(ANGLE_TOLERANCE_DEG);
    double wall_depth = resolved->reach_mm * tan(angle);
    double beam_radius = resolved->beam_diameter_mm / 2;
    double corner_radius = rules_corner_radius(beam_radius);
    double clear = corner_radius + greater(resolved->clearance_mm, resolved->gap_mm);
    return (Rules){
        .has_tips = resolved->method != METHOD_COLUMN,
        .slope = tan(angle),
        .overhang_slope = tan(flatter),
        .overhang_nz = -cos(flatter),
        .reach_mm = resolved->reach_mm,
        .bridge_mm = resolved->bridge_diameter_mm,
        .detail_mm = resolved->detail_size_mm,
        .tool_radius_mm = resolved->tool_diameter_mm / 2,
        .layer_mm = lesser(resolved->layer_height_mm, STEP_MM),
        .first_layer_mm = greater(resolved->layer_height_mm, RESTING_MM),
        .wall_depths_mm = {lesser(wall_depth / 4, 0.15), wall_depth / 2, wall_depth},
        .wall_pitch_mm = resolved->reach_mm / 8,
        .tip_radius_mm = resolved->tip_diameter_mm / 2,
        .beam_radius_mm = beam_radius,
        .corner_radius_mm = corner_radius,
        .cover_radius_mm = resolved->tip_diameter_mm / 2 + resolved->reach_mm,
        .clear_mm = clear,
        /* Twice the clearance lets a tip leave at 30 degrees to the surface. The other term makes
         * sure that a vertical one can leave the steepest overhang. */
        .arrival_mm = clear * greater(2, 1.2 / cos(angle)),
        .gap_mm = resolved->gap_mm,
        .bite_mm = resolved->bite_mm,
        .neck_radius_mm = lesser(resolved->tip_diameter_mm / 2,
                                 resolved->method == METHOD_CONE ? NECK_SHARE * beam_radius : INFINITY),
        .anchor_radius_mm = resolved->anchoring ? resolved->anchor_diameter_mm / 2 : 0,
        .foot_radius_mm = resolved->foot_diameter_mm / 2,
        .foot_height_mm = resolved->foot_height_mm,
        .raft_mm = resolved->raft ? resolved->raft_thickness_mm : 0,
        .raft_margin_mm = resolved->raft_margin_mm,
        .plate = {resolved->plate_width_mm, resolved->plate_depth_mm, resolved->plate_origin,
                  resolved->plate_shift_mm},
    };
}

Rules rules_thickened(const Rules *rules, double radius_mm) {
    g_assert(radius_mm > 0);
    Rules thick = *rules;
    thick.beam_radius_mm = radius_mm;
    thick.corner_radius_mm = rules_corner_radius(radius_mm);
    thick.clear_mm += thick.corner_radius_mm - rules->corner_radius_mm;
    thick.arrival_mm *= thick.clear_mm / rules->clear_mm;
    thick.is_anchor =
        radius_mm > rules->beam_radius_mm + ROUNDING_MM && rules->anchor_radius_mm > rules->tip_radius_mm;
    if (thick.is_anchor) {
        thick.tip_radius_mm =
            lesser(radius_mm * rules->tip_radius_mm / rules->beam_radius_mm, rules->anchor_radius_mm);
        thick.neck_radius_mm = greater(rules->neck_radius_mm, ANCHOR_NECK_SHARE * thick.tip_radius_mm);
    }
    return thick;
}

double rules_work_factor(const Settings *settings) {
    static const double by_effort[] = {[EFFORT_QUICK] = 0.15, [EFFORT_NORMAL] = 1, [EFFORT_THOROUGH] = 8};
    return by_effort[settings->effort] * settings->work;
}
