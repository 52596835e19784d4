#include "model/plate.h"

#include "base/error.h"
#include "base/number.h"

static void lay_axis(PlateOrigin origin, double size, double part_middle, double *low, double *high) {
    if (size == 0)
        return;
    *low = origin == PLATE_CORNER_AT_ORIGIN ? 0 : (origin == PLATE_UNDER_PART ? part_middle : 0) - size / 2;
    *high = *low + size;
}

Box plate_laid(PlateSize size, Box placed_part) {
    Box plate = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
    Vec3 middle = vec_mix(placed_part.low, placed_part.high, 0.5);
    lay_axis(size.origin, size.width_mm, middle.x, &plate.low.x, &plate.high.x);
    lay_axis(size.origin, size.depth_mm, middle.y, &plate.low.y, &plate.high.y);
    return box_shifted(plate, size.shift_mm);
}

Vec3 plate_centre(const Box *plate, Vec3 otherwise) {
    Vec3 centre = box_centre(*plate);
    return (Vec3){isfinite(centre.x) ? centre.x : otherwise.x, isfinite(centre.y) ? centre.y : otherwise.y,
                  0};
}

Box plate_bounds(const Settings *settings, Box placed_part) {
    return plate_laid(rules_of(settings).plate, placed_part);
}

static NumberText hundredths(double value) {
    return number_text(round(value * 100) / 100 + 0.0);
}

static bool axis_fits(const char *axis, const char *key, const double part[2], const double plate[2],
                      double margin, GError **error) {
    if (part[0] - margin >= plate[0] && part[1] + margin <= plate[1])
        return true;
    double needed = part[1] - part[0] + 2 * margin;
    if (needed > plate[1] - plate[0])
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "The part does not fit the plate: with room for its supports it takes %s mm along %s, "
                    "and %s is %s mm. Turn the part, or raise %s (0 is no limit).",
                    hundredths(needed + 0.005).text, axis, key, hundredths(plate[1] - plate[0]).text, key);
    else
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                    "The part lies off the plate: with room for its supports it spans %s = %s to %s mm, and "
                    "the plate %s to %s mm. Move the part, or set plate_origin to part.",
                    axis, hundredths(part[0] - margin).text, hundredths(part[1] + margin).text,
                    hundredths(plate[0]).text, hundredths(plate[1]).text);
    return false;
}

bool plate_fits(const Settings *settings, Box placed_part, GError **error) {
    Box plate = plate_bounds(settings, placed_part);
    double margin = rules_corner_radius(settings->beam_diameter_mm / 2);
    return axis_fits("x", "plate_width", (double[]){placed_part.low.x, placed_part.high.x},
                     (double[]){plate.low.x, plate.high.x}, margin, error) &&
           axis_fits("y", "plate_depth", (double[]){placed_part.low.y, placed_part.high.y},
                     (double[]){plate.low.y, plate.high.y}, margin, error);
}
