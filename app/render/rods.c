#include "render/rods.h"

#include "generate/overhangs.h"
#include "render/layer.h"
#include "render/surface.h"

#define CONTACT_WIDTH_IN_TIPS 1.3
#define TAPER_LENGTH_IN_BEAMS 1.5

G_STATIC_ASSERT(MEASURE_COUNT == 3); /* rod.vert reads the tints and `domed` as one vec4 */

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
    /* A contact that was set by hand has no normal until a job has adopted it. */
    Vec3 rim = vec_step(at, vec_length(normal) > 0 ? normal : VEC_DOWN, 0.4 * radius_mm);
    add_rod(rods, domed_rod(rod_end(at, radius_mm), rod_end(rim, radius_mm), index));
}

GBytes *rods_of_contacts(const Contacts *contacts, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; contacts && i < contacts->count; i++)
        add_contact(rods, i, contacts->items[i].at, contacts->items[i].normal, settings);
    return layer_from(rods);
}

GBytes *rods_of_tips(const Supports *supports, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        if (node->kind == NODE_TIP)
            add_contact(rods, node->contact, node->at, node->normal, settings);
    }
    return layer_from(rods);
}

static BeamGroup group_of(const Supports *supports, size_t index) {
    const Beam *beam = &supports->beams.items[index];
    if (supports_top(supports, beam)->sealed)
        return BEAMS_SEALED;
    return beam->is_brace ? BEAMS_BRACES : BEAMS_OPEN;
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
               .item = strut->beam};
    for (Measure measure = 0; strength && measure < MEASURE_COUNT; measure++) {
        double share = strength->beams[strut->beam].of[measure] / rods_full_strain(strength, measure);
        rod.tints[measure] = tint_of_share(share > 1 ? INFINITY : share);
    }
    return rod;
}

/* Draws a beam that has not been meshed yet, and so has no struts, with a plain taper at its tip. */
static void add_draft(GByteArray *rods, const Supports *supports, size_t beam, const Settings *settings) {
    const Beam *own = &supports->beams.items[beam];
    const Node *node = supports_top(supports, own);
    double radius_mm = own->radius_mm;
    double tip_radius_mm = settings->tip_diameter_mm / 2;
    Vec3 upper = node->at, lower = supports_bottom(supports, own)->at;
    if (node->kind == NODE_TIP && tip_radius_mm < radius_mm) {
        upper = vec_mix(upper, lower,
                        lesser(TAPER_LENGTH_IN_BEAMS * 2 * radius_mm / vec_distance(upper, lower), 0.5));
        add_rod(rods, domed_rod(rod_end(node->at, tip_radius_mm), rod_end(upper, radius_mm), beam));
    }
    add_rod(rods, domed_rod(rod_end(upper, radius_mm), rod_end(lower, radius_mm), beam));
}

GBytes *rods_of_beams(const Supports *supports, const Strength *strength, const Settings *settings,
                      BeamGroup group) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; supports->struts && i < supports->struts->list.count; i++) {
        const Strut *strut = &supports->struts->list.items[i];
        if (group_of(supports, (size_t)strut->beam) == group)
            add_rod(rods, rod_of_strut(strut, strength));
    }
    for (size_t i = 0; !supports->struts && i < supports->beams.count; i++)
        if (group_of(supports, i) == group)
            add_draft(rods, supports, i, settings);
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
