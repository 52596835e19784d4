/* The terms of the promise as numbers: the definitions that the generator works to and the
 * verifier measures against. docs/promise.md explains each. */
#pragma once

#include "base/vec.h"
#include "model/settings.h"

enum {
    BEAM_SIDES = 7
};

/* A face must be this much flatter than the angle to overhang, so that a 45 degree chamfer with
 * rounded coordinates does not. */
#define ANGLE_TOLERANCE_DEG 0.1

/* On a square raster, a slope that faces along a diagonal is sampled as flatter than it is. One
 * within the first figure of a diagonal overhangs until it is steeper than the angle by the second. */
#define DIAGONAL_DEG 2.5
#define DIAGONAL_MARGIN_DEG 0.6

/* A step this high does not part a point from its hold. */
#define STEP_MM 0.1

/* A wall this much above a point still counts as no higher. */
#define LEVEL_MM 0.01

/* Material this close below a point bears it. */
#define RESTING_MM 0.01

/* A ridge on an overhanging face needs contacts of its own if both sides rise by more than this. */
#define SHARP_RIDGE_DEG 15.0

/* The sole of a thick foot follows the part this far off its plane, as a share of its radius. */
#define SOLE_WARP 0.3

enum {
    WALL_DEPTH_COUNT = 3
};

typedef struct {
    double width_mm, depth_mm; /* 0 for no limit */
    int origin;
} PlateSize;

typedef struct {
    /* False where broad heads hold the part. Unlike a tip, a head cannot fit into any slot, so a place that
     * the gap leaves no room under counts as held. */
    bool has_tips;
    double slope;          /* the least rise of a beam for each millimetre in plan */
    double overhang_slope; /* an edge that rises less overhangs */
    double overhang_nz;    /* a face whose normal has a lower z overhangs */
    double diagonal_nz;    /* the same, for one that faces along a diagonal */
    double reach_mm;
    double layer_mm; /* a lowest point that hangs farther needs a contact; at most a step, however thick the
                        layers */
    double wall_depths_mm[WALL_DEPTH_COUNT]; /* a wall has material in its cone at each of these */
    double wall_pitch_mm;                    /* walls are judged at points this far apart */
    double tip_radius_mm, beam_radius_mm;
    double corner_radius_mm; /* of the polygon with the beam's area */
    double cover_radius_mm;  /* a contact holds this far from its centre, in plan */
    double clear_mm;         /* a beam's axis keeps this far from the part, */
    double arrival_mm;       /* except for this length at a tip or a foot */
    double gap_mm, bite_mm;
    double neck_radius_mm; /* where a tip is narrowest: its own radius, or less under a cone's contact */
    double foot_radius_mm,
        foot_height_mm;             /* of a flare on the plate; none unless it is wider than the beam */
    double raft_mm, raft_margin_mm; /* its thickness, or 0 for none, and how far it reaches past the feet */
    PlateSize plate;
} Rules;

Rules rules_of(const Settings *resolved);

/* The rules for a beam of another radius. */
Rules rules_thickened(const Rules *rules, double radius_mm);

/* Of the polygon that has a circle's area. */
static inline double rules_corner_radius(double radius_mm) {
    return radius_mm * sqrt(2 * M_PI / (BEAM_SIDES * sin(2 * M_PI / BEAM_SIDES)));
}

/* Between the part and the surface of a support. Never quite 0, so that touching counts. */
static inline double rules_clearance_mm(const Rules *rules) {
    return greater(rules->clear_mm - rules->corner_radius_mm, RESTING_MM);
}

/* The length over which a beam narrows to its tip's neck. */
static inline double rules_collar_mm(const Rules *rules) {
    return 1.2 * rules->beam_radius_mm + 3 * (rules->beam_radius_mm - rules->neck_radius_mm);
}

static inline bool rules_overhangs(const Rules *rules, Vec3 normal) {
    if (normal.z < rules->overhang_nz || normal.z >= rules->diagonal_nz)
        return normal.z < rules->overhang_nz;
    return fabs(atan2(fabs(normal.y), fabs(normal.x)) - M_PI / 4) < radians(DIAGONAL_DEG);
}

/* A stub in a narrow slot bites no deeper than a quarter of its own length. */
static inline double rules_bite_mm(const Rules *rules, bool is_stub, double length_mm) {
    return is_stub ? lesser(rules->bite_mm, length_mm / 4) : rules->bite_mm;
}

/* The factor on every search's amount of work; 1 at normal effort. */
double rules_work_factor(const Settings *settings);
