/* Estimates how a metal part and its supports fare in the build: how far they warp, what tears, what rises
 * toward the recoater, and what overheats. docs/simulation.md has the model, and what it has been checked
 * against. */
#pragma once

#include "analysis/simulate/distortion.h"

typedef enum {
    RISK_UNHELD, /* a body is joined neither to the plate nor to a support */
    RISK_WARP,
    RISK_TORN_BEAM,
    RISK_TORN_JOINT, /* a tip or a foot pulls off */
    RISK_RECOATER,
    RISK_HOT_SPOT,
    RISK_KIND_COUNT,
} RiskKind;

typedef struct {
    RiskKind kind;
    Vec3 at;
    double value, limit;
} Risk;

/* The most that a member has carried, as shares of its strength. */
typedef struct {
    float pull, push;
    float joint_pull; /* against the strength of its tip or foot; 0 if it has neither */
} MemberLoad;

/* Takes in a force that the member carries at some time, positive in tension. */
void member_load_add(MemberLoad *load, const BeamModel *beams, size_t member, const Settings *resolved,
                     double force_n);

static inline float member_load_worst(const MemberLoad *load) {
    return fmaxf(load->pull, load->joint_pull);
}

typedef struct {
    double warp_mm;       /* up or down, on the plate */
    double warp_limit_mm; /* 0 for none */
    double most_moved_mm; /* in any direction, on the plate */
    double cut_warp_mm;   /* up or down, after the cut */
    double worst_pull, worst_push, worst_joint_pull;
    double recoater_rise_mm; /* for each layer of powder */
    double overheating;
    size_t risks[RISK_KIND_COUNT];
} SimulatedFigures;

typedef struct Simulation {
    char *failure; /* why there are no figures, as a sentence; if it is set, nothing else is */
    double strain; /* as it was used */
    Voxels *voxels;
    BeamModel beams;
    uint32_t *hosts, *joints; /* as in a TiedStructure */
    Distortion distortion;    /* only its stages and rises are kept */
    Deformed cut;             /* what the cut adds */
    float *overheating;       /* for each voxel */
    MemberLoad *loads;
    float *stage_pulls; /* the greater of pull and joint_pull so far, as [stage * members + member] */
    SimulatedFigures figures;
    LIST(Risk) risks; /* by kind, and the worst first */
} Simulation;

DECLARE_SHARED(Simulation, simulation)

/* Why these settings cannot be simulated, as a sentence; NULL if they can. */
const char *simulation_refusal(const Settings *resolved);

/* The shrinkage in plan that the settings ask for at this size of voxel. */
double simulation_strain(const Settings *resolved, double voxel_mm);

/* About how many voxels the automatic size gives. */
double simulation_voxel_count(const Settings *resolved);

/* The size of voxel that is set, or else the automatic one. */
double simulation_voxel_mm(const Mesh *part, const Supports *supports, const Settings *resolved);

Medium simulation_elastic_medium(const Settings *resolved);

/* `part` is placed on the plate. Returns NULL if the control asks for a stop. */
Simulation *simulation_run(const Mesh *part, const Supports *supports, const Settings *resolved,
                           const Control *control);

static inline bool simulation_has_figures(const Simulation *simulation) {
    return simulation && !simulation->failure;
}

/* How many times its limit a risk is; above 1. */
double risk_against_limit(const Risk *risk);

/* The greatest of the risks against its limit, or 1 if there are none. */
double simulation_worst_risk(const Simulation *simulation);

/* The displacement of a node of the beams. */
Vec3 simulation_node_moved(const Simulation *simulation, const Deformed *stage, uint32_t node);

/* "torn_beam", for reports. */
const char *risk_key(RiskKind kind);
