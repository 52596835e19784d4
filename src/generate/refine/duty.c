/* A footprint holds the overhang within up to three discs. Their union is convex to within the verifier's
 * resolution, and whatever slips through is mended when the supports are verified. */
#include "generate/refine/duty.h"

/* A point must lie this far inside a disc to count as held by it. That is more than the rounding of a float,
 * so a crossing is not held by the two circles that make it. */
#define ON_CIRCLE_MM 1e-4F

/* A bare corner this near to the footprint belongs to a hole too small to matter. It must not grow. */
#define NEAR_MISS_MM 0.03F

/* Added to a squared distance that is divided by. */
#define TINY_MM2 1e-12F

enum {
    DISCS_PER_FOOTPRINT = 3, /* the circle and its two lobes */
    LANES = 4,               /* loops run over a multiple of this, so that the compiler can vectorize them */
    MOST_DISCS = DISCS_PER_FOOTPRINT * MOST_NEIGHBOURS + 2 * LANES
};

typedef struct {
    Vec3 centre;
    double radius;
} Disc;

/* A footprint with fewer than two lobes repeats its circle. */
static Disc disc_of(const Rules *rules, const Footprint *footprint, int k) {
    return k < footprint->lobes.count ? (Disc){footprint->lobes.centre[k], footprint->lobes.cover_radius_mm}
                                      : (Disc){footprint->contact.at, rules->cover_radius_mm};
}

/* Discs in floats, measured from the tip's contact. Those past `count` have no size. */
typedef struct {
    float x[MOST_DISCS], y[MOST_DISCS], z[MOST_DISCS], radius[MOST_DISCS];
    int count;
} Discs;

static void put_disc(Discs *discs, int index, Disc disc, Vec3 origin) {
    discs->x[index] = (float)(disc.centre.x - origin.x);
    discs->y[index] = (float)(disc.centre.y - origin.y);
    discs->z[index] = (float)(disc.centre.z - origin.z);
    discs->radius[index] = (float)disc.radius;
}

static int in_whole_lanes(int count) {
    return (count + LANES - 1) & -LANES;
}

typedef struct {
    const CoverArea *cover_area;
    const Footprint *own;
    double safe_mm, range_mm; /* only what lies between these distances from the contact is at risk */
    Discs owned, others;
    bool is_inland; /* no rim is near, so all that is in range is overhang to be held */
} Search;

static void gather_discs(Search *search, const Footprint *const *others, size_t count) {
    const Rules *rules = &search->cover_area->rules;
    Vec3 origin = search->own->contact.at;
    for (int k = 0; k < DISCS_PER_FOOTPRINT; k++) {
        Disc disc = disc_of(rules, search->own, k);
        put_disc(&search->owned, k, disc, origin);
        search->range_mm =
            greater(search->range_mm, plan_distance(disc.centre, origin) + disc.radius + NEAR_MISS_MM);
    }
    Discs *discs = &search->others;
    discs->count = 0;
    for (size_t i = 0; i < count; i++) {
        /* A lobe that points away from the tip adds nothing on this side of its circle. */
        double most_squared =
            plan_distance_squared(others[i]->contact.at, origin) + 2 * squared(rules->tip_radius_mm);
        for (int k = 0; k <= others[i]->lobes.count; k++) {
            Disc disc = disc_of(rules, others[i], k);
            put_disc(discs, discs->count, disc, origin);
            discs->count += plan_distance_squared(disc.centre, origin) <
                            lesser(squared(disc.radius + search->range_mm), most_squared);
        }
    }
    for (int i = discs->count; i < discs->count + LANES; i++)
        put_disc(discs, i, (Disc){{search->range_mm * 2, 0, 0}, 0}, (Vec3){0, 0, 0});
}

/* The point is measured from the tip's contact. */
static bool others_hold(const Search *search, Vec3 point, float margin, float slope_down) {
    const Discs *discs = &search->others;
    float x = (float)point.x, y = (float)point.y, z = (float)point.z;
    float slope_up = (float)search->cover_area->rules.slope;
    int is_held = 0, count = in_whole_lanes(discs->count);
    for (int i = 0; i < count; i++) {
        float dx = x - discs->x[i], dy = y - discs->y[i], apart_squared = dx * dx + dy * dy;
        float above = z - discs->z[i] - (float)SAMPLE_STEP_MM,
              below = discs->z[i] - z - (float)SAMPLE_STEP_MM;
        float radius = discs->radius[i] - margin;
        is_held |= (apart_squared < radius * radius) &
                   (above * fabsf(above) <= slope_up * slope_up * apart_squared) &
                   (below * fabsf(below) <= slope_down * slope_down * apart_squared);
    }
    return is_held;
}

static inline int is_at_risk(const Search *search, float x, float y, float safe_mm) {
    int is_owned = 0;
    for (int k = 0; k < DISCS_PER_FOOTPRINT; k++) {
        float dx = x - search->owned.x[k], dy = y - search->owned.y[k];
        float radius = search->owned.radius[k] + NEAR_MISS_MM;
        is_owned |= dx * dx + dy * dy < radius * radius;
    }
    return is_owned & (x * x + y * y > safe_mm * safe_mm);
}

/* A point that the footprint does not quite hold is to be missed by no more than now. */
static void add_point(Duty *duty, const Search *search, DutyPoint point) {
    double room_mm = -INFINITY;
    for (int k = 0; k <= search->own->lobes.count; k++) {
        Disc disc = disc_of(&search->cover_area->rules, search->own, k);
        room_mm = greater(room_mm, disc.radius - plan_distance(disc.centre, point.at));
    }
    point.margin_mm = lesser(point.margin_mm, room_mm - ROUNDING_MM);
    LIST_ADD(duty, point);
}

static void add_rim(Duty *duty, Search *search) {
    const CoverArea *cover_area = search->cover_area;
    const Contact *contact = &search->own->contact;
    float margin = (float)cover_area->sample_radius_mm;
    search->is_inland = true;
    for (GridScan scan = grid_scan(&cover_area->sample_grid, contact->at, search->range_mm);
         grid_next(&scan);) {
        const RimSample *sample = &cover_area->samples.items[scan.point];
        Vec3 point = vec_sub(sample->at, contact->at);
        if (sample->downskin != contact->downskin ||
            plan_distance_squared(sample->at, contact->at) > squared(search->range_mm + margin) ||
            fabs(point.z) > search->range_mm * cover_area->rules.slope + STEP_MM)
            continue;
        search->is_inland = false;
        if (is_at_risk(search, (float)point.x, (float)point.y, (float)search->safe_mm - margin) &&
            !others_hold(search, point, margin, sample->slope_down))
            add_point(duty, search, (DutyPoint){sample->at, margin, sample->slope_down});
    }
}

/* Adds a crossing if no other disc holds it and the overhang needs a contact there. */
static void add_corner(Duty *duty, const Search *search, float x, float y) {
    const Contact *contact = &search->own->contact;
    double slope = search->cover_area->rules.slope;
    Vec3 point = {x, y, -(x * contact->normal.x + y * contact->normal.y) / contact->normal.z};
    if (others_hold(search, point, ON_CIRCLE_MM, (float)slope))
        return;
    Contact place = {.at = vec_add(contact->at, point)};
    if (search->is_inland ||
        (cover_area_probe(search->cover_area, contact->downskin, vec_add(contact->at, (Vec3){x, y, 0}),
                          search->range_mm * slope + STEP_MM, &place) &&
         !others_hold(search, vec_sub(place.at, contact->at), ON_CIRCLE_MM, (float)slope)))
        add_point(duty, search, (DutyPoint){place.at, 0, slope});
}

/* Adds the corners that one circle makes with the later ones. */
static void add_corners(Duty *duty, const Search *search, int one) {
    const Discs *discs = &search->others;
    float xs[2][MOST_DISCS], ys[2][MOST_DISCS];
    int sides[MOST_DISCS] = {0};
    float x = discs->x[one], y = discs->y[one], radius_squared = discs->radius[one] * discs->radius[one];
    float safe_mm = (float)search->safe_mm;
    int later = discs->count - one - 1, lanes = in_whole_lanes(later);
    for (int k = 0; k < lanes; k++) {
        float dx = discs->x[one + 1 + k] - x, dy = discs->y[one + 1 + k] - y,
              radius = discs->radius[one + 1 + k];
        float inverse = 1 / (dx * dx + dy * dy + TINY_MM2);
        float along = (1 + (radius_squared - radius * radius) * inverse) / 2;
        float overlap = radius_squared * inverse - along * along, across = sqrtf(fabsf(overlap));
        xs[0][k] = x + along * dx - across * dy;
        ys[0][k] = y + along * dy + across * dx;
        xs[1][k] = x + along * dx + across * dy;
        ys[1][k] = y + along * dy - across * dx;
        sides[k] = (is_at_risk(search, xs[0][k], ys[0][k], safe_mm) |
                    is_at_risk(search, xs[1][k], ys[1][k], safe_mm) << 1) &
                   -(overlap > 0);
    }
    for (int k = 0; k < later; k++)
        for (int side = 0; sides[k] && side < 2; side++)
            if (sides[k] >> side & 1)
                add_corner(duty, search, xs[side][k], ys[side][k]);
}

void duty_find(Duty *duty, const CoverArea *cover_area, const Footprint *own, const Footprint *const *others,
               size_t other_count, double step_mm) {
    g_assert(other_count <= MOST_NEIGHBOURS);
    Search search; /* too large to zero for nothing */
    search.cover_area = cover_area;
    search.own = own;
    search.safe_mm = greater(cover_area->rules.cover_radius_mm - step_mm, cover_area->sample_radius_mm);
    search.range_mm = 0;
    gather_discs(&search, others, other_count);
    duty->count = 0;
    add_rim(duty, &search);
    for (int one = 0; one + 1 < search.others.count; one++)
        add_corners(duty, &search, one);
}

static bool disc_holds(Disc disc, const Rules *rules, const DutyPoint *point) {
    double distance_squared = plan_distance_squared(disc.centre, point->at);
    double rise = point->at.z - disc.centre.z, beyond_step = fabs(rise) - SAMPLE_STEP_MM;
    return distance_squared < squared(disc.radius - point->margin_mm) &&
           (beyond_step <= 0 ||
            squared(beyond_step) <= squared(rise > 0 ? rules->slope : point->slope_down) * distance_squared);
}

bool duty_is_held(const Duty *duty, const Rules *rules, const Footprint *footprint) {
    for (const DutyPoint *point = duty->items; point < duty->items + duty->count; point++) {
        int k = footprint->lobes.count;
        while (k >= 0 && !disc_holds(disc_of(rules, footprint, k), rules, point))
            k--;
        if (k < 0)
            return false;
    }
    return true;
}

double duty_free_step_mm(const Duty *duty, const Rules *rules, const Footprint *footprint, Vec3 direction,
                         double most_mm) {
    for (const DutyPoint *point = duty->items; point < duty->items + duty->count; point++) {
        double kept_mm = 0;
        for (int k = footprint->lobes.count; k >= 0 && kept_mm < most_mm; k--) {
            Disc disc = disc_of(rules, footprint, k);
            Vec3 offset = vec_sub(point->at, disc.centre);
            double ahead = offset.x * direction.x + offset.y * direction.y;
            double half_chord_squared = squared(disc.radius - point->margin_mm) -
                                        squared(offset.x * direction.y - offset.y * direction.x);
            if (half_chord_squared > 0)
                kept_mm = greater(kept_mm, ahead + sqrt(half_chord_squared));
        }
        most_mm = lesser(most_mm, kept_mm);
    }
    return most_mm;
}
