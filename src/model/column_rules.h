/* The terms of the promise for columns, which the generator works to and the verifier measures against, and
 * the geometric queries that the two share. docs/columns.md explains each term. */
#pragma once

#include "geometry/polygon.h"
#include "model/rules.h"
#include "model/seams.h"

/* A head holds the surface wherever it is no more than this beyond the gap. */
#define TOUCH_MM 0.08

/* A face is a wall, from which columns keep their clearance, if the z of its normal is smaller than this in
 * magnitude. */
#define WALL_NZ 0.3

/* No head or post is thinner, from top to bottom. */
#define THINNEST_MM 0.02

typedef struct {
    Rules rules;
    double block_mm; /* the edge of the finest octants */
    int pillar_blocks;
    double head_slope; /* of a head's underside */
    double ratio;
    double clearance_mm; /* the horizontal distance to keep from walls */
    double arrival_mm;   /* the clearance is waived within this height of a contact or a foot */
    double seat_mm;      /* a foot rests on a floor that is at most this far below it */
    Box plate;
    bool plate_only, hollow;
} ColumnRules;

ColumnRules column_rules_of(const Settings *resolved, Box placed_part);

/* The paper's p_min: the least odd number of blocks that spans the width. */
int column_rules_pillar_blocks(double width_mm, double block_mm);

/* How much nearer than the gap a tip may come to a face with this normal. A sharp point only starts to print
 * where it has some girth, which under steep faces is higher up. */
static inline double column_rules_girth_mm(const ColumnRules *terms, Vec3 normal) {
    return lesser(0.75 * terms->rules.gap_mm,
                  0.04 * hypot(normal.x, normal.y) / greater(fabs(normal.z), EPSILON));
}

/* Sets the error for a job that would need `count` of some `things`, more than `limit`. Returns false. */
bool column_rules_refuse(double count, const char *things, double limit, GError **error);

/* Queries for where a mesh of columns meets the part. */

/* Heights that differ by less than this count as equal. It allows for the rounding of meshes to floats. */
#define SNUG_MM 0.005

/* A face is neither a top nor an underside if the z of its normal is smaller than this in magnitude. */
#define UPRIGHT_NZ 0.05

typedef struct {
    Vec3 at; /* on the part */
    uint32_t face;
    double distance_mm; /* the vertical distance from the point that was probed */
} ColumnContact;

typedef LIST(ColumnContact) ColumnContacts;

/* Adds points on the face, so that none of it is farther from one than a quarter of the reach, in plan. */
void column_contacts_sample_face(const Triangle *face, const ColumnRules *terms, Points *points);

/* Adds the ceilings that lie up to `rise_mm` above the point. If `rise_mm` is negative, adds the floors below
 * it instead. */
void column_contacts_from(const Solid *solid, Vec3 point, double rise_mm, ColumnContacts *contacts);

/* Returns the places on the part that the tops of the mesh come near enough to hold. The caller frees the
 * items. */
ColumnContacts column_contacts_of_tops(const Solid *solid, const Mesh *mesh, const ColumnRules *terms,
                                       const Control *control);

/* Adds the places of the underside that lie so near the plate, or the part below, that the gap leaves
 * no room for a support. */
void column_contacts_without_room(const Solid *solid, const ColumnRules *terms, ColumnContacts *contacts);

/* Wraps a mesh of closed shells for those queries of solid.h that need no edges, down-skin regions or paint.
 * The solid borrows the mesh. The caller frees its `bvh`, which is NULL on failure. */
Solid column_contacts_solid_of(Mesh *mesh, GError **error);

/* Adds the top of each step beside these faces that leads down to a column within the angle's cone. Such a
 * step holds the overhang as a wall does. */
void column_contacts_of_steps(const Solid *solid, const Solid *columns, const Facet *faces, size_t count,
                              const ColumnRules *terms, ColumnContacts *contacts, const Control *control);
