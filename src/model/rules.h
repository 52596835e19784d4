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

/* A point is still held by a contact or a wall across a step of this height. */
#define STEP_MM 0.1

/* A wall holds points at its own height or above it, and this much below. */
#define LEVEL_MM 0.01

/* A point rests on material that is no farther than this below it. */
#define RESTING_MM 0.01

/* A ridge on an overhanging face needs contacts of its own if both sides rise by more than this. */
#define SHARP_RIDGE_DEG 15.0

/* The sole of a thick foot may follow the part this far off its plane, as a share of its radius. */
#define SOLE_WARP 0.3

/* The neck of an anchor, where it is to be cut, has this share of its radius. */
#define ANCHOR_NECK_SHARE 0.9

enum {
    WALL_DEPTH_COUNT = 3
};

typedef struct {
    double width_mm, depth_mm; /* 0 for no limit */
    int origin;
    Vec3 shift_mm; /* of the plate from where its origin puts it */
} PlateSize;

typedef struct {
    /* False where broad heads hold the part. Unlike a tip, a head cannot fit into any slot, so a place that
     * the gap leaves no room under counts as held. */
    bool has_tips;
    double slope;          /* the least rise of a beam for each millimetre in plan */
    double overhang_slope; /* an edge overhangs if it rises less than this */
    double overhang_nz;    /* a face overhangs if its normal's z is lower than this */
    double reach_mm;
    double bridge_mm, detail_mm; /* see self_support.h; 0 where they are off */
    double tool_radius_mm;
    /* A lowest point needs a contact if it hangs by more than this: one layer, but at most STEP_MM. */
    double layer_mm;
    double first_layer_mm; /* whatever is no higher than this rests on the plate */
    /* An edge of an overhang is a wall if the cone below it holds material at each of these depths. */
    double wall_depths_mm[WALL_DEPTH_COUNT];
    double wall_pitch_mm; /* walls are judged at points this far apart */
    double tip_radius_mm, beam_radius_mm;
    double corner_radius_mm; /* from a beam's axis to the corners of its polygon */
    double cover_radius_mm;  /* a contact holds this far from its centre, in plan */
    double clear_mm;         /* a beam's axis keeps this far from the obstacle */
    double arrival_mm;       /* the length at a tip or a foot in which it may come nearer */
    double gap_mm, bite_mm;
    double neck_radius_mm;   /* where a tip is narrowest: its own radius, or less under a cone's contact */
    double anchor_radius_mm; /* the largest that the tip of a thickened beam may be; 0 if it stays plain */
    bool is_anchor;          /* these are the rules of such a beam */
    /* The flare round a foot on the plate. There is none unless it is wider than the beam. */
    double foot_radius_mm, foot_height_mm;
    double raft_mm;        /* the raft's thickness, or 0 for no raft */
    double raft_margin_mm; /* how far the raft reaches past the feet */
    PlateSize plate;
} Rules;

Rules rules_of(const Settings *resolved);

/* The rules for a beam of another radius. */
Rules rules_thickened(const Rules *rules, double radius_mm);

/* The radius to the corners of a beam's polygon that has the same area as a circle. */
static inline double rules_corner_radius(double radius_mm) {
    return radius_mm * sqrt(2 * M_PI / (BEAM_SIDES * sin(2 * M_PI / BEAM_SIDES)));
}

/* The least distance from the obstacle to a support's surface. It is never quite 0, so that touching is a
 * fault. */
static inline double rules_clearance_mm(const Rules *rules) {
    return greater(rules->clear_mm - rules->corner_radius_mm, RESTING_MM);
}

/* The length over which a beam narrows to its tip's neck. An anchor may be short, so its neck is only a
 * notch. */
static inline double rules_collar_mm(const Rules *rules) {
    return (rules->is_anchor ? 0.3 : 1.2) * rules->beam_radius_mm +
           3 * (rules->beam_radius_mm - rules->neck_radius_mm);
}

static inline bool rules_overhangs(const Rules *rules, Vec3 normal) {
    return normal.z < rules->overhang_nz;
}

/* A stub in a narrow slot bites no deeper than a quarter of its own length. */
static inline double rules_bite_mm(const Rules *rules, bool is_stub, double length_mm) {
    return is_stub ? lesser(rules->bite_mm, length_mm / 4) : rules->bite_mm;
}

/* The factor on every search's amount of work; 1 at normal effort. */
double rules_work_factor(const Settings *settings);
