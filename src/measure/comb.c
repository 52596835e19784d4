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
