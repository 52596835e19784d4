/* The ground structure: the trees, and beside them a straight leg under each tip that could become an anchor.
 * A design is a choice of those legs, a place for every foot, and a radius for every beam. */
#pragma once

#include "analysis/strength.h"
#include "generate/obstacle.h"

typedef enum {
    BEAM_OF_TREE,
    BEAM_CANDIDATE, /* it may be far thinner than a real beam, and stands beside its tip's branch */
    BEAM_ANCHOR,    /* it has taken the place of that branch, or its tip never had one */
    BEAM_REJECTED,
} BeamRole;

/* How boldly one variable may change. It slows down whenever it turns back, which damps swinging. */
typedef struct {
    Vec3 last_change;
    double caution; /* 0 at first */
} Pace;

/* The share of its full step that the variable may take. */
static inline double pace_share(const Pace *pace) {
    return exp2(-pace->caution);
}

static inline double pace_follow(Pace *pace, Vec3 change) {
    pace->caution = vec_dot(change, pace->last_change) < 0 ? lesser(pace->caution + 1, 2)
                                                           : greater(pace->caution - 0.5, 0);
    pace->last_change = change;
    return pace_share(pace);
}

typedef struct {
    BeamRole role;
    double length_mm; /* 0 for a leg that has found no way down */
    /* Radii: */
    double least_mm;   /* what the recoater asks for */
    double asked_mm;   /* what a hot or a rising place above it asks for */
    double room_mm;    /* what the obstacle leaves room for */
    double most_mm;    /* the same, and no more than the beams below it have room for */
    int32_t partner;   /* a leg's branch, or a branch's leg; or NO_BEAM */
    bool stays;        /* an anchor whose tip has no branch, or overloaded its tree */
    bool is_in_reach;  /* a tool reaches its top, so it should reach its foot too */
    bool gives_way;    /* an anchor whose overload costs more than it gains; see knees.h */
    int overloads;     /* for how many rounds on end it has been overloaded */
    double weight_mm3; /* the worth of lowering its load by 1 */
    double fine_load;  /* what the fine grid adds to its load */
    Pace sizing, leaning;
} GroundBeam;

typedef struct {
    Supports *all; /* each beam's twist is its number here, so that it can be told in any design */
    GroundBeam *beams;
    Structure paths;
    const Obstacle *obstacle;
    const Settings *settings;
} Ground;

/* Whether the beam could be removed if it stood on this foot, or cannot be on any. */
bool ground_is_removable(const Ground *ground, size_t beam, const Node *foot, double radius_mm);

/* The trees must not be meshed yet. Each leg that can stand upright starts in the role `legs`. */
Ground ground_make(const Supports *trees, BeamRole legs, const Obstacle *obstacle, const Settings *resolved,
                   const Control *control);
void ground_clear(Ground *ground);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ground, ground_clear)

static inline double *ground_radius_mm(const Ground *ground, size_t beam) {
    return &ground->all->beams.items[beam].radius_mm;
}

static inline const Node *ground_top(const Ground *ground, size_t beam) {
    return supports_top(ground->all, &ground->all->beams.items[beam]);
}

static inline const Node *ground_bottom(const Ground *ground, size_t beam) {
    return supports_bottom(ground->all, &ground->all->beams.items[beam]);
}

/* A candidate's section as a share of its least real one. */
static inline double ground_share_of_real(const Ground *ground, size_t beam) {
    return squared(*ground_radius_mm(ground, beam) / ground->beams[beam].least_mm);
}

/* A candidate that is too thin to be real is strained as much as a real leg, but counts only in part. */
static inline double ground_presence(const Ground *ground, size_t beam) {
    return ground->beams[beam].role == BEAM_CANDIDATE ? lesser(ground_share_of_real(ground, beam), 1) : 1;
}

/* The least radius at which a leg of this length is within the estimates of strength. */
double ground_least_leg_mm(const Ground *ground, double length_mm);

/* Whether a beam has room to stand on this foot, at any radius up to this one. */
bool ground_admits_leg(const Ground *ground, const Node *top, const Node *foot, double radius_mm);

/* Stands a beam that ends in a foot on another, where it has room for `radius_mm`. Threads may do so for
 * different beams at once. */
void ground_move_foot(Ground *ground, size_t beam, Node foot, double radius_mm);

/* The beams that are in use, at their present radii. */
Supports *ground_design(const Ground *ground);

/* Brings the limits on the radii up to date with the design, and the radii within them. It also keeps the
 * necks of thick tips out of each other, and makes no beam thinner than one that stands on it. */
void ground_settle(Ground *ground);
