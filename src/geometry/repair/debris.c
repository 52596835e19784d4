#include "geometry/repair/debris.h"

#include "base/sets.h"
#include "geometry/bvh.h"

/* Sheets. The mesh is parted where more than two faces meet, so that a sheet comes away from a body that it
 * is joined to. A piece is a sheet if it folds back on itself and encloses nothing, or is flat and open. */

/* A piece thinner than this share of the mesh's diagonal has no thickness but rounding error. */
#define SHEET_SHARE 2e-5

/* The faces at a fold have normals whose cosine is lower than this. */
#define FOLD_COSINE (-0.99)

/* Open, flat pieces whose area vectors cancel to less than this share may be the loose sides of a body. */
#define LOOSE_SIDES_SHARE 0.3

typedef struct {
    Box bounds;
    Vec3 origin, opening; /* `opening` is the sum of the area vectors */
    double area, volume, unsigned_volume;
    bool is_started, folds, has_free_edge, is_sheet;
} Piece;

/* Whether a ring's four faces are two faces and their reverses, as within a sheet that has both sides. */
static bool is_two_sided_ring(const Mesh *mesh, const uint32_t *next, uint32_t edge) {
    uint32_t ring[4] = {edge, next[edge], next[next[edge]], next[next[next[edge]]]};
    if (ring[1] == edge || ring[2] == edge || next[ring[3]] != edge)
        return false;
    int twins = 0;
    for (int i = 0; i < 4; i++)
        for (int k = 0; k < i; k++)
            twins += mesh_edge_apex(mesh, ring[i]) == mesh_edge_apex(mesh, ring[k]);
    return twins == 2;
}

static bool joins_two(const uint32_t *next, uint32_t edge) {
    return next[edge] != edge && next[next[edge]] == edge;
}

static MeshShells find_pieces(const Mesh *mesh, const uint32_t *next) {
    MeshShells pieces = {sets_new(mesh->face_count), 0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (joins_two(next, edge) || is_two_sided_ring(mesh, next, edge))
            sets_join(pieces.of_face, edge / 3, next[edge] / 3);
    /* Each face's parent is an earlier face, which has its piece's number by now. */
    for (size_t face = 0; face < mesh->face_count; face++)
        pieces.of_face[face] =
            pieces.of_face[face] == face ? (uint32_t)pieces.count++ : pieces.of_face[pieces.of_face[face]];
    return pieces;
}

static void add_to_piece(Piece *piece, const Mesh *mesh, const uint32_t *next, uint32_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    if (!piece->is_started)
        *piece = (Piece){.bounds = BOX_EMPTY, .origin = triangle.corner[0], .is_started = true};
    Vec3 area = triangle_area_vector(&triangle);
    double volume = vec_dot(vec_sub(triangle.corner[0], piece->origin), area) / 3;
    piece->opening = vec_add(piece->opening, area);
    piece->area += vec_length(area);
    piece->volume += volume;
    piece->unsigned_volume += fabs(volume);
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        piece->bounds = box_with(piece->bounds, triangle.corner[edge % 3]);
        piece->has_free_edge |= next[edge] == edge;
        if (!piece->folds && next[edge] < edge && joins_two(next, edge)) {
            Triangle other = mesh_triangle(mesh, next[edge] / 3);
            piece->folds = vec_dot(vec_unit(area), triangle_normal(&other)) < FOLD_COSINE;
        }
    }
}

static bool is_two_sided_sheet(const Piece *piece, double thickness) {
    return piece->folds && 2 * fabs(piece->volume) <= thickness * piece->area &&
           vec_length(piece->opening) <= thickness * vec_length(box_size(piece->bounds));
}

static bool is_one_sided_sheet(const Piece *piece, double thickness) {
    return piece->has_free_edge && piece->unsigned_volume <= thickness * piece->area;
}

/* Returns whether any piece is left that is not flat. */
static bool mark_sheets(Piece *pieces, size_t count, double thickness) {
    Vec3 opening = {0};
    double open_area = 0;
    for (Piece *piece = pieces; piece < pieces + count; piece++) {
        if (piece->has_free_edge) {
            opening = vec_add(opening, piece->opening);
            open_area += piece->area;
        }
    }
    bool may_enclose = vec_length(opening) < LOOSE_SIDES_SHARE * open_area, has_body = false;
    for (Piece *piece = pieces; piece < pieces + count; piece++) {
        piece->is_sheet =
            is_two_sided_sheet(piece, thickness) || (!may_enclose && is_one_sided_sheet(piece, thickness));
        has_body |= !piece->is_sheet && piece->unsigned_volume > thickness * piece->area;
    }
    return has_body;
}

/* The diagonal of the largest of the boxes. Debris far away must not count toward the size of the part. */
static double largest_diagonal(const Piece *pieces, size_t count) {
    double diagonal = 0;
    for (size_t i = 0; i < count; i++)
        diagonal = greater(diagonal, vec_length(box_size(pieces[i].bounds)));
    return diagonal;
}

size_t debris_find_sheets(const Mesh *mesh, bool *dropped, Box *largest) {
    g_autofree uint32_t *next = mesh_edge_rings(mesh);
    g_auto(MeshShells) numbers = find_pieces(mesh, next);
    g_autofree Piece *pieces = g_new0(Piece, numbers.count + 1);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        add_to_piece(&pieces[numbers.of_face[face]], mesh, next, face);
    if (!mark_sheets(pieces, numbers.count, SHEET_SHARE * largest_diagonal(pieces, numbers.count)))
        return 0;
    size_t count = 0;
    double most_area = -1;
    for (const Piece *piece = pieces; piece < pieces + numbers.count; piece++) {
        count += piece->is_sheet;
        if (piece->is_sheet && piece->area > most_area) {
            most_area = piece->area;
            *largest = piece->bounds;
        }
    }
    for (size_t face = 0; face < mesh->face_count; face++)
        dropped[face] = pieces[numbers.of_face[face]].is_sheet;
    return count;
}

/* Specks. Tiny shells that touch are judged together, since a body may be made of nothing else. */

/* A speck's longest side is under both limits. The second, a share of the largest shell's diagonal, spares
 * the shells of a file that turns out to be in inches or metres. */
#define SPECK_MM 0.1
#define SPECK_SHARE 0.004

typedef struct {
    const Mesh *mesh;
    const MeshShells *shells;
    uint32_t *clusters;
    uint32_t shell;
    Vec3 centre;
    double radius;
} SpeckSearch;

static double longest_side(Box box) {
    Vec3 size = box_size(box);
    return greater(size.x, greater(size.y, size.z));
}

static bool join_if_near(uint32_t face, void *data) {
    SpeckSearch *search = data;
    uint32_t other = search->shells->of_face[face];
    if (sets_find(search->clusters, other) == sets_find(search->clusters, search->shell))
        return false;
    Triangle triangle = mesh_triangle(search->mesh, face);
    if (vec_distance(triangle_nearest_point(&triangle, search->centre), search->centre) <= search->radius)
        sets_join(search->clusters, other, search->shell);
    return false;
}

/* Joins each tiny shell to those that come within the sphere round it. Returns false if nothing could be
 * searched. */
static bool cluster_specks(SpeckSearch *search, const Box *bounds, double limit, const Control *control) {
    Bvh *bvh = NULL;
    for (uint32_t shell = 0; shell < search->shells->count && !control_cancelled(control); shell++) {
        if (longest_side(bounds[shell]) >= limit)
            continue;
        bvh = bvh ? bvh : bvh_new(search->mesh, NULL);
        if (!bvh)
            return false;
        search->shell = shell;
        search->centre = vec_mix(bounds[shell].low, bounds[shell].high, 0.5);
        search->radius = vec_distance(search->centre, bounds[shell].low);
        bvh_visit_near(bvh, search->centre, search->radius, join_if_near, search);
    }
    bvh_free(bvh);
    return true;
}

size_t debris_find_specks(const Mesh *mesh, const MeshShells *shells, bool *dropped, const Control *control) {
    g_autofree Box *bounds = g_new0(Box, shells->count + 1);
    for (size_t shell = 0; shell < shells->count; shell++)
        bounds[shell] = BOX_EMPTY;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        Box *box = &bounds[shells->of_face[edge / 3]];
        *box = box_with(*box, mesh_vertex(mesh, mesh_edge_start(mesh, edge)));
    }
    double limit = 0;
    for (size_t shell = 0; shell < shells->count; shell++)
        limit = greater(limit, lesser(SPECK_MM, SPECK_SHARE * vec_length(box_size(bounds[shell]))));

    g_autofree uint32_t *clusters = sets_new(shells->count);
    if (!cluster_specks(&(SpeckSearch){.mesh = mesh, .shells = shells, .clusters = clusters}, bounds, limit,
                        control))
        return 0;
    sets_flatten(clusters, shells->count);
    for (size_t shell = 0; shell < shells->count; shell++)
        bounds[clusters[shell]] =
            box_with(box_with(bounds[clusters[shell]], bounds[shell].low), bounds[shell].high);
    size_t count = 0;
    for (size_t shell = 0; shell < shells->count; shell++)
        count += longest_side(bounds[clusters[shell]]) < limit;
    for (size_t face = 0; face < mesh->face_count; face++)
        dropped[face] = longest_side(bounds[clusters[shells->of_face[face]]]) < limit;
    return count;
}
