/* The 3MF format: each part and its supports as named objects that are the components of one item, so that
 * a slicer moves them together. */
#pragma once

#include "geometry/pose.h"
#include "io/export/beam_lattice.h"
#include "io/zip.h"

typedef struct {
    const char *name;            /* of the item */
    const Mesh *part, *supports; /* either may be NULL */
    const BeamLattice *lattice;  /* optional: the beams among the vertices of `supports` */
    const Placement *placement;  /* optional: of the part, if it is not on the plate already */
    bool solid_support;          /* the supports' object has the type "solidsupport", not "model" */
    Vec3 shift;                  /* of the item */
} Assembly;

typedef struct {
    const Assembly *assemblies;
    size_t count;
    /* One object for each item instead, whose pieces are named in PrusaSlicer's way. Not with a lattice or a
     * placement. */
    bool one_object;
    ZipEntry attachment; /* optional, and JSON */
} Package;

/* The meshes come in the order of the assemblies, and one that several share is written once. */
bool export_3mf(const Package *package, const char *path, const Control *control, GError **error);
