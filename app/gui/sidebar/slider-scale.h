/* Where a setting's values lie along its slider. A narrow range is laid out as it is. A wide one is
 * logarithmic, or its usual values would crowd into the first few pixels. */
#pragma once

#include "model/settings.h"

double slider_position(const SettingInfo *info, double value);

/* The nearest whole number of steps, within the range. */
double slider_value(const SettingInfo *info, double position);
