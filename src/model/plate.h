/* The build plate's extent. A part keeps the x and y of its file, and the plate is laid under it. */
#pragma once

#include "model/rules.h"

/* The plate as a box in the build's coordinates. It is unbounded along z, and along an axis whose size is 0.
 */
Box plate_bounds(const Settings *settings, Box placed_part);
Box plate_laid(PlateSize size, Box placed_part);

/* The middle of the plate, or that of `otherwise` along an axis with no size. */
Vec3 plate_centre(const Box *plate, Vec3 otherwise);

/* How far a point lies inside the plate's edge, in plan; negative outside. */
static inline double plate_room_mm(const Box *plate, Vec3 at) {
    return lesser(lesser(at.x - plate->low.x, plate->high.x - at.x),
                  lesser(at.y - plate->low.y, plate->high.y - at.y));
}

/* Whether the part lies on the plate, with room for a beam under its very rim. `error` may be NULL. */
bool plate_fits(const Settings *settings, Box placed_part, GError **error);
