/* Contacts while they are being placed, and the places open to them. */
#pragma once

#include "generate/contacts/cover_area.h"
#include "model/footprint.h"

/* Less than the rule allows, as heights differ between the samples. */
#define SAMPLE_STEP_MM (0.7 * STEP_MM)

typedef struct {
    Vec3 at;
    uint32_t face, downskin;
    uint32_t facet;  /* NO_FACET at a lowest point between steep faces, which cannot move */
    uint32_t island; /* the one that it must stay on, or NO_ISLAND */
    bool removed;
} Site;

typedef struct {
    LIST(Site) list;
    Grid grid;         /* those not removed */
    LIST(Lobes) lobes; /* of the first sites, if their tips are known */
} Sites;

Sites sites_make(const CoverArea *cover_area, size_t expected);
void sites_clear(Sites *sites);
void sites_add(Sites *sites, Site site);

/* Moves, removes or restores one. */
void sites_replace(Sites *sites, uint32_t index, Site site);

Site site_on_facet(const CoverArea *cover_area, uint32_t facet, Vec3 at);

/* How far a site is from a sample, such that it holds the sample and the rim round it if this is
 * no more than cover_radius_mm. Infinite if the sample is on another sheet or level. */
static inline double site_strain(const CoverArea *cover_area, const Site *site, const Sample *sample) {
    if (site->downskin != sample->downskin)
        return INFINITY;
    const Rules *rules = &cover_area->rules;
    double distance = plan_distance(site->at, sample->at), rise = sample->at.z - site->at.z;
    double excess =
        greater(rise - rules->slope * distance, -rise - sample->slope_down * distance) - SAMPLE_STEP_MM;
    distance += cover_area->sample_radius_mm;
    if (excess <= 0)
        return distance;
    return excess > rules->cover_radius_mm / 2 ? INFINITY
                                               : greater(distance, rules->cover_radius_mm + excess);
}

/* Whether the strain is under `limit`, for a sample that is level enough to have no other. */
static inline bool site_is_within(const CoverArea *cover_area, const Site *site, const Sample *sample,
                                  double limit) {
    double distance_squared = plan_distance_squared(site->at, sample->at), rise = sample->at.z - site->at.z;
    double beyond_step = fabs(rise) - SAMPLE_STEP_MM;
    return distance_squared < squared(limit - cover_area->sample_radius_mm) &&
           site->downskin == sample->downskin &&
           (beyond_step <= 0 ||
            squared(beyond_step) <=
                squared(rise > 0 ? cover_area->rules.slope : sample->slope_down) * distance_squared);
}

/* Finds the face of a sheet that needs contacts at the probe's x and y, within `rise_mm` of its z. */
bool site_probe(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm, Site *found);

/* The open place nearest to the target in plan, on a face if `from` is, else on an edge. */
bool site_snap(const CoverArea *cover_area, const Site *from, Vec3 target, Site *found);

/* Under an edge or a point a tip ends square to the way down, not along either face. */
Vec3 site_normal(const CoverArea *cover_area, const Site *site);

bool site_holds_island(const CoverArea *cover_area, const Site *site, uint32_t island);
