#include "generate/contacts/cover.h"

#include "base/error.h"
#include "base/number.h"
#include "base/parallel.h"
#include "generate/contacts/enforcers.h"
#include "generate/contacts/holes.h"
#include "generate/contacts/pattern.h"
#include "generate/contacts/relax.h"

/* Keeps a point on a circle from counting as inside it. */
#define ON_CIRCLE_MM 1e-7

enum {
    DISCS_PER_PRINT = 3
};

typedef struct {
    Vec3 centre;
    double radius;
} Disc;

typedef struct {
    Disc items[DISCS_PER_PRINT * MAX_PRINTS_NEAR];
    size_t count;
} Discs;

double print_range_mm(const Rules *rules) {
    return rules->cover_radius_mm + rules->tip_radius_mm;
}

static void add_discs(Discs *discs, const Rules *rules, const Print *print, Vec3 near, double range) {
    for (int k = -1; k < print->lobes.count; k++) {
        Disc disc = k < 0 ? (Disc){print->site.at, rules->cover_radius_mm}
                          : (Disc){print->lobes.centre[k], print->lobes.cover_radius_mm};
        if (plan_distance_squared(disc.centre, near) < squared(disc.radius + range))
            discs->items[discs->count++] = disc;
    }
}

static bool discs_hold(const Discs *discs, const Rules *rules, Vec3 point, double margin, double slope_down) {
    for (size_t i = 0; i < discs->count; i++) {
        const Disc *disc = &discs->items[i];
        double distance_squared = plan_distance_squared(disc->centre, point);
        if (distance_squared >= squared(disc->radius - margin))
            continue;
        double rise = point.z - disc->centre.z, beyond_step = fabs(rise) - SAMPLE_STEP_MM;
        if (beyond_step <= 0 ||
            squared(beyond_step) <= squared(rise > 0 ? rules->slope : slope_down) * distance_squared)
            return true;
    }
    return false;
}

typedef struct {
    const CoverArea *cover_area;
    const Site *site;
    Vec3 normal;
    double range;
    Discs old, now;
} Comparison;

static bool is_hole(const Comparison *comparison, Vec3 point) {
    const Rules *rules = &comparison->cover_area->rules;
    const Site *site = comparison->site;
    Vec3 normal = comparison->normal;
    if (plan_distance_squared(point, site->at) > squared(comparison->range))
        return false;
    point.z = site->at.z - ((point.x - site->at.x) * normal.x + (point.y - site->at.y) * normal.y) / normal.z;
    Site place;
    return !discs_hold(&comparison->now, rules, point, ON_CIRCLE_MM, rules->slope) &&
           site_probe(comparison->cover_area, site->downskin, (Vec3){point.x, point.y, site->at.z},
                      comparison->range * rules->slope + STEP_MM, &place) &&
           discs_hold(&comparison->old, rules, place.at, -ON_CIRCLE_MM, INFINITY) &&
           !discs_hold(&comparison->now, rules, place.at, ON_CIRCLE_MM, rules->slope);
}

static bool crossing_is_hole(const Comparison *comparison, const Disc *a, const Disc *b) {
    double apart_squared = plan_distance_squared(a->centre, b->centre);
    if (apart_squared >= squared(a->radius + b->radius) || apart_squared <= squared(a->radius - b->radius))
        return false;
    double along = (1 + (squared(a->radius) - squared(b->radius)) / apart_squared) / 2;
    double across = sqrt(greater(squared(a->radius) / apart_squared - squared(along), 0));
    Vec3 middle = vec_mix(a->centre, b->centre, along),
         sideways = vec_cross(VEC_UP, vec_sub(b->centre, a->centre));
    return is_hole(comparison, vec_step(middle, sideways, across)) ||
           is_hole(comparison, vec_step(middle, sideways, -across));
}

bool prints_cover(const CoverArea *cover_area, const Print *old, Vec3 old_normal, const Print *const *prints,
                  size_t count) {
    const Rules *rules = &cover_area->rules;
    Comparison comparison;
    comparison.cover_area = cover_area;
    comparison.site = &old->site;
    comparison.normal = old_normal;
    comparison.old.count = comparison.now.count = 0;
    comparison.range = rules->cover_radius_mm;
    for (int k = 0; k < old->lobes.count; k++)
        comparison.range = greater(comparison.range, plan_distance(old->lobes.centre[k], old->site.at) +
                                                         old->lobes.cover_radius_mm);
    comparison.range += 2 * ON_CIRCLE_MM;
    add_discs(&comparison.old, rules, old, old->site.at, comparison.range);
    for (size_t i = 0; i < count; i++)
        add_discs(&comparison.now, rules, prints[i], old->site.at, comparison.range);

    for (GridScan scan = grid_scan(&cover_area->sample_grid, old->site.at, comparison.range);
         grid_next(&scan);) {
        const Sample *sample = &cover_area->samples.items[scan.point];
        if (sample->downskin == old->site.downskin &&
            plan_distance_squared(sample->at, old->site.at) < squared(comparison.range) &&
            !discs_hold(&comparison.now, rules, sample->at, cover_area->sample_radius_mm,
                        sample->slope_down) &&
            discs_hold(&comparison.old, rules, sample->at, 0, INFINITY))
            return false;
    }
    for (size_t i = 0; i < comparison.now.count; i++)
        for (size_t k = i + 1; k < comparison.now.count; k++)
            if (crossing_is_hole(&comparison, &comparison.now.items[i], &comparison.now.items[k]))
                return false;
    return true;
}

/* In the order of Zhang et al.: lowest points, then edges, then faces. */

/* A region smaller than this many discs is all rim, and is left to the patching. */
#define LEAST_PATTERNED 1.5

#define ADOPT_WITHIN_MM 0.1
#define ON_BORDER_MM 0.001

/* A face that goes on this far below a contact is a flank. */
#define FLANK_MM 0.2

/* Past the streams that the stages use. */
#define FIRST_STREAM 10

typedef struct {
    const CoverArea *cover_area;
    const Settings *settings;
    const Control *control;
    Regions regions;
    SiteList *laid; /* for each region */
} Laying;

static void lay_region(size_t index, void *data) {
    const Laying *laying = data;
    const Region *region = &laying->regions.items[index];
    double hold = laying->cover_area->rules.cover_radius_mm;
    if (region->area_mm2 < LEAST_PATTERNED * M_PI * squared(hold) || control_cancelled(laying->control))
        return;
    Pattern pattern = laying->settings->pattern;
    PatternPose pose = {0, {0, 0}};
    if (laying->settings->optimize_pattern && !control_stopped(laying->control))
        pose = pose_search(laying->cover_area, region, pattern,
                           random_stream((uint64_t)laying->settings->seed, FIRST_STREAM + index),
                           laying->control);
    PatternFrame frame = pattern_frame(pattern, pose, region, hold);
    pattern_lay(laying->cover_area, region, &frame, &laying->laid[index]);
}

static void lay_patterns(const CoverArea *cover_area, const Settings *settings, Sites *sites,
                         const Control *control) {
    Laying laying = {cover_area, settings, control, regions_find(cover_area), NULL};
    laying.laid = g_new0(SiteList, laying.regions.count + 1);
    parallel_for(control, laying.regions.count, lay_region, &laying);
    for (size_t i = 0; i < laying.regions.count; i++) {
        for (size_t k = 0; k < laying.laid[i].count; k++)
            sites_add(sites, laying.laid[i].items[k]);
        g_free(laying.laid[i].items);
    }
    g_free(laying.laid);
    regions_clear(&laying.regions);
}

/* On the very border of a fold a site may have material right under it, and so no room for a tip.
 * Such a one is drawn toward the middle of its facet. Returns whether there was any. */
static bool free_resting_sites(const CoverArea *cover_area, Sites *sites) {
    enum {
        DOUBLINGS = 6
    };
    bool moved = false;
    for (uint32_t i = 0; i < sites->list.count; i++) {
        Site site = sites->list.items[i];
        if (site.removed || site.island != NO_ISLAND || !overhang_rests(cover_area->solid, site.at))
            continue;
        Vec3 border = site.at,
             middle = triangle_centre(&cover_area->overhangs->facets.items[site.facet].shape);
        for (int k = DOUBLINGS; k >= 0 && overhang_rests(cover_area->solid, site.at); k--)
            site.at = vec_mix(border, middle, ldexp(1, -k));
        sites_replace(sites, i, site);
        moved = true;
    }
    return moved;
}

static Contacts *contacts_of(const CoverArea *cover_area, const Sites *sites, size_t first) {
    Contacts *contacts = contacts_new(sites->list.count);
    contacts->count = 0;
    for (size_t i = first; i < sites->list.count; i++) {
        const Site *site = &sites->list.items[i];
        if (!site->removed)
            contacts->items[contacts->count++] =
                (Contact){site->at, site_normal(cover_area, site), site->face, site->facet, site->island};
    }
    return contacts;
}

Contacts *cover_place(CoverArea *cover_area, const Settings *settings, const Control *control) {
    Sites sites = sites_make(cover_area, cover_area->tiles.count / 4);
    patch_islands(cover_area, &sites, true);
    patch_samples(cover_area, &sites, true, control);
    lay_patterns(cover_area, settings, &sites, control);
    patch_islands(cover_area, &sites, false);
    patch_samples(cover_area, &sites, false, control);
    holes_fill(cover_area, &sites, control);
    if (settings->thin_contacts && !control_stopped(control)) {
        thin_sites(cover_area, &sites, settings, control);
        holes_close(cover_area, &sites, control);
    }
    if (free_resting_sites(cover_area, &sites))
        holes_fill(cover_area, &sites, control);
    Contacts *contacts = contacts_of(cover_area, &sites, 0);
    sites_clear(&sites);
    return contacts;
}

Contacts *cover_complete(const CoverArea *cover_area, const Print *prints, size_t count,
                         const Control *control) {
    Sites sites = sites_make(cover_area, count);
    for (size_t i = 0; i < count; i++) {
        sites_add(&sites, prints[i].site);
        LIST_ADD(&sites.lobes, prints[i].lobes);
    }
    holes_fill(cover_area, &sites, control);
    Contacts *extra = contacts_of(cover_area, &sites, count);
    sites_clear(&sites);
    return extra;
}

/* On a steep face a tip follows the surface, but under a point or a keel it ends square to the way down. */
static Vec3 tip_normal(const Solid *solid, const Hit *hit) {
    Hit below;
    bool is_on_a_flank = hit->normal.z < UPWARD_NZ &&
                         solid_nearest(solid, vec_step(hit->at, VEC_DOWN, FLANK_MM), FLANK_MM, &below) &&
                         below.at.z < hit->at.z - 0.8 * FLANK_MM && vec_dot(below.normal, hit->normal) > 0.9;
    return hit->normal.z < STEEP_NZ || is_on_a_flank ? hit->normal : VEC_DOWN;
}

typedef struct {
    const Solid *solid;
    Hit *hit;
} Adoption;

/* A contact on the very border of blocked paint belongs to the face beside it. */
static bool take_open_face(uint32_t face, void *data) {
    const Adoption *adoption = data;
    Triangle triangle = mesh_triangle(adoption->solid->mesh, face);
    Vec3 at = triangle_nearest_point(&triangle, adoption->hit->at), normal = triangle_normal(&triangle);
    if (solid_is_blocked(adoption->solid, face) || normal.z > UPWARD_NZ ||
        vec_distance(at, adoption->hit->at) > ON_BORDER_MM)
        return false;
    *adoption->hit = (Hit){.at = at, .normal = normal, .face = face};
    return true;
}

Contacts *cover_adopt(const Solid *solid, const Contacts *given, GError **error) {
    g_autoptr(Contacts) contacts = contacts_new(given->count);
    contacts->count = 0;
    for (size_t i = 0; i < given->count; i++) {
        Vec3 at = given->items[i].at;
        Hit hit;
        if (!solid_nearest(solid, at, ADOPT_WITHIN_MM, &hit)) {
            g_autofree char *place = number_point_text(at);
            g_set_error(
                error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                "Contact %zu, at %s, is not on the part. Contacts are given with the part at its lift.",
                i + 1, place);
            return NULL;
        }
        if (!solid_is_blocked(solid, hit.face) ||
            bvh_visit_near(solid->bvh, hit.at, ON_BORDER_MM, take_open_face, &(Adoption){solid, &hit}))
            contacts->items[contacts->count++] =
                (Contact){hit.at, tip_normal(solid, &hit), hit.face, NO_FACET, NO_ISLAND};
    }
    return g_steal_pointer(&contacts);
}
