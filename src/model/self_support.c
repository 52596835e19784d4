/* A point is judged by the part's vertical section through it, square to a wall nearby. The section is
 * followed along the surface in both directions, until it turns down into a wall or up at a free edge. Two
 * walls make a bridge, and a wall and a free edge make a ledge. Following the surface, and not only looking
 * sideways, tells a roof from a tongue that hangs between two walls without touching them. */
#include "model/self_support.h"

#include "base/parallel.h"

/* A span or a ledge may be this many times its setting, since a mesh only approximates a round hole. */
#define SIZE_TOLERANCE 1.02

/* A section is upright once it heads down this steeply, and it has turned back beyond the second angle. */
#define UPRIGHT_DEG 80.0
#define TURNED_BACK_DEG 135.0

/* A slope counts as straight while its heading stays within this angle. */
#define STRAIGHT_DEG 3.0

/* An upright stretch that is lower than this is a step in the roof, and no wall. */
#define LEAST_WALL_MM 0.15

/* Walls are first sought this far below the point. */
#define UNDER_ROOF_MM 0.05

/* Two sections are the same if the cosine of the angle between them is higher. */
#define SAME_SECTION_COSINE 0.97

enum {
    SIDEWAYS_RAYS = 8,
    MOST_SECTIONS = 4,
    MOST_FACES_FOLLOWED = 2000,
    BATCH = 32
};

typedef struct {
    const Solid *part;
    const Rules *rules;
    uint32_t face;
    Vec3 at;
} Place;

/* One direction of a section, as it is followed from face to face. */
typedef struct {
    const Place *start;
    Vec3 along, across; /* level unit vectors, in the section's plane and square to it */
    uint32_t face;
    Vec3 at;
} Walk;

/* Where another shell crosses the face before `end`, the surface goes on along that shell. */
static bool meet_other_shell(Walk *walk, Vec3 end) {
    double length_mm = vec_distance(walk->at, end);
    Vec3 heading = vec_unit(vec_sub(end, walk->at)), outward = vec_cross(walk->across, heading);
    Hit hit;
    if (length_mm < RESTING_MM ||
        !solid_cast(walk->start->part, vec_step(walk->at, outward, RESTING_MM), heading,
                    length_mm + RESTING_MM, &hit) ||
        vec_dot(hit.normal, heading) >= 0)
        return false;
    walk->face = hit.face;
    walk->at = hit.at;
    return true;
}

/* Moves on to the next face. Returns false at the border of an open mesh. */
static bool advance(Walk *walk) {
    const Solid *part = walk->start->part;
    Triangle triangle = mesh_triangle(part->mesh, walk->face);
    for (int k = 0; k < 3; k++) {
        Segment side = triangle_side(&triangle, k);
        double from = vec_dot(vec_sub(side.from, walk->start->at), walk->across),
               to = vec_dot(vec_sub(side.to, walk->start->at), walk->across);
        if (from < 0 || to >= 0)
            continue;
        Vec3 end = vec_mix(side.from, side.to, from / (from - to));
        if (meet_other_shell(walk, end))
            return true;
        uint32_t opposite = part->opposite[3 * walk->face + k];
        walk->face = opposite / 3;
        walk->at = end;
        return opposite != NO_EDGE;
    }
    return false;
}

typedef enum {
    SIDE_OPEN, /* the overhang goes on for too long */
    SIDE_WALL,
    SIDE_FREE_EDGE,
} SideKind;

typedef struct {
    SideKind kind;
    Vec3 at;
    double lowest_z; /* of the section up to there */
} Side;

/* The stretches of one kind that a section has just run through. */
typedef struct {
    Vec3 upright_from, straight_from, rising_from;
    double straight_rad;
} Stretches;

/* Judges the step of a section from one point to the next. `heading_rad` is 0 on a level roof, falls as the
 * section turns down, and is counted on past a half turn. */
static Side judge_step(const Place *start, Stretches *stretches, Segment step, double heading_rad,
                       double span_mm) {
    double steep_rad = atan(start->rules->overhang_slope);
    if (fabs(heading_rad - stretches->straight_rad) > radians(STRAIGHT_DEG)) {
        stretches->straight_rad = heading_rad;
        stretches->straight_from = step.from;
    }
    if (heading_rad > -radians(UPRIGHT_DEG))
        stretches->upright_from = step.to;
    if (heading_rad < steep_rad)
        stretches->rising_from = step.to;

    if (heading_rad > radians(TURNED_BACK_DEG) || step.to.z - stretches->rising_from.z > STEP_MM)
        return (Side){.kind = SIDE_FREE_EDGE, .at = stretches->rising_from};
    if (heading_rad <= -steep_rad && vec_distance(stretches->straight_from, step.to) >= span_mm / 3)
        return (Side){.kind = SIDE_WALL, .at = stretches->straight_from};
    if (heading_rad < -radians(TURNED_BACK_DEG) || stretches->upright_from.z - step.to.z >= LEAST_WALL_MM ||
        step.to.z <= start->rules->first_layer_mm)
        return (Side){.kind = SIDE_WALL, .at = stretches->upright_from};
    if (heading_rad <= -steep_rad && start->at.z - step.to.z >= span_mm / 2)
        return (Side){.kind = SIDE_WALL, .at = step.to};
    return (Side){.kind = SIDE_OPEN};
}

static Side follow(const Place *start, Vec3 along, double span_mm) {
    Walk walk = {start, along, vec_cross(VEC_UP, along), start->face, start->at};
    Stretches stretches = {start->at, start->at, start->at, 0};
    double heading_rad = 0, lowest_z = start->at.z;
    for (int faces = 0; faces < MOST_FACES_FOLLOWED && plan_distance(walk.at, start->at) <= span_mm;
         faces++) {
        /* The heading comes from the face, since a step can be too short to have one. */
        Triangle triangle = mesh_triangle(start->part->mesh, walk.face);
        Vec3 from = walk.at, area = triangle_area_vector(&triangle);
        if (!advance(&walk))
            break;
        if (vec_distance(from, walk.at) < FLOAT_ROUNDING_MM)
            continue;
        heading_rad += remainder(atan2(vec_dot(area, along), -area.z) - heading_rad, 2 * M_PI);
        if (heading_rad >
            -atan(start->rules->overhang_slope)) /* the way down a wall is no part of the roof */
            lowest_z = lesser(lowest_z, lesser(from.z, walk.at.z));
        Side side = judge_step(start, &stretches, (Segment){from, walk.at}, heading_rad, span_mm);
        side.lowest_z = lowest_z;
        if (side.kind != SIDE_OPEN)
            return side;
    }
    return (Side){.kind = SIDE_OPEN};
}

/* A roof that sags below both its walls would start in mid-air. */
static bool is_bridge(const Place *place, Vec3 along, double span_mm) {
    Side one = follow(place, along, span_mm);
    if (one.kind != SIDE_WALL)
        return false;
    Side other = follow(place, vec_scale(along, -1), span_mm);
    return other.kind == SIDE_WALL && plan_distance(one.at, other.at) <= span_mm &&
           lesser(one.lowest_z, other.lowest_z) >= lesser(one.at.z, other.at.z) - STEP_MM;
}

/* The wall must have material below it, or a flight of small steps would pass, however flat it is. */
static bool is_ledge(const Place *place, Vec3 outward, double jut_mm) {
    Side edge = follow(place, outward, jut_mm);
    if (edge.kind != SIDE_FREE_EDGE)
        return false;
    Side wall = follow(place, vec_scale(outward, -1), jut_mm);
    if (wall.kind != SIDE_WALL || plan_distance(wall.at, edge.at) > jut_mm ||
        lesser(wall.lowest_z, edge.lowest_z) < wall.at.z - STEP_MM)
        return false;
    double slope = place->rules->slope, depth_mm = lesser(2 * jut_mm * slope, wall.at.z - RESTING_MM / 2);
    return solid_meets_disc(place->part, vec_step(wall.at, VEC_DOWN, depth_mm),
                            depth_mm / slope + RESTING_MM);
}

/* The level directions in which the walls round a point face, without repeats. */
typedef struct {
    Vec3 outward[MOST_SECTIONS];
    int count;
} Sections;

static bool add_section(Sections *sections, Vec3 outward) {
    for (int i = 0; i < sections->count; i++)
        if (vec_dot(sections->outward[i], outward) > SAME_SECTION_COSINE)
            return false;
    if (sections->count == MOST_SECTIONS)
        return false;
    sections->outward[sections->count++] = outward;
    return true;
}

/* Tries the sections that are square to the walls in sight of `eye`. Sets `sees_wall` if there is any. */
static bool try_sections(const Place *place, Vec3 eye, bool *sees_wall) {
    double jut_mm = SIZE_TOLERANCE * place->rules->detail_mm,
           span_mm = greater(SIZE_TOLERANCE * place->rules->bridge_mm, jut_mm);
    Sections sections = {0};
    for (int ray = 0; ray < SIDEWAYS_RAYS; ray++) {
        double turn = 2 * M_PI * ray / SIDEWAYS_RAYS;
        Hit wall, facing;
        if (!solid_cast(place->part, eye, (Vec3){cos(turn), sin(turn), 0}, span_mm, &wall))
            continue;
        *sees_wall = true;
        Vec3 outward = vec_unit((Vec3){wall.normal.x, wall.normal.y, 0});
        if (!add_section(&sections, outward))
            continue;
        if (solid_cast(place->part, eye, outward, span_mm, &facing) && is_bridge(place, outward, span_mm))
            return true;
        if (vec_dot(vec_sub(eye, wall.at), outward) <= jut_mm && is_ledge(place, outward, jut_mm))
            return true;
    }
    return false;
}

bool self_support_holds(const Solid *part, const Rules *rules, uint32_t face, Vec3 at) {
    double size_mm = greater(rules->bridge_mm, rules->detail_mm);
    if (size_mm == 0 || solid_paint(part, face) == PAINT_SUPPORT || solid_is_blocked(part, face) ||
        at.z <= rules->first_layer_mm)
        return false;
    Vec3 below = vec_step(at, VEC_DOWN, RESTING_MM);
    Hit floor;
    bool has_floor = solid_cast(part, below, VEC_DOWN, size_mm, &floor);
    double room_mm = lesser(has_floor ? floor.distance + RESTING_MM : size_mm, at.z);
    Place place = {part, rules, face, at};
    /* Close under the crown of a sloping channel, the walls in sight are not square to the channel. */
    bool sees_wall = false;
    bool holds =
        (has_floor && room_mm <= rules->detail_mm + FLOAT_ROUNDING_MM && floor.normal.z > 0) ||
        try_sections(&place, vec_step(at, VEC_DOWN, lesser(UNDER_ROOF_MM, room_mm / 2)), &sees_wall) ||
        (sees_wall && try_sections(&place, vec_step(at, VEC_DOWN, room_mm / 4), &sees_wall));
    return holds && !solid_contains(part, below);
}

typedef struct {
    const Solid *part;
    const Facet *facets;
    const Rules *rules;
    const Control *control;
    SelfSupportingPieces *found; /* for each batch */
} Search;

static void search_piece(const Search *search, uint32_t face, const Polygon *shape,
                         SelfSupportingPieces *found) {
    Vec3 centre = polygon_centre(shape);
    if (control_cancelled(search->control))
        return;
    if (polygon_plan_radius(shape, centre) > search->rules->reach_mm / 2) {
        Polygon halves[2];
        polygon_halve(shape, halves);
        search_piece(search, face, &halves[0], found);
        search_piece(search, face, &halves[1], found);
    } else if (self_support_holds(search->part, search->rules, face, centre)) {
        Box bounds = polygon_bounds(shape);
        LIST_ADD(found,
                 (SelfSupportingPiece){*shape, centre,
                                       greater(bounds.high.z - centre.z, centre.z - bounds.low.z), face});
    }
}

static void search_batch(size_t from, size_t to, void *data) {
    const Search *search = data;
    for (size_t i = from; i < to; i++) {
        Polygon shape = polygon_of_triangle(&search->facets[i].shape);
        search_piece(search, search->facets[i].face, &shape, &search->found[from / BATCH]);
    }
}

SelfSupportingPieces self_support_find(const Solid *part, const Facet *facets, size_t count,
                                       const Rules *rules, const Control *control) {
    SelfSupportingPieces pieces = {0};
    if (rules->bridge_mm == 0 && rules->detail_mm == 0)
        return pieces;
    g_autofree SelfSupportingPieces *found = g_new0(SelfSupportingPieces, count / BATCH + 1);
    parallel_ranges(control, count, BATCH, search_batch, &(Search){part, facets, rules, control, found});
    for (size_t batch = 0; batch <= count / BATCH; batch++) {
        for (size_t i = 0; i < found[batch].count; i++)
            LIST_ADD(&pieces, found[batch].items[i]);
        g_free(found[batch].items);
    }
    return pieces;
}
