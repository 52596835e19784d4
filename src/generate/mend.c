/* The searches take a tip's footprint to be a circle or an ellipse. The real one is smaller where the surface
 * curves away or ends, which can leave a sliver just out of reach. Each such place gets one more tip, on the
 * nearest joint or beam that it can reach, or else on a pillar of its own.
 *
 * The searches also take a foot to be a point. On a thin or steep feature, part of the real foot can miss the
 * surface and start in mid-air. Such a foot is moved. A tip that glances off an edge, or that
 * pierces a thin wall, is aimed another way. An anchor that fails in any way is thinned. */
#include "generate/mend.h"

#include "analysis/access/tool.h"
#include "base/grid.h"
#include "base/ranking.h"
#include "generate/contacts/cover.h"
#include "generate/pillars.h"
#include "generate/reroute.h"

/* Joints are sought within this many cover radii of a new tip, in plan. */
#define SEARCH_RADII 6.0

/* The foot or the tip that a fault belongs to lies within this many arrivals of it. */
#define END_SEARCH_ARRIVALS 3.0

/* What is bare within this many cover radii of a deleted contact is taken to be the user's doing. */
#define DELETED_RADII 1.5

/* A tip's new beam differs from each that has failed by at least this angle. */
#define LEAST_TURN_RAD 0.3

/* Among anchors, a plain leg or branch of up to this many radii is sturdy enough. */
#define LONGEST_PLAIN_RADII 40.0

/* A thickened beam that fails keeps this share of its radius. */
#define THINNING 0.8

enum {
    JOINTS_TRIED = 16,
    GRAFTS_TRIED = 200,
    GRAFTS_PER_BEAM = 5,
    MOST_BEND_ARRIVALS = 16,
    CONE_HALVINGS = 12,
    FOOT_TURNS = 16, /* a new foot is sought in this many directions in plan, */
    FOOT_TILTS = 4,  /* at this many angles, and straight down */
};

static Grid grid_of_nodes(const Supports *supports, NodeKind kind, double cell_mm) {
    Grid grid = grid_make(cell_mm, supports->nodes.count);
    for (uint32_t i = 0; i < supports->nodes.count; i++)
        if (supports->nodes.items[i].kind == kind)
            grid_add(&grid, i, supports->nodes.items[i].at);
    return grid;
}

/* Whether a point is within the reach of a contact whose footprint has that radius. */
static bool is_within(const Rules *rules, Vec3 contact, Vec3 point, double radius_mm) {
    double distance_mm = plan_distance(contact, point);
    return distance_mm <= radius_mm + rules->reach_mm &&
           fabs(point.z - contact.z) <= STEP_MM + rules->slope * distance_mm;
}

/* The nearest tip that was meant to hold the point, or NO_NODE. */
static int32_t tip_meant_for(const Supports *plain, const Grid *tips, const Rules *rules, Vec3 point,
                             double radius_mm) {
    int32_t nearest = NO_NODE;
    double least = INFINITY;
    for (GridScan scan = grid_scan(tips, point, radius_mm + rules->reach_mm); grid_next(&scan);) {
        Vec3 contact = vec_step(plain->nodes.items[scan.point].at, VEC_UP, rules->gap_mm);
        if (is_within(rules, contact, point, radius_mm) && vec_distance(contact, point) < least) {
            least = vec_distance(contact, point);
            nearest = (int32_t)scan.point;
        }
    }
    return nearest;
}

/* Picks bare points so that each of the others is well within the reach of one. Sets `beside` to the
 * tip that should have held each. */
static Contacts *choose_points(const Mender *mender, const Supports *plain, const Points *bare,
                               double radius_mm, int32_t *beside) {
    const Rules *rules = &mender->obstacle.rules;
    Grid tips = grid_of_nodes(plain, NODE_TIP, rules->cover_radius_mm);
    Grid chosen = grid_make(rules->reach_mm, bare->count);
    Contacts *points = contacts_new(bare->count);
    points->count = 0;
    for (size_t i = 0; i < bare->count; i++) {
        Vec3 at = bare->items[i];
        int32_t tip = tip_meant_for(plain, &tips, rules, at, radius_mm);
        bool is_needed = tip != NO_NODE &&
                         !points_come_within(&mender->deleted, at, DELETED_RADII * rules->cover_radius_mm);
        for (GridScan scan = grid_scan(&chosen, at, rules->reach_mm); is_needed && grid_next(&scan);)
            is_needed = !is_within(rules, points->items[scan.point].at, at, 0);
        if (!is_needed)
            continue;
        grid_add(&chosen, (uint32_t)points->count, at);
        beside[points->count] = tip;
        points->items[points->count++].at = at;
    }
    grid_clear(&tips);
    grid_clear(&chosen);
    return points;
}

static Vec3 aim_of(const Mender *mender, Vec3 tip, Vec3 below) {
    return vec_step(tip, vec_unit(vec_sub(below, tip)), mender->obstacle.rules.beam_radius_mm);
}

static bool is_bad_aim(const Mender *mender, Vec3 tip, Vec3 below) {
    return points_come_within(&mender->bad_aims, aim_of(mender, tip, below),
                              LEAST_TURN_RAD * mender->obstacle.rules.beam_radius_mm);
}

/* The nearest joint that a beam from the tip can reach within `longest_mm`, or NO_NODE. */
static int32_t find_joint(const Mender *mender, const Supports *plain, const Grid *joints, Vec3 tip,
                          double longest_mm) {
    const Obstacle *obstacle = &mender->obstacle;
    const Rules *rules = &obstacle->rules;
    LIST(Ranked) near = {0};
    for (GridScan scan = grid_scan(joints, tip, SEARCH_RADII * rules->cover_radius_mm); grid_next(&scan);) {
        Vec3 at = plain->nodes.items[scan.point].at;
        double length_mm = vec_distance(tip, at);
        if (length_mm >= rules->arrival_mm && length_mm < longest_mm &&
            obstacle_beam_is_steep(rules, tip, at) && !is_bad_aim(mender, tip, at))
            LIST_ADD(&near, (Ranked){length_mm, scan.point});
    }
    ranked_sort(near.items, near.count);
    int32_t found = NO_NODE;
    for (size_t i = 0; i < MIN(near.count, JOINTS_TRIED) && found == NO_NODE; i++)
        if (obstacle_admits_beam(obstacle, tip, NODE_TIP, plain->nodes.items[near.items[i].index].at,
                                 NODE_JOINT))
            found = (int32_t)near.items[i].index;
    g_free(near.items);
    return found;
}

static bool can_branch(const Mender *mender, Vec3 tip, Vec3 joint) {
    return obstacle_beam_is_steep(&mender->obstacle.rules, tip, joint) && !is_bad_aim(mender, tip, joint) &&
           obstacle_admits_beam(&mender->obstacle, tip, NODE_TIP, joint, NODE_JOINT);
}

/* The highest point of a beam that lies in the cone under `top`, as a share of the way down the beam. It is
 * more than 1 if there is none. */
static double share_in_cone(const Rules *rules, Vec3 top, Segment beam) {
    if (!obstacle_beam_is_steep(rules, top, beam.to))
        return INFINITY;
    /* No beam is flatter than the cone, so none that enters it leaves it again. */
    double outside = 0, inside = 1;
    for (int halving = 0; halving < CONE_HALVINGS; halving++) {
        double middle = (outside + inside) / 2;
        *(obstacle_beam_is_steep(rules, top, vec_mix(beam.from, beam.to, middle)) ? &inside : &outside) =
            middle;
    }
    return inside;
}

typedef struct {
    int32_t beam;
    Vec3 bend, at;    /* the bend is the tip itself if the branch is straight */
    double length_mm; /* of the branch */
} Graft;

static bool admits_graft(const Mender *mender, Vec3 tip, const Graft *graft) {
    if (vec_equal(graft->bend, tip))
        return can_branch(mender, tip, graft->at);
    return obstacle_beam_is_steep(&mender->obstacle.rules, graft->bend, graft->at) &&
           obstacle_admits_beam(&mender->obstacle, graft->bend, NODE_JOINT, graft->at, NODE_JOINT);
}

/* Replaces `best` if a shorter branch from the tip, by way of the bend, can meet a beam along its length. */
static void find_graft(const Mender *mender, const Supports *supports, Vec3 tip, Vec3 bend, Graft *best) {
    const Rules *rules = &mender->obstacle.rules;
    double first_mm = vec_distance(tip, bend);
    LIST(Graft) grafts = {0};
    Heap shortest = {0};
    for (int32_t i = 0; i < (int32_t)supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        const Node *top = supports_top(supports, beam), *bottom = supports_bottom(supports, beam);
        Segment axis = {top->at, bottom->at};
        if (beam->is_brace || beam->radius_mm > rules->beam_radius_mm ||
            first_mm + vec_distance(segment_nearest_point(axis, bend), bend) >= best->length_mm)
            continue;
        /* A joint keeps away from the ends, where the beam may be too near the part for one. */
        double length_mm = vec_distance(axis.from, axis.to),
               first = share_in_cone(rules, bend, axis) * length_mm;
        first = greater(first, top->kind == NODE_TIP ? rules->arrival_mm : rules->beam_radius_mm);
        double last = length_mm - (bottom->kind == NODE_JOINT ? rules->beam_radius_mm : rules->arrival_mm);
        for (int k = 0; k < GRAFTS_PER_BEAM && first + k * k * rules->arrival_mm <= last; k++) {
            Vec3 at = vec_mix(axis.from, axis.to, (first + k * k * rules->arrival_mm) / length_mm);
            heap_push(&shortest, vec_distance(bend, at), (uint32_t)grafts.count);
            LIST_ADD(&grafts, (Graft){i, bend, at, first_mm + vec_distance(bend, at)});
        }
    }
    for (int tried = 0; tried < GRAFTS_TRIED && shortest.count > 0; tried++) {
        Graft graft = grafts.items[heap_pop(&shortest).index];
        if (graft.length_mm < best->length_mm && graft.length_mm - first_mm >= rules->arrival_mm &&
            admits_graft(mender, tip, &graft))
            *best = graft;
    }
    g_free(grafts.items);
    g_free(shortest.items);
}

/* Stands the tip on a beam nearby, if that takes less than `longest_mm`. Where the part leaves no straight
 * way, the branch first follows the tip's pillar. Returns the node that the tip is to lead to, or NO_NODE. */
static int32_t graft_tip(const Mender *mender, Supports *supports, const Forest *pillar, double longest_mm) {
    const Rules *rules = &mender->obstacle.rules;
    Vec3 tip = pillar->nodes[0].at, below = pillar->nodes[0].below == NO_NODE ? tip : pillar->nodes[1].at;
    Graft best = {NO_BEAM, .length_mm = longest_mm};
    find_graft(mender, supports, tip, tip, &best);
    for (int arrivals = 1; arrivals <= MOST_BEND_ARRIVALS; arrivals *= 2) {
        double depth_mm = arrivals * rules->arrival_mm;
        Vec3 bend = vec_step(tip, vec_unit(vec_sub(below, tip)), depth_mm);
        if (depth_mm + rules->arrival_mm < lesser(best.length_mm, vec_distance(tip, below)) &&
            can_branch(mender, tip, bend))
            find_graft(mender, supports, tip, bend, &best);
    }
    if (best.beam == NO_BEAM)
        return NO_NODE;
    int32_t joint = supports_cut_beam(supports, best.beam, best.at);
    if (vec_equal(best.bend, tip))
        return joint;
    int32_t bend = supports_add_node(supports, (Node){.at = best.bend, .kind = NODE_JOINT});
    supports_add_beam(supports, bend, joint, rules->beam_radius_mm);
    return bend;
}

static double pillar_length_mm(const Forest *pillars, const TreeNode *node) {
    double length_mm = node->below == NO_NODE ? INFINITY : 0;
    for (; node->below != NO_NODE; node = &pillars->nodes[node->below])
        length_mm += vec_distance(node->at, pillars->nodes[node->below].at);
    return length_mm;
}

/* Leads the first beam of a pillar to another foot, if the tool reaches the tip but not the present one. */
static void make_removable(const Obstacle *obstacle, Forest *pillar) {
    const Rules *rules = &obstacle->rules;
    TreeNode *tip = pillar->nodes, *last = &pillar->nodes[pillar->count - 1];
    Node foot = {.at = last->at, .kind = last->kind};
    if (foot.kind == NODE_PART_FOOT &&
        !obstacle_foot_is_reached(obstacle, last[-1].at, &foot, rules->beam_radius_mm) &&
        tool_reaches(obstacle->part, rules->tool_radius_mm,
                     tool_target_at_end(tip->at, tip[1].at, tip->normal, rules->beam_radius_mm)) &&
        reroute_find_foot(obstacle, &(Node){.at = tip->at, .kind = NODE_TIP}, rules->beam_radius_mm, &foot))
        tip[1] = (TreeNode){.at = foot.at, .below = NO_NODE, .kind = foot.kind};
}

/* Stands the tip on the joint or, if that is NO_NODE, on its pillar. */
static void add_tip(Supports *supports, const Forest *pillars, const TreeNode *tip, int32_t contact,
                    int32_t joint, const Obstacle *obstacle) {
    double radius_mm = obstacle->rules.beam_radius_mm;
    int32_t top = supports_add_node(supports, (Node){tip->at, tip->normal, contact, NODE_TIP});
    if (joint != NO_NODE) {
        supports_add_beam(supports, top, joint, radius_mm);
        return;
    }
    for (const TreeNode *node = tip; node->below != NO_NODE;) {
        node = &pillars->nodes[node->below];
        int32_t bottom = supports_add_node(supports, (Node){.at = node->at, .kind = node->kind});
        supports_add_beam(supports, top, bottom, radius_mm);
        top = bottom;
    }
}

/* Gives a beam a joint in its upper half, at which a branch from the tip can meet it. Returns NO_NODE if
 * there is no such place. */
static int32_t cut_for_branch(const Mender *mender, Supports *supports, int32_t index, Vec3 tip) {
    Beam beam = supports->beams.items[index];
    Node top = *supports_top(supports, &beam);
    Vec3 bottom = supports_bottom(supports, &beam)->at;
    double length_mm = vec_distance(top.at, bottom);
    double step_mm = rules_thickened(&mender->obstacle.rules, beam.radius_mm).arrival_mm;
    for (int steps = 2; steps * step_mm < length_mm / 2; steps++) {
        Vec3 at = vec_mix(top.at, bottom, steps * step_mm / length_mm);
        if (can_branch(mender, tip, at))
            return supports_cut_beam(supports, index, at);
    }
    return NO_NODE;
}

/* Adds the foot of a leg from the tip that runs beside a beam. Returns NO_NODE if there is none. */
static int32_t stand_parallel(const Mender *mender, Supports *supports, int32_t index, Vec3 tip,
                              double longest_mm) {
    const Obstacle *obstacle = &mender->obstacle;
    const Beam *beam = &supports->beams.items[index];
    Node top = *supports_top(supports, beam);
    Foot foot;
    if (!obstacle_find_foot(obstacle, tip, vec_unit(vec_sub(supports_bottom(supports, beam)->at, top.at)),
                            longest_mm, &foot) ||
        is_bad_aim(mender, tip, foot.at) ||
        !obstacle_admits_beam(obstacle, tip, NODE_TIP, foot.at, foot.kind))
        return NO_NODE;
    return supports_add_node(supports, foot_node(&foot));
}

static int32_t beam_down_from(const Supports *supports, int32_t node) {
    for (int32_t i = 0; i < (int32_t)supports->beams.count; i++)
        if (supports->beams.items[i].top == node && !supports->beams.items[i].is_brace)
            return i;
    return NO_BEAM;
}

/* Adds the foot of the leg from the tip that leans most nearly as the neighbour's whole way down does.
 * Returns NO_NODE if there is none. */
static int32_t stand_alike(const Mender *mender, Supports *supports, int32_t neighbour, Vec3 tip) {
    const Obstacle *obstacle = &mender->obstacle;
    int32_t end = neighbour;
    for (int32_t index; (index = beam_down_from(supports, end)) != NO_BEAM;)
        end = supports->beams.items[index].bottom;
    Vec3 like = vec_unit(vec_sub(supports->nodes.items[end].at, supports->nodes.items[neighbour].at));
    Fan fan = {FOOT_TURNS, FOOT_TILTS};
    Node best = {0};
    double most = 0;
    for (int way = 0; way < fan_ways(fan); way++) {
        Vec3 direction = obstacle_way_down(obstacle, fan, way);
        Foot foot;
        if (vec_dot(direction, like) <= most ||
            !obstacle_find_foot(obstacle, tip, direction, INFINITY, &foot))
            continue;
        Node node = foot_node(&foot);
        if (!is_bad_aim(mender, tip, foot.at) &&
            obstacle_admits_beam(obstacle, tip, NODE_TIP, foot.at, foot.kind) &&
            obstacle_foot_is_reached(obstacle, tip, &node, obstacle->rules.beam_radius_mm)) {
            most = vec_dot(direction, like);
            best = node;
        }
    }
    return most > 0 ? supports_add_node(supports, best) : NO_NODE;
}

/* Among leaning anchors the part may lift far, and would tear an upright pillar. So a new tip goes the way of
 * its neighbour: to the same joint, along a short parallel leg, or else to the first place on the neighbour's
 * way down that it can reach. Failing that it gets a leg that leans alike. Returns false if there is none. */
static bool follow_neighbour(const Mender *mender, Supports *supports, const TreeNode *tip,
                             int32_t neighbour) {
    double longest_mm = LONGEST_PLAIN_RADII * mender->obstacle.rules.beam_radius_mm;
    int32_t bottom = NO_NODE;
    for (int32_t index = beam_down_from(supports, neighbour); index != NO_BEAM && bottom == NO_NODE;) {
        Beam beam = supports->beams.items[index];
        const Node *below = supports_bottom(supports, &beam);
        bool is_near = vec_distance(tip->at, below->at) < longest_mm;
        if (below->kind == NODE_JOINT && is_near && can_branch(mender, tip->at, below->at))
            bottom = beam.bottom;
        if (bottom == NO_NODE && beam.top == neighbour)
            bottom = stand_parallel(mender, supports, index, tip->at, longest_mm);
        if (bottom == NO_NODE)
            bottom = cut_for_branch(mender, supports, index, tip->at);
        index = beam_down_from(supports, beam.bottom);
    }
    if (bottom == NO_NODE) /* the next step of anchoring thickens so long a leg */
        bottom = stand_alike(mender, supports, neighbour, tip->at);
    if (bottom == NO_NODE)
        return false;
    Node own = supports->nodes.items[neighbour];
    own.at = tip->at;
    own.normal = tip->normal;
    supports_add_beam(supports, supports_add_node(supports, own), bottom,
                      mender->obstacle.rules.beam_radius_mm);
    return true;
}

static void add_tips(const Mender *mender, const Supports *plain, const Points *bare, Supports *mended,
                     const Control *control) {
    const Obstacle *obstacle = &mender->obstacle;
    const Rules *rules = &obstacle->rules;
    /* The searches count on the ellipse of a leaning tip, but a user's contact is only meant to hold a
     * circle. */
    double radius_mm = (mender->contacts_are_given ? 1 : 2) * rules->tip_radius_mm;
    g_autofree int32_t *beside = g_new0(int32_t, bare->count + 1);
    g_autoptr(Contacts) points = choose_points(mender, plain, bare, radius_mm, beside);
    Grid joints = grid_of_nodes(plain, NODE_JOINT, rules->cover_radius_mm);

    for (size_t i = 0; i < points->count && !control_cancelled(control); i++) {
        g_autoptr(Contacts) contact = cover_adopt(obstacle->part, &(Contacts){&points->items[i], 1}, NULL);
        g_autoptr(Forest) pillar = contact ? pillars_build(obstacle, contact, control) : forest_new();
        if (pillar->count == 0)
            continue;
        const TreeNode *tip = &pillar->nodes[0];
        if (mender->follows_neighbours && follow_neighbour(mender, mended, tip, beside[i]))
            continue;
        make_removable(obstacle, pillar);
        int32_t joint = find_joint(mender, plain, &joints, tip->at, pillar_length_mm(pillar, tip));
        int32_t grafted = graft_tip(mender, mended, pillar,
                                    joint == NO_NODE ? pillar_length_mm(pillar, tip)
                                                     : vec_distance(tip->at, plain->nodes.items[joint].at));
        joint = grafted == NO_NODE ? joint : grafted;
        if (joint != NO_NODE || tip->below != NO_NODE)
            add_tip(mended, pillar, tip, plain->nodes.items[beside[i]].contact, joint, obstacle);
    }
    grid_clear(&joints);
}

/* The beam with the tip, or the foot on the part, that is nearest to a point; NO_BEAM if none is near. */
static int32_t beam_ending_near(const Supports *supports, NodeKind kind, Vec3 point, double *within_mm) {
    int32_t nearest = NO_BEAM;
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        const Node *end = kind == NODE_TIP ? supports_top(supports, beam) : supports_bottom(supports, beam);
        if (end->kind == kind && vec_distance(end->at, point) < *within_mm) {
            *within_mm = vec_distance(end->at, point);
            nearest = (int32_t)i;
        }
    }
    return nearest;
}

/* Finds the cheapest straight way down from a node that ends at least `apart_mm` from every bad foot. A foot
 * that the tool reaches comes before any other. */
static bool find_other_foot(const Mender *mender, const Obstacle *obstacle, const Node *top, double apart_mm,
                            Foot *best) {
    Fan fan = {FOOT_TURNS, FOOT_TILTS};
    Foot removable = {.cost_mm = INFINITY};
    best->cost_mm = INFINITY;
    for (int way = 0; way < fan_ways(fan); way++) {
        Foot foot;
        if (!obstacle_find_foot(obstacle, top->at, obstacle_way_down(obstacle, fan, way), removable.cost_mm,
                                &foot) ||
            foot.cost_mm >= removable.cost_mm || points_come_within(&mender->bad_feet, foot.at, apart_mm) ||
            (top->kind == NODE_TIP && is_bad_aim(mender, top->at, foot.at)) ||
            !obstacle_admits_beam(obstacle, top->at, top->kind, foot.at, foot.kind))
            continue;
        Node node = foot_node(&foot);
        *best = foot.cost_mm < best->cost_mm ? foot : *best;
        removable = obstacle_foot_is_reached(obstacle, top->at, &node, obstacle->rules.beam_radius_mm)
                        ? foot
                        : removable;
    }
    *best = removable.cost_mm < INFINITY ? removable : *best;
    return best->cost_mm < INFINITY;
}

static bool move_foot(Mender *mender, Supports *supports, Vec3 failed) {
    LIST_ADD(&mender->bad_feet, failed);
    int32_t index = beam_ending_near(supports, NODE_PART_FOOT, failed, &(double){ROUNDING_MM});
    if (index == NO_BEAM) /* it was made in reinforcing, which will now avoid the place */
        return true;
    const Beam *beam = &supports->beams.items[index];
    Node *foot = &supports->nodes.items[beam->bottom];
    /* In a crevice there may be only feet that graze the part, close to the one that failed. */
    Obstacle lenient = mender->obstacle;
    lenient.least_approach = 0;
    const Node *top = supports_top(supports, beam);
    Foot other;
    if (!find_other_foot(mender, &mender->obstacle, top, 2 * beam->radius_mm, &other) &&
        !find_other_foot(mender, &lenient, top, 2 * beam->radius_mm, &other) &&
        !find_other_foot(mender, &lenient, top, beam->radius_mm / 4, &other))
        return false;
    foot->at = other.at;
    foot->kind = other.kind;
    return true;
}

/* Leads the tip's beam to another joint, or to a foot of its own. */
static bool aim_tip(Mender *mender, Supports *supports, Vec3 failed) {
    int32_t index = beam_ending_near(supports, NODE_TIP, failed, &(double){ROUNDING_MM});
    if (index == NO_BEAM)
        return false;
    Beam *beam = &supports->beams.items[index];
    Node tip = *supports_top(supports, beam);
    LIST_ADD(&mender->bad_aims, aim_of(mender, tip.at, supports_bottom(supports, beam)->at));
    Foot foot;
    bool has_foot = find_other_foot(mender, &mender->obstacle, &tip, 2 * beam->radius_mm, &foot);
    Grid joints = grid_of_nodes(supports, NODE_JOINT, mender->obstacle.rules.cover_radius_mm);
    int32_t joint = find_joint(mender, supports, &joints, tip.at, foot.cost_mm);
    grid_clear(&joints);
    if (joint != NO_NODE)
        beam->bottom = joint;
    else if (has_foot)
        beam->bottom = supports_add_node(supports, foot_node(&foot));
    return joint != NO_NODE || has_foot;
}

/* A long anchor needs its thickness against the recoater. So if it fails at its tip, the tip becomes a beam
 * of its own, which is returned. */
static Beam *cut_off_failed_tip(const Mender *mender, Supports *supports, Beam *beam, Vec3 at) {
    const Rules *rules = &mender->obstacle.rules;
    const Node *top = supports_top(supports, beam);
    Vec3 bottom = supports_bottom(supports, beam)->at;
    double length_mm = vec_distance(top->at, bottom);
    double tip_mm = END_SEARCH_ARRIVALS * rules_thickened(rules, beam->radius_mm).arrival_mm;
    if (top->kind != NODE_TIP || vec_distance(top->at, at) > tip_mm ||
        length_mm < greater(2 * tip_mm, LONGEST_PLAIN_RADII * rules->beam_radius_mm))
        return beam;
    int32_t index = (int32_t)(beam - supports->beams.items);
    supports_cut_beam(supports, index, vec_mix(top->at, bottom, tip_mm / length_mm));
    return &supports->beams.items[index];
}

/* Thins the nearest beam if it is thickened, and those above it that would then overhang it. */
static bool thin_beam(const Mender *mender, Supports *supports, Vec3 at) {
    Beam *nearest = NULL;
    double least_mm = END_SEARCH_ARRIVALS * mender->obstacle.rules.arrival_mm,
           plain_mm = mender->obstacle.rules.beam_radius_mm;
    for (Beam *beam = supports->beams.items; beam < supports->beams.items + supports->beams.count; beam++) {
        Segment axis = {supports_top(supports, beam)->at, supports_bottom(supports, beam)->at};
        double distance_mm = vec_distance(segment_nearest_point(axis, at), at) - 1.5 * beam->radius_mm;
        nearest = distance_mm < least_mm ? beam : nearest;
        least_mm = lesser(least_mm, distance_mm);
    }
    if (!nearest || nearest->radius_mm <= plain_mm)
        return false;
    double radius_mm = greater(THINNING * nearest->radius_mm, plain_mm);
    nearest = cut_off_failed_tip(mender, supports, nearest, at);
    g_auto(BeamLinks) links = beam_links_make(supports);
    Indices above = {0};
    LIST_ADD(&above, (uint32_t)(nearest - supports->beams.items));
    for (size_t next = 0; next < above.count; next++) {
        Beam *beam = &supports->beams.items[above.items[next]];
        for (int32_t i = links.first_up[beam->top]; i != NO_BEAM && beam->radius_mm > radius_mm;
             i = links.next_up[i])
            LIST_ADD(&above, (uint32_t)i);
        beam->radius_mm = lesser(beam->radius_mm, radius_mm);
    }
    g_free(above.items);
    return true;
}

/* Mends the nearest end that can have caused the fault. Returns whether anything has changed. */
static bool mend_end(Mender *mender, Supports *mended, const Supports *meshed, Fault fault) {
    bool is_of_part =
        fault.kind == FAULT_UNSUPPORTED || fault.kind == FAULT_ISLAND || fault.kind == FAULT_OPEN_PART;
    if (!is_of_part && thin_beam(mender, mended, fault.at))
        return true;
    bool may_be_foot = fault.kind == FAULT_FLOATING_SUPPORT || fault.kind == FAULT_PIERCED_WALL;
    bool may_be_tip = fault.kind == FAULT_LOOSE_TIP || fault.kind == FAULT_PIERCED_WALL;
    double within_mm = END_SEARCH_ARRIVALS * mender->obstacle.rules.arrival_mm;
    int32_t foot = may_be_foot ? beam_ending_near(meshed, NODE_PART_FOOT, fault.at, &within_mm) : NO_BEAM;
    int32_t tip = may_be_tip ? beam_ending_near(meshed, NODE_TIP, fault.at, &within_mm) : NO_BEAM;
    if (tip != NO_BEAM)
        return aim_tip(mender, mended, supports_top(meshed, &meshed->beams.items[tip])->at);
    return foot != NO_BEAM &&
           move_foot(mender, mended, supports_bottom(meshed, &meshed->beams.items[foot])->at);
}

Supports *mender_run(Mender *mender, const Supports *plain, const Supports *meshed, const Verdict *verdict,
                     const Control *control) {
    g_assert(!plain->struts);
    if (verdict->count == 0)
        return NULL;
    g_autoptr(Supports) mended = supports_copy(plain);
    bool changed = false;
    for (size_t i = 0; i < verdict->count && !control_cancelled(control); i++)
        changed |= mend_end(mender, mended, meshed, verdict->faults[i]);
    add_tips(mender, plain, &verdict->bare, mended, control);
    return changed || mended->beams.count > plain->beams.count ? supports_pruned(mended, NULL) : NULL;
}
