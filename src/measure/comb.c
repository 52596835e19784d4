#include "measure/comb.h"

#define MAX_ROWS 1e6
#define TURN_SINE 0.5257311121191336 /* the tangent is the golden ratio's inverse */
#define TURN_COSINE 0.8506508083520399

Comb comb_over(Box box, double pitch_mm) {
    Vec3 size = box_size(box), along = {TURN_COSINE, TURN_SINE, 0}, across = {-TURN_SINE, TURN_COSINE, 0};
    pitch_mm = greater(pitch_mm, (size.x + size.y) / MAX_ROWS);
    return (Comb){
        .pitch_mm = pitch_mm,
        .origin = vec_step(box.low, across, -size.x * TURN_SINE),
        .along = vec_scale(along, 1 / pitch_mm),
        .across = vec_scale(across, 1 / pitch_mm),
        .rows = (int32_t)((size.x * TURN_SINE + size.y * TURN_COSINE) / pitch_mm) + 1,
        .columns = (int32_t)((size.x * TURN_COSINE + size.y * TURN_SINE) / pitch_mm) + 1,
    };
}

/* Always taken from the lower end, so that both faces of an edge get the very same point. */
static Vec3 edge_at(Vec3 lower, Vec3 upper, double y) {
    return vec_mix(lower, upper, (y - lower.y) / (upper.y - lower.y));
}

static int32_t column_from(const Comb *comb, double x) {
    return (int32_t)(clamped(x, -0.5, comb->columns - 0.5) + 1);
}

bool comb_span(const Comb *comb, const Triangle *triangle, int32_t row, Span *span) {
    /* For each set of corners beyond the row, the sides on which the outline passes it and comes back. */
    static const uint8_t out_side[8] = {0, 2, 0, 2, 1, 1, 0, 0}, back_side[8] = {0, 0, 1, 1, 2, 0, 2, 0};
    static const uint8_t next[3] = {1, 2, 0};
    const Vec3 *corner = triangle->corner;
    Vec3 start = comb_row_start(row);
    int beyond = (corner[0].y > start.y) + 2 * (corner[1].y > start.y) + 4 * (corner[2].y > start.y);
    if (beyond == 0 || beyond == 7)
        return false;
    Vec3 out = edge_at(corner[out_side[beyond]], corner[next[out_side[beyond]]], start.y);
    Vec3 back = edge_at(corner[next[back_side[beyond]]], corner[back_side[beyond]], start.y);
    span->first = column_from(comb, lesser(out.x, back.x) - start.x);
    span->end = column_from(comb, greater(out.x, back.x) - start.x);
    if (span->first == span->end)
        return false;
    span->step = out.x > back.x ? -1 : 1;
    span->z_per_column = (back.z - out.z) / (back.x - out.x);
    span->z_at_first = out.z + (span->first + start.x - out.x) * span->z_per_column;
    return true;
}
