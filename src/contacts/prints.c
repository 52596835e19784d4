#include "contacts/prints.h"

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
    return rules->hold_mm + rules->tip_radius_mm;
}

static void add_discs(Discs *discs, const Rules *rules, const Print *print, Vec3 near, double range) {
    for (int k = -1; k < print->lobes.count; k++) {
        Disc disc = k < 0 ? (Disc){print->site.at, rules->hold_mm}
                          : (Disc){print->lobes.centre[k], print->lobes.hold_mm};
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
    const Demand *demand;
    const Site *site;
    Vec3 normal;
    double range;
    Discs old, now;
} Comparison;

static bool is_hole(const Comparison *comparison, Vec3 point) {
    const Rules *rules = &comparison->demand->rules;
    const Site *site = comparison->site;
    Vec3 normal = comparison->normal;
    if (plan_distance_squared(point, site->at) > squared(comparison->range))
        return false;
    point.z = site->at.z - ((point.x - site->at.x) * normal.x + (point.y - site->at.y) * normal.y) / normal.z;
    Site place;
    return !discs_hold(&comparison->now, rules, point, ON_CIRCLE_MM, rules->slope) &&
           site_probe(comparison->demand, site->sheet, (Vec3){point.x, point.y, site->at.z},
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

bool prints_cover(const Demand *demand, const Print *old, Vec3 old_normal, const Print *const *prints,
                  size_t count) {
    const Rules *rules = &demand->rules;
    Comparison comparison;
    comparison.demand = demand;
    comparison.site = &old->site;
    comparison.normal = old_normal;
    comparison.old.count = comparison.now.count = 0;
    comparison.range = rules->hold_mm;
    for (int k = 0; k < old->lobes.count; k++)
        comparison.range =
            greater(comparison.range, plan_distance(old->lobes.centre[k], old->site.at) + old->lobes.hold_mm);
    comparison.range += 2 * ON_CIRCLE_MM;
    add_discs(&comparison.old, rules, old, old->site.at, comparison.range);
    for (size_t i = 0; i < count; i++)
        add_discs(&comparison.now, rules, prints[i], old->site.at, comparison.range);

    for (GridScan scan = grid_scan(&demand->sample_grid, old->site.at, comparison.range); grid_next(&scan);) {
        const Sample *sample = &demand->samples.items[scan.point];
        if (sample->sheet == old->site.sheet &&
            plan_distance_squared(sample->at, old->site.at) < squared(comparison.range) &&
            !discs_hold(&comparison.now, rules, sample->at, demand->sample_radius_mm, sample->slope_down) &&
            discs_hold(&comparison.old, rules, sample->at, 0, INFINITY))
            return false;
    }
    for (size_t i = 0; i < comparison.now.count; i++)
        for (size_t k = i + 1; k < comparison.now.count; k++)
            if (crossing_is_hole(&comparison, &comparison.now.items[i], &comparison.now.items[k]))
                return false;
    return true;
}
