#include "chart/axis.h"

#include <math.h>

#define SLACK 1e-9

Axis axis_covering(double low, double high, double most_steps, double least_step) {
    double rough = fmax((high - low) / fmax(most_steps, 1), least_step);
    double power = pow(10, floor(log10(rough) + SLACK));
    static const double multiples[] = {1, 2, 5, 10};
    const double *multiple = multiples;
    while (*multiple < 10 && *multiple * power < rough * (1 - SLACK))
        multiple++;
    double step = *multiple * power;
    Axis axis = {step * floor(low / step + SLACK), step * ceil(high / step - SLACK), step,
                 (int)fmax(0, -floor(log10(step) + SLACK))};
    if (axis.high < axis.low + step / 2)
        axis.high = axis.low + step;
    return axis;
}
