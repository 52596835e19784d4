/* A position of the tool is the centre of its round end and a direction out. Most targets are reached by a
 * neighbour's tool, or straight along the surface's normal. For the others, the end is seated in a few
 * places, and rays are cast all round from each. The tool is laid along the longest rays, and steered off
 * whatever it strikes. */
#include "analysis/access/tool.h"

#include "base/parallel.h"
#include "base/ranking.h"
#include "geometry/polygon.h"

/* The tool reaches a support that comes this near to its surface. That takes in the inside corner of a box,
 * for a tool of the usual size. */
#define WORKING_GAP_MM 1.0

/* The end is first tried this far off the target. */
#define STAND_OFF_MM 0.2

/* A seated end keeps this many tool radii from the part. */
#define SEATED_RADII 1.03

/* The tool is steered along a ray only if that runs free for this many radii. */
#define PROMISING_RADII 4.0

/* A target at an end of a beam lies this far along it. */
#define ALONG_BEAM_MM 0.2

enum {
    CUBE_DIRECTIONS = 26,
    BATCH = 256,
    RECENT_TOOLS = 24,
    RECENT_DIRECTIONS = 4,
    SEATING_STEPS = 6,
    MOST_SEATS = 3,
    MOST_STEERINGS = 5,
    STEERING_STEPS = 14,
    STEPS_WITHOUT_GAIN = 4,
    SPOKES = 6
};

const Vec3 *directions_all_round(void) {
    static Vec3 directions[ALL_ROUND_COUNT];
    static gsize is_filled;
    if (g_once_init_enter(&is_filled)) {
        int count = 0;
        for (int axes = 1; axes <= 3; axes++) {
            for (int i = 0; i < 27; i++) {
                int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
                if (x * x + y * y + z * z == axes)
                    directions[count++] = vec_unit((Vec3){x, y, z});
            }
        }
        for (int i = 0; i < ALL_ROUND_COUNT - CUBE_DIRECTIONS; i++)
            directions[count++] = sphere_point(i, ALL_ROUND_COUNT - CUBE_DIRECTIONS);
        g_once_init_leave(&is_filled, 1);
    }
    return directions;
}

ToolTarget tool_target_at_end(Vec3 end, Vec3 other_end, Vec3 away, double radius_mm) {
    double length_mm = vec_distance(end, other_end);
    return (ToolTarget){
        vec_step(end, vec_unit(vec_sub(other_end, end)), lesser(ALONG_BEAM_MM, length_mm / 2)), away,
        radius_mm};
}

typedef struct {
    Vec3 end, out;
} Tool;

typedef LIST(Tool) Tools;

typedef struct {
    const Solid *part;
    double radius_mm;
    Tools found;
    Tools steered;    /* those of them that took a search */
    Points dead_ends; /* seats from which no way out was found */
} Search;

static void search_clear(Search *search) {
    g_free(search->found.items);
    g_free(search->steered.items);
    g_free(search->dead_ends.items);
}

static double range_mm(const Search *search, const ToolTarget *target) {
    return search->radius_mm + WORKING_GAP_MM + target->radius_mm;
}

/* How far a ray runs before it meets the part; infinite if it never does. */
static double free_mm(const Search *search, Vec3 from, Vec3 direction) {
    Hit hit;
    return solid_cast(search->part, from, direction, INFINITY, &hit) ? hit.distance : INFINITY;
}

static bool sees(const Search *search, Vec3 from, Vec3 to) {
    Hit hit;
    return !solid_cast(search->part, from, vec_unit(vec_sub(to, from)), vec_distance(from, to), &hit);
}

static double mm_to_leave(double from, double step, double low, double high) {
    return step == 0 ? INFINITY : ((step > 0 ? high : low) - from) / step;
}

/* The exact test. The pieces grow as the tool leaves the surface, which keeps each query small. */
static bool is_clear(const Search *search, Tool tool) {
    Box near = box_grown(search->part->bounds, search->radius_mm);
    double length_mm = lesser(mm_to_leave(tool.end.x, tool.out.x, near.low.x, near.high.x),
                              lesser(mm_to_leave(tool.end.y, tool.out.y, near.low.y, near.high.y),
                                     mm_to_leave(tool.end.z, tool.out.z, near.low.z, near.high.z)));
    for (double from_mm = 0; from_mm < length_mm;) {
        double to_mm = lesser(2 * from_mm + search->radius_mm / 2, length_mm);
        Segment piece = {vec_step(tool.end, tool.out, from_mm), vec_step(tool.end, tool.out, to_mm)};
        if (solid_near_segment(search->part, piece, search->radius_mm))
            return false;
        from_mm = to_mm;
    }
    return true;
}

static bool serves(const Search *search, Tool tool, const ToolTarget *target) {
    Vec3 nearest = vec_step(tool.end, tool.out, greater(vec_dot(vec_sub(target->at, tool.end), tool.out), 0));
    return vec_distance_squared(nearest, target->at) <= squared(range_mm(search, target)) &&
           sees(search, target->at, nearest);
}

static Vec3 way_of_known_tool(const Search *search, const Tools *tools, size_t most,
                              const ToolTarget *target) {
    for (size_t back = 1; back <= MIN(tools->count, most); back++)
        if (serves(search, tools->items[tools->count - back], target))
            return tools->items[tools->count - back].out;
    return (Vec3){0};
}

/* Pushes the end off the part. Returns false if it finds no room in sight of the target. */
static bool seat(const Search *search, const ToolTarget *target, Vec3 *end) {
    double seated_mm = SEATED_RADII * search->radius_mm;
    for (int step = 0; step < SEATING_STEPS; step++) {
        Hit hit;
        if (vec_distance(*end, target->at) > range_mm(search, target) || !sees(search, target->at, *end))
            return false;
        if (!solid_nearest(search->part, *end, search->radius_mm, &hit))
            return true;
        *end = vec_step(hit.at, vec_unit(vec_sub(*end, hit.at)), seated_mm);
    }
    return false;
}

typedef enum {
    BY_TURNING, /* about its end */
    BY_SHIFTING,
} Steering;

/* Moves the tool until it is clear. Rays along its sides stand for it while it is steered. */
static bool steer(const Search *search, Steering steering, Tool *tool) {
    double radius_mm = search->radius_mm, shift_mm = radius_mm / 2;
    double farthest_mm = 0;
    for (int step = 0, gained_in = 0; step < STEERING_STEPS && step - gained_in <= STEPS_WITHOUT_GAIN;
         step++) {
        Vec3 across = vec_unit(vec_cross(tool->out, fabs(tool->out.z) < 0.7 ? VEC_UP : (Vec3){1, 0, 0}));
        Vec3 third = vec_cross(tool->out, across), push = {0};
        double nearest_mm = INFINITY;
        for (int k = 0; k < SPOKES; k++) {
            double turn = 2 * M_PI * (k + 0.38 * step) / SPOKES;
            Vec3 spoke = vec_step(vec_scale(across, cos(turn)), third, sin(turn));
            double length_mm =
                greater(free_mm(search, vec_step(tool->end, spoke, radius_mm), tool->out), radius_mm);
            push = vec_step(push, spoke, -1 / length_mm);
            nearest_mm = lesser(nearest_mm, length_mm);
        }
        if (nearest_mm == INFINITY && is_clear(search, *tool))
            return true;
        if (nearest_mm == INFINITY)
            continue;
        gained_in = nearest_mm > farthest_mm + radius_mm / 4 ? step : gained_in;
        farthest_mm = greater(farthest_mm, nearest_mm);
        if (vec_length(push) * nearest_mm < 0.3) /* it is blocked alike on all sides */
            return false;
        if (steering == BY_TURNING)
            tool->out = vec_unit(vec_step(tool->out, vec_unit(push), shift_mm / nearest_mm));
        else
            tool->end = vec_step(tool->end, vec_unit(push), shift_mm / 2);
        shift_mm *= 0.85;
    }
    return false;
}

/* Tries a direction in which a ray from the end escapes. A bore may need the tool in its very middle. */
static bool fit_along(const Search *search, const ToolTarget *target, Tool *tool) {
    Tool shifted = *tool;
    if (!steer(search, BY_SHIFTING, &shifted) || !serves(search, shifted, target))
        return steer(search, BY_TURNING, tool);
    *tool = shifted;
    return true;
}

static bool find_way_from(Search *search, const ToolTarget *target, Tool *tool) {
    for (size_t back = 1; back <= MIN(search->steered.count, RECENT_DIRECTIONS); back++) {
        tool->out = search->steered.items[search->steered.count - back].out;
        if (free_mm(search, tool->end, tool->out) == INFINITY && fit_along(search, target, tool))
            return true;
    }
    if (points_come_within(&search->dead_ends, tool->end, search->radius_mm))
        return false;
    const Vec3 *directions = directions_all_round();
    Ranked rays[ALL_ROUND_COUNT];
    size_t blocked = 0;
    for (uint32_t i = 0, escaped = 0; i < ALL_ROUND_COUNT; i++) {
        double length_mm = free_mm(search, tool->end, directions[i]);
        tool->out = directions[i];
        if (length_mm < INFINITY)
            rays[blocked++] = (Ranked){-length_mm, i};
        else if (i < CUBE_DIRECTIONS ? fit_along(search, target, tool)
                                     : escaped++ < MOST_STEERINGS && steer(search, BY_TURNING, tool))
            return true;
    }
    ranked_sort(rays, blocked);
    for (size_t i = 0; i < MIN(blocked, MOST_STEERINGS) && -rays[i].key > PROMISING_RADII * search->radius_mm;
         i++) {
        tool->out = directions[rays[i].index];
        if (steer(search, BY_TURNING, tool))
            return true;
    }
    LIST_ADD(&search->dead_ends, tool->end);
    return false;
}

/* Tries seats at the limit of the tool's range, as at the mouth of a slot that it does not fit into. */
static bool find_way_from_afar(Search *search, const ToolTarget *target, Points *tried, Tool *tool) {
    const Vec3 *directions = directions_all_round();
    for (int i = 0; i < ALL_ROUND_COUNT && tried->count < MOST_SEATS; i++) {
        tool->end = vec_step(target->at, directions[i], range_mm(search, target));
        if (points_come_within(tried, tool->end, 1.5 * search->radius_mm) ||
            free_mm(search, target->at, directions[i]) < range_mm(search, target) + search->radius_mm ||
            solid_near_segment(search->part, (Segment){tool->end, tool->end}, search->radius_mm))
            continue;
        LIST_ADD(tried, tool->end);
        if (find_way_from(search, target, tool))
            return true;
    }
    return false;
}

static bool find_tool(Search *search, const ToolTarget *target, Tool *tool) {
    *tool = (Tool){vec_step(target->at, target->away, search->radius_mm + STAND_OFF_MM), target->away};
    double room_mm = free_mm(search, target->at, target->away);
    if (room_mm == INFINITY && is_clear(search, *tool))
        return true;
    tool->end = vec_step(target->at, target->away, lesser(search->radius_mm + STAND_OFF_MM, room_mm / 2));
    Points tried = {0};
    if (seat(search, target, &tool->end))
        LIST_ADD(&tried, tool->end);
    bool is_found = (tried.count > 0 && find_way_from(search, target, tool)) ||
                    find_way_from_afar(search, target, &tried, tool);
    g_free(tried.items);
    if (is_found)
        LIST_ADD(&search->steered, *tool);
    return is_found;
}

static Vec3 find_way_out(Search *search, const ToolTarget *target) {
    Vec3 way = way_of_known_tool(search, &search->found, RECENT_TOOLS, target);
    Tool tool;
    if (tool_found(way) || !find_tool(search, target, &tool))
        return way;
    LIST_ADD(&search->found, tool);
    return tool.out;
}

bool tool_reaches(const Solid *part, double tool_radius_mm, ToolTarget target) {
    Search search = {.part = part, .radius_mm = tool_radius_mm};
    bool reaches = tool_found(find_way_out(&search, &target));
    search_clear(&search);
    return reaches;
}

typedef struct {
    const ToolTarget *targets;
    const Control *control;
    Search *searches; /* for each batch */
    Vec3 *ways;
    Tools steered; /* those of all batches */
} Batches;

static void reach_batch(size_t from, size_t to, void *data) {
    const Batches *batches = data;
    for (size_t i = from; i < to && !control_cancelled(batches->control); i++)
        batches->ways[i] = find_way_out(&batches->searches[from / BATCH], &batches->targets[i]);
}

static void share_tools(size_t from, size_t to, void *data) {
    const Batches *batches = data;
    for (size_t i = from; i < to && !control_cancelled(batches->control); i++)
        if (!tool_found(batches->ways[i]))
            batches->ways[i] =
                way_of_known_tool(batches->searches, &batches->steered, SIZE_MAX, &batches->targets[i]);
}

Vec3 *tool_find_ways_out(const Solid *part, double tool_radius_mm, const ToolTarget *targets, size_t count,
                         const Control *control) {
    size_t batch_count = count / BATCH + 1;
    g_autofree Search *searches = g_new(Search, batch_count);
    for (size_t batch = 0; batch < batch_count; batch++)
        searches[batch] = (Search){.part = part, .radius_mm = tool_radius_mm};
    Batches batches = {targets, control, searches, g_new0(Vec3, count + 1), {0}};
    parallel_ranges(control, count, BATCH, reach_batch, &batches);
    for (size_t batch = 0; batch < batch_count; batch++) {
        for (size_t i = 0; i < searches[batch].steered.count; i++)
            LIST_ADD(&batches.steered, searches[batch].steered.items[i]);
        search_clear(&searches[batch]);
    }
    parallel_ranges(control, count, BATCH, share_tools, &batches);
    g_free(batches.steered.items);
    return batches.ways;
}
