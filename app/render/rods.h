/* Rods: beams, contacts and overhanging edges, each drawn as one instance of the rod shader. */
#pragma once

#include "pipeline/job.h"

typedef struct {
    float at[3];
    float radius_mm;
} RodEnd;

enum {
    ROD_UPPER_DOMED = 1,
    ROD_LOWER_DOMED = 2,
};

typedef struct {
    RodEnd upper, lower;
    int8_t tints[MEASURE_COUNT]; /* one for each Measure; see surface.h */
    int8_t domed;
    uint32_t item; /* the index of the beam, the contact or the overhanging facet */
} Rod;

typedef enum {
    BEAMS_OPEN,
    BEAMS_BRACES,
    BEAMS_SEALED,
} BeamGroup;

/* An array of Rod with a marker for each contact, or NULL if there are none. */
GBytes *rods_of_contacts(const Contacts *contacts, const Settings *settings);
GBytes *rods_of_tips(const Supports *supports, const Settings *settings);
GBytes *rods_of_beams(const Supports *supports, const Strength *strength, const Settings *settings,
                      BeamGroup group);
GBytes *rods_of_overhanging_edges(const struct Overhangs *overhangs);

/* The value at the top of a measure's colour ramp: its limit, or the worst estimate if it has no limit. */
double rods_full_strain(const Strength *strength, Measure measure);

static inline Vec3 rod_end_at(RodEnd end) {
    return (Vec3){end.at[0], end.at[1], end.at[2]};
}
