/* The area to cover: the overhang that walls and other material leave for contacts to hold. It is stored as
 * small tiles, and as close samples of its rim and of hanging edges. This header also offers the places on it
 * that are open to a contact, and the set of contacts being placed. */
#pragma once

#include "base/area_grid.h"
#include "generate/contacts/reach.h"
#include "generate/footprint.h"

/* The step in height that a contact may bridge to a sample. It is less than the rule allows, because the
 * surface between two samples may lie higher or lower than they do. */
#define SAMPLE_STEP_MM (0.7 * STEP_MM)

/* The greatest radius of a tile, as a share of the cover radius. */
#define TILE_RADIUS 0.9

typedef struct {
    Vec3 centre;
    float radius; /* in plan */
    uint32_t facet, downskin;
    uint32_t first_corner; /* see cover_area_shape */
    uint8_t corner_count;
    bool near_wall, near_crossing; /* if neither is set, the whole tile needs contacts */
    bool seems_held;               /* walls or material hold every point of it that was sampled */
} Tile;

/* Tiles are so many that their corners are kept in floats, like the part's. */
typedef struct {
    float x, y, z;
} TileCorner;

typedef LIST(TileCorner) TileCorners;

typedef struct {
    Vec3 at;
    float slope_down; /* see reach_of_contact */
    uint32_t facet, downskin;
    bool on_edge;
} RimSample;

/* It borrows the part and the overhangs, which must outlive it. */
typedef struct CoverArea {
    const Solid *part;
    const Overhangs *overhangs;
    Rules rules;

    LIST(Tile) tiles;
    TileCorners corners;
    AreaGrid tile_grid; /* indexes the tiles that lie on faces and do not seem held */
    LIST(RimSample) samples;
    Grid sample_grid;
    double sample_radius_mm; /* each sample stands for the rim within this distance */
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

Polygon cover_area_shape(const CoverArea *cover_area, const Tile *tile);

/* Whether that side of a face lies on the rim, with no overhanging face beyond it. */
bool cover_area_is_border(const CoverArea *cover_area, const Facet *facet, int side);

/* The `slope_down` with which a contact holds this facet; see reach_of_contact. */
double cover_area_slope_down(const CoverArea *cover_area, uint32_t facet);

/* Makes a sample at a point of a facet, without adding it. */
RimSample cover_area_sample(const CoverArea *cover_area, uint32_t facet, Vec3 at);

void cover_area_add_sample(CoverArea *cover_area, RimSample sample);

/* Whether a wall of the down-skin region would hold the point if the reach were `reach_mm`. */
bool cover_area_wall_holds(const CoverArea *cover_area, uint32_t downskin, Vec3 point, double reach_mm);

/* Makes a contact at a point of a facet. */
Contact cover_area_contact(const CoverArea *cover_area, uint32_t facet, Vec3 at);

/* The effective distance from a contact to a sample. The contact holds the sample, and the rim that it stands
 * for, if this is at most cover_radius_mm. A sample that is too far above or below counts as farther than
 * that, and as infinitely far if it is on another level or down-skin region. */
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

/* A quick test, without a square root, that the sample is level enough with the contact and that
 * cover_area_distance is under `limit`. */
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

/* Looks straight above and below the probe, by up to `rise_mm`, for a place in the down-skin region that
 * needs contacts. */
bool cover_area_probe(const CoverArea *cover_area, uint32_t downskin, Vec3 probe, double rise_mm,
                      Contact *found);

/* Finds the place for a contact that is nearest to `target` in plan. A contact that starts `from` an edge
 * stays on edges. */
bool cover_area_snap(const CoverArea *cover_area, const Contact *from, Vec3 target, Contact *found);

/* The normal of the surface that a tip ends on. Under an edge or a point it is as close to straight down as
 * possible, and not that of any one face. */
Vec3 cover_area_normal(const CoverArea *cover_area, const Contact *contact);

/* Whether the contact lies on the island, within its first layer. */
bool cover_area_holds_island(const CoverArea *cover_area, const Contact *contact, uint32_t island);

typedef struct {
    LIST(Contact) list;
    Grid grid; /* indexes the contacts that are not removed */
} ContactSet;

ContactSet contact_set_make(const CoverArea *cover_area, size_t expected);
void contact_set_clear(ContactSet *placed);
void contact_set_add(ContactSet *placed, Contact contact);

/* Moves, removes or restores the contact at `index`. */
void contact_set_replace(ContactSet *placed, uint32_t index, Contact contact);
