/* Maps a setting's values to positions along its slider. A narrow range is linear. A wide one is logarithmic,
 * or its usual values would crowd into the first few pixels. */
#pragma once

#include "model/settings.h"

double slider_scale_position(const SettingInfo *info, double value);

/* The value at a position, rounded to a whole number of steps and kept within the range. */
double slider_scale_value(const SettingInfo *info, double position);
