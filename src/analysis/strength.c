#include "analysis/strength.h"

#include "base/number.h"
#include "base/ranking.h"
#include "model/material.h"
#include "model/rules.h"

#include <string.h>

static const struct {
    const char *key, *sentence, *unit;
} measures[MEASURE_COUNT] = {
    [MEASURE_SLENDERNESS] = {"slenderness", "A tree is slender", "diameters unbraced"},
    [MEASURE_BENDING] = {"bending_mpa", "A beam may bend", "MPa"},
    [MEASURE_HEAT] = {"heat_path_k_per_w", "A contact may overheat", "K/W"},
};

static void strength_clear(Strength *strength) {
    g_free(strength->beams);
    g_free(strength->warnings);
}

DEFINE_SHARED(Strength, strength, strength_clear)

const char *strength_measure_key(Measure measure) {
    return measures[measure].key;
}

char *strength_describe_warning(const Warning *warning) {
    g_autofree char *place = number_point_text(warning->at);
    return g_strdup_printf("%s (an estimated %.0f %s, over %s) at %s", measures[warning->measure].sentence,
                           ceil(warning->value), measures[warning->measure].unit,
                           number_text(warning->limit).text, place);
}

Measures strength_limits(const Settings *resolved) {
    const Material *material = material_of(resolved->material);
    return (Measures){{[MEASURE_SLENDERNESS] = resolved->max_slenderness,
                       [MEASURE_BENDING] = material->strength_mpa,
                       [MEASURE_HEAT] = material->is_metal ? resolved->max_heat_path_k_w : INFINITY}};
}

/* Where it would fail: heat gathers at the contact, and a beam gives at its lower end. */
static Vec3 place_of(const Forest *forest, int32_t index, Measure measure) {
    const TreeNode *top = &forest->nodes[index];
    if (measure == MEASURE_HEAT)
        return top->at;
    return vec_mix(forest->nodes[top->below].at, top->at, measure == MEASURE_SLENDERNESS ? 0.5 : 0);
}

/* Of beams that are equally bad, the lowest is named. */
static GArray *find_warnings(Strength *strength, const Structure *structure) {
    const Forest *forest = structure->forest;
    GArray *warnings = g_array_new(false, false, sizeof(Warning));
    /* At each foot, which warning of each kind its tree has, counted from 1. */
    g_autofree uint32_t(*number)[MEASURE_COUNT] = g_malloc0_n(forest->count + 1, sizeof *number);
    for (size_t k = 0; k < forest->count; k++) {
        int32_t index = structure->upward[k];
        uint32_t *known = number[structure->members[index].tree];
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
            double value = strength->beams[index].of[measure], limit = strength->limit.of[measure];
            strength->worst.of[measure] = greater(strength->worst.of[measure], value);
            if (value <= limit)
                continue;
            strength->weak_trees +=
                !(known[MEASURE_SLENDERNESS] || known[MEASURE_BENDING] || known[MEASURE_HEAT]);
            Warning warning = {measure, index, place_of(forest, index, measure), value, limit};
            if (!known[measure])
                known[measure] = g_array_append_val(warnings, warning)->len;
            else if (value > g_array_index(warnings, Warning, known[measure] - 1).value)
                g_array_index(warnings, Warning, known[measure] - 1) = warning;
        }
    }
    return warnings;
}

static void list_worst_first(Strength *strength, const GArray *warnings) {
    g_autofree Ranked *order = g_new0(Ranked, warnings->len + 1);
    for (uint32_t i = 0; i < warnings->len; i++) {
        const Warning *warning = &g_array_index(warnings, Warning, i);
        order[i] = (Ranked){-warning->value / warning->limit, i};
    }
    ranked_sort(order, warnings->len);
    strength->warnings = g_new0(Warning, warnings->len + 1);
    strength->warning_count = warnings->len;
    for (size_t i = 0; i < warnings->len; i++)
        strength->warnings[i] = g_array_index(warnings, Warning, order[i].index);
}

Strength *strength_estimate(const Forest *forest, const Settings *resolved) {
    Strength *strength = g_atomic_rc_box_new0(Strength);
    strength->beams = g_new0(Measures, forest->count + 1);
    strength->limit = strength_limits(resolved);
    g_auto(Structure) structure = structure_make(forest, resolved);
    structure_estimate(&structure, strength->beams);
    g_autoptr(GArray) warnings = find_warnings(strength, &structure);
    list_worst_first(strength, warnings);
    return strength;
}

/* Two braces hold a joint if they part by at least this much in plan, and by this much less than 180. */
#define LEAST_SPREAD_DEG 30.0

bool structure_braces_cross(Vec3 joint, Vec3 one_end, Vec3 other_end) {
    double across = vec_cross(vec_sub(one_end, joint), vec_sub(other_end, joint)).z;
    return fabs(across) >
           sin(radians(LEAST_SPREAD_DEG)) * plan_distance(joint, one_end) * plan_distance(joint, other_end);
}

/* From each node in turn, goes down to the last that is listed, and lists the way back up. */
static void list_upward(Structure *structure) {
    const Forest *forest = structure->forest;
    g_autofree bool *is_listed = g_new0(bool, forest->count + 1);
    size_t count = 0;
    for (int32_t start = 0; start < (int32_t)forest->count; start++) {
        for (int32_t node = start; node != NO_NODE && !is_listed[node]; node = forest->nodes[node].below)
            count++;
        size_t place = count;
        for (int32_t node = start; node != NO_NODE && !is_listed[node]; node = forest->nodes[node].below) {
            structure->upward[--place] = node;
            is_listed[node] = true;
        }
    }
}

/* One brace that stands on the part holds a joint, and so do two that cross to other trees. */
static void find_braced_joints(Structure *structure) {
    const TreeNode *nodes = structure->forest->nodes;
    g_autofree const TreeNode **first_end = g_new0(const TreeNode *, structure->forest->count + 1);
    for (size_t i = 0; i < structure->forest->count; i++) {
        if (nodes[i].kind != NODE_BRACE ||
            structure->members[i].tree == structure->members[nodes[i].held].tree)
            continue;
        const TreeNode *end = &nodes[nodes[i].below], **first = &first_end[nodes[i].held];
        structure->members[nodes[i].held].is_braced |=
            end->kind == NODE_PART_FOOT ||
            (*first && structure_braces_cross(nodes[i].at, (*first)->at, end->at));
        *first = *first ? *first : end;
    }
}

/* Equal level loads at the tips, all in the worst direction, give a section the moment of one of
 * them times the length of the summed arms. Braces take the moment off a joint, but not the load. */
static void add_up_loads(Structure *structure) {
    const Forest *forest = structure->forest;
    for (size_t k = forest->count; k-- > 0;) {
        int32_t index = structure->upward[k];
        const TreeNode *node = &forest->nodes[index];
        Member *member = &structure->members[index];
        member->tips += node->kind == NODE_TIP;
        if (node->below == NO_NODE)
            continue;
        if (member->is_braced)
            member->arms = (Vec3){0, 0, 0};
        Member *below = &structure->members[node->below];
        Vec3 at_bottom =
            vec_step(member->arms, vec_sub(node->at, forest->nodes[node->below].at), member->tips);
        member->lever_mm = greater(vec_length(member->arms), vec_length(at_bottom));
        below->arms = vec_add(below->arms, at_bottom);
        below->tips += member->tips;
    }
    /* A brace is built in at both ends, which share the moment. */
    for (size_t i = 0; i < forest->count; i++)
        if (forest->nodes[i].kind == NODE_BRACE)
            structure->members[i].lever_mm =
                structure->members[forest->nodes[i].held].tips * structure->members[i].length_mm / 2;
}

Structure structure_make(const Forest *forest, const Settings *resolved) {
    Structure structure = {forest, resolved, g_new0(Member, forest->count + 1),
                           g_new0(int32_t, forest->count + 1)};
    list_upward(&structure);
    for (size_t k = 0; k < forest->count; k++) {
        int32_t index = structure.upward[k], below = forest->nodes[index].below;
        structure.members[index].tree = below == NO_NODE ? index : structure.members[below].tree;
        if (below != NO_NODE)
            structure.members[index].length_mm =
                vec_distance(forest->nodes[index].at, forest->nodes[below].at);
    }
    find_braced_joints(&structure);
    add_up_loads(&structure);
    return structure;
}

void structure_clear(Structure *structure) {
    g_free(structure->members);
    g_free(structure->upward);
}

/* Length over section, in 1/mm. A cone's section counts as that of the geometric mean of its radii. */
static double length_over_area(const Rules *rules, const TreeNode *top, double length, double radius) {
    double taper = top->kind == NODE_TIP ? lesser(rules_collar_mm(rules), length) : 0;
    return ((length - taper) / radius + taper / rules->neck_radius_mm) / (M_PI * radius);
}

void structure_estimate(const Structure *structure, Measures *estimates) {
    const Forest *forest = structure->forest;
    Rules rules = rules_of(structure->settings);
    double conductivity_w_mm_k = material_of(structure->settings->material)->conductivity_w_m_k / 1000;
    for (size_t k = 0; k < forest->count; k++) {
        int32_t index = structure->upward[k];
        const TreeNode *node = &forest->nodes[index];
        const Member *member = &structure->members[index];
        estimates[index] = (Measures){{0}};
        if (node->below == NO_NODE)
            continue;
        double radius = node_radius_mm(node, rules.beam_radius_mm), *of = estimates[index].of;
        const double *below = estimates[node->below].of;
        bool starts_afresh = node->kind == NODE_BRACE || structure->members[node->below].is_braced;
        of[MEASURE_SLENDERNESS] =
            (starts_afresh ? 0 : below[MEASURE_SLENDERNESS]) + member->length_mm / (2 * radius);
        of[MEASURE_BENDING] =
            strength_bending_mpa(structure->settings->tip_load_n * member->lever_mm, radius);
        /* No heat is counted on to leave by a brace. */
        if (node->kind != NODE_BRACE)
            of[MEASURE_HEAT] =
                below[MEASURE_HEAT] +
                length_over_area(&rules, node, member->length_mm, radius) / conductivity_w_mm_k;
    }
    /* A beam is as slender as the longest way that runs through it. */
    for (size_t k = forest->count; k-- > 0;) {
        int32_t index = structure->upward[k];
        const TreeNode *node = &forest->nodes[index];
        if (node->below == NO_NODE || node->kind == NODE_BRACE || structure->members[node->below].is_braced ||
            forest->nodes[node->below].below == NO_NODE)
            continue;
        double *below = &estimates[node->below].of[MEASURE_SLENDERNESS];
        *below = greater(*below, estimates[index].of[MEASURE_SLENDERNESS]);
    }
}

double structure_rate(const Structure *structure, Measures limit, Measures *estimates, double *shares) {
    structure_estimate(structure, estimates);
    memset(shares, 0, structure->forest->count * sizeof *shares);
    double greatest = 0;
    for (size_t i = 0; i < structure->forest->count; i++) {
        double *share = &shares[structure->members[i].tree];
        for (Measure measure = 0; measure < MEASURE_COUNT; measure++)
            *share = greater(*share, estimates[i].of[measure] / limit.of[measure]);
        greatest = greater(greatest, *share);
    }
    return greatest;
}
