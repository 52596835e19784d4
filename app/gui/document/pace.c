#include "gui/document/pace.h"

#include <math.h>

#define SHORTEST_PAUSE_US 20000

int64_t pace_next_pause_us(Pace *pace, Stage stage) {
    static const struct {
        double first_us, ratio;
    } series[STAGE_DONE + 1] = {
        [STAGE_EVOLVE] = {330000, 0.72}, /* under 1.2 s in all */
        [STAGE_REFINE] = {120000, 0.7},  /* under 0.4 s */
    };
    double pause_us = series[stage].first_us * pow(series[stage].ratio, pace->reports[stage]++);
    return pause_us < SHORTEST_PAUSE_US ? 0 : (int64_t)pause_us;
}
