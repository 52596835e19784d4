#include "io/export/beam_lattice.h"

#include "model/rules.h"

/* A beam runs this far into the piece of mesh at its end, so that rounding cannot part the two. */
#define OVERLAP_MM 0.05
#define GIRTH_TOLERANCE_MM 0.002

typedef struct {
    double low, high;
} Range;

typedef struct {
    size_t first_face, end_face;
    uint32_t first_vertex, end_vertex;
} Shell;

/* Heights are measured along a beam, from its lower node. */
typedef struct {
    Vec3 from, up;
} Axis;

typedef struct {
    const Supports *supports;
    BeamLattice lattice;
    uint32_t *joint_vertex; /* for each node, the index of its vertex plus one, or 0 */
} Builder;

static Shell shell_of(const Mesh *mesh, FaceRange faces) {
    Shell shell = {faces.first, faces.first + faces.count, UINT32_MAX, 0};
    for (size_t face = shell.first_face; face < shell.end_face; face++) {
        for (int k = 0; k < 3; k++) {
            shell.first_vertex = MIN(shell.first_vertex, mesh->faces[face][k]);
            shell.end_vertex = MAX(shell.end_vertex, mesh->faces[face][k] + 1);
        }
    }
    return shell;
}

static double height_of(Axis axis, Vec3 point) {
    return vec_dot(vec_sub(point, axis.from), axis.up);
}

static uint32_t add_vertex(Mesh *mesh, Vec3 at) {
    mesh_set_vertex(mesh, mesh->vertex_count, at);
    return (uint32_t)mesh->vertex_count++;
}

/* A copy of the shell, with whatever lies outside the range pushed into it along the axis. */
static void add_shell(Builder *builder, Shell shell, Axis axis, Range kept) {
    const Mesh *from = builder->supports->mesh;
    Mesh *mesh = builder->lattice.mesh;
    uint32_t first = (uint32_t)mesh->vertex_count;
    for (uint32_t vertex = shell.first_vertex; vertex < shell.end_vertex; vertex++) {
        Vec3 at = mesh_vertex(from, vertex);
        double height = height_of(axis, at);
        add_vertex(mesh, vec_step(at, axis.up, clamped(height, kept.low, kept.high) - height));
    }
    for (size_t face = shell.first_face; face < shell.end_face; face++, mesh->face_count++)
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = from->faces[face][k] - shell.first_vertex + first;
}

/* Whether the shell is a prism of the beam's girth at this height: no taper, and not trimmed by a wall. */
static bool is_plain_at(const Mesh *mesh, Shell shell, Axis axis, double height, double radius_mm) {
    for (size_t face = shell.first_face; face < shell.end_face; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        int above = 0;
        bool has_girth = true;
        for (int k = 0; k < 3; k++) {
            double own_height = height_of(axis, triangle.corner[k]);
            double out_mm = vec_distance(triangle.corner[k], vec_step(axis.from, axis.up, own_height));
            above += own_height > height;
            has_girth &= fabs(out_mm - rules_corner_radius(radius_mm)) < GIRTH_TOLERANCE_MM;
        }
        if (above % 3 != 0 && !has_girth)
            return false;
    }
    return true;
}

/* Finds the longest stretch of a shell that has no vertex and is a prism of the beam's radius. */
static Range find_shaft(const Mesh *mesh, Shell shell, Axis axis, double radius_mm) {
    Range widest = {0, 0};
    for (uint32_t below = shell.first_vertex; below < shell.end_vertex; below++) {
        Range gap = {height_of(axis, mesh_vertex(mesh, below)), INFINITY};
        for (uint32_t above = shell.first_vertex; above < shell.end_vertex; above++) {
            double height = height_of(axis, mesh_vertex(mesh, above));
            gap.high = height > gap.low ? lesser(gap.high, height) : gap.high;
        }
        if (isfinite(gap.high) && gap.high - gap.low > widest.high - widest.low &&
            is_plain_at(mesh, shell, axis, (gap.low + gap.high) / 2, radius_mm))
            widest = gap;
    }
    return widest;
}

/* Whether a beam may end round at a node. On a very low joint, the ball would reach through the plate. */
static bool takes_ball(const Node *node, double radius_mm) {
    return node->kind == NODE_JOINT && node->at.z >= radius_mm;
}

static uint32_t vertex_of_joint(Builder *builder, size_t node) {
    if (!builder->joint_vertex[node])
        builder->joint_vertex[node] =
            1 + add_vertex(builder->lattice.mesh, builder->supports->nodes.items[node].at);
    return builder->joint_vertex[node] - 1;
}

static void add_beam(Builder *builder, const Beam *own) {
    const Supports *supports = builder->supports;
    const Node *top = supports_top(supports, own), *bottom = supports_bottom(supports, own);
    Shell shell = shell_of(supports->mesh, own->faces);
    Axis axis = {bottom->at, vec_unit(vec_sub(top->at, bottom->at))};
    double radius_mm = own->radius_mm;
    Range shaft = find_shaft(supports->mesh, shell, axis, radius_mm);
    if (shaft.high - shaft.low < 2 * OVERLAP_MM) {
        add_shell(builder, shell, axis, (Range){-INFINITY, INFINITY});
        return;
    }
    LatticeBeam beam = {.is_round = {takes_ball(bottom, radius_mm), takes_ball(top, radius_mm)},
                        .radius_mm = radius_mm};
    Mesh *mesh = builder->lattice.mesh;
    beam.vertices[0] = beam.is_round[0] ? vertex_of_joint(builder, (size_t)own->bottom)
                                        : add_vertex(mesh, vec_step(axis.from, axis.up, shaft.low));
    if (!beam.is_round[1])
        beam.vertices[1] = add_vertex(mesh, vec_step(axis.from, axis.up, shaft.high));
    else
        beam.vertices[1] =
            own->is_brace ? add_vertex(mesh, top->at) : vertex_of_joint(builder, (size_t)own->top);
    LIST_ADD(&builder->lattice.beams, beam);
    bool stands_square = bottom->kind == NODE_PLATE_FOOT && plan_distance(top->at, bottom->at) == 0;
    if (!beam.is_round[0] && !stands_square)
        add_shell(builder, shell, axis, (Range){-INFINITY, shaft.low + OVERLAP_MM});
    if (!beam.is_round[1])
        add_shell(builder, shell, axis, (Range){shaft.high - OVERLAP_MM, INFINITY});
}

BeamLattice beam_lattice_of(const Supports *meshed) {
    g_assert(meshed->struts);
    /* A beam keeps at most one piece of its shell at each end. */
    Mesh *mesh =
        mesh_new(2 * (meshed->mesh->vertex_count + meshed->beams.count), 2 * meshed->mesh->face_count);
    mesh->vertex_count = mesh->face_count = 0;
    g_autofree uint32_t *joint_vertex = g_new0(uint32_t, meshed->nodes.count + 1);
    Builder builder = {meshed, {.mesh = mesh}, joint_vertex};
    for (size_t i = 0; i < meshed->beams.count; i++)
        add_beam(&builder, &meshed->beams.items[i]);
    for (size_t i = 0; i < meshed->solids.count; i++)
        add_shell(&builder, shell_of(meshed->mesh, meshed->solids.items[i].faces), (Axis){.up = VEC_UP},
                  (Range){-INFINITY, INFINITY});
    return builder.lattice;
}

void beam_lattice_clear(BeamLattice *lattice) {
    mesh_unref(lattice->mesh);
    g_free(lattice->beams.items);
}
