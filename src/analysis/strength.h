/* Estimates of how likely the beams are to fail while they are being built, before their tips reach the
 * part. These are beam formulas under an assumed load, not a simulation: see docs/strength.md. */
#pragma once

#include "model/settings.h"
#include "model/supports.h"

typedef enum {
    MEASURE_SLENDERNESS, /* length over diameter of the longest unbraced path through the beam */
    MEASURE_BENDING,     /* the greatest stress in the beam, in MPa */
    MEASURE_HEAT,        /* the thermal resistance from the beam's top down to its foot, in K/W */
    MEASURE_COUNT,
} Measure;

typedef struct {
    double of[MEASURE_COUNT];
} Measures;

/* The beam of a tree that is farthest over the limit of one measure. */
typedef struct {
    Measure measure;
    int32_t beam;
    Vec3 at;
    double value, limit;
} Warning;

typedef struct Strength {
    Measures *beams; /* one for each beam */
    Measures worst;
    Measures limit;
    Warning *warnings; /* sorted, with the one that is farthest over its limit first */
    size_t warning_count;
    size_t weak_trees; /* how many trees have a warning */
} Strength;

DECLARE_SHARED(Strength, strength)

Strength *strength_estimate(const Supports *supports, const Settings *resolved);

/* The limit on heat is infinite unless the material is a metal. */
Measures strength_limits(const Settings *resolved);

/* "slenderness", "bending_mpa" or "heat_path_k_per_w", for reports. */
const char *strength_measure_key(Measure measure);

/* "A tree is slender (an estimated 80 diameters unbraced, over 60) at (1.00, 2.00, 3.00)". Free it with
 * g_free. */
char *strength_describe_warning(const Warning *warning);

/* The greatest stress in a round beam under a bending moment. */
static inline double strength_bending_mpa(double moment_n_mm, double radius_mm) {
    return 4 * moment_n_mm / (M_PI * radius_mm * radius_mm * radius_mm);
}

/* How load passes through one node. It all goes down the node's first beam that is not a brace, which makes
 * the graph a set of trees. Any other beam down from the node only steadies it. */
typedef struct {
    int32_t beam;    /* the beam that takes the load down; NO_BEAM at a foot */
    int32_t below;   /* that beam's lower node; NO_NODE at a foot */
    int32_t tree;    /* the foot that the load ends in */
    uint32_t tips;   /* how many tips the node carries */
    Vec3 arms;       /* the sum of the vectors from the node to those tips; zero if the node is braced */
    double lever_mm; /* the greatest moment in the beam, for one newton at every tip */
    bool is_braced;
} LoadPath;

/* The load paths of some supports. They do not depend on the beams' radii, so a caller that sizes the beams
 * makes one structure and estimates with it many times. */
typedef struct {
    const Supports *supports;
    const Settings *settings;
    LoadPath *paths; /* one for each node */
    int32_t *upward; /* all nodes, each after the one that it stands on */
    Indices braces;  /* the beams that lie on no load path */
} Structure;

/* Only the radii of the supports may change while the structure is in use. */
Structure structure_make(const Supports *supports, const Settings *resolved);
void structure_clear(Structure *structure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Structure, structure_clear)

/* Fills in one estimate for each beam. */
void structure_estimate(const Structure *structure, Measures *estimates);

/* Fills in the estimates, and rates each tree by its greatest ratio of an estimate to its limit. `ratings`
 * has a place for each node, and a tree's rating goes in its foot's. Returns the greatest rating. */
double structure_rate(const Structure *structure, Measures limit, Measures *estimates, double *ratings);

/* Whether two braces from one joint are far enough from one line to hold it in every level direction. */
bool structure_braces_cross(Vec3 joint, Vec3 one_end, Vec3 other_end);
