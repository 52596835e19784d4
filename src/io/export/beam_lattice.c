#include "io/export/beam_lattice.h"

#include "model/rules.h"

/* Of a beam into the piece of mesh at its end, so that the two are one solid whatever the rounding. */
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
    const Job *job;
    BeamLattice lattice;
    uint32_t *joint_vertex; /* for each node, one more than its vertex once it has one */
} Builder;

static Shell shell_of(const Mesh *mesh, size_t first_face, size_t end_face) {
    Shell shell = {first_face, end_face, UINT32_MAX, 0};
    for (size_t face = first_face; face < end_face; face++) {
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
    const Mesh *from = builder->job->supports;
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

/* The widest range of heights that has no vertex and is plain. */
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

/* A ball on a joint that is any lower would reach through the plate. */
static bool takes_ball(const TreeNode *node, double radius_mm) {
    return node->kind != NODE_TIP && node->below != NO_NODE && node->at.z >= radius_mm;
}

static uint32_t vertex_of_joint(Builder *builder, size_t node) {
    if (!builder->joint_vertex[node])
        builder->joint_vertex[node] =
            1 + add_vertex(builder->lattice.mesh, builder->job->forest->nodes[node].at);
    return builder->joint_vertex[node] - 1;
}

static void add_beam(Builder *builder, size_t node, Shell shell) {
    const Job *job = builder->job;
    const TreeNode *top = &job->forest->nodes[node], *bottom = &job->forest->nodes[top->below];
    Axis axis = {bottom->at, vec_unit(vec_sub(top->at, bottom->at))};
    double radius_mm = node_radius_mm(top, job->settings.beam_diameter_mm / 2);
    Range shaft = find_shaft(job->supports, shell, axis, radius_mm);
    if (shaft.high - shaft.low < 2 * OVERLAP_MM) {
        add_shell(builder, shell, axis, (Range){-INFINITY, INFINITY});
        return;
    }
    LatticeBeam beam = {.is_round = {takes_ball(bottom, radius_mm), takes_ball(top, radius_mm)},
                        .radius_mm = radius_mm};
    Mesh *mesh = builder->lattice.mesh;
    beam.vertices[0] = beam.is_round[0] ? vertex_of_joint(builder, (size_t)top->below)
                                        : add_vertex(mesh, vec_step(axis.from, axis.up, shaft.low));
    beam.vertices[1] = beam.is_round[1] ? vertex_of_joint(builder, node)
                                        : add_vertex(mesh, vec_step(axis.from, axis.up, shaft.high));
    LIST_ADD(&builder->lattice.beams, beam);
    bool stands_square = bottom->kind == NODE_PLATE_FOOT && plan_distance(top->at, bottom->at) == 0;
    if (!beam.is_round[0] && !stands_square)
        add_shell(builder, shell, axis, (Range){-INFINITY, shaft.low + OVERLAP_MM});
    if (!beam.is_round[1])
        add_shell(builder, shell, axis, (Range){shaft.high - OVERLAP_MM, INFINITY});
}

BeamLattice beam_lattice_of(const Job *finished) {
    const Mesh *supports = finished->supports;
    size_t node_count = finished->forest->count;
    if (node_count == 0)
        return (BeamLattice){.mesh = mesh_ref(finished->supports)};

    /* At most, a beam keeps a piece at each end. */
    Mesh *mesh = mesh_new(2 * (supports->vertex_count + node_count), 2 * supports->face_count);
    mesh->vertex_count = mesh->face_count = 0;
    g_autofree uint32_t *joint_vertex = g_new0(uint32_t, node_count);
    Builder builder = {finished, {.mesh = mesh}, joint_vertex};
    const uint32_t *first_face = g_bytes_get_data(finished->first_faces, NULL);
    for (size_t node = 0; node < node_count; node++)
        if (finished->forest->nodes[node].below != NO_NODE)
            add_beam(&builder, node, shell_of(supports, first_face[node], first_face[node + 1]));
    add_shell(&builder, shell_of(supports, first_face[node_count], supports->face_count),
              (Axis){.up = VEC_UP}, (Range){-INFINITY, INFINITY});
    return builder.lattice;
}

void beam_lattice_clear(BeamLattice *lattice) {
    mesh_unref(lattice->mesh);
    g_free(lattice->beams.items);
}
