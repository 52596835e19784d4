/* The terms of the promise for columns: what the generator works to and the verifier measures
 * against. docs/columns.md explains each. */
#pragma once

#include "model/rules.h"
#include "model/seams.h"

/* A head holds the surface wherever it is no more than this beyond the gap. */
#define TOUCH_MM 0.08

/* A column keeps its clearance from faces whose normal is nearer to level than this. */
#define WALL_NZ 0.3

/* No head or post is thinner, from top to bottom. */
#define THINNEST_MM 0.02

typedef struct {
    Rules rules;
    double block_mm; /* the edge of the finest octants */
    int pillar_blocks;
    double head_slope; /* of a head's underside */
    double ratio;
    double clearance_mm; /* level, from walls, */
    double arrival_mm;   /* except this near in height to where a head or a foot meets the part */
    double seat_mm;      /* a foot rests on what is no farther below it */
    Box plate;
    bool plate_only, in_cavities, hollow;
} ColumnRules;

ColumnRules column_rules_of(const Settings *resolved, Box placed_part);

/* The paper's p_min: the least odd number of blocks that spans the width. */
int column_rules_pillar_blocks(double width_mm, double block_mm);

/* A point prints from where it has some girth, so under steep faces a tip may come this much nearer
 * than the gap. */
static inline double column_rules_girth_mm(const ColumnRules *terms, Vec3 normal) {
    return lesser(0.75 * terms->rules.gap_mm,
                  0.04 * hypot(normal.x, normal.y) / greater(fabs(normal.z), EPSILON));
}

/* Sets the error for a job that would need too many of some things, and returns false. */
bool column_rules_refuse(double count, const char *things, double limit, GError **error);

/* Where a mesh of columns meets the part. These are geometric queries, for generator and verifier alike. */

/* Heights that differ by less are the same, whatever the rounding to floats. */
#define SNUG_MM 0.005

/* A face whose normal is nearer to level is neither a top nor an underside. */
#define UPRIGHT_NZ 0.05

typedef struct {
    Vec3 at; /* on the part */
    uint32_t face;
    double distance_mm; /* straight up or down */
} ColumnContact;

typedef LIST(ColumnContact) ColumnContacts;
typedef LIST(Vec3) Points;

/* Adds points that leave none of the face farther than a quarter of the reach, in plan. */
void column_contacts_sample_face(const Triangle *face, const ColumnRules *terms, Points *points);

/* Adds the ceilings that lie up to `rise_mm` above the point or, if that is negative, the floors below. */
void column_contacts_from(const Solid *solid, Vec3 point, double rise_mm, ColumnContacts *contacts);

/* The ceilings that the mesh's tops come near enough to hold. Free the items. */
ColumnContacts column_contacts_of_tops(const Solid *solid, const Mesh *mesh, const ColumnRules *terms,
                                       const Control *control);

/* Adds the places of the underside that lie so near the plate, or the part below, that the gap leaves
 * no room for a support. */
void column_contacts_without_room(const Solid *solid, const ColumnRules *terms, ColumnContacts *contacts);

/* A mesh of closed shells, fit for the queries of solid.h that need no sheets and no paint. It
 * borrows the mesh. Free its tracer, which is NULL on failure. */
Solid solid_for_queries(Mesh *mesh, GError **error);

/* Adds the tops of the steps at these faces that lead down, within the angle's cone, to a column. */
void column_contacts_of_steps(const Solid *solid, const Solid *columns, const Facet *faces, size_t count,
                              const ColumnRules *terms, ColumnContacts *contacts, const Control *control);
