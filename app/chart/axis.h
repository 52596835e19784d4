#pragma once

/* Ticks lie at the multiples of `step` from `low` to `high`. */
typedef struct {
    double low, high, step;
    int decimals; /* enough to tell the ticks apart */
} Axis;

/* An axis that covers the range, which may be a single value, in at most about `most_steps` steps. A step is
 * 1, 2 or 5 times a power of ten, and no less than `least_step`. */
Axis axis_covering(double low, double high, double most_steps, double least_step);
