/* The overhang that walls and other material leave for contacts to hold, in the forms that the
 * searches need: small tiles of its area, and close samples of its rim and of hanging edges. */
#pragma once

#include "generate/contacts/reach.h"
#include "model/footprint.h"

/* Less than the rule allows, as heights differ between the samples. */
#define SAMPLE_STEP_MM (0.7 * STEP_MM)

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
} RimSample;

/* It borrows the solid and the overhangs. */
typedef struct CoverArea {
    const Solid *part;
    const Overhangs *overhangs;
    Rules rules;

    LIST(Tile) tiles;
    LIST(Polygon) shapes; /* of the tiles */
    Grid tile_grid;       /* those of faces */
    double tile_radius_mm;
    LIST(RimSample) samples;
    Grid sample_grid;
    double sample_radius_mm; /* each stands for the rim this far round it */
} CoverArea;

DECLARE_SHARED(CoverArea, cover_area)

/* The area that one contact of a triangular pattern holds. */
static inline double cover_area_mm2_per_contact(const Rules *rules) {
    return 1.5 * sqrt(3) * squared(rules->cover_radius_mm);
}

/* Refuses overhangs that would need too many contacts. */
bool cover_area_check_size(const Overhangs *overhangs, const Rules *rules, GError **error);

CoverArea *cover_area_new(const Solid *part, const Overhangs *overhangs, const Rules *rules,
                          const Control *control, GError **error);

static inline bool cover_area_is_edge(const CoverArea *cover_area, uint32_t facet) {
    return facet != NO_FACET && facet >= cover_area->overhangs->face_count;
}

/* Whether no overhanging face lies across that side of a face. */
bool cover_area_is_border(const CoverArea *cover_area, const Facet *facet, int side);

double cover_area_slope_down(const CoverArea *cover_area, uint32_t facet);

/* A point of a facet as a sample. */
RimSample cover_area_sample(const CoverArea *cover_area, uint32_t facet, Vec3 at);

void cover_area_add_sample(CoverArea *cover_area, RimSample sample);

/* Whether a wall of the sheet holds the point, if its reach were `reach_mm`. */
bool cover_area_wall_holds(const CoverArea *cover_area, uint32_t downskin, Vec3 point, double reach_mm);

Contact cover_area_contact(const CoverArea *cover_area, uint32_t facet, Vec3 at);

/* How far a site is from a sample, such that it holds the sample and the rim round it if this is
 * no more than cover_radius_mm. Infinite if the sample is on another sheet or level. */
static inline double cover_area_distance(const CoverArea *cover_area, const Contact *contact,
                                         const RimSample *sample) {
    if (contact->downskin != sample->downskin)
        return INFINITY;
    const Rules *rules = &cover_area->rules;
    double distance = plan_distance(contact->at, sample->at), rise = sample->at.z - contact->at.z;
    double excess =
        greater(rise - rules->slope * distance, -rise - sample->slope_down * distance) - SAMPLE_STEP_MM;
    distance += cover_area->sample_radius_mm;
    if (excess <= 0)
        return distance;
    return excess > rules->cover_radius_mm / 2 ? INFINITY
                                               : greater(distance, rules->cover_radius_mm + excess);
}

/* Whether the strain is under `limit`, for a sample that is level enough to have no other. */
static inline bool cover_area_is_within(const CoverArea *cover_area, const Contact *contact,
                                        const RimSample *sample, double limit) {
    double distance_squared = plan_distance_squared(contact->at, sample->at),
           rise = sample->at.z - contact->at.z;
    double beyond_step = fabs(rise) - SAMPLE_STEP_MM;
    return distance_squared < squared(limit - cover_area->sample_radius_mm) &&
           contact->downskin == sample->downskin &&
           (beyond_step <= 0 ||
            squared(beyond_step) <=
                squared(rise > 0 ? cover_area->rules.slope : sample->slope_down) * distance_squared);
}

/* Finds the face of a sheet that needs contacts at the probe's x and y, within `rise_mm` of its z. */
bool cover_area_probe(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm,
                      Contact *found);

/* The open place nearest to the target in plan, on a face if `from` is, else on an edge. */
bool cover_area_snap(const CoverArea *cover_area, const Contact *from, Vec3 target, Contact *found);

/* Under an edge or a point a tip ends square to the way down, not along either face. */
Vec3 cover_area_normal(const CoverArea *cover_area, const Contact *contact);

bool cover_area_holds_island(const CoverArea *cover_area, const Contact *contact, uint32_t island);

typedef struct {
    LIST(Contact) list;
    Grid grid;         /* those not removed */
    LIST(Lobes) lobes; /* of the first sites, if their tips are known */
} ContactSet;

ContactSet contact_set_make(const CoverArea *cover_area, size_t expected);
void contact_set_clear(ContactSet *placed);
void contact_set_add(ContactSet *placed, Contact contact);

/* Moves, removes or restores one. */
void contact_set_replace(ContactSet *placed, uint32_t index, Contact contact);
