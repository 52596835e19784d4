/* The raft: the convex hull of the feet, or of groups of them where the part is in the way. */
#pragma once

#include "generate/forest.h"
#include "generate/meshing/tubes.h"
#include "geometry/solid.h"
#include "model/columns.h"
#include "model/rules.h"
#include "model/struts.h"

/* The circle in plan on which a support stands, at the top of the raft. */
typedef struct {
    Vec3 at;
    double radius_mm;
} Stance;

/* What holds the trees to the plate: a flare round each foot, and the raft. */

/* Adds as much of them as the rules ask for and there is room for, as shells and as struts. */
void footings_add(const Forest *forest, const Solid *solid, const Rules *rules, Tubes *tubes, Struts *struts);

/* The mesh to export: the columns, then the raft under their feet if the rules ask for one. Its pads
 * are added to the struts. */
Mesh *columns_on_raft(const Columns *columns, const Solid *solid, const Rules *rules, Struts *struts);
