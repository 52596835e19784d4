/* The beams as axes with a radius: their angle, their way down, and their distance from the part. */
#include "analysis/verify/checks.h"

#include "model/footprint.h"

#define ON_SURFACE_MM 0.005

static bool stands_on_something(const Subject *subject, const TreeNode *end) {
    Hit hit;
    return end->kind == NODE_PLATE_FOOT
               ? fabs(end->at.z) <= ROUNDING_MM
               : end->kind == NODE_PART_FOOT && solid_nearest(subject->solid, end->at, ON_SURFACE_MM, &hit);
}

/* The node at which the way down from a node ends; NULL if it runs in a circle. */
static const TreeNode *end_below(const Forest *forest, const TreeNode *node) {
    for (size_t steps = 0; steps <= forest->count; steps++) {
        if (node->below == NO_NODE)
            return node;
        node = &forest->nodes[node->below];
    }
    return NULL;
}

static void check_room(const Subject *subject, const TreeNode *top, const TreeNode *bottom,
                       Findings *findings) {
    const Rules own = rules_thickened(subject->rules, top->radius_mm), *rules = &own;
    double length = vec_distance(top->at, bottom->at);
    Vec3 down = vec_unit(vec_sub(bottom->at, top->at)), middle = vec_mix(top->at, bottom->at, 0.5);
    Hit hit;
    if (solid_cast(subject->solid, vec_step(top->at, down, RESTING_MM), down,
                   length - RESTING_MM - ON_SURFACE_MM, &hit)) {
        findings_add(findings, FAULT_PIERCED_WALL, hit.at);
        return;
    }
    /* A tree that crosses no surface is all outside or all inside, so one beam tells for the rest. */
    if (bottom->below == NO_NODE && subject->solid->closed && length > 2 * RESTING_MM &&
        solid_contains(subject->solid, middle)) {
        findings_add(findings, FAULT_PIERCED_WALL, middle);
        return;
    }
    double first = top->kind == NODE_TIP ? rules->arrival_mm : 0;
    double last = length - (bottom->kind == NODE_PART_FOOT ? rules->arrival_mm : 0);
    Segment away = {vec_step(top->at, down, first), vec_step(top->at, down, last)};
    if (first <= last && solid_near_segment(subject->solid, away, rules->clear_mm - ROUNDING_MM))
        findings_add(findings, FAULT_CLEARANCE, middle);
    else if (top->kind != NODE_TIP &&
             solid_nearest(subject->solid, top->at, rules->clear_mm - ROUNDING_MM, &hit))
        findings_add(findings, FAULT_CLEARANCE, top->at);
}

static void check_node(const void *context, size_t index, Findings *findings) {
    const Subject *subject = context;
    const TreeNode *top = &subject->forest->nodes[index];
    if (top->below == NO_NODE) {
        if (!stands_on_something(subject, top))
            findings_add(findings, FAULT_LOOSE_BEAM, top->at);
        return;
    }
    const TreeNode *bottom = &subject->forest->nodes[top->below];
    double drop = top->at.z - bottom->at.z;
    if (drop <= 0 || drop < subject->rules->slope * plan_distance(top->at, bottom->at) - ROUNDING_MM)
        findings_add(findings, FAULT_FLAT_BEAM, vec_mix(top->at, bottom->at, 0.5));
    double plain = subject->rules->beam_radius_mm, radius = node_radius_mm(top, plain);
    /* The rim of a beam that is thicker than the one below is a level underside. */
    if (bottom->below != NO_NODE && radius > node_radius_mm(bottom, plain) + ROUNDING_MM)
        findings_add(findings, FAULT_FLAT_BEAM, bottom->at);
    if (bottom->kind == NODE_PART_FOOT && solid_bars_foot(subject->solid, bottom->at, radius - ROUNDING_MM))
        findings_add(findings, FAULT_BARRED_FOOT, bottom->at);
    if (top->kind == NODE_BRACE && vec_distance(top->at, subject->forest->nodes[top->held].at) > ROUNDING_MM)
        findings_add(findings, FAULT_LOOSE_BEAM, top->at);
    check_room(subject, top, bottom, findings);
}

typedef struct {
    const Subject *subject;
    Segment way; /* from a tip up across its gap */
    Bearings *bearings;
} TipProbe;

static bool note_touched_face(uint32_t face, void *data) {
    const TipProbe *touch = data;
    Triangle triangle = mesh_triangle(touch->subject->solid->mesh, face);
    if (!segment_near_triangle(touch->way, &triangle, ON_SURFACE_MM))
        return false;
    Vec3 at = touch->way.from;
    if (touch->way.to.z > at.z)
        at.z = clamped(triangle_nearest_in_plan(&triangle, at).z, at.z, touch->way.to.z);
    LIST_ADD(touch->bearings, (Bearing){at, touch->subject->rules->cover_radius_mm, face, BY_TIP});
    return false;
}

/* For each sheet that the tip touches, which its bearings from `first` on tell. */
static void add_lobes(const Subject *subject, const TreeNode *tip, size_t first, Bearings *bearings) {
    const uint32_t *downskin = subject->solid->downskin;
    for (size_t i = first, end = bearings->count; i < end; i++) {
        uint32_t face = bearings->items[i].face;
        if (i > first && downskin[face] == downskin[bearings->items[i - 1].face])
            continue;
        Lobes lobes = footprint_lobes(subject->solid, subject->rules, tip->at, tip->normal, face,
                                      subject->forest->nodes[tip->below].at);
        for (int k = 0; k < lobes.count; k++)
            LIST_ADD(bearings, (Bearing){lobes.centre[k], lobes.cover_radius_mm, face, BY_LOBE});
    }
}

void check_beams(const Subject *subject, Bearings *bearings, Findings *findings) {
    const Forest *forest = subject->forest;
    check_each(subject, forest->count, check_node, subject, findings);
    for (size_t i = 0; i < forest->count; i++) {
        const TreeNode *tip = &forest->nodes[i];
        const TreeNode *end = tip->kind == NODE_TIP ? end_below(forest, tip) : NULL;
        if (!end || !stands_on_something(subject, end))
            continue;
        size_t before = bearings->count;
        double gap = subject->rules->gap_mm;
        TipProbe touch = {subject, {tip->at, vec_step(tip->at, VEC_UP, gap)}, bearings};
        bvh_visit_near(subject->solid->bvh, tip->at, gap + ON_SURFACE_MM, note_touched_face, &touch);
        if (bearings->count == before)
            findings_add(findings, FAULT_LOOSE_TIP, tip->at);
        else
            add_lobes(subject, tip, before, bearings);
    }
}
