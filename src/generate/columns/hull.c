/* Meshes a column block by block, after section 2.7 of Boyard et al., "Support optimization for additive
 * manufacturing: application to FDM", 2018. Edge collapses then merge the flat stretches into few triangles.
 */
#include "generate/columns/hull.h"

#include "base/list.h"
#include "geometry/mesh.h"

#include <string.h>

/* Merging flat faces. A vertex collapses into a neighbour if each of its faces then stays in its original
 * plane. */

#define FLAT_MM 0.0005

/* The least height of a triangle, as a share of its longest side. The normal of a thinner one would depend on
 * how a reader rounds. */
#define LEAST_WIDTH_SHARE 0.004

enum {
    MAX_FAN = 20
};

typedef struct {
    uint32_t corner[3];
    Vec3 normal, on_plane;
    bool gone;
} Face;

typedef struct {
    uint32_t face[MAX_FAN];
    int count;
    int busy_in_pass;
} Fan;

typedef struct {
    const Mesh *shell;
    Face *faces;
    Fan *fans; /* for each vertex */
} Merger;

static int corner_of(const Face *face, uint32_t vertex) {
    for (int k = 0; k < 3; k++)
        if (face->corner[k] == vertex)
            return k;
    return -1;
}

/* The neighbour of a vertex that follows it in one face of its fan. Each neighbour comes up exactly once. */
static uint32_t neighbour(const Merger *merger, uint32_t vertex, int index) {
    const Face *face = &merger->faces[merger->fans[vertex].face[index]];
    return face->corner[(corner_of(face, vertex) + 1) % 3];
}

static bool stays_flat(const Merger *merger, const Face *face, uint32_t from, uint32_t to) {
    if (fabs(vec_dot(vec_sub(mesh_vertex(merger->shell, to), face->on_plane), face->normal)) > FLAT_MM)
        return false;
    Triangle moved;
    double longest_squared = 0;
    for (int k = 0; k < 3; k++)
        moved.corner[k] = mesh_vertex(merger->shell, face->corner[k] == from ? to : face->corner[k]);
    for (int k = 0; k < 3; k++)
        longest_squared =
            greater(longest_squared, vec_distance_squared(moved.corner[k], moved.corner[(k + 1) % 3]));
    Vec3 area = triangle_area_vector(&moved);
    return 2 * vec_dot(area, face->normal) > LEAST_WIDTH_SHARE * longest_squared &&
           vec_distance(vec_unit(area), face->normal) < 0.002;
}

static bool may_merge(const Merger *merger, uint32_t from, uint32_t to) {
    const Fan *fan = &merger->fans[from];
    if (fan->count + merger->fans[to].count - 4 > MAX_FAN)
        return false;
    for (int i = 0; i < fan->count; i++) {
        const Face *face = &merger->faces[fan->face[i]];
        if (corner_of(face, to) < 0 && !stays_flat(merger, face, from, to))
            return false;
    }
    /* A third common neighbour would pinch the shell. */
    int common = 0;
    for (int i = 0; i < fan->count; i++)
        for (int j = 0; j < merger->fans[to].count; j++)
            common += neighbour(merger, from, i) == neighbour(merger, to, j);
    return common == 2;
}

static void leave_fan(Fan *fan, uint32_t face) {
    for (int i = 0; i < fan->count; i++)
        if (fan->face[i] == face)
            fan->face[i] = fan->face[--fan->count];
}

static void merge(Merger *merger, uint32_t from, uint32_t to) {
    Fan old = merger->fans[from], *fan = &merger->fans[to];
    for (int i = 0; i < old.count; i++) {
        Face *face = &merger->faces[old.face[i]];
        face->gone = corner_of(face, to) >= 0;
        for (int k = 0; k < 3 && face->gone; k++)
            leave_fan(&merger->fans[face->corner[k]], old.face[i]);
    }
    for (old = merger->fans[from]; old.count > 0;) {
        uint32_t face = old.face[--old.count];
        merger->faces[face].corner[corner_of(&merger->faces[face], from)] = to;
        fan->face[fan->count++] = face;
    }
    merger->fans[from].count = 0;
}

/* Collapses a vertex into the nearest neighbour that allows it. A vertex absorbs at most one other in each
 * pass, which keeps the triangles of similar size. */
static bool merge_vertex(Merger *merger, uint32_t from, int pass) {
    uint32_t best = from;
    double least = INFINITY;
    for (int i = 0; i < merger->fans[from].count && merger->fans[from].busy_in_pass != pass; i++) {
        uint32_t to = neighbour(merger, from, i);
        double distance =
            vec_distance_squared(mesh_vertex(merger->shell, from), mesh_vertex(merger->shell, to));
        if (distance < least && merger->fans[to].busy_in_pass != pass && may_merge(merger, from, to)) {
            least = distance;
            best = to;
        }
    }
    if (best == from)
        return false;
    merge(merger, from, best);
    merger->fans[best].busy_in_pass = pass;
    return true;
}

static Mesh *what_is_left(const Merger *merger) {
    const Mesh *shell = merger->shell;
    g_autofree uint32_t *number = g_new0(uint32_t, shell->vertex_count);
    uint32_t vertices = 0;
    size_t corners = 0;
    for (size_t vertex = 0; vertex < shell->vertex_count; vertex++) {
        number[vertex] = vertices;
        vertices += merger->fans[vertex].count > 0;
        corners += (size_t)merger->fans[vertex].count;
    }
    Mesh *mesh = mesh_new(vertices, corners / 3);
    for (size_t face = 0, kept = 0; face < shell->face_count; face++) {
        if (merger->faces[face].gone)
            continue;
        for (int k = 0; k < 3; k++) {
            uint32_t vertex = merger->faces[face].corner[k];
            mesh->faces[kept][k] = number[vertex];
            mesh_set_vertex(mesh, number[vertex], mesh_vertex(shell, vertex));
        }
        kept++;
    }
    return mesh;
}

/* Returns the same closed shell without the vertices that lie within a flat stretch or along a straight edge.
 */
static Mesh *merge_flat_faces(const Mesh *shell) {
    g_autofree Face *faces = g_new0(Face, shell->face_count);
    g_autofree Fan *fans = g_new0(Fan, shell->vertex_count);
    for (uint32_t face = 0; face < shell->face_count; face++) {
        Triangle triangle = mesh_triangle(shell, face);
        faces[face] = (Face){.normal = triangle_normal(&triangle), .on_plane = triangle_centre(&triangle)};
        memcpy(faces[face].corner, shell->faces[face], sizeof faces[face].corner);
        for (int k = 0; k < 3; k++) {
            Fan *fan = &fans[shell->faces[face][k]];
            g_assert(fan->count < MAX_FAN);
            fan->face[fan->count++] = face;
        }
    }
    Merger merger = {shell, faces, fans};
    bool merged = true;
    for (int pass = 1; merged; pass++) {
        merged = false;
        for (uint32_t vertex = 0; vertex < shell->vertex_count; vertex++)
            merged |= merge_vertex(&merger, vertex, pass);
    }
    return what_is_left(&merger);
}

/* Meshing the blocks. Each point of the grid has up to three vertices, one above another. The outline is
 * inset slightly, so that no vertex is shared by two shells, or by two blocks that meet only at a corner. */

#define INSET_MM 0.004

enum {
    MOST_FACES_PER_BLOCK = 20 /* two caps, and two walls on each side */
};

typedef enum {
    LEVEL_TOP,
    LEVEL_UNDERSIDE,
    LEVEL_FOOT,
    LEVEL_COUNT,
} Level;

typedef struct {
    const Head *head;
    const ColumnRules *terms;
    uint32_t (
        *numbers)[2][LEVEL_COUNT]; /* for each point, side of a pinch and level: the vertex plus one, or 0 */
    Mesh *mesh;
} Hull;

static bool has_block(const Hull *hull, int x, int y) {
    return matrix_state(&hull->head->matrix, x, y) == CELL_GROWING;
}

/* Interpolates the height of the top or of the foot within one block. */
static double height_in_block(const Hull *hull, Level level, int x, int y, Vec3 at) {
    const Matrix *matrix = &hull->head->matrix;
    double u = clamped(at.x - x, 0, 1), v = clamped(at.y - y, 0, 1), z = 0;
    for (int k = 0; k < 4; k++) {
        int point_x = x + corner_x(k), point_y = y + corner_y(k);
        z += (corner_x(k) ? u : 1 - u) * (corner_y(k) ? v : 1 - v) *
             (level == LEVEL_TOP ? matrix_height(matrix, point_x, point_y)
                                 : pillar_foot_z(matrix, hull->head->pillar, point_x, point_y));
    }
    return z;
}

static double sign_of(int value) {
    return (value > 0) - (value < 0);
}

/* Returns the vertex at one corner of a block, adding it if it is new. */
static uint32_t vertex_at(Hull *hull, int x, int y, int corner, Level level) {
    const Matrix *matrix = &hull->head->matrix;
    int point_x = x + corner_x(corner), point_y = y + corner_y(corner);
    int in_x = 1 - 2 * corner_x(corner), in_y = 1 - 2 * corner_y(corner);
    bool beside_x = has_block(hull, x - in_x, y), beside_y = has_block(hull, x, y - in_y);
    bool across = has_block(hull, x - in_x, y - in_y), is_pinched = across && !beside_x && !beside_y;
    uint32_t *number = &hull->numbers[matrix_point(matrix, point_x, point_y)][is_pinched && in_y > 0][level];
    if (*number)
        return *number - 1;

    across &= !is_pinched;
    Vec3 inward = {sign_of(in_x * (1 + beside_y - beside_x - across)),
                   sign_of(in_y * (1 + beside_x - beside_y - across)), 0};
    Vec3 at = vec_step((Vec3){point_x, point_y, 0}, inward, lesser(INSET_MM / matrix->block_mm, 0.01));
    bool is_drawn_aside = level == LEVEL_TOP && inward.x != 0 && inward.y != 0;
    double z = level == LEVEL_UNDERSIDE ? head_underside_z(hull->head, hull->terms, at.x, at.y)
               : is_drawn_aside         ? height_in_block(hull, level, (int)at.x, (int)at.y, at)
                                        : height_in_block(hull, level, x, y, at);
    at = vec_step(matrix->origin, at, matrix->block_mm);
    mesh_set_vertex(hull->mesh, hull->mesh->vertex_count, (Vec3){at.x, at.y, z});
    *number = (uint32_t)++hull->mesh->vertex_count;
    return *number - 1;
}

static void add_quad(Mesh *mesh, const uint32_t corners[4], int first) {
    for (int half = 0; half < 2; half++, mesh->face_count++)
        for (int k = 0; k < 3; k++)
            mesh->faces[mesh->face_count][k] = corners[(first + 2 * half + k) % 4];
}

/* Adds the top or the bottom of a block. The quad is split along the diagonal that makes it convex, so that
 * the edges of the pyramid stay sharp. */
static void add_cap(Hull *hull, int x, int y, Level level) {
    uint32_t corners[4];
    double twist = 0;
    for (int k = 0; k < 4; k++) {
        corners[k] = vertex_at(hull, x, y, level == LEVEL_TOP ? k : 3 - k, level);
        twist += (k % 2 ? 1 : -1) * mesh_vertex(hull->mesh, corners[k]).z;
    }
    add_quad(hull->mesh, corners, (twist > 0) == (level == LEVEL_TOP));
}

static void add_wall(Hull *hull, int x, int y, int side, Level upper) {
    int next = (side + 1) % 4;
    uint32_t corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = vertex_at(hull, x, y, corner_x(k) ? next : side, corner_y(k) ? upper : upper + 1);
    add_quad(hull->mesh, corners, 0);
}

static void add_block(Hull *hull, int x, int y) {
    static const int out_x[] = {0, 1, 0, -1}, out_y[] = {-1, 0, 1, 0};
    bool in_pillar = pillar_covers(hull->head->pillar, x, y);
    add_cap(hull, x, y, LEVEL_TOP);
    add_cap(hull, x, y, in_pillar ? LEVEL_FOOT : LEVEL_UNDERSIDE);
    for (int side = 0; side < 4; side++) {
        if (!has_block(hull, x + out_x[side], y + out_y[side]))
            add_wall(hull, x, y, side, LEVEL_TOP);
        if (in_pillar && !pillar_covers(hull->head->pillar, x + out_x[side], y + out_y[side]))
            add_wall(hull, x, y, side, LEVEL_UNDERSIDE);
    }
}

Mesh *hull_of_head(const Head *head, const ColumnRules *terms) {
    const Matrix *matrix = &head->matrix;
    size_t blocks = (size_t)round(head->column.area_mm2 / squared(matrix->block_mm));
    g_autoptr(Mesh) mesh = mesh_new(blocks * 4 * LEVEL_COUNT, blocks * MOST_FACES_PER_BLOCK);
    mesh->vertex_count = mesh->face_count = 0;
    Hull hull = {head, terms, NULL, mesh};
    hull.numbers = g_malloc0_n(matrix_point(matrix, 0, matrix->depth + 1), sizeof *hull.numbers);
    for (int y = 0; y < matrix->depth; y++)
        for (int x = 0; x < matrix->width; x++)
            if (has_block(&hull, x, y))
                add_block(&hull, x, y);
    g_free(hull.numbers);
    return merge_flat_faces(mesh);
}
