/* The mesh that is exported: each beam's shell is closed, faces outward, spans its beam, stays
 * above the plate and comes out on the far side of no wall. */
#include "verify/checks.h"

#include "mesh/edges.h"

#define SPAN_MM 0.005

typedef struct {
    const Subject *subject;
    const uint32_t *opposite;
} Inspection;

/* Whether a wall lies between a vertex and the beam's body, `depth` behind the end. A wall has two
 * sides that face apart, across the beam; a corner that a tip takes in is none. */
static bool lies_beyond_wall(const Solid *solid, Vec3 vertex, Vec3 end, Vec3 out, double depth,
                             Hit *far_side) {
    Vec3 back = vec_scale(out, -1);
    double length = vec_dot(vec_sub(vertex, end), out) + depth;
    Hit near_side;
    return solid_cast(solid, vertex, back, length - SPAN_MM, far_side) &&
           vec_dot(far_side->normal, out) > 0.3 &&
           solid_cast(solid, vec_step(far_side->at, back, SPAN_MM), back, length - far_side->distance,
                      &near_side) &&
           vec_dot(near_side.normal, far_side->normal) < -0.7 && !solid_touches(solid, vertex);
}

static void check_vertices(const Subject *subject, const Node *top, uint32_t first, uint32_t last,
                           Findings *findings) {
    const Rules *rules = subject->rules;
    const Node *bottom = &subject->forest->nodes[top->below];
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    double length = vec_distance(top->at, bottom->at), lowest = INFINITY, highest = -INFINITY;
    bool is_stub = top->kind == NODE_TIP && bottom->kind != NODE_JOINT;
    double depth = lesser(is_stub ? length / 2 : length, rules->arrival_mm + rules->corner_radius_mm);
    for (uint32_t index = first; index <= last; index++) {
        Vec3 vertex = mesh_vertex(subject->shells->mesh, index);
        double along = vec_dot(vec_sub(vertex, bottom->at), up);
        lowest = lesser(lowest, along);
        highest = greater(highest, along);
        Hit hit;
        if (vertex.z < 0)
            findings_add(findings, FAULT_BELOW_PLATE, vertex);
        if ((top->kind == NODE_TIP && lies_beyond_wall(subject->solid, vertex, top->at, up, depth, &hit)) ||
            (bottom->kind == NODE_PART_FOOT &&
             lies_beyond_wall(subject->solid, vertex, bottom->at, vec_scale(up, -1), depth, &hit)))
            findings_add(findings, FAULT_PIERCED_WALL, hit.at);
    }
    if (highest < length - SPAN_MM)
        findings_add(findings, top->kind == NODE_TIP ? FAULT_LOOSE_TIP : FAULT_LOOSE_BEAM, top->at);
    if (lowest > SPAN_MM)
        findings_add(findings, FAULT_LOOSE_BEAM, bottom->at);
}

static void check_shell(const void *context, size_t index, Findings *findings) {
    const Inspection *inspection = context;
    const Shells *shells = inspection->subject->shells;
    const Node *top = &inspection->subject->forest->nodes[index];
    uint32_t from = shells->first_face[index], to = shells->first_face[index + 1];
    if (top->below == NO_NODE)
        return;
    if (from == to) {
        findings_add(findings, FAULT_LOOSE_BEAM, top->at);
        return;
    }
    uint32_t first_vertex = UINT32_MAX, last_vertex = 0;
    double volume = 0;
    for (uint32_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(shells->mesh, face);
        volume += vec_dot(vec_sub(triangle.corner[0], top->at), triangle_area_vector(&triangle));
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t across = inspection->opposite[3 * face + k] / 3;
            if (across < from || across >= to)
                findings_add(findings, FAULT_OPEN_SHELL, triangle.corner[k]);
            first_vertex = MIN(first_vertex, shells->mesh->faces[face][k]);
            last_vertex = MAX(last_vertex, shells->mesh->faces[face][k]);
        }
    }
    if (!(volume > 0))
        findings_add(findings, FAULT_INVERTED_SHELL, top->at);
    check_vertices(inspection->subject, top, first_vertex, last_vertex, findings);
}

void check_shells(const Subject *subject, Findings *findings) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(subject->shells->mesh);
    check_each(subject, subject->forest->count, check_shell, &(Inspection){subject, opposite}, findings);
}
