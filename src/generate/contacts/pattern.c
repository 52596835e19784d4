/* Lays a triangular or square pattern of contacts on each region of overhanging faces. A genetic algorithm
 * turns and shifts the pattern to minimize the summed height of its contacts, which it reads from a raster of
 * the region.
 *
 * After Zhang et al., "Support point determination for support structure design in additive manufacturing",
 * 2021. */
#include "generate/contacts/pattern.h"

#include "base/parallel.h"
#include "base/random.h"
#include "base/ranking.h"
#include "base/sets.h"

/* In cover radii. Tiles that touch must come within range of one marker. */
#define MARKER_SPACING 0.5
#define JOIN_RANGE (TILE_RADIUS + 2 * MARKER_SPACING)

/* A region is a group of tiles that lie together and share one pattern. */
typedef struct {
    Indices tiles;
    Box bounds;
    double area_mm2; /* in plan */
} Region;

typedef LIST(Region) Regions;

/* Joins a tile to the markers within `radius` that are on its level. Returns the distance to the nearest of
 * them. */
static double join_markers(const CoverArea *cover_area, const Grid *markers, uint32_t index, double radius,
                           uint32_t *sets) {
    const Tile *tile = &cover_area->tiles.items[index];
    double nearest = INFINITY;
    for (GridScan scan = grid_scan(markers, tile->centre, radius); grid_next(&scan);) {
        const Tile *marker = &cover_area->tiles.items[scan.point];
        double distance = plan_distance(marker->centre, tile->centre);
        if (distance <= radius && marker->downskin == tile->downskin &&
            fabs(marker->centre.z - tile->centre.z) <= distance * cover_area->rules.slope + STEP_MM) {
            sets_join(sets, index, scan.point);
            nearest = lesser(nearest, distance);
        }
    }
    return nearest;
}

static bool is_patterned(const CoverArea *cover_area, const Tile *tile) {
    return !tile->seems_held && !cover_area_is_edge(cover_area, tile->facet);
}

/* Groups the tiles into disjoint sets. Tiles are compared only with a sparse subset, the markers, so that the
 * work for each tile does not grow on a fine mesh. */
static uint32_t *join_tiles(const CoverArea *cover_area) {
    double cover_radius = cover_area->rules.cover_radius_mm;
    uint32_t *sets = sets_new(cover_area->tiles.count);
    Grid markers = grid_make(JOIN_RANGE * cover_radius, cover_area->tiles.count / 8);
    for (uint32_t i = 0; i < cover_area->tiles.count; i++) {
        const Tile *tile = &cover_area->tiles.items[i];
        if (is_patterned(cover_area, tile) && join_markers(cover_area, &markers, i, JOIN_RANGE * cover_radius,
                                                           sets) > MARKER_SPACING * cover_radius)
            grid_add(&markers, i, tile->centre);
    }
    grid_clear(&markers);
    sets_flatten(sets, cover_area->tiles.count);
    return sets;
}

/* Returns the regions, largest first. */
static Regions regions_find(const CoverArea *cover_area) {
    g_autofree uint32_t *region_of = join_tiles(cover_area);
    Regions found = {0};
    for (uint32_t i = 0; i < cover_area->tiles.count; i++) {
        if (!is_patterned(cover_area, &cover_area->tiles.items[i]))
            continue;
        if (region_of[i] == i) {
            region_of[i] = (uint32_t)found.count;
            LIST_ADD(&found, (Region){.bounds = BOX_EMPTY});
        } else {
            region_of[i] = region_of[region_of[i]];
        }
        g_assert(region_of[i] < found.count);
        Region *region = &found.items[region_of[i]];
        Polygon shape = cover_area_shape(cover_area, &cover_area->tiles.items[i]);
        Box bounds = polygon_bounds(&shape);
        LIST_ADD(&region->tiles, i);
        region->bounds = box_with(box_with(region->bounds, bounds.low), bounds.high);
        region->area_mm2 += polygon_plan_area(&shape);
    }

    g_autofree Ranked *order = g_new0(Ranked, found.count + 1);
    for (uint32_t i = 0; i < found.count; i++)
        order[i] = (Ranked){-found.items[i].area_mm2, i};
    ranked_sort(order, found.count);
    Regions sorted = {0};
    for (size_t i = 0; i < found.count; i++)
        LIST_ADD(&sorted, found.items[order[i].index]);
    g_free(found.items);
    return sorted;
}

static void regions_clear(Regions *regions) {
    for (size_t i = 0; i < regions->count; i++)
        g_free(regions->items[i].tiles.items);
    g_free(regions->items);
}

/* Laying a pattern on a region. */

/* The pattern is a little tighter than the exact spacing, so that rounding opens no hole where three discs
 * meet. */
#define SPACING_SHARE 0.999

/* A point of the pattern up to this far outside the region, in cover radii, is moved onto the rim. */
#define NEAR_RIM 0.55

/* A bound on column numbers that fits in an int. */
#define FARTHEST_COLUMN 1e9

/* The three genes of the genetic algorithm. The shifts are shares of the pattern's two periods. */
typedef struct {
    double turn_rad, shift[2];
} PatternPose;

/* The points origin + i * step[0] + j * step[1], for whole i and j. */
typedef struct {
    Vec3 origin, step[2];
} PatternFrame;

typedef LIST(Contact) ContactList;

/* The widest pattern of its kind that leaves no gap. */
static PatternFrame pattern_frame(Pattern pattern, PatternPose pose, const Region *region,
                                  double cover_radius_mm) {
    double spacing = SPACING_SHARE * cover_radius_mm * sqrt(pattern == PATTERN_SQUARE ? 2 : 3);
    double between = pattern == PATTERN_SQUARE ? M_PI / 2 : M_PI / 3;
    PatternFrame frame = {.origin = vec_mix(region->bounds.low, region->bounds.high, 0.5)};
    for (int k = 0; k < 2; k++) {
        double turn = pose.turn_rad + k * between;
        frame.step[k] = (Vec3){spacing * cos(turn), spacing * sin(turn), 0};
        frame.origin = vec_step(frame.origin, frame.step[k], pose.shift[k]);
    }
    return frame;
}

/* The coordinates of a point in multiples of the two steps. */
static Vec3 in_steps(const PatternFrame *frame, Vec3 point) {
    Vec3 offset = vec_sub(point, frame->origin);
    double cell_area = vec_cross(frame->step[0], frame->step[1]).z;
    return (Vec3){vec_cross(offset, frame->step[1]).z / cell_area,
                  vec_cross(frame->step[0], offset).z / cell_area, 0};
}

static Box steps_across(const PatternFrame *frame, Box box) {
    Box steps = BOX_EMPTY;
    for (int corner = 0; corner < 4; corner++) {
        Vec3 at = {corner % 2 ? box.low.x : box.high.x, corner / 2 ? box.low.y : box.high.y, 0};
        steps = box_with(steps, in_steps(frame, at));
    }
    return steps;
}

/* The range of rows that cross the box in plan. */
static void pattern_rows(const PatternFrame *frame, Box box, int *first, int *last) {
    Box steps = steps_across(frame, box);
    *first = (int)ceil(steps.low.y);
    *last = (int)floor(steps.high.y);
}

static void narrow(double start, double step, double low, double high, double range[2]) {
    step = fabs(step) < EPSILON_MM ? EPSILON_MM : step;
    double a = (low - start) / step, b = (high - start) / step;
    range[0] = greater(range[0], lesser(a, b));
    range[1] = lesser(range[1], greater(a, b));
}

/* The range of columns whose points in this row lie within the box in plan. */
static void pattern_columns(const PatternFrame *frame, Box box, int row, int *first, int *last) {
    Vec3 start = vec_step(frame->origin, frame->step[1], row);
    double range[2] = {-FARTHEST_COLUMN, FARTHEST_COLUMN};
    narrow(start.x, frame->step[0].x, box.low.x, box.high.x, range);
    narrow(start.y, frame->step[0].y, box.low.y, box.high.y, range);
    *first = (int)ceil(lesser(range[0], FARTHEST_COLUMN));
    *last = (int)floor(greater(range[1], -FARTHEST_COLUMN));
}

typedef struct {
    Contact contact;
    Vec3 point; /* the point of the pattern that this contact would stand for */
} Proposal;

typedef struct {
    LIST(Proposal) proposals;
    LIST(Ranked) order; /* by distance from the pattern's point */
} Proposals;

static void propose_in_tile(const CoverArea *cover_area, const Tile *tile, Vec3 point, Proposals *proposals) {
    const Rules *rules = &cover_area->rules;
    double near_mm = NEAR_RIM * rules->cover_radius_mm;
    if (plan_distance(point, tile->centre) > near_mm + tile->radius)
        return;
    Vec3 at = triangle_nearest_in_plan(&cover_area->overhangs->facets.items[tile->facet].shape, point);
    if (plan_distance(at, tile->centre) > tile->radius || plan_distance(at, point) > near_mm)
        return;
    Contact contact = cover_area_contact(cover_area, tile->facet, at);
    if (tile->near_wall || tile->near_crossing) {
        Contact from = cover_area_contact(cover_area, tile->facet, tile->centre);
        if (!cover_area_snap(cover_area, &from, at, &contact) || plan_distance(contact.at, point) > near_mm)
            return;
    }
    LIST_ADD(&proposals->order,
             (Ranked){plan_distance(contact.at, point), (uint32_t)proposals->proposals.count});
    LIST_ADD(&proposals->proposals, (Proposal){contact, point});
}

static bool is_taken(const Proposals *proposals, const Grid *taken, const Proposal *proposal,
                     double rise_mm) {
    for (GridScan scan = grid_scan(taken, proposal->point, 0); grid_next(&scan);) {
        const Proposal *other = &proposals->proposals.items[scan.point];
        if (plan_distance_squared(other->point, proposal->point) == 0 &&
            fabs(other->contact.at.z - proposal->contact.at.z) <= rise_mm)
            return true;
    }
    return false;
}

/* Adds a contact at each point of the pattern that lies on the region, and one on the rim for each point
 * just outside. */
static void pattern_lay(const CoverArea *cover_area, const Region *region, const PatternFrame *frame,
                        ContactList *placed) {
    const Rules *rules = &cover_area->rules;
    Proposals proposals = {0};
    for (size_t i = 0; i < region->tiles.count; i++) {
        const Tile *tile = &cover_area->tiles.items[region->tiles.items[i]];
        Box steps = steps_across(frame, box_grown((Box){tile->centre, tile->centre},
                                                  NEAR_RIM * rules->cover_radius_mm + tile->radius));
        for (int row = (int)ceil(steps.low.y); row <= steps.high.y; row++)
            for (int column = (int)ceil(steps.low.x); column <= steps.high.x; column++)
                propose_in_tile(
                    cover_area, tile,
                    vec_step(vec_step(frame->origin, frame->step[1], row), frame->step[0], column),
                    &proposals);
    }

    /* Each point takes its nearest proposal. Where a region winds over itself, it takes one on every level.
     */
    ranked_sort(proposals.order.items, proposals.order.count);
    Grid taken = grid_make(rules->cover_radius_mm, region->tiles.count / 2);
    for (size_t i = 0; i < proposals.order.count; i++) {
        uint32_t index = proposals.order.items[i].index;
        const Proposal *proposal = &proposals.proposals.items[index];
        if (is_taken(&proposals, &taken, proposal,
                     2 * NEAR_RIM * rules->cover_radius_mm * rules->slope + STEP_MM))
            continue;
        grid_add(&taken, index, proposal->point);
        LIST_ADD(placed, proposal->contact);
    }
    grid_clear(&taken);
    g_free(proposals.proposals.items);
    g_free(proposals.order.items);
}

/* The genetic algorithm that turns and shifts a pattern. */

/* The parameters in the paper's table 2. */
enum {
    MEMBERS = 20,
    GENERATIONS = 100
};
#define CROSSOVER 0.9
#define MUTATION 0.2

#define PIXELS_PER_COVER_RADIUS 6.0
#define MAX_PIXELS 4e6

enum {
    DIRECTIONS = 360
};

/* A raster of what a point of the pattern costs at each place. On the region that is the height. Outside it
 * is a share of the height that falls with the distance, and stands for the extra contact that the rim is
 * likely to need. */
typedef struct {
    Box bounds;
    double pixels_per_mm;
    int width, height;
    float *cost;
} CostMap;

typedef struct {
    PatternPose pose;
    double cost;
} Member;

static void draw_tile(const CoverArea *cover_area, const Tile *tile, CostMap *map, float *distance) {
    const Triangle *shape = &cover_area->overhangs->facets.items[tile->facet].shape;
    double pixel = 1 / map->pixels_per_mm, radius = tile->radius + pixel;
    Vec3 low = vec_scale(vec_sub(tile->centre, map->bounds.low), map->pixels_per_mm);
    int span = (int)(radius * map->pixels_per_mm);
    for (int y = MAX((int)low.y - span, 0); y <= MIN((int)low.y + span, map->height - 1); y++) {
        for (int x = MAX((int)low.x - span, 0); x <= MIN((int)low.x + span, map->width - 1); x++) {
            size_t index = (size_t)y * map->width + x;
            Vec3 point = {map->bounds.low.x + (x + 0.5) * pixel, map->bounds.low.y + (y + 0.5) * pixel, 0};
            if (distance[index] == 0 || plan_distance_squared(point, tile->centre) > squared(radius))
                continue;
            Vec3 at = triangle_nearest_in_plan(shape, point);
            float away = (float)plan_distance(at, point);
            if (away >= distance[index] || away > pixel ||
                (tile->near_wall &&
                 cover_area_wall_holds(cover_area, tile->downskin, at, cover_area->rules.reach_mm)))
                continue;
            distance[index] = away;
            map->cost[index] = (float)at.z;
        }
    }
}

/* A chamfer distance transform. Two sweeps give each pixel its distance from the region, and the height of
 * the region at the nearest place. */
static void spread(CostMap *map, float *distance) {
    float pixel = (float)(1 / map->pixels_per_mm);
    const ptrdiff_t offsets[] = {1, map->width - 1, map->width, map->width + 1};
    const float lengths[] = {pixel, pixel * (float)M_SQRT2, pixel, pixel * (float)M_SQRT2};
    ptrdiff_t count = (ptrdiff_t)map->width * map->height;
    for (int way = 1; way >= -1; way -= 2) {
        for (ptrdiff_t step = offsets[3]; step < count; step++) {
            ptrdiff_t index = way > 0 ? step : count - 1 - step;
            for (int k = 0; k < 4 && distance[index] > 0; k++) {
                ptrdiff_t other = index - way * offsets[k];
                if (distance[other] + lengths[k] < distance[index]) {
                    distance[index] = distance[other] + lengths[k];
                    map->cost[index] = map->cost[other];
                }
            }
        }
    }
}

static CostMap cost_map_make(const CoverArea *cover_area, const Region *region) {
    double cover_radius = cover_area->rules.cover_radius_mm;
    CostMap map = {.bounds = box_grown(region->bounds, 1.1 * cover_radius)};
    Vec3 size = box_size(map.bounds);
    map.pixels_per_mm = lesser(PIXELS_PER_COVER_RADIUS / cover_radius, sqrt(MAX_PIXELS / (size.x * size.y)));
    map.width = (int)(size.x * map.pixels_per_mm) + 2;
    map.height = (int)(size.y * map.pixels_per_mm) + 2;
    size_t count = (size_t)map.width * map.height;
    map.cost = g_new0(float, count);
    g_autofree float *distance = g_new0(float, count);
    for (size_t i = 0; i < count; i++)
        distance[i] = INFINITY;
    for (size_t i = 0; i < region->tiles.count; i++)
        draw_tile(cover_area, &cover_area->tiles.items[region->tiles.items[i]], &map, distance);
    spread(&map, distance);
    for (size_t i = 0; i < count; i++)
        map.cost[i] *= (float)clamped(2 * (1 - distance[i] / cover_radius), 0, 1);
    return map;
}

static double summed_height(const CostMap *map, const PatternFrame *frame) {
    Vec3 step = vec_scale(frame->step[0], map->pixels_per_mm);
    double sum = 0;
    int first_row = 0, last_row = 0, first = 0, last = 0;
    pattern_rows(frame, map->bounds, &first_row, &last_row);
    for (int row = first_row; row <= last_row; row++) {
        Vec3 start = vec_scale(vec_sub(vec_step(frame->origin, frame->step[1], row), map->bounds.low),
                               map->pixels_per_mm);
        pattern_columns(frame, map->bounds, row, &first, &last);
        for (int column = first; column <= last; column++)
            sum += map->cost[(ptrdiff_t)(start.y + column * step.y) * map->width +
                             (ptrdiff_t)(start.x + column * step.x)];
    }
    return sum;
}

static double direction_of(Segment side) {
    return atan2(side.to.y - side.from.y, side.to.x - side.from.x);
}

/* A long side of the region's rim, in the direction in which most of the rim runs. */
static Segment main_side(const CoverArea *cover_area, const Region *region) {
    double length[DIRECTIONS] = {0};
    Segment longest[DIRECTIONS] = {0};
    int best = 0;
    uint32_t last_facet = NO_FACET;
    for (size_t i = 0; i < region->tiles.count; i++) {
        uint32_t index = cover_area->tiles.items[region->tiles.items[i]].facet;
        if (index == last_facet)
            continue;
        last_facet = index;
        const Facet *facet = &cover_area->overhangs->facets.items[index];
        for (int k = 0; k < 3; k++) {
            if (!cover_area_is_border(cover_area, facet, k))
                continue;
            Segment side = triangle_side(&facet->shape, k);
            int bin = (int)lround((direction_of(side) / M_PI + 1) * DIRECTIONS) % DIRECTIONS;
            length[bin] += plan_distance(side.from, side.to);
            if (plan_distance(side.from, side.to) > plan_distance(longest[bin].from, longest[bin].to))
                longest[bin] = side;
            best = length[bin] > length[best] ? bin : best;
        }
    }
    return longest[best];
}

/* The pose that needs no search: the first row runs along the main side, as far in as still holds it. */
static PatternPose pose_along_rim(const CoverArea *cover_area, const Region *region, Pattern pattern) {
    double cover_radius = cover_area->rules.cover_radius_mm;
    Segment side = main_side(cover_area, region);
    PatternPose pose = {.turn_rad = direction_of(side)};
    PatternFrame frame = pattern_frame(pattern, pose, region, cover_radius);
    /* Seen from above, a face that looks down lies to the right of its sides. */
    Vec3 along = vec_unit(frame.step[0]), inward = vec_cross(along, VEC_UP);
    double half_spacing = vec_length(frame.step[0]) / 2;
    double inset = sqrt(squared(cover_radius - cover_area->sample_radius_mm) - squared(half_spacing));
    Vec3 first = in_steps(&frame, vec_step(vec_step(side.from, inward, inset), along, half_spacing));
    return (PatternPose){pose.turn_rad, {first.x - floor(first.x), first.y - floor(first.y)}};
}

static double *gene(PatternPose *pose, uint32_t index) {
    return index ? &pose->shift[index - 1] : &pose->turn_rad;
}

static const Member *pick(const Member *members, Random *random) {
    const Member *a = &members[random_below(random, MEMBERS)], *b = &members[random_below(random, MEMBERS)];
    return a->cost <= b->cost ? a : b;
}

/* Makes a child by one-point crossover, and may then change one gene by a large or a small step. The cost
 * becomes NAN if the child differs from its first parent. */
static Member breed(const Member *members, Random *random) {
    Member child = *pick(members, random);
    if (random_chance(random, CROSSOVER)) {
        PatternPose other = pick(members, random)->pose;
        for (uint32_t k = 1 + random_below(random, 2); k < 3; k++) {
            if (*gene(&child.pose, k) != *gene(&other, k))
                child.cost = NAN;
            *gene(&child.pose, k) = *gene(&other, k);
        }
    }
    if (random_chance(random, MUTATION)) {
        double change = random_signed(random);
        *gene(&child.pose, random_below(random, 3)) += random_chance(random, 0.5) ? change : change / 16;
        child.cost = NAN;
    }
    return child;
}

/* Finds the pose in which the contacts of the region, including those that will patch its rim, have the
 * least summed height. */
static PatternPose pose_search(const CoverArea *cover_area, const Region *region, Pattern pattern,
                               Random random, const Control *control) {
    CostMap map = cost_map_make(cover_area, region);
    /* Rows along a straight rim are hard to hit by chance, so half of the members start along or across it.
     */
    double along_rim = direction_of(main_side(cover_area, region));
    Member members[MEMBERS], children[MEMBERS], best = {.cost = INFINITY};
    for (int i = 0; i < MEMBERS; i++) {
        double turn = i % 2 ? M_PI * random_unit(&random) : along_rim + (i % 4) * M_PI / 4;
        members[i] = (Member){{.turn_rad = turn}, NAN};
        for (int k = 0; k < 2; k++)
            members[i].pose.shift[k] = random_unit(&random);
    }
    for (int generation = 0; generation < GENERATIONS && !control_stopped(control); generation++) {
        for (int i = 0; i < MEMBERS; i++) {
            if (isnan(members[i].cost)) {
                PatternFrame frame =
                    pattern_frame(pattern, members[i].pose, region, cover_area->rules.cover_radius_mm);
                members[i].cost = summed_height(&map, &frame);
            }
            best = members[i].cost < best.cost ? members[i] : best;
        }
        children[0] = best;
        for (int i = 1; i < MEMBERS; i++)
            children[i] = breed(members, &random);
        memcpy(members, children, sizeof members);
    }
    g_free(map.cost);
    return best.pose;
}

/* All regions, in parallel. */

/* A region with less area than this many contacts' discs is all rim, and is left to the patching. */
#define LEAST_PATTERNED 1.5

/* The regions' random streams start here, beyond those that are numbered by stage. */
#define FIRST_STREAM 10

typedef struct {
    const CoverArea *cover_area;
    const Settings *settings;
    const Control *control;
    Regions regions;
    ContactList *laid; /* for each region */
} PatternTask;

static void lay_region(size_t index, void *data) {
    const PatternTask *task = data;
    const Region *region = &task->regions.items[index];
    double cover_radius = task->cover_area->rules.cover_radius_mm;
    if (region->area_mm2 < LEAST_PATTERNED * M_PI * squared(cover_radius) || control_cancelled(task->control))
        return;
    Pattern pattern = task->settings->pattern;
    Random random = random_stream((uint64_t)task->settings->seed, FIRST_STREAM + index);
    PatternPose pose = task->settings->optimize_pattern && !control_stopped(task->control)
                           ? pose_search(task->cover_area, region, pattern, random, task->control)
                           : pose_along_rim(task->cover_area, region, pattern);
    PatternFrame frame = pattern_frame(pattern, pose, region, cover_radius);
    pattern_lay(task->cover_area, region, &frame, &task->laid[index]);
}

void pattern_place(const CoverArea *cover_area, ContactSet *placed, const Settings *settings,
                   const Control *control) {
    PatternTask task = {cover_area, settings, control, regions_find(cover_area), NULL};
    task.laid = g_new0(ContactList, task.regions.count + 1);
    parallel_for(control, task.regions.count, lay_region, &task);
    for (size_t i = 0; i < task.regions.count; i++) {
        for (size_t k = 0; k < task.laid[i].count; k++)
            contact_set_add(placed, task.laid[i].items[k]);
        g_free(task.laid[i].items);
    }
    g_free(task.laid);
    regions_clear(&task.regions);
}
