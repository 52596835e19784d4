/* Finds a post for one point. A tip is fitted under the point, from the widest size to the finest. For each
 * tip the possible routes down are listed: straight, leaning outward, or leaning into an earlier post. The
 * cheapest route on which a shaft and a foot fit is taken, with narrower shapes as fallbacks. A post tapers
 * toward both ends. */
#include "generate/columns/post.h"

#include "base/ranking.h"
#include "model/column_rules.h"
#include "model/plate.h"

/* Routes: the lines along which a post might lead down from its tip. */

/* The least height between two of a post's rings. */
#define RING_PITCH_MM 0.01

/* The lean of a post and the flare above its foot, as shares of the run that the angle allows. Their sum is
 * below 1, so that a post that does both is still steep enough. */
#define LEAN_SHARE 0.7
#define FLARE_SHARE 0.28

typedef enum {
    ON_PLATE,
    ON_PART,
    IN_HEAD,
    IN_TRUNK,
} Landing;

/* A route goes straight down, then aslant from the upper bend to the lower, then straight down again. */
typedef struct {
    Vec3 upper_bend, lower_bend, foot;
    Landing landing;
    double widest_foot_mm; /* the greatest half width of the foot */
} Route;

typedef LIST(Route) Routes;

static bool route_leans(const Route *route) {
    return route->lower_bend.z < route->upper_bend.z;
}

/* A lean ends this far before it would meet the part or the plate. */
#define LEAN_ROOM_MM 0.4

#define PART_FOOT_COST_MM 2.0
#define LEAN_COST_MM 1.0
#define SUNK_IN_HEAD_MM 0.5
#define TRUNK_SEARCH_MM 8.0

enum {
    TURNS = 8,
    LEAN_LENGTHS = 7
};

/* Ends the route inside the first head below its lower bend that is thick enough, if there is one. */
static bool land_in_head(const Solid *heads, Route *route) {
    Vec3 entry = route->lower_bend;
    Hit hit;
    while (heads && solid_cast(heads, entry, VEC_DOWN, entry.z - route->foot.z + SNUG_MM, &hit)) {
        double thickness = entry.z - hit.at.z;
        if (hit.normal.z < 0 && thickness > 2 * THINNEST_MM) {
            route->foot = vec_step(entry, VEC_DOWN, lesser(thickness / 2, SUNK_IN_HEAD_MM));
            route->landing = IN_HEAD;
            return true;
        }
        entry = vec_step(hit.at, VEC_DOWN, SNUG_MM);
    }
    return false;
}

/* Adds the route with these bends, unless it lands on the part and plate_only is set. */
static void add_route(const Surroundings *around, Vec3 upper_bend, Vec3 lower_bend, Routes *routes) {
    Route route = {upper_bend, lower_bend, {lower_bend.x, lower_bend.y, 0}, ON_PLATE, INFINITY};
    Hit hit;
    if (solid_cast(around->obstacle, lower_bend, VEC_DOWN, lower_bend.z, &hit)) {
        route.foot.z = hit.at.z;
        route.landing = ON_PART;
    }
    if (land_in_head(around->heads, &route) || route.landing == ON_PLATE || !around->terms->plate_only)
        LIST_ADD(routes, route);
}

/* How far a line descends before it meets the part or the plate. */
static double free_drop_mm(const Solid *solid, Vec3 from, Vec3 per_mm_down) {
    double stretch = vec_length(per_mm_down);
    Hit hit;
    return solid_cast(solid, from, vec_unit(per_mm_down), from.z * stretch, &hit) ? hit.distance / stretch
                                                                                  : from.z;
}

static void add_routes_outward(const Surroundings *around, Vec3 bend, Routes *routes) {
    static const Vec3 turns[TURNS] = {{1, 0, 0},  {1, 1, 0},   {0, 1, 0},  {-1, 1, 0},
                                      {-1, 0, 0}, {-1, -1, 0}, {0, -1, 0}, {1, -1, 0}};
    for (int turn = 0; turn < TURNS; turn++) {
        Vec3 down = vec_step(VEC_DOWN, turns[turn], LEAN_SHARE / around->terms->rules.slope);
        double most = free_drop_mm(around->obstacle, bend, down) - LEAN_ROOM_MM, drop = 0;
        for (int i = 0; i < LEAN_LENGTHS && drop + RING_PITCH_MM < most; i++) {
            drop = lesser(ldexp(LEAN_ROOM_MM, i), most);
            add_route(around, bend, vec_step(bend, down, drop), routes);
        }
    }
}

/* Adds routes into the axis of each earlier post nearby, wherever that post is upright and does not taper. */
static void add_routes_into_trunks(const Surroundings *around, Vec3 bend, Routes *routes) {
    for (GridScan scan = grid_scan(&around->trunks, bend, TRUNK_SEARCH_MM); grid_next(&scan);) {
        const Loft *loft = &around->posts.items[scan.point].loft;
        for (const Ramp *upper = loft->rings, *lower = upper + 1; lower < loft->rings + loft->count;
             upper++, lower++) {
            double run = greater(fabs(upper->centre.x - bend.x), fabs(upper->centre.y - bend.y));
            Vec3 entry = upper->centre;
            entry.z = lesser(entry.z - ramp_tilt_mm(upper),
                             bend.z - run * around->terms->rules.slope / LEAN_SHARE - RING_PITCH_MM);
            Vec3 foot = vec_step(entry, VEC_DOWN, SUNK_IN_HEAD_MM);
            if (run < TRUNK_SEARCH_MM && plan_distance(upper->centre, lower->centre) < SNUG_MM &&
                fabs(upper->half_mm - lower->half_mm) < SNUG_MM &&
                foot.z > lower->centre.z + ramp_tilt_mm(lower))
                LIST_ADD(routes, (Route){bend, entry, foot, IN_TRUNK, upper->half_mm - 3 * SNUG_MM});
        }
    }
}

/* Adds the routes that lean away from a bend, both outward and into earlier posts. */
static void add_leaning_routes(const Surroundings *around, Vec3 bend, Routes *routes) {
    add_routes_outward(around, bend, routes);
    add_routes_into_trunks(around, bend, routes);
}

/* A cost for comparing the routes from one tip. Only differences between costs mean anything. */
static double route_cost_mm(const Route *route) {
    return (route->landing == ON_PART ? PART_FOOT_COST_MM : 0) - route->foot.z +
           (route_leans(route) ? LEAN_COST_MM + plan_distance(route->upper_bend, route->lower_bend) : 0);
}

/* Shafts: the rings of a post between its two ends. */

/* Below its tip a post's half width grows by this much for each millimetre. */
#define TIP_FLARE 0.5

/* The collar of an end, which is the level square next to it. `side` is -1 for the collar below the top, and
 * 1 for the one above the foot. */
static Ramp shaft_collar(const Ramp *end, double side) {
    double tilt = ramp_tilt_mm(end);
    return (Ramp){vec_step(end->centre, VEC_UP, tilt > 0 ? side * (tilt + RING_PITCH_MM) : 0), end->half_mm,
                  0, 0};
}

static void add_ring(Loft *loft, Ramp ring) {
    if (loft->count == 0 || ring.centre.z < loft->rings[loft->count - 1].centre.z)
        loft->rings[loft->count++] = ring;
}

static Vec3 route_at(const Route *route, double z) {
    double share =
        route_leans(route) ? (route->upper_bend.z - z) / (route->upper_bend.z - route->lower_bend.z) : 0;
    Vec3 at = vec_mix(route->upper_bend, route->lower_bend, clamped(share, 0, 1));
    return (Vec3){at.x, at.y, z};
}

/* Adds the rings from the upper collar, the neck, to the lower, the ankle. The post widens from each of them
 * until it has its full width. */
static bool add_shaft(Loft *loft, const ColumnRules *terms, const Route *route, Ramp neck, Ramp ankle,
                      double full_mm) {
    double length = neck.centre.z - ankle.centre.z;
    double flare = (route_leans(route) ? FLARE_SHARE : FLARE_SHARE + LEAN_SHARE) / terms->rules.slope;
    double meeting = (ankle.half_mm - neck.half_mm + flare * length) / (TIP_FLARE + flare);
    if (meeting < 0 || meeting > length + EPSILON_MM ||
        (route_leans(route) && route->lower_bend.z < ankle.centre.z + RING_PITCH_MM))
        return false;
    full_mm =
        lesser(greater(full_mm, greater(neck.half_mm, ankle.half_mm)), neck.half_mm + TIP_FLARE * meeting);
    Ranked depths[] = {{(full_mm - neck.half_mm) / TIP_FLARE, 0},
                       {length - (full_mm - ankle.half_mm) / flare, 1},
                       {route_leans(route) ? neck.centre.z - route->upper_bend.z : 0, 2},
                       {route_leans(route) ? neck.centre.z - route->lower_bend.z : 0, 3}};
    ranked_sort(depths, G_N_ELEMENTS(depths));
    add_ring(loft, neck);
    for (size_t i = 0; i < G_N_ELEMENTS(depths); i++) {
        double depth = depths[i].key, z = neck.centre.z - depth;
        double half = lesser(neck.half_mm + TIP_FLARE * depth, ankle.half_mm + flare * (length - depth));
        if (z < loft->rings[loft->count - 1].centre.z - RING_PITCH_MM && depth < length - RING_PITCH_MM)
            add_ring(loft, (Ramp){route_at(route, z), lesser(half, full_mm), 0, 0});
    }
    add_ring(loft, ankle);
    return true;
}

/* Whether the two ends can be joined directly, as they must be in a slot that is too low for collars. */
static bool is_stub(const Route *route, const Ramp *top, const Ramp *foot) {
    bool fits = !route_leans(route) && top->half_mm == foot->half_mm;
    for (int k = 0; k < 4; k++)
        fits &= ramp_corner(top, k).z - ramp_corner(foot, k).z >= THINNEST_MM / 4;
    return fits;
}

/* Adds all the rings to an empty loft, for a half width of up to `full_mm`. Returns false if the route is too
 * short to taper from the width of one end to that of the other. */
static bool shaft_join(Loft *loft, const ColumnRules *terms, const Route *route, Ramp top, Ramp foot,
                       double full_mm) {
    Ramp neck = shaft_collar(&top, -1), ankle = shaft_collar(&foot, 1);
    add_ring(loft, top);
    bool fits = neck.centre.z > ankle.centre.z + RING_PITCH_MM
                    ? add_shaft(loft, terms, route, neck, ankle, full_mm)
                    : is_stub(route, &top, &foot);
    if (fits)
        add_ring(loft, foot);
    return fits;
}

/* Fitting the ends, and choosing among the routes. */

#define FINEST_HALF_MM 0.03

/* An end is fitted this much wider than it is made. */
#define END_MARGIN_MM 0.004

#define HEIGHT_PER_WIDTH 12

enum {
    END_SIZES = 4,
    MOST_ROUTES_SHAPED = 16,
};

typedef struct {
    Ramp top;
    double spare_mm; /* the gap between the top and the part */
    double target_z;
    double rim_mm;
} Tip;

typedef struct {
    int size; /* how often the post's width is halved */
    bool fine_foot;
} Fallback;

static const Fallback fallbacks[] = {{0, false}, {1, false}, {1, true}, {2, true}, {END_SIZES - 1, true}};

static double end_half_mm(double widest_mm, int size) {
    return size >= END_SIZES - 1 ? FINEST_HALF_MM : greater(ldexp(widest_mm, -size), FINEST_HALF_MM);
}

static bool fit_foot(const Surroundings *around, const Route *route, double ceiling_z, Ramp *foot) {
    if (route->landing == ON_PART) {
        double half = foot->half_mm, span = 8 * half + RING_PITCH_MM;
        Vec3 start = {route->foot.x, route->foot.y, lesser(route->foot.z + span, ceiling_z)};
        RampFit fit =
            ramp_fit(around->obstacle, around->terms, start, half + END_MARGIN_MM, route->foot.z - span);
        *foot = fit.ramp;
        foot->half_mm = half;
        return fit.seated && !fit.bars_feet && foot->centre.z >= ramp_tilt_mm(foot);
    }
    if (route->landing != IN_HEAD)
        return foot->half_mm <= route->widest_foot_mm;
    Loft sole = {{*foot, *foot}, 2, 0};
    sole.rings[0].centre.z += SNUG_MM;
    sole.rings[1].centre.z -= SNUG_MM;
    return loft_is_clear(&sole, around->heads, (KeepOut){FACES_ALL, 0, 0, 0, ceiling_z});
}

/* The space that must be free of walls. It leaves out the arrival at the tip, and the one at a foot on the
 * part. */
static KeepOut wall_keep_out(const ColumnRules *terms, const Tip *tip, bool on_part, double foot_z) {
    double arrival = terms->arrival_mm - TOUCH_MM;
    return (KeepOut){FACES_WALLS, terms->clearance_mm, 0, on_part ? foot_z + arrival - terms->seat_mm : 0,
                     tip->target_z - arrival};
}

/* Whether the post stays over the plate, cuts nothing, keeps the clearance and the gap, and touches no
 * blocker. */
static bool has_room(const Surroundings *around, const Tip *tip, const Post *post) {
    const ColumnRules *terms = around->terms;
    const Loft *loft = &post->loft;
    for (int i = 0; i < loft->count; i++)
        if (plate_room_mm(&terms->plate, loft->rings[i].centre) < loft->rings[i].half_mm + END_MARGIN_MM)
            return false;
    double high_z = tip->target_z + 2 * (TOUCH_MM + ramp_tilt_mm(&tip->top));
    KeepOut walls = wall_keep_out(terms, tip, post->on_part, loft->rings[loft->count - 1].centre.z);
    KeepOut paint = {FACES_BLOCKED, END_MARGIN_MM, terms->rules.gap_mm + TOUCH_MM + SNUG_MM, 0, high_z};
    return loft_is_clear(loft, around->obstacle, (KeepOut){FACES_ALL, 0, 0, 0, high_z}) &&
           loft_is_clear(loft, around->obstacle, walls) &&
           loft_is_clear(loft, around->obstacle, (KeepOut){FACES_ALL, 0, tip->spare_mm, 0, high_z}) &&
           (!around->obstacle->paint || loft_is_clear(loft, around->obstacle, paint));
}

static bool shape_post(const Surroundings *around, const Tip *tip, const Route *route, double full_mm,
                       Ramp foot, Post *post) {
    if (!fit_foot(around, route, lesser(tip->target_z, route->lower_bend.z + tip->spare_mm), &foot))
        return false;
    *post = (Post){.loft.rim_mm = tip->rim_mm,
                   .on_part = route->landing == ON_PART,
                   .is_branch = route->landing >= IN_HEAD};
    return shaft_join(&post->loft, around->terms, route, tip->top, foot, full_mm) &&
           has_room(around, tip, post);
}

/* Shapes a post along the route. A taller post is made wider. A foot that is narrower than a block may not
 * print, so only the later fallbacks allow one. */
static bool follow_route(const Surroundings *around, const Tip *tip, const Route *route, Fallback fallback,
                         Post *post) {
    const ColumnRules *terms = around->terms;
    double height = tip->top.centre.z - route->foot.z, block_half = terms->block_mm / 2;
    double widest =
        clamped(height / HEIGHT_PER_WIDTH / 2, terms->block_mm, terms->pillar_blocks * block_half);
    double full = end_half_mm(widest, fallback.size), last = INFINITY;
    const double halves[] = {full, greater(full / 2, block_half), block_half, block_half / 2, FINEST_HALF_MM};
    for (size_t i = 0; i < G_N_ELEMENTS(halves) && (fallback.fine_foot || halves[i] >= block_half); i++) {
        double half = lesser(lesser(halves[i], full), tip->top.half_mm + TIP_FLARE * height);
        if (half < last && shape_post(around, tip, route, full, (Ramp){route->foot, half, 0, 0}, post))
            return true;
        last = half;
    }
    return fallback.fine_foot && height < terms->arrival_mm &&
           shape_post(around, tip, route, tip->top.half_mm, (Ramp){route->foot, tip->top.half_mm, 0, 0},
                      post);
}

/* A quick test of the route's axis, before any post is shaped round it. */
static bool is_open(const Surroundings *around, const Tip *tip, const Route *route) {
    if (!route_leans(route))
        return true;
    Vec3 lean = vec_sub(route->lower_bend, route->upper_bend);
    Hit hit;
    if (solid_cast(around->obstacle, route->upper_bend, vec_unit(lean), vec_length(lean), &hit))
        return false;
    Loft axis = {{{route->upper_bend, FINEST_HALF_MM, 0, 0},
                  {route->lower_bend, FINEST_HALF_MM, 0, 0},
                  {route->foot, FINEST_HALF_MM, 0, 0}},
                 route->foot.z < route->lower_bend.z - SNUG_MM ? 3 : 2,
                 0};
    return loft_is_clear(&axis, around->obstacle,
                         wall_keep_out(around->terms, tip, route->landing == ON_PART, route->foot.z));
}

/* Keeps the cheapest routes whose axes are open, sorted by cost. The upright route is kept however many are
 * cheaper. */
static void shortlist(const Surroundings *around, const Tip *tip, Routes *routes) {
    g_autofree Ranked *order = g_new0(Ranked, routes->count + 1);
    for (uint32_t i = 0; i < routes->count; i++)
        order[i] = (Ranked){route_cost_mm(&routes->items[i]), i};
    ranked_sort(order, routes->count);
    Routes open = {0};
    for (size_t i = 0; i < routes->count; i++) {
        const Route *route = &routes->items[order[i].index];
        if ((open.count < MOST_ROUTES_SHAPED || !route_leans(route)) && is_open(around, tip, route))
            LIST_ADD(&open, *route);
    }
    g_free(routes->items);
    *routes = open;
}

/* A short upright post needs no search. */
static bool try_upright(const Surroundings *around, const Tip *tip, const Route *route, Post *post) {
    double height = tip->top.centre.z - route->foot.z;
    return height < around->terms->arrival_mm &&
           follow_route(around, tip, route, (Fallback){0, height < around->terms->block_mm}, post);
}

static PostResult find_route(const Surroundings *around, const Tip *tip, Post *post) {
    Ramp neck = shaft_collar(&tip->top, -1);
    Routes routes = {0};
    add_route(around, tip->top.centre, tip->top.centre, &routes);
    bool found = routes.count > 0 && try_upright(around, tip, routes.items, post);
    double drop =
        free_drop_mm(around->obstacle, tip->top.centre, VEC_DOWN) - (tip->top.centre.z - neck.centre.z);
    const double bends_mm[] = {0, lesser(around->terms->arrival_mm / 2, drop / 4), drop / 2};
    for (size_t i = 0; i < G_N_ELEMENTS(bends_mm) && !found && drop > 0; i++)
        add_leaning_routes(around, vec_step(neck.centre, VEC_DOWN, bends_mm[i]), &routes);
    shortlist(around, tip, &routes);
    for (size_t fallback = 0; fallback < G_N_ELEMENTS(fallbacks); fallback++)
        for (size_t i = 0; i < routes.count && !found; i++)
            found = follow_route(around, tip, &routes.items[i], fallbacks[fallback], post);
    g_free(routes.items);
    if (found)
        return POST_FOUND;
    return routes.count > 0 ? POST_CRAMPED : POST_STRANDED;
}

static bool fit_tip(const Surroundings *around, Vec3 target, bool is_lowest, double half_mm, bool is_level,
                    Tip *tip) {
    const ColumnRules *terms = around->terms;
    double span = 8 * half_mm + RING_PITCH_MM;
    double below =
        lesser(span, free_drop_mm(around->obstacle, vec_step(target, VEC_DOWN, SNUG_MM), VEC_DOWN) + SNUG_MM);
    RampFit fit = ramp_fit(around->obstacle, terms, vec_step(target, VEC_DOWN, below),
                           half_mm + END_MARGIN_MM, target.z + span);
    if (is_level) {
        fit.ramp.centre.z = fit.level_z;
        fit.ramp.rise_x = fit.ramp.rise_y = fit.rim_mm = 0;
    }
    *tip = (Tip){fit.ramp, terms->rules.gap_mm - (is_lowest ? column_rules_girth_mm(terms, fit.flattest) : 0),
                 target.z, 0};
    /* A needle stands in a cup, since it would meet a flat top in a mere point. */
    if (is_lowest && ramp_tilt_mm(&fit.ramp) == 0 && fit.rim_mm > half_mm / 2)
        tip->rim_mm = lesser(fit.rim_mm * half_mm / fit.ramp.half_mm, 2 * half_mm);
    tip->top.half_mm = half_mm;
    tip->top.centre.z -= greater(tip->spare_mm, FLOAT_ROUNDING_MM);
    double allowed_mm = is_lowest ? terms->rules.gap_mm + SNUG_MM / 2 : terms->rules.gap_mm + TOUCH_MM / 2;
    return !fit.blocked && target.z - tip->top.centre.z <= allowed_mm && tip->top.centre.z > 0;
}

/* Tries tips from the widest to the finest, and last a level one, because under a low edge a tilted top would
 * dip into the floor. */
static PostResult find_post(const Surroundings *around, Vec3 target, bool is_lowest, Post *post) {
    PostResult result = POST_CRAMPED;
    for (int size = is_lowest; size <= END_SIZES && result == POST_CRAMPED; size++) {
        Tip tip;
        if (fit_tip(around, target, is_lowest, end_half_mm(around->terms->block_mm, size), size == END_SIZES,
                    &tip))
            result = find_route(around, &tip, post);
    }
    return result;
}

PostResult post_add(Surroundings *around, Vec3 target, bool is_lowest) {
    Post post = {0};
    PostResult result = find_post(around, target, is_lowest, &post);
    /* No foot fits on the border of a head, and the post for a lowest point cannot move elsewhere. Such a
     * post passes through the head instead. */
    if (result == POST_CRAMPED && is_lowest && around->heads) {
        Surroundings headless = *around;
        headless.heads = NULL;
        result = find_post(&headless, target, true, &post);
    }
    if (result != POST_FOUND)
        return result;
    if (!post.is_branch)
        grid_add(&around->trunks, (uint32_t)around->posts.count, post.loft.rings[post.loft.count - 1].centre);
    LIST_ADD(&around->posts, post);
    return POST_FOUND;
}
