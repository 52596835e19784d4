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

/* Leaves out a face that a cut has collapsed. */
static void add_face(Mesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
    if (a == b || b == c || c == a)
        return;
    uint32_t *corners = mesh->faces[mesh->face_count++];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
}

static void add_shell(Builder *builder, Shell shell) {
    const Mesh *from = builder->supports->mesh;
    Mesh *mesh = builder->lattice.mesh;
    uint32_t shift = (uint32_t)mesh->vertex_count - shell.first_vertex;
    for (uint32_t vertex = shell.first_vertex; vertex < shell.end_vertex; vertex++)
        add_vertex(mesh, mesh_vertex(from, vertex));
    for (size_t face = shell.first_face; face < shell.end_face; face++)
        add_face(mesh, from->faces[face][0] + shift, from->faces[face][1] + shift,
                 from->faces[face][2] + shift);
}

/* Copies a corner once, pushed back to the cut if it lies beyond. Two corners on one edge of a shaft then
 * land on one point, and become one vertex. The piece's vertices follow `centre`. */
static uint32_t copy_corner(Mesh *mesh, uint32_t *copy, uint32_t centre, Vec3 corner, Axis cut) {
    double beyond_mm = greater(height_of(cut, corner), 0);
    Vec3 at = vec_step(corner, cut.up, -beyond_mm);
    for (uint32_t vertex = centre + 1; !*copy && beyond_mm > 0 && vertex < mesh->vertex_count; vertex++)
        if (vec_distance(mesh_vertex(mesh, vertex), at) < GIRTH_TOLERANCE_MM)
            *copy = vertex;
    if (!*copy)
        *copy = add_vertex(mesh, at);
    return *copy;
}

/* Copies the end of a shell that lies behind a plane across its shaft. The plane passes through `cut.from`,
 * on the beam's axis. The shaft's faces are shortened to it, and a fan closes them. */
static void add_end(Builder *builder, Shell shell, Axis cut) {
    const Mesh *from = builder->supports->mesh;
    Mesh *mesh = builder->lattice.mesh;
    g_autofree uint32_t *copies = g_new0(uint32_t, shell.end_vertex - shell.first_vertex); /* or 0 */
    uint32_t centre = add_vertex(mesh, cut.from);
    for (size_t face = shell.first_face; face < shell.end_face; face++) {
        Triangle triangle = mesh_triangle(from, face);
        double beyond_mm[3];
        uint32_t corners[3];
        for (int k = 0; k < 3; k++)
            beyond_mm[k] = height_of(cut, triangle.corner[k]);
        if (lesser(beyond_mm[0], lesser(beyond_mm[1], beyond_mm[2])) > 0)
            continue;
        for (int k = 0; k < 3; k++)
            corners[k] = copy_corner(mesh, &copies[from->faces[face][k] - shell.first_vertex], centre,
                                     triangle.corner[k], cut);
        add_face(mesh, corners[0], corners[1], corners[2]);
        for (int k = 0; k < 3; k++)
            if (lesser(beyond_mm[k], beyond_mm[(k + 1) % 3]) > 0)
                add_face(mesh, corners[(k + 1) % 3], corners[k], centre);
    }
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
        add_shell(builder, shell);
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
        add_end(builder, shell, (Axis){vec_step(axis.from, axis.up, shaft.low + OVERLAP_MM), axis.up});
    if (!beam.is_round[1])
        add_end(builder, shell,
                (Axis){vec_step(axis.from, axis.up, shaft.high - OVERLAP_MM), vec_scale(axis.up, -1)});
}

BeamLattice beam_lattice_of(const Supports *meshed) {
    g_assert(meshed->struts);
    /* A beam keeps at most one piece of its shell at each end. A face across the shaft is in both, and
     * brings one face of a fan. */
    Mesh *mesh =
        mesh_new(2 * (meshed->mesh->vertex_count + 2 * meshed->beams.count), 3 * meshed->mesh->face_count);
    mesh->vertex_count = mesh->face_count = 0;
    g_autofree uint32_t *joint_vertex = g_new0(uint32_t, meshed->nodes.count + 1);
    Builder builder = {meshed, {.mesh = mesh}, joint_vertex};
    for (size_t i = 0; i < meshed->beams.count; i++)
        add_beam(&builder, &meshed->beams.items[i]);
    for (size_t i = 0; i < meshed->solids.count; i++)
        add_shell(&builder, shell_of(meshed->mesh, meshed->solids.items[i].faces));
    return builder.lattice;
}

void beam_lattice_clear(BeamLattice *lattice) {
    mesh_unref(lattice->mesh);
    g_free(lattice->beams.items);
}
