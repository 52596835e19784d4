/* The overhang that walls and other material leave for contacts to hold, in the forms that the
 * searches need: small tiles of its area, and close samples of its rim and of hanging edges. */
#pragma once

#include "generate/contacts/reach.h"

#define NO_FACET UINT32_MAX

typedef struct {
    Vec3 centre;
    float radius; /* in plan */
    uint32_t facet, downskin;
    bool near_wall, near_crossing; /* if neither, all of it needs contacts */
    bool seems_held;               /* at every sampled point */
} Tile;

typedef struct {
    Vec3 at;
    float slope_down; /* see reach_of_contact */
    uint32_t facet, downskin;
    bool on_edge;
} Sample;

/* It borrows the solid and the overhangs. */
typedef struct CoverArea {
    const Solid *solid;
    const Overhangs *overhangs;
    Rules rules;

    LIST(Tile) tiles;
    LIST(Polygon) shapes; /* of the tiles */
    Grid tile_grid;       /* those of faces */
    double tile_radius_mm;
    LIST(Sample) samples;
    Grid sample_grid;
    double sample_radius_mm; /* each stands for the rim this far round it */
} CoverArea;

DECLARE_SHARED(CoverArea, cover_area)

/* The area that one contact of a triangular pattern holds. */
static inline double mm2_per_contact(const Rules *rules) {
    return 1.5 * sqrt(3) * squared(rules->cover_radius_mm);
}

/* Refuses overhangs that would need too many contacts. */
bool cover_area_check_size(const Overhangs *overhangs, const Rules *rules, GError **error);

CoverArea *cover_area_new(const Solid *solid, const Overhangs *overhangs, const Rules *rules,
                          const Control *control, GError **error);

static inline bool cover_area_is_edge(const CoverArea *cover_area, uint32_t facet) {
    return facet != NO_FACET && facet >= cover_area->overhangs->face_count;
}

/* Whether no overhanging face lies across that side of a face. */
bool cover_area_is_border(const CoverArea *cover_area, const Facet *facet, int side);

double cover_area_slope_down(const CoverArea *cover_area, uint32_t facet);

/* A point of a facet as a sample. */
Sample cover_area_sample(const CoverArea *cover_area, uint32_t facet, Vec3 at);

void cover_area_add_sample(CoverArea *cover_area, Sample sample);

/* Whether a wall of the sheet holds the point, if its reach were `reach_mm`. */
bool cover_area_wall_holds(const CoverArea *cover_area, uint32_t downskin, Vec3 point, double reach_mm);
