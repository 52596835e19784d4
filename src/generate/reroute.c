#include "generate/reroute.h"

#include "analysis/access/access.h"
#include "base/parallel.h"
#include "base/ranking.h"

enum {
    TURNS = 16,
    TILTS = 4,
    WAYS = 1 + TURNS * TILTS,
    /* Feet that the tool misses are slow to test, and one failure makes the next likely. */
    MOST_FEET_MISSED = 6
};

bool reroute_find_foot(const Obstacle *obstacle, const Node *top, double radius_mm, Node *foot) {
    Foot feet[WAYS];
    Ranked order[WAYS];
    size_t count = 0;
    for (int way = 0; way < WAYS; way++)
        if (obstacle_find_foot(obstacle, top->at, obstacle_way_down(obstacle, (Fan){TURNS, TILTS}, way),
                               INFINITY, &feet[way]))
            order[count++] = (Ranked){feet[way].cost_mm, (uint32_t)way};
    ranked_sort(order, count);
    Vec3 places[MOST_FEET_MISSED];
    Points missed = {places, 0, MOST_FEET_MISSED};
    for (size_t i = 0; i < count; i++) {
        *foot = foot_node(&feet[order[i].index]);
        bool is_hopeless = foot->kind == NODE_PART_FOOT &&
                           (missed.count == MOST_FEET_MISSED ||
                            points_come_within(&missed, foot->at, obstacle->rules.tool_radius_mm));
        if (is_hopeless || !obstacle_has_room(obstacle, top, foot, radius_mm))
            continue;
        if (obstacle_foot_is_reached(obstacle, top->at, foot, radius_mm))
            return true;
        places[missed.count++] = foot->at;
    }
    return false;
}

typedef struct {
    const Supports *supports;
    const Obstacle *obstacle;
    const Control *control;
    Indices beams;
    Node *feet; /* for each of those beams; a joint where none was found */
} Rerouting;

static void find_reachable_foot(size_t index, void *data) {
    const Rerouting *rerouting = data;
    const Beam *beam = &rerouting->supports->beams.items[rerouting->beams.items[index]];
    if (control_cancelled(rerouting->control) ||
        !reroute_find_foot(rerouting->obstacle, supports_top(rerouting->supports, beam), beam->radius_mm,
                           &rerouting->feet[index]))
        rerouting->feet[index].kind = NODE_JOINT;
}

Supports *reroute_trapped(Supports *supports, const Obstacle *obstacle, const Settings *resolved,
                          const Control *control) {
    if (supports_count_nodes(supports, NODE_PART_FOOT) == 0)
        return supports_ref(supports);
    g_autoptr(Access) access = access_find(supports, obstacle->part, resolved, control);
    Rerouting rerouting = {.supports = supports, .obstacle = obstacle, .control = control};
    for (uint32_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        if (access->beam_is_trapped[i] && access->node_is_reached[beam->top] && !beam->is_brace)
            LIST_ADD(&rerouting.beams, i);
    }
    if (rerouting.beams.count == 0)
        return supports_ref(supports);
    g_autofree Node *feet = rerouting.feet = g_new0(Node, rerouting.beams.count);
    parallel_for(control, rerouting.beams.count, find_reachable_foot, &rerouting);
    g_autoptr(Supports) rerouted = supports_copy(supports);
    for (size_t i = 0; i < rerouting.beams.count; i++)
        if (feet[i].kind != NODE_JOINT)
            rerouted->beams.items[rerouting.beams.items[i]].bottom = supports_add_node(rerouted, feet[i]);
    g_free(rerouting.beams.items);
    return supports_pruned(rerouted, NULL);
}
