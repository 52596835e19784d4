#include "gui/sidebar/slider-scale.h"

#include "base/vec.h"

#define MOST_LINEAR_STEPS 60
#define KNEE_IN_STEPS 4 /* up to about this many steps, a logarithmic slider is still nearly linear */

static bool is_linear(const SettingInfo *info) {
    return (info->maximum - info->minimum) / info->step <= MOST_LINEAR_STEPS;
}

double slider_scale_position(const SettingInfo *info, double value) {
    value = clamped(value, info->minimum, info->maximum);
    return is_linear(info) ? value : log1p((value - info->minimum) / (KNEE_IN_STEPS * info->step));
}

double slider_scale_value(const SettingInfo *info, double position) {
    double value = is_linear(info) ? position : info->minimum + expm1(position) * KNEE_IN_STEPS * info->step;
    double stepped = round(value / info->step) * info->step;
    /* Three steps of 0.1 must give the 0.3 that a user would type. */
    return clamped(round(stepped * 1e6) / 1e6, info->minimum, info->maximum);
}
