/* Checks each beam twice. As an axis with a radius, it must be steep, lead down to a foot and keep clear of
 * the obstacle. As the shell that is exported, it must be closed, span its axis, be no thicker than its
 * radius and come out on the far side of no wall. A footing must stand on the plate, clear of the obstacle.
 */
#include "analysis/verify/checks.h"

#include "model/plate.h"

/* A tip or a foot is on the surface if it is this near. */
#define SEATED_MM 0.005

/* A shell may miss its intended size by this much. */
#define SPAN_MM 0.005

typedef struct {
    const Subject *subject;
    BeamLinks links;
    Box plate;
} BeamCheck;

static bool stands_on_something(const Subject *subject, const Node *end) {
    Hit hit;
    return end->kind == NODE_PLATE_FOOT
               ? fabs(end->at.z) <= ROUNDING_MM
               : end->kind == NODE_PART_FOOT && solid_nearest(subject->part, end->at, SEATED_MM, &hit);
}

static void check_room(const BeamCheck *check, const Beam *beam, Findings *findings) {
    const Solid *obstacle = check->subject->obstacle;
    const Node *top = supports_top(check->subject->supports, beam),
               *bottom = supports_bottom(check->subject->supports, beam);
    Rules rules = rules_thickened(check->subject->rules, beam->radius_mm);
    double length = vec_distance(top->at, bottom->at);
    Vec3 down = vec_unit(vec_sub(bottom->at, top->at)), middle = vec_mix(top->at, bottom->at, 0.5);
    Hit hit;
    if (solid_cast(obstacle, vec_step(top->at, down, RESTING_MM), down, length - RESTING_MM - SEATED_MM,
                   &hit)) {
        findings_add(findings, FAULT_PIERCED_WALL, hit.at);
        return;
    }
    /* A tree that crosses no surface is all outside or all inside, so its lowest beam answers for the rest.
     */
    if (check->links.first_down[beam->bottom] == NO_BEAM && obstacle->closed && length > 2 * RESTING_MM &&
        solid_contains(obstacle, middle)) {
        findings_add(findings, FAULT_PIERCED_WALL, middle);
        return;
    }
    double first = top->kind == NODE_TIP ? rules.arrival_mm : 0;
    double last = length - (bottom->kind == NODE_PART_FOOT ? rules.arrival_mm : 0);
    Segment away = {vec_step(top->at, down, first), vec_step(top->at, down, last)};
    if (first <= last && solid_near_segment(obstacle, away, rules.clear_mm - ROUNDING_MM))
        findings_add(findings, FAULT_CLEARANCE, middle);
    else if (top->kind != NODE_TIP && solid_nearest(obstacle, top->at, rules.clear_mm - ROUNDING_MM, &hit))
        findings_add(findings, FAULT_CLEARANCE, top->at);
}

/* The radius of the thickest beam down from a node; infinite for a foot, which has none. */
static double thickest_below_mm(const BeamCheck *check, int32_t node) {
    double radius_mm = check->links.first_down[node] == NO_BEAM ? INFINITY : 0;
    for (int32_t i = check->links.first_down[node]; i != NO_BEAM; i = check->links.next_down[i])
        radius_mm = greater(radius_mm, check->subject->supports->beams.items[i].radius_mm);
    return radius_mm;
}

static void check_axis(const BeamCheck *check, const Beam *beam, Findings *findings) {
    const Subject *subject = check->subject;
    const Node *top = supports_top(subject->supports, beam),
               *bottom = supports_bottom(subject->supports, beam);
    double drop = top->at.z - bottom->at.z;
    if (drop <= 0 || drop < subject->rules->slope * plan_distance(top->at, bottom->at) - ROUNDING_MM)
        findings_add(findings, FAULT_FLAT_BEAM, vec_mix(top->at, bottom->at, 0.5));
    /* The rim of a beam that is thicker than the one below it is a level underside. */
    if (beam->radius_mm > thickest_below_mm(check, beam->bottom) + ROUNDING_MM)
        findings_add(findings, FAULT_FLAT_BEAM, bottom->at);
    if (bottom->kind == NODE_PART_FOOT &&
        solid_bars_foot(subject->obstacle, bottom->at, beam->radius_mm - ROUNDING_MM))
        findings_add(findings, FAULT_BARRED_FOOT, bottom->at);
    check_room(check, beam, findings);
}

static void check_axes_at_node(const void *context, size_t index, Findings *findings) {
    const BeamCheck *check = context;
    const Supports *supports = check->subject->supports;
    const Node *node = &supports->nodes.items[index];
    if (check->links.first_down[index] == NO_BEAM && !stands_on_something(check->subject, node))
        findings_add(findings, FAULT_LOOSE_BEAM, node->at);
    for (int32_t i = check->links.first_down[index]; i != NO_BEAM; i = check->links.next_down[i])
        if (!supports->beams.items[i].is_brace)
            check_axis(check, &supports->beams.items[i], findings);
}

static void check_axis_of_brace(const void *context, size_t index, Findings *findings) {
    const BeamCheck *check = context;
    const Beam *beam = &check->subject->supports->beams.items[index];
    if (beam->is_brace)
        check_axis(check, beam, findings);
}

/* Marks the nodes from which beams lead down to a foot that stands on something. */
static bool *find_grounded(const BeamCheck *check) {
    const Supports *supports = check->subject->supports;
    bool *is_grounded = g_new0(bool, supports->nodes.count + 1);
    Indices found = {0};
    for (uint32_t node = 0; node < supports->nodes.count; node++) {
        is_grounded[node] = check->links.first_down[node] == NO_BEAM &&
                            stands_on_something(check->subject, &supports->nodes.items[node]);
        if (is_grounded[node])
            LIST_ADD(&found, node);
    }
    for (size_t next = 0; next < found.count; next++) {
        for (int32_t i = check->links.first_up[found.items[next]]; i != NO_BEAM;
             i = check->links.next_up[i]) {
            int32_t top = supports->beams.items[i].top;
            if (!is_grounded[top])
                LIST_ADD(&found, (uint32_t)top);
            is_grounded[top] = true;
        }
    }
    g_free(found.items);
    return is_grounded;
}

/* Whether a wall lies between a point and a vertex. A wall has two sides that face apart, which tells it from
 * a corner of the part that a tip takes in. */
static bool is_walled_off(const Solid *solid, Vec3 from, Vec3 vertex, Hit *near_side) {
    Vec3 toward = vec_unit(vec_sub(vertex, from));
    double length = vec_distance(vertex, from) - 2 * SPAN_MM;
    Hit far_side;
    return solid_cast(solid, from, toward, length, near_side) && vec_dot(near_side->normal, toward) < -0.2 &&
           solid_cast(solid, vec_step(near_side->at, toward, SPAN_MM), toward, length - near_side->distance,
                      &far_side) &&
           vec_dot(near_side->normal, far_side.normal) < -0.7 && !solid_touches(solid, vertex);
}

/* Looks for a wall between a vertex and the beam's body. It looks along the beam from `depth` behind the end
 * and, for a short stub, also across from the axis. `out` runs out of the beam. */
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

/* The shell's vertices, `first` to `last`, must reach both ends of the beam and pass through no wall. */
static void check_vertices(const Subject *subject, const Beam *beam, uint32_t first, uint32_t last,
                           Findings *findings) {
    const Solid *solid = subject->part;
    const Node *top = supports_top(subject->supports, beam),
               *bottom = supports_bottom(subject->supports, beam);
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    double length = vec_distance(top->at, bottom->at);
    bool is_stub = top->kind == NODE_TIP && bottom->kind != NODE_JOINT,
         on_part = bottom->kind == NODE_PART_FOOT;
    Rules rules = rules_thickened(subject->rules, beam->radius_mm);
    double depth = lesser(is_stub ? length / 2 : length, rules.arrival_mm + rules.corner_radius_mm);
    bool is_short = is_stub && depth < rules.arrival_mm;
    bool reaches_top = false, reaches_bottom = false;
    for (uint32_t index = first; index <= last; index++) {
        Vec3 vertex = mesh_vertex(subject->supports->mesh, index);
        double along = vec_dot(vec_sub(vertex, bottom->at), up);
        bool on_axis = vec_distance(vertex, vec_step(bottom->at, up, along)) < SPAN_MM;
        reaches_top |= along >= length - SPAN_MM;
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

/* The clearance was checked at the beam's radius, so the shell must keep within that radius; only a tip may
 * widen. A thickened foot must have the part under all of its rim. */
static void check_girth(const Subject *subject, const Beam *beam, uint32_t first, uint32_t last,
                        Findings *findings) {
    const Node *top = supports_top(subject->supports, beam),
               *bottom = supports_bottom(subject->supports, beam);
    Vec3 up = vec_unit(vec_sub(top->at, bottom->at));
    double corner = rules_thickened(subject->rules, beam->radius_mm).corner_radius_mm;
    bool is_thick_foot = beam->radius_mm > subject->rules->beam_radius_mm && bottom->kind == NODE_PART_FOOT;
    /* Below a dome there is only the sole, but a tip has its neck in the upper half. */
    double sole_depth_mm = top->kind == NODE_TIP ? vec_distance(top->at, bottom->at) / 2 : SPAN_MM;
    for (uint32_t index = first; index <= last; index++) {
        Vec3 vertex = mesh_vertex(subject->supports->mesh, index), from_top = vec_sub(vertex, top->at);
        Hit hit;
        if (vertex.z > 0 &&
            vec_length(vec_cross(from_top, up)) > (top->kind == NODE_TIP ? 2 : 1) * corner + SPAN_MM)
            findings_add(findings, FAULT_CLEARANCE, vertex);
        if (is_thick_foot && vec_dot(from_top, up) < -sole_depth_mm &&
            !solid_nearest(subject->part, vertex, SOLE_WARP * corner + subject->rules->bite_mm, &hit))
            findings_add(findings, FAULT_LOOSE_BEAM, vertex);
    }
}

/* Checks what holds for every shell: it is closed, faces outward and lies over the plate. A fault of the
 * shell as a whole is named at `place`. */
static void check_closed(const BeamCheck *check, FaceRange faces, Vec3 place, Findings *findings) {
    uint32_t end = faces.first + faces.count;
    g_autofree uint32_t *opposite =
        mesh_opposite_edges_within(check->subject->supports->mesh, faces.first, faces.count);
    double volume = 0;
    for (uint32_t face = faces.first; face < end; face++) {
        Triangle triangle = mesh_triangle(check->subject->supports->mesh, face);
        volume += vec_dot(vec_sub(triangle.corner[0], place), triangle_area_vector(&triangle));
        for (uint32_t k = 0; k < 3; k++) {
            if (opposite[3 * (face - faces.first) + k] == NO_EDGE)
                findings_add(findings, FAULT_OPEN_SHELL, triangle.corner[k]);
            if (triangle.corner[k].z < 0)
                findings_add(findings, FAULT_BELOW_PLATE, triangle.corner[k]);
            if (plate_room_mm(&check->plate, triangle.corner[k]) < -SPAN_MM)
                findings_add(findings, FAULT_OFF_PLATE, triangle.corner[k]);
        }
    }
    if (!(volume > 0))
        findings_add(findings, FAULT_INVERTED_SHELL, place);
}

static void check_shell(const BeamCheck *check, const Beam *beam, Findings *findings) {
    const Supports *supports = check->subject->supports;
    Vec3 top = supports_top(supports, beam)->at;
    if (beam->faces.count == 0) {
        findings_add(findings, FAULT_LOOSE_BEAM, top);
        return;
    }
    check_closed(check, beam->faces, top, findings);
    uint32_t first_vertex = UINT32_MAX, last_vertex = 0;
    for (uint32_t corner = 0; corner < 3 * beam->faces.count; corner++) {
        uint32_t vertex = supports->mesh->faces[beam->faces.first + corner / 3][corner % 3];
        first_vertex = MIN(first_vertex, vertex);
        last_vertex = MAX(last_vertex, vertex);
    }
    check_vertices(check->subject, beam, first_vertex, last_vertex, findings);
    check_girth(check->subject, beam, first_vertex, last_vertex, findings);
    check_low_points(check->subject, &check->links, beam, findings);
}

static void check_shells_at_node(const void *context, size_t index, Findings *findings) {
    const BeamCheck *check = context;
    for (int32_t i = check->links.first_down[index]; i != NO_BEAM; i = check->links.next_down[i])
        check_shell(check, &check->subject->supports->beams.items[i], findings);
}

static void check_footing(const void *context, size_t index, Findings *findings) {
    const BeamCheck *check = context;
    const Subject *subject = check->subject;
    const Mesh *mesh = subject->supports->mesh;
    const SupportSolid *solid = &subject->supports->solids.items[index];
    if (solid->kind != SOLID_FOOTING)
        return;
    uint32_t from = solid->faces.first, to = from + solid->faces.count;
    Vec3 at = mesh_vertex(mesh, mesh->faces[from][0]);
    check_closed(check, solid->faces, at, findings);
    for (uint32_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        if (triangle_bounds(&triangle).high.z > 0 && triangle_area_vector(&triangle).z < -squared(SPAN_MM) &&
            rules_overhangs(subject->rules, triangle_normal(&triangle)))
            findings_add(findings, FAULT_FLAT_BEAM, triangle_centre(&triangle));
    }
    if (solid_contains(subject->obstacle, vec_step(at, VEC_UP, SPAN_MM)) ||
        solid_near_convex(subject->obstacle, mesh, from, to, rules_clearance_mm(subject->rules), &at))
        findings_add(findings, FAULT_CLEARANCE, at);
}

void check_beams(const Subject *subject, Holds *holds, Findings *findings) {
    const Supports *supports = subject->supports;
    BeamCheck check = {subject, beam_links_make(supports),
                       plate_laid(subject->rules->plate, subject->part->bounds)};
    findings_check_each(findings, supports->nodes.count, check_axes_at_node, &check, subject->control);
    findings_check_each(findings, supports->beams.count, check_axis_of_brace, &check, subject->control);
    g_autofree bool *is_grounded = find_grounded(&check);
    check_tips(subject, is_grounded, holds, findings);
    findings_check_each(findings, supports->nodes.count, check_shells_at_node, &check, subject->control);
    findings_check_each(findings, supports->solids.count, check_footing, &check, subject->control);
    beam_links_clear(&check.links);
}
