/* Estimates of how likely the trees are to fail while they are built, before their tips reach the
 * part. These are beam formulas under an assumed load, not a simulation: see docs/strength.md. */
#pragma once

#include "generate/forest.h"
#include "model/settings.h"

typedef enum {
    MEASURE_SLENDERNESS, /* length over diameter of the longest unbraced way through the beam */
    MEASURE_BENDING,     /* the greatest stress in the beam, in MPa */
    MEASURE_HEAT,        /* the thermal resistance from the beam's top down to its foot, in K/W */
    MEASURE_COUNT,
} Measure;

typedef struct {
    double of[MEASURE_COUNT];
} Measures;

/* A tree's worst beam by one measure, where that is over the limit. */
typedef struct {
    Measure measure;
    int32_t node; /* at the beam's top */
    Vec3 at;
    double value, limit;
} Warning;

typedef struct Strength {
    Measures *beams; /* for each node of the forest, of the beam below it; zeros for a foot */
    Measures worst;
    Measures limit;    /* infinite for heat, unless the material is a metal */
    Warning *warnings; /* the farthest over its limit first */
    size_t warning_count;
    size_t weak_trees; /* that have a warning */
} Strength;

DECLARE_SHARED(Strength, strength)

Strength *strength_estimate(const Forest *forest, const Settings *resolved);

/* The limits of those settings. */
Measures strength_limits(const Settings *resolved);

/* "slenderness", "bending_mpa" or "heat_path_k_per_w", for reports. */
const char *strength_measure_key(Measure measure);

/* "A tree is slender (an estimated 80 diameters unbraced, over 60) at (1.00, 2.00, 3.00)". Free it
 * with g_free. */
char *strength_describe_warning(const Warning *warning);

/* A forest as a structure: what each beam carries, and where it is held. None of this depends on
 * the beams' radii, so one structure serves to try many. */

typedef struct {
    int32_t tree;  /* the foot that it stands on */
    uint32_t tips; /* that it carries */
    double length_mm;
    Vec3 arms;       /* from its top to each of those tips, summed; zero if it is braced */
    double lever_mm; /* the greatest moment in it, for each newton at every tip */
    bool is_braced;  /* at its top */
} Member;

typedef struct {
    const Forest *forest;
    const Settings *settings;
    Member *members; /* for each node, of the beam below it */
    int32_t *upward; /* the nodes, each after the one that it stands on */
} Structure;

/* The forest's nodes must not move while the structure is in use, though their radii may change. */
Structure structure_make(const Forest *forest, const Settings *resolved);
void structure_clear(Structure *structure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Structure, structure_clear)

/* Fills in an estimate for each node. */
void structure_estimate(const Structure *structure, Measures *estimates);

/* The same, and at each foot the greatest share of a limit that its tree takes. Returns their greatest. */
double structure_rate(const Structure *structure, Measures limit, Measures *estimates, double *shares);

/* Whether two braces from one joint hold it in every level direction. */
bool structure_braces_cross(Vec3 joint, Vec3 one_end, Vec3 other_end);

/* The stress in a round beam under a moment. */
static inline double strength_bending_mpa(double moment_n_mm, double radius_mm) {
    return 4 * moment_n_mm / (M_PI * radius_mm * radius_mm * radius_mm);
}
