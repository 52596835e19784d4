/* Estimates whether the tips and trunks under each section of the part suffice for it. Unlike those of
 * strength.h, these loads come once the tips hold the part: its weight, the peel force on resin, and the drag
 * of the recoater or the nozzle on its top. See docs/strength.md. */
#pragma once

#include "base/control.h"
#include "model/settings.h"
#include "model/supports.h"

/* The patches that hold one rigid body, as sums over their areas. It starts zeroed. */
typedef struct {
    double area_mm2;
    Vec3 first_mm3;                /* the first moment */
    double xx_mm4, xy_mm4, yy_mm4; /* the second moments in plan */
} Seat;

/* Adds `count` round patches, each of this area. */
void seat_add(Seat *seat, Vec3 at, double area_mm2, double count);

/* What one body puts on its seat while its top is built. */
typedef struct {
    double volume_mm3, section_mm2;
    Vec3 middle, top; /* the centroids of the body and of its top section */
} Burden;

/* The stress in one of the seat's patches, at its worst edge. */
double seat_stress_mpa(const Seat *seat, const Burden *burden, Vec3 at, double area_mm2,
                       const Settings *resolved);

typedef struct {
    Vec3 at;
    double stress_mpa;
    double height_mm; /* of the section that loads it most */
} Overload;

typedef struct Holding {
    double worst_mpa, limit_mpa;
    LIST(Overload) overloads; /* tips, beams and places on the plate; the worst first */
} Holding;

DECLARE_SHARED(Holding, holding)

/* `part` is placed on the plate. Columns get no estimate, and so no overloads. Returns NULL if memory is
 * short. */
Holding *holding_estimate(const Mesh *part, const Supports *supports, const Settings *resolved,
                          const Control *control, GError **error);
