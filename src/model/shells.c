#include "model/shells.h"

#include "generate/meshing/footings.h"
#include "generate/meshing/rings.h"

/* The circle and the plane that stand for a ring, on the beam's axis. */
static StrutEnd end_of_ring(const Vec3 ring[BEAM_SIDES], Vec3 on_axis, Vec3 up) {
    Vec3 area = {0, 0, 0};
    double along = 0;
    for (int k = 0; k < BEAM_SIDES; k++) {
        Vec3 corner = vec_sub(ring[k], on_axis);
        area = vec_step(area, vec_cross(corner, vec_sub(ring[(k + 1) % BEAM_SIDES], on_axis)), 0.5);
        along += vec_dot(corner, up) / BEAM_SIDES;
    }
    return (StrutEnd){vec_step(on_axis, up, along), vec_unit(area), sqrt(vec_dot(area, up) / M_PI), END_SEAM};
}

static void add_struts(Struts *struts, const Forest *forest, int32_t index, const Stack *stack) {
    static const StrutEndKind lower_kinds[] = {[NODE_JOINT] = END_JOINT,
                                               [NODE_PLATE_FOOT] = END_PLATE,
                                               [NODE_PART_FOOT] = END_PART_FOOT,
                                               [NODE_BRACE] = END_JOINT};
    const TreeNode *top = &forest->nodes[index], *bottom = &forest->nodes[top->below];
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    Strut strut = {.upper = end_of_ring(stack->rings[0], bottom->at, up),
                   .node = index,
                   .role = top->kind == NODE_BRACE ? STRUT_BRACE : STRUT_BEAM};
    strut.upper.kind = lower_kinds[bottom->kind];
    for (int ring = 1; ring < stack->ring_count; ring++) {
        strut.lower = strut.upper;
        strut.lower.normal = vec_scale(strut.lower.normal, -1);
        strut.upper = end_of_ring(stack->rings[ring], top->at, up);
        if (ring + 1 == stack->ring_count)
            strut.upper.kind = top->kind == NODE_TIP ? END_TIP : END_CROWN;
        LIST_ADD(&struts->list, strut);
        strut.role = top->kind == NODE_TIP ? STRUT_TIP : STRUT_DOME;
    }
}

Shells shells_build(const Forest *forest, const Solid *solid, const Rules *rules, const Control *control) {
    g_autofree Stack *stacks = stacks_shape(forest, solid, rules, control);
    Shells shells = {.first_face = g_new0(uint32_t, forest->count + 1), .struts = struts_new()};
    Tubes tubes = {0};
    for (size_t i = 0; i < forest->count; i++) {
        const Stack *stack = &stacks[i];
        if (stack->ring_count) {
            tubes_add(&tubes,
                      (Tube){(const Vec3 *)stack->rings, (uint32_t)stack->ring_count, BEAM_SIDES,
                             stack->has_heel ? &stack->heel : NULL, stack->has_peak ? &stack->peak : NULL});
            add_struts(shells.struts, forest, (int32_t)i, stack);
        }
        shells.first_face[i + 1] = (uint32_t)tubes.faces.count;
    }
    if (!control_cancelled(control))
        footings_add(forest, solid, rules, &tubes, shells.struts);
    shells.mesh = tubes_finish(&tubes);
    return shells;
}

void shells_clear(Shells *shells) {
    mesh_unref(shells->mesh);
    g_free(shells->first_face);
    struts_unref(shells->struts);
}
