#include "analysis/access/marks.h"

/* A beam that grazes the surface counts as meeting it at this cosine. */
#define LEAST_COSINE 0.3

Paint marks_paint_at(const Solid *part, const Rules *rules, Vec3 end) {
    Hit hit;
    return part->paint && solid_nearest(part, end, rules->gap_mm + rules->bite_mm + STEP_MM, &hit)
               ? solid_paint(part, hit.face)
               : PAINT_NONE;
}

typedef struct {
    const Solid *part;
    double probe_mm; /* upward from a top, and negative from an underside */
    double widest_mm;
    ColumnContacts found;
    Touches touches;
} Toucher;

static void touch_with(Toucher *toucher, const Polygon *piece) {
    Vec3 centre = polygon_centre(piece);
    if (polygon_plan_radius(piece, centre) > toucher->widest_mm) {
        Polygon halves[2];
        polygon_halve(piece, halves);
        touch_with(toucher, &halves[0]);
        touch_with(toucher, &halves[1]);
        return;
    }
    toucher->found.count = 0;
    column_contacts_from(toucher->part, centre, toucher->probe_mm, &toucher->found);
    if (toucher->found.count == 0)
        return;
    const ColumnContact *contact = toucher->found.items;
    Triangle face = mesh_triangle(toucher->part->mesh, contact->face);
    double cosine = greater(fabs(triangle_normal(&face).z), LEAST_COSINE);
    LIST_ADD(&toucher->touches, (Touch){contact->at, polygon_plan_area(piece) / cosine,
                                        solid_paint(toucher->part, contact->face), toucher->probe_mm < 0});
}

Touches marks_of_solid(const Supports *supports, const SupportSolid *solid, const Solid *part,
                       const ColumnRules *rules) {
    Toucher toucher = {.part = part, .widest_mm = rules->rules.reach_mm};
    for (uint32_t i = 0; i < solid->faces.count && solid->kind != SOLID_FOOTING; i++) {
        Triangle face = mesh_triangle(supports->mesh, solid->faces.first + i);
        double normal_z = triangle_normal(&face).z;
        if (fabs(normal_z) < UPRIGHT_NZ || (normal_z < 0 && !solid->on_part))
            continue;
        toucher.probe_mm = normal_z > 0 ? rules->rules.gap_mm + TOUCH_MM : -rules->seat_mm - SNUG_MM;
        Polygon whole = polygon_of_triangle(&face);
        touch_with(&toucher, &whole);
    }
    g_free(toucher.found.items);
    return toucher.touches;
}

static double end_area_mm2(const Strut *strut, const StrutEnd *end, const Solid *part, const Rules *rules) {
    if ((end->kind != END_TIP && end->kind != END_PART_FOOT) ||
        marks_paint_at(part, rules, end->at) == PAINT_MACHINED)
        return 0;
    Vec3 axis = vec_unit(vec_sub(strut->upper.at, strut->lower.at));
    return M_PI * squared(end->radius_mm) / greater(fabs(vec_dot(axis, end->normal)), LEAST_COSINE);
}

double marks_area_mm2(const Supports *supports, const Solid *part, const Settings *resolved) {
    ColumnRules rules = column_rules_of(resolved, part->bounds);
    double area_mm2 = 0;
    for (size_t i = 0; supports->struts && i < supports->struts->list.count; i++) {
        const Strut *strut = &supports->struts->list.items[i];
        area_mm2 += end_area_mm2(strut, &strut->upper, part, &rules.rules) +
                    end_area_mm2(strut, &strut->lower, part, &rules.rules);
    }
    for (size_t i = 0; i < supports->solids.count; i++) {
        Touches touches = marks_of_solid(supports, &supports->solids.items[i], part, &rules);
        for (size_t k = 0; k < touches.count; k++)
            area_mm2 += touches.items[k].paint == PAINT_MACHINED ? 0 : touches.items[k].area_mm2;
        g_free(touches.items);
    }
    return area_mm2;
}
