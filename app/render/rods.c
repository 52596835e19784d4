#include "render/rods.h"

#include "generate/overhangs.h"
#include "render/layer.h"
#include "render/surface.h"

#define CONTACT_WIDTH_IN_TIPS 1.3
#define TAPER_LENGTH_IN_BEAMS 1.5

G_STATIC_ASSERT(MEASURE_COUNT == 3); /* the shader takes them and the domes as one vector */

static RodEnd rod_end(Vec3 at, double radius_mm) {
    return (RodEnd){{(float)at.x, (float)at.y, (float)at.z}, (float)radius_mm};
}

static Rod domed_rod(RodEnd upper, RodEnd lower, size_t item) {
    return (Rod){upper, lower, .domed = ROD_UPPER_DOMED | ROD_LOWER_DOMED, .item = (uint32_t)item};
}

static void add_rod(GByteArray *rods, Rod rod) {
    g_byte_array_append(rods, (const guint8 *)&rod, sizeof rod);
}

static void add_contact(GByteArray *rods, size_t index, Vec3 at, Vec3 normal, const Settings *settings) {
    double radius_mm = CONTACT_WIDTH_IN_TIPS * settings->tip_diameter_mm / 2;
    /* One set by hand has no normal until a job has taken it on. */
    Vec3 rim = vec_step(at, vec_length(normal) > 0 ? normal : VEC_DOWN, 0.4 * radius_mm);
    add_rod(rods, domed_rod(rod_end(at, radius_mm), rod_end(rim, radius_mm), index));
}

GBytes *rods_of_contacts(const Contacts *contacts, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; contacts && i < contacts->count; i++)
        add_contact(rods, i, contacts->items[i].at, contacts->items[i].normal, settings);
    return layer_from(rods);
}

GBytes *rods_of_tips(const Forest *forest, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (const TreeNode *node = forest->nodes; node < forest->nodes + forest->count; node++)
        if (node->kind == NODE_TIP)
            add_contact(rods, node->contact, node->at, node->normal, settings);
    return layer_from(rods);
}

static BeamGroup group_of(const TreeNode *node) {
    if (node->sealed)
        return BEAMS_SEALED;
    return node->kind == NODE_BRACE ? BEAMS_BRACES : BEAMS_OPEN;
}

double rods_full_strain(const Strength *strength, Measure measure) {
    double limit = strength->limit.of[measure];
    return isfinite(limit) ? limit : greater(strength->worst.of[measure], 1e-9);
}

static Rod rod_of_strut(const Strut *strut, const Strength *strength) {
    Rod rod = {rod_end(strut->upper.at, strut->upper.radius_mm),
               rod_end(strut->lower.at, strut->lower.radius_mm),
               .domed = (int8_t)((strut->upper.kind == END_JOINT ? ROD_UPPER_DOMED : 0) |
                                 (strut->lower.kind == END_JOINT ? ROD_LOWER_DOMED : 0)),
               .item = strut->node};
    for (Measure measure = 0; strength && measure < MEASURE_COUNT; measure++) {
        double share = strength->beams[strut->node].of[measure] / rods_full_strain(strength, measure);
        rod.tints[measure] = tint_of_share(share > 1 ? INFINITY : share);
    }
    return rod;
}

/* A search's beams, before they have their true shapes. */
static void add_draft(GByteArray *rods, const Forest *forest, size_t beam, const Settings *settings) {
    const TreeNode *node = &forest->nodes[beam];
    double radius_mm = node_radius_mm(node, settings->beam_diameter_mm / 2);
    double tip_radius_mm = settings->tip_diameter_mm / 2;
    Vec3 upper = node->at, lower = forest->nodes[node->below].at;
    if (node->kind == NODE_TIP && tip_radius_mm < radius_mm) {
        upper = vec_mix(upper, lower,
                        lesser(TAPER_LENGTH_IN_BEAMS * 2 * radius_mm / vec_distance(upper, lower), 0.5));
        add_rod(rods, domed_rod(rod_end(node->at, tip_radius_mm), rod_end(upper, radius_mm), beam));
    }
    add_rod(rods, domed_rod(rod_end(upper, radius_mm), rod_end(lower, radius_mm), beam));
}

GBytes *rods_of_beams(const Job *job, const Forest *forest, BeamGroup group) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; job->struts && i < job->struts->list.count; i++) {
        const Strut *strut = &job->struts->list.items[i];
        if (group_of(&forest->nodes[strut->node]) == group)
            add_rod(rods, rod_of_strut(strut, job->strength));
    }
    for (size_t i = 0; !job->struts && forest && i < forest->count; i++)
        if (forest->nodes[i].below != NO_NODE && group_of(&forest->nodes[i]) == group)
            add_draft(rods, forest, i, &job->settings);
    return layer_from(rods);
}

GBytes *rods_of_overhanging_edges(const Overhangs *overhangs) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = overhangs->face_count; i < overhangs->facets.count; i++) {
        const Vec3 *ends = overhangs->facets.items[i].shape.corner;
        add_rod(rods, domed_rod(rod_end(ends[0], 0), rod_end(ends[1], 0), i));
    }
    return layer_from(rods);
}
