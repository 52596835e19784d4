#include "generate/leave_out.h"

#include "analysis/access/access.h"
#include "analysis/access/marks.h"

Contacts *leave_out_contacts(const Contacts *contacts, const Solid *part, const Settings *resolved,
                             const Control *control) {
    Rules rules = rules_of(resolved);
    g_autofree ToolTarget *targets = g_new0(ToolTarget, contacts->count + 1);
    for (size_t i = 0; i < contacts->count; i++) {
        const Contact *contact = &contacts->items[i];
        Hit floor;
        Vec3 below = vec_step(contact->at, VEC_DOWN, RESTING_MM);
        below = solid_cast(part, below, VEC_DOWN, rules.arrival_mm, &floor)
                    ? floor.at
                    : vec_step(below, VEC_DOWN, rules.arrival_mm);
        targets[i] = tool_target_at_end(contact->at, below, contact->normal, rules.beam_radius_mm);
    }
    g_autofree Vec3 *ways = tool_find_ways_out(part, rules.tool_radius_mm, targets, contacts->count, control);
    Contacts *marked = contacts_copy(contacts);
    for (size_t i = 0; i < marked->count; i++) {
        Contact *contact = &marked->items[i];
        contact->is_left_out = !tool_found(ways[i]) && !contact->is_deleted &&
                               solid_paint(part, contact->face) != PAINT_SUPPORT &&
                               !access_is_machined(part, &rules, contact->at, &targets[i]);
    }
    return marked;
}

/* Beams. */

/* Clears the flag of each beam on the way down from a tip under an enforcer. */
static void keep_enforced_beams(const Supports *supports, const BeamLinks *links, const Solid *part,
                                const Rules *rules, bool *is_dropped) {
    for (int32_t tip = 0; tip < (int32_t)supports->nodes.count && part->paint; tip++) {
        const Node *node = &supports->nodes.items[tip];
        if (node->kind != NODE_TIP || marks_paint_at(part, rules, node->at) != PAINT_SUPPORT)
            continue;
        for (int32_t i = supports_way_down(supports, links, tip); i != NO_BEAM;
             i = supports_way_down(supports, links, supports->beams.items[i].bottom))
            is_dropped[i] = false;
    }
}

/* Flags every beam that ends on a node whose way down is flagged. Returns how many are flagged in all. */
static size_t drop_beams_above(const Supports *supports, const BeamLinks *links, bool *is_dropped) {
    Indices dropped = {0};
    for (uint32_t i = 0; i < supports->beams.count; i++)
        if (is_dropped[i])
            LIST_ADD(&dropped, i);
    for (size_t next = 0; next < dropped.count; next++) {
        const Beam *beam = &supports->beams.items[dropped.items[next]];
        for (int32_t i = links->first_up[beam->top]; i != NO_BEAM && !beam->is_brace; i = links->next_up[i]) {
            if (!is_dropped[i])
                LIST_ADD(&dropped, (uint32_t)i);
            is_dropped[i] = true;
        }
    }
    g_free(dropped.items);
    return dropped.count;
}

/* Returns NULL if there is nothing to drop. */
static Supports *without_trapped_beams(const Supports *supports, const Access *access, const Solid *part,
                                       const Rules *rules) {
    g_auto(BeamLinks) links = beam_links_make(supports);
    g_autofree bool *is_dropped = g_memdup2(access->beam_is_trapped, supports->beams.count + 1);
    keep_enforced_beams(supports, &links, part, rules, is_dropped);
    if (drop_beams_above(supports, &links, is_dropped) == 0)
        return NULL;
    Supports *rest = supports_pruned(supports, is_dropped);
    for (size_t i = 0; i < supports->beams.count; i++) {
        const Node *top = supports_top(supports, &supports->beams.items[i]);
        if (is_dropped[i] && top->kind == NODE_TIP)
            supports_leave_out(rest, top->at);
    }
    return rest;
}

/* Columns and posts. */

static bool holds_enforcer(const Supports *supports, const SupportSolid *solid, const Solid *part,
                           const ColumnRules *rules) {
    Touches touches = marks_of_solid(supports, solid, part, rules);
    bool holds = false;
    for (size_t i = 0; i < touches.count; i++)
        holds |= !touches.items[i].is_foot && touches.items[i].paint == PAINT_SUPPORT;
    g_free(touches.items);
    return holds;
}

/* Whether a post may stand on another solid, which comes before it in the list. */
static bool may_stand_on(const Supports *supports, const SupportSolid *post, const SupportSolid *base,
                         const ColumnRules *rules) {
    if (post->kind != SOLID_POST || post->on_part || post->foot.z <= SNUG_MM)
        return false;
    Box bounds = BOX_EMPTY;
    for (uint32_t corner = 3 * base->faces.first; corner < 3 * (base->faces.first + base->faces.count);
         corner++)
        bounds = box_with(bounds, mesh_vertex(supports->mesh, supports->mesh->faces[corner / 3][corner % 3]));
    return boxes_overlap(box_grown(bounds, rules->seat_mm), (Box){post->foot, post->foot});
}

/* Returns whether any is flagged. */
static bool choose_solids(const Supports *supports, const Access *access, const Solid *part,
                          const ColumnRules *rules, bool *is_dropped) {
    const SupportSolid *solids = supports->solids.items;
    size_t count = supports->solids.count;
    g_autofree bool *is_kept = g_new0(bool, count + 1);
    for (size_t i = count; i-- > 0 && part->paint;) {
        is_kept[i] |= holds_enforcer(supports, &solids[i], part, rules);
        for (size_t base = 0; base < i && is_kept[i]; base++)
            is_kept[base] |= may_stand_on(supports, &solids[i], &solids[base], rules);
    }
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        is_dropped[i] = access->solid_is_trapped[i] && !is_kept[i];
        for (size_t base = 0; base < i && !is_dropped[i]; base++)
            is_dropped[i] = is_dropped[base] && may_stand_on(supports, &solids[i], &solids[base], rules);
        any |= is_dropped[i];
    }
    return any;
}

/* Returns NULL if there is nothing to drop. */
static Supports *without_trapped_solids(const Supports *supports, const Access *access, const Solid *part,
                                        const ColumnRules *rules) {
    g_autofree bool *is_dropped = g_new0(bool, supports->solids.count + 1);
    if (!choose_solids(supports, access, part, rules, is_dropped))
        return NULL;
    Supports *rest = supports_without_solids(supports, is_dropped);
    for (size_t i = 0; i < supports->solids.count; i++) {
        if (!is_dropped[i])
            continue;
        Touches touches = marks_of_solid(supports, &supports->solids.items[i], part, rules);
        for (size_t k = 0; k < touches.count; k++)
            if (!touches.items[k].is_foot)
                LIST_ADD(&rest->left_out, touches.items[k].at);
        rest->left_out_contacts++;
        g_free(touches.items);
    }
    return rest;
}

/* Neighbours share what the search for a tool finds, so what is left is inspected again until none of it is
 * trapped. */
Supports *leave_out_trapped(Supports *supports, const Solid *part, const Settings *resolved,
                            const Control *control) {
    ColumnRules rules = column_rules_of(resolved, part->bounds);
    Supports *kept = supports_ref(supports);
    while (!control_cancelled(control)) {
        g_autoptr(Access) access = access_find(kept, part, resolved, control);
        Supports *rest = without_trapped_beams(kept, access, part, &rules.rules);
        if (!rest && !(rest = without_trapped_solids(kept, access, part, &rules)))
            break;
        supports_unref(kept);
        kept = rest;
    }
    return kept;
}
