/* The mesh that is exported: each shell is closed, faces outward and stays over the plate. A beam's
 * spans it, is no thicker than it, and comes out on the far side of no wall. A flare or a pad of
 * the raft stands on the plate, clear of the part. */
#include "analysis/verify/checks.h"

#include "geometry/mesh.h"
#include "geometry/solid.h"
#include "model/footprint.h"
#include "model/plate.h"

#define SPAN_MM 0.005

typedef struct {
    const Subject *subject;
    const uint32_t *opposite;
    Box plate;
    Indices footings; /* the first face of each, and the end of the last */
} Inspection;

/* A wall has two sides that face apart; a corner that a tip takes in is none. */
static bool is_walled_off(const Solid *solid, Vec3 from, Vec3 vertex, Hit *near_side) {
    Vec3 toward = vec_unit(vec_sub(vertex, from));
    double length = vec_distance(vertex, from) - 2 * SPAN_MM;
    Hit far_side;
    return solid_cast(solid, from, toward, length, near_side) && vec_dot(near_side->normal, toward) < -0.2 &&
           solid_cast(solid, vec_step(near_side->at, toward, SPAN_MM), toward, length - near_side->distance,
                      &far_side) &&
           vec_dot(near_side->normal, far_side.normal) < -0.7 && !solid_touches(solid, vertex);
}

/* Looks for a wall between a vertex and the beam's body: `depth` behind the end, and for a short
 * stub also across from its axis. `out` runs out of the beam. */
static bool lies_beyond_wall(const Solid *solid, Vec3 vertex, Vec3 end, Vec3 out, double depth, bool is_short,
                             Hit *wall) {
    double past = vec_dot(vec_sub(vertex, end), out);
    if (past < -depth)
        return false;
    Vec3 on_axis = vec_step(end, out, lesser(past, -lesser(depth / 2, 0.05)));
    Vec3 start = vec_step(vertex, out, -past - depth);
    return is_walled_off(solid, start, vertex, wall) ||
           (is_short && is_walled_off(solid, vec_step(end, out, -depth), start, wall) &&
            is_walled_off(solid, on_axis, vertex, wall));
}

/* How far a tip must sink in along its axis: by the bite, or halfway through a thin wall. */
static double least_bite(const Subject *subject, const TreeNode *tip, Vec3 up, double bite) {
    if (subject->rules->gap_mm > 0)
        return 0;
    Hit hit;
    bool is_thin = solid_cast(subject->solid, vec_step(tip->at, up, 0.4 * SPAN_MM), up, 2 * bite, &hit) &&
                   vec_dot(hit.normal, tip->normal) < -0.5;
    return lesser(is_thin ? hit.distance / 2 : bite,
                  footprint_bite_mm(subject->solid, tip->at, tip->normal, up, bite));
}

static void check_vertices(const Subject *subject, const TreeNode *top, uint32_t first, uint32_t last,
                           Findings *findings) {
    const Solid *solid = subject->solid;
    const TreeNode *bottom = &subject->forest->nodes[top->below];
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    double length = vec_distance(top->at, bottom->at);
    bool is_stub = top->kind == NODE_TIP && bottom->kind != NODE_JOINT,
         on_part = bottom->kind == NODE_PART_FOOT;
    Rules rules = rules_thickened(subject->rules, top->radius_mm);
    double depth = lesser(is_stub ? length / 2 : length, rules.arrival_mm + rules.corner_radius_mm);
    bool is_short = is_stub && depth < rules.arrival_mm;
    double bite = top->kind == NODE_TIP
                      ? least_bite(subject, top, up, rules_bite_mm(subject->rules, is_stub, length))
                      : 0;
    bool reaches_top = false, reaches_bottom = false;
    for (uint32_t index = first; index <= last; index++) {
        Vec3 vertex = mesh_vertex(subject->shells->mesh, index);
        double along = vec_dot(vec_sub(vertex, bottom->at), up);
        bool on_axis = vec_distance(vertex, vec_step(bottom->at, up, along)) < SPAN_MM;
        reaches_top |= along >= length + bite - SPAN_MM && (on_axis || top->kind != NODE_TIP);
        /* In a hollow, a foot stands on its rim. */
        reaches_bottom =
            reaches_bottom || along <= SPAN_MM || (on_part && along <= depth && solid_touches(solid, vertex));
        Hit hit;
        /* The axis may come out beyond a hanging edge, which the tip takes in whole. */
        if ((top->kind == NODE_TIP && lies_beyond_wall(solid, vertex, top->at, up, depth, is_short, &hit) &&
             (!on_axis || vec_dot(hit.normal, top->normal) > 0.99)) ||
            (on_part &&
             lies_beyond_wall(solid, vertex, bottom->at, vec_scale(up, -1), depth, is_short, &hit)))
            findings_add(findings, FAULT_PIERCED_WALL, hit.at);
    }
    if (!reaches_top)
        findings_add(findings, top->kind == NODE_TIP ? FAULT_LOOSE_TIP : FAULT_LOOSE_BEAM, top->at);
    if (!reaches_bottom)
        findings_add(findings, FAULT_LOOSE_BEAM, bottom->at);
}

/* The clearance was checked at the beam's radius, so its shell must keep to that; only a tip widens.
 * A thick foot must have the part under all of its rim. */
static void check_girth(const Subject *subject, const TreeNode *top, uint32_t first, uint32_t last,
                        Findings *findings) {
    const TreeNode *bottom = &subject->forest->nodes[top->below];
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    double corner = rules_thickened(subject->rules, top->radius_mm).corner_radius_mm;
    bool is_thick_foot = top->radius_mm > 0 && bottom->kind == NODE_PART_FOOT;
    for (uint32_t index = first; index <= last; index++) {
        Vec3 vertex = mesh_vertex(subject->shells->mesh, index), from_top = vec_sub(vertex, top->at);
        Hit hit;
        if (vertex.z > 0 &&
            vec_length(vec_cross(from_top, up)) > (top->kind == NODE_TIP ? 2 : 1) * corner + SPAN_MM)
            findings_add(findings, FAULT_CLEARANCE, vertex);
        if (is_thick_foot && vec_dot(from_top, up) < -SPAN_MM &&
            !solid_nearest(subject->solid, vertex, SOLE_WARP * corner + subject->rules->bite_mm, &hit))
            findings_add(findings, FAULT_LOOSE_BEAM, vertex);
    }
}

/* What holds for every shell, whose faces run from `from` up to `to`. Faults of the whole are named at
 * `place`. */
static void check_closed(const Inspection *inspection, uint32_t from, uint32_t to, Vec3 place,
                         Findings *findings) {
    double volume = 0;
    for (uint32_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(inspection->subject->shells->mesh, face);
        volume += vec_dot(vec_sub(triangle.corner[0], place), triangle_area_vector(&triangle));
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t across = inspection->opposite[3 * face + k] / 3;
            if (across < from || across >= to)
                findings_add(findings, FAULT_OPEN_SHELL, triangle.corner[k]);
            if (triangle.corner[k].z < 0)
                findings_add(findings, FAULT_BELOW_PLATE, triangle.corner[k]);
            if (plate_room_mm(&inspection->plate, triangle.corner[k]) < -SPAN_MM)
                findings_add(findings, FAULT_OFF_PLATE, triangle.corner[k]);
        }
    }
    if (!(volume > 0))
        findings_add(findings, FAULT_INVERTED_SHELL, place);
}

static void check_shell(const void *context, size_t index, Findings *findings) {
    const Inspection *inspection = context;
    const Shells *shells = inspection->subject->shells;
    const TreeNode *top = &inspection->subject->forest->nodes[index];
    uint32_t from = shells->first_face[index], to = shells->first_face[index + 1];
    if (top->below == NO_NODE)
        return;
    if (from == to) {
        findings_add(findings, FAULT_LOOSE_BEAM, top->at);
        return;
    }
    check_closed(inspection, from, to, top->at, findings);
    uint32_t first_vertex = UINT32_MAX, last_vertex = 0;
    for (uint32_t corner = 3 * from; corner < 3 * to; corner++) {
        first_vertex = MIN(first_vertex, shells->mesh->faces[corner / 3][corner % 3]);
        last_vertex = MAX(last_vertex, shells->mesh->faces[corner / 3][corner % 3]);
    }
    check_vertices(inspection->subject, top, first_vertex, last_vertex, findings);
    check_girth(inspection->subject, top, first_vertex, last_vertex, findings);
}

static void check_footing(const void *context, size_t index, Findings *findings) {
    const Inspection *inspection = context;
    const Subject *subject = inspection->subject;
    const Mesh *mesh = subject->shells->mesh;
    uint32_t from = inspection->footings.items[index], to = inspection->footings.items[index + 1];
    Vec3 at = mesh_vertex(mesh, mesh->faces[from][0]);
    check_closed(inspection, from, to, at, findings);
    for (uint32_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        if (triangle_bounds(&triangle).high.z > 0 && triangle_area_vector(&triangle).z < -squared(SPAN_MM) &&
            rules_overhangs(subject->rules, triangle_normal(&triangle)))
            findings_add(findings, FAULT_FLAT_BEAM, triangle_centre(&triangle));
    }
    if (solid_contains(subject->solid, vec_step(at, VEC_UP, SPAN_MM)) ||
        solid_near_convex(subject->solid, mesh, from, to, rules_clearance_mm(subject->rules), &at))
        findings_add(findings, FAULT_CLEARANCE, at);
}

/* A shell ends with the last face that any of its own border on. */
static Indices list_footings(const Mesh *mesh, const uint32_t *opposite, uint32_t first_face) {
    Indices starts = {0};
    uint32_t end = first_face;
    for (uint32_t face = first_face; face < mesh->face_count; face++) {
        if (face >= end)
            LIST_ADD(&starts, face);
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++)
            end = MAX(end, (opposite[edge] == NO_EDGE ? edge : opposite[edge]) / 3 + 1);
    }
    LIST_ADD(&starts, (uint32_t)mesh->face_count);
    return starts;
}

void check_shells(const Subject *subject, Findings *findings) {
    const Shells *shells = subject->shells;
    g_autofree uint32_t *opposite = mesh_opposite_edges(shells->mesh);
    Inspection inspection = {
        subject, opposite, plate_laid(subject->rules->plate, subject->solid->bounds),
        list_footings(shells->mesh, opposite, shells->first_face[subject->forest->count])};
    check_each(subject, subject->forest->count, check_shell, &inspection, findings);
    check_each(subject, inspection.footings.count - 1, check_footing, &inspection, findings);
    g_free(inspection.footings.items);
}
