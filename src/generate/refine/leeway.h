/* Space that is known to be free. Annealing moves the same beams by small steps again and again, and most of
 * those steps can be admitted without searching the part's faces. What is known never goes out of date, since
 * it describes the obstacle and not the trees. */
#pragma once

#include "generate/obstacle.h"

enum {
    CEILING_RANGES = 3
};

/* The surface round a tip: within each range of `at`, it hangs below the plane through that point by no more
 * than the dip. */
typedef struct {
    Vec3 at, normal;
    float dip_mm[CEILING_RANGES];
} Ceiling;

/* Returns a ceiling for each tip, indexed by its contact. */
Ceiling *ceilings_measure(const Obstacle *obstacle, const Forest *forest, const Control *control);

/* Any segment that stays within the margin of this axis keeps its clearance. It starts zeroed. */
typedef struct {
    Segment axis;
    float margin_mm;
    uint8_t narrow_turns; /* how many more searches pass before a margin is sought again */
} Corridor;

/* The same answer as obstacle_admits_beam gives. The ceiling is optional. The corridor may be replaced by one
 * round this beam. */
bool leeway_admits_beam(const Obstacle *obstacle, const Ceiling *ceiling, Corridor *corridor, Vec3 top,
                        NodeKind top_kind, Vec3 bottom, NodeKind bottom_kind);
