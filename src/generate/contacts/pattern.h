/* Stretches of overhanging face that lie together, each to get a pattern of its own. */
#pragma once

#include "base/random.h"
#include "generate/contacts/cover_area.h"
#include "generate/contacts/layout.h"

typedef struct {
    Indices tiles;
    Box bounds;
    double area_mm2; /* in plan */
} Region;

typedef LIST(Region) Regions;

/* The largest first. */
Regions regions_find(const CoverArea *cover_area);
void regions_clear(Regions *regions);

/* A periodic pattern of contacts, laid on a region. */

/* The three genes of Zhang's GA. Shifts are shares of the pattern's two periods. */
typedef struct {
    double turn_rad, shift[2];
} PatternPose;

/* The points origin + i * step[0] + j * step[1], for whole i and j. */
typedef struct {
    Vec3 origin, step[2];
} PatternFrame;

/* The widest pattern of its kind that leaves no gap. */
PatternFrame pattern_frame(Pattern pattern, PatternPose pose, const Region *region, double cover_radius_mm);

typedef LIST(Site) SiteList;

/* Adds a site at each of the pattern's points on the region, and on its rim for each just outside. */
void pattern_lay(const CoverArea *cover_area, const Region *region, const PatternFrame *frame,
                 SiteList *sites);

/* Zhang's GA: the turn and shift of the pattern for which the region's contacts, those that
 * patch its rim included, have the least summed height. */
PatternPose pose_search(const CoverArea *cover_area, const Region *region, Pattern pattern, Random random,
                        const Control *control);
