/* Measures a mesh and finds its connectivity, in linear time and without hashing. */
#include "geometry/mesh.h"

#include "base/sets.h"

#include <string.h>

/* A triangle that departs from its CAD surface by more than about 12 degrees is built as it is, and judged
 * so. */
#define LEAST_CAD_COSINE 0.978

/* The relative error of a coordinate that has been rounded to a float once or twice. */
#define FLOAT_ERROR_RATIO 3e-7

static void mesh_clear(Mesh *mesh) {
    g_free(mesh->vertices);
    g_free(mesh->faces);
    g_free(mesh->cad_faces);
}

DEFINE_SHARED(Mesh, mesh, mesh_clear)

Mesh *mesh_new(size_t vertex_count, size_t face_count) {
    Mesh *mesh = g_atomic_rc_box_new0(Mesh);
    /* The spare vertex and face are for Embree, which loads 16 bytes at a time and so reads past the last. */
    mesh->vertices = g_malloc0_n(vertex_count + 1, sizeof *mesh->vertices);
    mesh->faces = g_malloc0_n(face_count + 1, sizeof *mesh->faces);
    mesh->vertex_count = vertex_count;
    mesh->face_count = face_count;
    return mesh;
}

Vec3 mesh_surface_normal(const Mesh *mesh, size_t face) {
    Triangle triangle = mesh_triangle(mesh, face);
    Vec3 own = triangle_normal(&triangle);
    if (!mesh->cad_faces)
        return own;
    const float *normal = mesh->cad_faces[face].normal;
    Vec3 exact = vec_unit((Vec3){normal[0], normal[1], normal[2]});
    return vec_dot(exact, own) > LEAST_CAD_COSINE ? exact : own;
}

Mesh *mesh_new_like(const Mesh *mesh) {
    Mesh *like = mesh_new(mesh->vertex_count, mesh->face_count);
    memcpy(like->faces, mesh->faces, mesh->face_count * sizeof *mesh->faces);
    like->cad_faces = g_memdup2(mesh->cad_faces, mesh->face_count * sizeof *mesh->cad_faces);
    return like;
}

Mesh *mesh_of_faces(const Mesh *mesh, const uint32_t *faces, size_t count) {
    Mesh *some = mesh_new(MIN(mesh->vertex_count, 3 * count), count);
    some->vertex_count = 0;
    some->cad_faces = mesh->cad_faces ? g_new(CadFace, count + 1) : NULL;
    g_autofree uint32_t *added_as = g_new0(uint32_t, mesh->vertex_count + 1); /* the new index plus one */
    for (size_t corner = 0; corner < 3 * count; corner++) {
        uint32_t vertex = mesh->faces[faces[corner / 3]][corner % 3];
        if (!added_as[vertex]) {
            mesh_set_vertex(some, some->vertex_count, mesh_vertex(mesh, vertex));
            added_as[vertex] = (uint32_t)++some->vertex_count;
        }
        some->faces[corner / 3][corner % 3] = added_as[vertex] - 1;
        if (mesh->cad_faces)
            some->cad_faces[corner / 3] = mesh->cad_faces[faces[corner / 3]];
    }
    return some;
}

Mesh *mesh_joined(Mesh *const *meshes, size_t count) {
    size_t vertices = 0, faces = 0;
    bool has_cad_faces = false;
    for (size_t i = 0; i < count; i++) {
        vertices += meshes[i]->vertex_count;
        faces += meshes[i]->face_count;
        has_cad_faces |= meshes[i]->cad_faces != NULL;
    }
    Mesh *joined = mesh_new(vertices, faces);
    joined->cad_faces = has_cad_faces ? g_new(CadFace, faces + 1) : NULL;
    vertices = faces = 0;
    for (size_t i = 0; i < count; i++) {
        const Mesh *mesh = meshes[i];
        for (size_t face = 0; face < mesh->face_count; face++, faces++) {
            for (int k = 0; k < 3; k++)
                joined->faces[faces][k] = (uint32_t)vertices + mesh->faces[face][k];
            if (has_cad_faces)
                joined->cad_faces[faces] =
                    mesh->cad_faces ? mesh->cad_faces[face] : (CadFace){.number = NO_CAD_FACE};
        }
        for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            mesh_set_vertex(joined, vertices++, mesh_vertex(mesh, vertex));
    }
    return joined;
}

bool mesh_is_shifted_copy(const Mesh *mesh, const Mesh *other) {
    if (mesh->vertex_count != other->vertex_count || mesh->face_count != other->face_count ||
        memcmp(mesh->faces, other->faces, mesh->face_count * sizeof *mesh->faces) != 0)
        return false;
    Vec3 shift = vec_sub(mesh_vertex(other, 0), mesh_vertex(mesh, 0));
    double first_mm = vec_length(mesh_vertex(mesh, 0)) + vec_length(mesh_vertex(other, 0));
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 own = mesh_vertex(mesh, vertex), theirs = mesh_vertex(other, vertex);
        if (vec_distance(vec_add(own, shift), theirs) >
            FLOAT_ERROR_RATIO * (first_mm + vec_length(own) + vec_length(theirs)))
            return false;
    }
    return true;
}

Box mesh_bounds(const Mesh *mesh) {
    Box bounds = BOX_EMPTY;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        bounds = box_with(bounds, mesh_vertex(mesh, vertex));
    return bounds;
}

double mesh_volume_mm3(const Mesh *mesh) {
    Vec3 origin = mesh_vertex(mesh, 0); /* an origin near the mesh limits cancellation */
    double sum = 0;
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle triangle = mesh_triangle(mesh, face);
        sum += vec_dot(vec_sub(triangle.corner[0], origin), triangle_area_vector(&triangle));
    }
    return sum / 3;
}

/* Lists the edges under their lesser vertex, then splits each list into rings by the greater vertex. */
uint32_t *mesh_edge_rings(const Mesh *mesh) {
    uint32_t *next = g_new(uint32_t, 3 * mesh->face_count + 1);
    struct {
        uint32_t list;       /* the edges whose lesser vertex this is, linked in descending order */
        uint32_t from, last; /* the lesser vertex and last edge of the latest ring to end here */
    } *at = g_malloc_n(mesh->vertex_count + 1, sizeof *at);
    memset(at, 0xff, mesh->vertex_count * sizeof *at);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *corners = mesh->faces[face];
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t low = MIN(corners[k], corners[(k + 1) % 3]);
            next[3 * face + k] = at[low].list;
            at[low].list = 3 * face + k;
        }
    }
    for (uint32_t low = 0; low < mesh->vertex_count; low++) {
        for (uint32_t edge = at[low].list, following; edge != NO_EDGE; edge = following) {
            uint32_t high = mesh_edge_start(mesh, edge) ^ mesh_edge_end(mesh, edge) ^ low;
            following = next[edge];
            if (at[high].from != low) {
                at[high].from = low;
                at[high].last = next[edge] = edge;
            } else {
                next[edge] = next[at[high].last];
                next[at[high].last] = edge;
            }
        }
    }
    g_free(at);
    return next;
}

/* Replaces the links of the ring that ends in `last` with each edge's opposite. */
static void pair_ring(const Mesh *mesh, uint32_t *links, uint32_t last) {
    uint32_t waiting = NO_EDGE; /* a stack of unpaired edges, which all run the same way */
    for (uint32_t edge = NO_EDGE, next = links[last]; edge != last;) {
        edge = next;
        next = links[edge];
        if (waiting != NO_EDGE && mesh_edge_start(mesh, waiting) == mesh_edge_end(mesh, edge)) {
            links[edge] = waiting;
            waiting = links[waiting];
            links[links[edge]] = edge;
        } else {
            links[edge] = waiting;
            waiting = edge;
        }
    }
    for (uint32_t below; waiting != NO_EDGE; waiting = below) {
        below = links[waiting];
        links[waiting] = NO_EDGE;
    }
}

uint32_t *mesh_opposite_edges(const Mesh *mesh) {
    uint32_t *links = mesh_edge_rings(mesh);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (links[edge] <= edge)
            pair_ring(mesh, links, edge);
    return links;
}

uint32_t *mesh_opposite_edges_within(const Mesh *mesh, size_t first_face, size_t face_count) {
    g_assert(first_face + face_count <= mesh->face_count);
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t corner = 3 * first_face; corner < 3 * (first_face + face_count); corner++) {
        least = MIN(least, mesh_edge_start(mesh, (uint32_t)corner));
        most = MAX(most, mesh_edge_start(mesh, (uint32_t)corner));
    }
    g_autofree uint32_t(*faces)[3] = g_malloc0_n(face_count + 1, sizeof *faces);
    for (size_t corner = 0; corner < 3 * face_count; corner++)
        faces[corner / 3][corner % 3] = mesh->faces[first_face + corner / 3][corner % 3] - least;
    return mesh_opposite_edges(
        &(Mesh){.faces = faces, .face_count = face_count, .vertex_count = face_count ? most - least + 1 : 0});
}

size_t mesh_count_open_edges(const Mesh *mesh) {
    g_autofree uint32_t *opposite = mesh_opposite_edges(mesh);
    size_t count = 0;
    for (size_t edge = 0; edge < 3 * mesh->face_count; edge++)
        count += opposite[edge] == NO_EDGE;
    return count;
}

MeshShells mesh_shells(const Mesh *mesh, const uint32_t *opposite, bool open_as_one) {
    MeshShells shells = {sets_new(mesh->face_count), 0};
    uint32_t first_open = NO_EDGE;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (opposite[edge] < edge) {
            sets_join(shells.of_face, edge / 3, opposite[edge] / 3);
        } else if (opposite[edge] == NO_EDGE && open_as_one) {
            first_open = MIN(first_open, edge);
            sets_join(shells.of_face, edge / 3, first_open / 3);
        }
    }
    /* Each face's parent is an earlier face, which has its shell's number by now. */
    for (size_t face = 0; face < mesh->face_count; face++)
        shells.of_face[face] =
            shells.of_face[face] == face ? (uint32_t)shells.count++ : shells.of_face[shells.of_face[face]];
    return shells;
}
