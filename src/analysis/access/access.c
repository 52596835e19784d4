/* The beams are parted at every node that the tool reaches, which leaves pieces. A piece is trapped if it is
 * still fixed to the part, or if it cannot get out. */
#include "analysis/access/access.h"

#include "analysis/access/marks.h"
#include "analysis/access/voids.h"
#include "base/parallel.h"
#include "base/sets.h"

/* The tool aims this far off the part at a column, whose head is too broad to have an axis. */
#define OFF_SURFACE_MM 0.05

static void access_clear(Access *access) {
    g_free(access->node_is_reached);
    g_free(access->beam_is_trapped);
    g_free(access->solid_is_trapped);
}

DEFINE_SHARED(Access, access, access_clear)

bool access_is_machined(const Solid *part, const Rules *rules, Vec3 end, const ToolTarget *target) {
    return marks_paint_at(part, rules, end) == PAINT_MACHINED && !solid_seals(part, target->at);
}

bool access_reaches_foot(const Solid *part, const Rules *rules, Vec3 top, Vec3 foot, double radius_mm) {
    ToolTarget target = tool_target_at_end(foot, top, VEC_UP, radius_mm);
    return access_is_machined(part, rules, foot, &target) ||
           tool_reaches(part, rules->tool_radius_mm, target);
}

typedef struct {
    const Supports *supports;
    const Solid *part;
    ColumnRules rules;
    const Control *control;
    Access *access;
    Points trapped_tops; /* a point in the open under each trapped contact */
} Inspection;

/* Whether a loose piece, given by points all over it, can be drawn out in a straight line. */
static bool slides_out(const Solid *part, const Points *piece, const Points *likely_ways) {
    for (size_t way = 0; way < likely_ways->count + ALL_ROUND_COUNT; way++) {
        Vec3 out = way < likely_ways->count ? likely_ways->items[way]
                                            : directions_all_round()[way - likely_ways->count];
        size_t passed = 0;
        Hit hit;
        while (passed < piece->count && !solid_cast(part, piece->items[passed], out, INFINITY, &hit))
            passed++;
        if (passed == piece->count)
            return true;
    }
    return false;
}

static void count_trapped(Access *access, Vec3 at, double volume_mm3, bool stands_on_part) {
    access->first_trapped = access->any_trapped ? access->first_trapped : at;
    access->any_trapped = true;
    access->trapped_feet += stands_on_part;
    access->trapped_mm3 += volume_mm3;
}

/* Beams. */

static bool is_on_part(const Node *node) {
    return node->kind == NODE_TIP || node->kind == NODE_PART_FOOT;
}

static void aim_at_node(const Node *node, const Node *other, double radius_mm, ToolTarget *target) {
    radius_mm = greater(radius_mm, target->radius_mm);
    *target = is_on_part(node) ? tool_target_at_end(node->at, other->at,
                                                    node->kind == NODE_TIP ? node->normal : VEC_UP, radius_mm)
                               : (ToolTarget){node->at, VEC_DOWN, radius_mm};
}

static ToolTarget *aim_at_nodes(const Supports *supports) {
    ToolTarget *targets = g_new0(ToolTarget, supports->nodes.count + 1);
    for (size_t i = 0; i < supports->nodes.count; i++)
        targets[i] = (ToolTarget){supports->nodes.items[i].at, VEC_DOWN, 0};
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        const Node *top = supports_top(supports, beam), *bottom = supports_bottom(supports, beam);
        aim_at_node(top, bottom, beam->radius_mm, &targets[beam->top]);
        aim_at_node(bottom, top, beam->radius_mm, &targets[beam->bottom]);
    }
    return targets;
}

typedef struct {
    Points points, ways_out;
    size_t beam_count;
    bool is_fixed, is_machined, is_trapped;
} Piece;

/* Names each beam's piece by its first beam. */
static uint32_t *find_pieces(const Supports *supports, const bool *is_reached) {
    uint32_t *piece_of = sets_new(supports->beams.count);
    g_autofree uint32_t *beam_at = g_new0(uint32_t, supports->nodes.count + 1); /* its index plus one */
    for (uint32_t i = 0; i < supports->beams.count; i++) {
        int32_t ends[] = {supports->beams.items[i].top, supports->beams.items[i].bottom};
        for (int k = 0; k < 2; k++) {
            if (beam_at[ends[k]] && !is_reached[ends[k]])
                sets_join(piece_of, i, beam_at[ends[k]] - 1);
            beam_at[ends[k]] = i + 1;
        }
    }
    sets_flatten(piece_of, supports->beams.count);
    return piece_of;
}

/* A single beam leaves by the way that the tool came. If it is thicker than the tool, it needs a wider one.
 */
static bool gets_out(const Inspection *inspection, const Piece *piece, const Beam *first) {
    if (piece->beam_count > 1)
        return slides_out(inspection->part, &piece->points, &piece->ways_out);
    const Supports *supports = inspection->supports;
    Vec3 middle = vec_mix(supports_top(supports, first)->at, supports_bottom(supports, first)->at, 0.5);
    return first->radius_mm <= inspection->rules.rules.tool_radius_mm ||
           tool_reaches(inspection->part, first->radius_mm, (ToolTarget){middle, VEC_DOWN, first->radius_mm});
}

static void count_trapped_beam(Inspection *inspection, const Beam *beam, const ToolTarget *targets) {
    Access *access = inspection->access;
    const Node *top = supports_top(inspection->supports, beam),
               *bottom = supports_bottom(inspection->supports, beam);
    count_trapped(access, top->at, M_PI * squared(beam->radius_mm) * vec_distance(top->at, bottom->at),
                  bottom->kind == NODE_PART_FOOT);
    if (top->kind == NODE_TIP)
        LIST_ADD(&inspection->trapped_tops, targets[beam->top].at);
}

static void inspect_beams(Inspection *inspection) {
    const Supports *supports = inspection->supports;
    const Rules *rules = &inspection->rules.rules;
    Access *access = inspection->access;
    g_autofree ToolTarget *targets = aim_at_nodes(supports);
    g_autofree Vec3 *ways = tool_find_ways_out(inspection->part, rules->tool_radius_mm, targets,
                                               supports->nodes.count, inspection->control);
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        /* The cut that takes the part off the plate frees the feet there. */
        access->node_is_reached[i] =
            tool_found(ways[i]) || node->kind == NODE_PLATE_FOOT ||
            (is_on_part(node) && access_is_machined(inspection->part, rules, node->at, &targets[i]));
    }

    g_autofree uint32_t *piece_of = find_pieces(supports, access->node_is_reached);
    g_autofree Piece *pieces = g_new0(Piece, supports->beams.count + 1);
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Beam *beam = &supports->beams.items[i];
        Piece *piece = &pieces[piece_of[i]];
        bool is_whole = access->node_is_reached[beam->top] && access->node_is_reached[beam->bottom];
        piece->beam_count++;
        int32_t ends[] = {beam->top, beam->bottom};
        for (int k = 0; k < 2; k++) {
            bool is_reached = access->node_is_reached[ends[k]], has_way = tool_found(ways[ends[k]]);
            bool touches = is_on_part(&supports->nodes.items[ends[k]]);
            piece->is_fixed |= touches && !is_reached;
            piece->is_machined |= touches && is_reached && !has_way;
            if (!is_whole)
                LIST_ADD(&piece->points, targets[ends[k]].at);
            if (!is_whole && has_way)
                LIST_ADD(&piece->ways_out, ways[ends[k]]);
        }
    }
    for (size_t i = 0; i < supports->beams.count; i++) {
        Piece *piece = &pieces[i];
        if (piece_of[i] == i && !control_cancelled(inspection->control))
            piece->is_trapped = piece->is_fixed || (!piece->is_machined &&
                                                    !gets_out(inspection, piece, &supports->beams.items[i]));
        g_free(piece->points.items);
        g_free(piece->ways_out.items);
        access->beam_is_trapped[i] = pieces[piece_of[i]].is_trapped;
        if (access->beam_is_trapped[i])
            count_trapped_beam(inspection, &supports->beams.items[i], targets);
    }
}

/* Columns and posts. */

typedef struct {
    const Inspection *inspection;
    Vec3 *first_targets; /* for each solid that is trapped */
} SolidsTask;

/* The tool can break a solid up wherever it reaches it. A solid that it reaches only in part can be prised
 * off there, but must then come out whole. */
static void inspect_solid(size_t index, void *data) {
    const SolidsTask *task = data;
    const Inspection *inspection = task->inspection;
    const Solid *part = inspection->part;
    if (control_cancelled(inspection->control))
        return;
    Touches touches = marks_of_solid(inspection->supports, &inspection->supports->solids.items[index], part,
                                     &inspection->rules);
    LIST(ToolTarget) targets = LIST_WITH_ROOM(ToolTarget, touches.count);
    for (size_t i = 0; i < touches.count; i++) {
        Vec3 away = touches.items[i].is_foot ? VEC_UP : VEC_DOWN;
        ToolTarget target = {vec_step(touches.items[i].at, away, OFF_SURFACE_MM), away, 0};
        if (!access_is_machined(part, &inspection->rules.rules, touches.items[i].at, &target) &&
            !solid_contains(part, target.at))
            LIST_ADD(&targets, target);
    }
    Control one_thread = {.threads = 1};
    g_autofree Vec3 *ways = tool_find_ways_out(part, inspection->rules.rules.tool_radius_mm, targets.items,
                                               targets.count, &one_thread);
    Points unreached = {0}, ways_out = {0};
    for (size_t i = 0; i < targets.count; i++) {
        if (!tool_found(ways[i]))
            LIST_ADD(&unreached, targets.items[i].at);
        else if (!points_come_within(&ways_out, ways[i], 0.1))
            LIST_ADD(&ways_out, ways[i]);
    }
    if (unreached.count > 0 && (ways_out.count == 0 || !slides_out(part, &unreached, &ways_out))) {
        inspection->access->solid_is_trapped[index] = true;
        task->first_targets[index] = unreached.items[0];
    }
    g_free(touches.items);
    g_free(targets.items);
    g_free(unreached.items);
    g_free(ways_out.items);
}

static void inspect_solids(Inspection *inspection) {
    const Supports *supports = inspection->supports;
    Access *access = inspection->access;
    g_autofree Vec3 *first_targets = g_new0(Vec3, supports->solids.count + 1);
    parallel_for(inspection->control, supports_count_columns(supports), inspect_solid,
                 &(SolidsTask){inspection, first_targets});
    for (size_t i = 0; i < supports->solids.count; i++) {
        if (!access->solid_is_trapped[i])
            continue;
        count_trapped(access, first_targets[i], supports->solids.items[i].volume_mm3,
                      supports->solids.items[i].on_part);
        LIST_ADD(&inspection->trapped_tops, first_targets[i]);
    }
}

Access *access_find(const Supports *supports, const Solid *part, const Settings *resolved,
                    const Control *control) {
    Access *access = g_atomic_rc_box_new0(Access);
    access->node_is_reached = g_new0(bool, supports->nodes.count + 1);
    access->beam_is_trapped = g_new0(bool, supports->beams.count + 1);
    access->solid_is_trapped = g_new0(bool, supports->solids.count + 1);
    Inspection inspection = {supports, part, column_rules_of(resolved, part->bounds), control, access, {0}};
    inspect_beams(&inspection);
    inspect_solids(&inspection);
    access->trapped_contacts = inspection.trapped_tops.count;
    access->sealed_contacts = voids_count_enclosed(part, &inspection.trapped_tops, control);
    g_free(inspection.trapped_tops.items);
    return access;
}
