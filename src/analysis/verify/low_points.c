/* Checks that no piece of a beam's exported shell starts in mid-air. From each lowest vertex the shell is
 * followed up to where it is thick enough to print, and flooded a little way farther. That slab must meet the
 * plate, the part, or the shell of a beam below. */
#include "analysis/verify/checks.h"

#include "analysis/verify/shell.h"
#include "geometry/polygon.h"

/* A piece may grow by STEP_MM before it joins anything, plus this share of the beam's radius: by that much
 * the corner of a branch can stand out from the side of its trunk's polygon. */
#define CORNER_SHARE 0.1

/* A spike is too fine to print, and so to hold anything, until its section has this area. */
#define LEAST_SECTION_MM2 0.005

/* Two surfaces that are this close fuse. */
#define FUSED_MM 0.005

/* The beams below a joint are followed down to this many radii from the piece. */
#define NEAR_RADII 4.0

typedef struct {
    const Subject *subject;
    const BeamLinks *links;
    Vec3 lowest;
    double near_mm;
    LIST(Triangle) surface;
    Box bounds; /* of that */
} Piece;

/* Marks the vertices that edges join to `start` without rising above `top_z`. Returns false if one of them is
 * lower than `start`, or as low and of a lesser number, since the piece then starts there instead. */
static bool flood(const Mesh *mesh, FaceRange faces, uint32_t start, double top_z, Indices *flooded) {
    flooded->count = 0;
    LIST_ADD(flooded, start);
    for (size_t next = 0; next < flooded->count; next++) {
        for (uint32_t edge = 3 * faces.first; edge < 3 * (faces.first + faces.count); edge++) {
            uint32_t other = mesh_edge_end(mesh, edge);
            float z = mesh->vertices[other][2], start_z = mesh->vertices[start][2];
            if (mesh_edge_start(mesh, edge) != flooded->items[next] || z > top_z)
                continue;
            if (z < start_z || (z == start_z && other < start))
                return false;
            size_t known = 0;
            while (known < flooded->count && flooded->items[known] != other)
                known++;
            if (known == flooded->count)
                LIST_ADD(flooded, other);
        }
    }
    return true;
}

/* How far above a vertex the shell's section reaches LEAST_SECTION_MM2. Up to the next vertex the section is
 * a pyramid's, whose area grows with the square of the height. */
static double unprinted_height_mm(const Mesh *mesh, FaceRange faces, uint32_t vertex) {
    double area_at_1_mm = 0, next_mm = INFINITY;
    for (uint32_t edge = 3 * faces.first; edge < 3 * (faces.first + faces.count); edge++) {
        if (mesh_edge_start(mesh, edge) != vertex)
            continue;
        Vec3 one = vec_sub(mesh_vertex(mesh, mesh_edge_end(mesh, edge)), mesh_vertex(mesh, vertex)),
             other = vec_sub(mesh_vertex(mesh, mesh_edge_apex(mesh, edge)), mesh_vertex(mesh, vertex));
        if (one.z <= 0 || other.z <= 0)
            return 0;
        area_at_1_mm += vec_cross(one, other).z / (2 * one.z * other.z);
        next_mm = lesser(next_mm, one.z);
    }
    return lesser(sqrt(LEAST_SECTION_MM2 / greater(fabs(area_at_1_mm), EPSILON)), next_mm);
}

static void list_surface(Piece *piece, FaceRange faces, const Indices *flooded, double bottom_z,
                         double top_z) {
    const Mesh *mesh = piece->subject->supports->mesh;
    piece->surface.count = 0;
    piece->bounds = BOX_EMPTY;
    for (uint32_t face = faces.first; face < faces.first + faces.count; face++) {
        bool is_reached = false;
        for (size_t i = 0; i < 3 * flooded->count; i++)
            is_reached |= mesh->faces[face][i % 3] == flooded->items[i / 3];
        if (!is_reached)
            continue;
        Triangle triangle = mesh_triangle(mesh, face);
        ClippedPolygon low = clipped_polygon_of(&triangle);
        clipped_polygon_cut(&low, (Vec3){0, 0, top_z}, VEC_UP);
        clipped_polygon_cut(&low, (Vec3){0, 0, bottom_z}, VEC_DOWN);
        piece->bounds = boxes_united(piece->bounds, clipped_polygon_bounds(&low));
        for (int k = 2; k < low.count; k++)
            LIST_ADD(&piece->surface, (Triangle){{low.corner[0], low.corner[k - 1], low.corner[k]}});
    }
}

static bool meets_triangle(const Piece *piece, const Triangle *other) {
    Box bounds = box_grown(triangle_bounds(other), FUSED_MM);
    if (!boxes_overlap(piece->bounds, bounds))
        return false;
    for (size_t i = 0; i < piece->surface.count; i++)
        if (boxes_overlap(triangle_bounds(&piece->surface.items[i]), bounds) &&
            triangle_near_triangle(&piece->surface.items[i], other, FUSED_MM))
            return true;
    return false;
}

static bool meets_face(uint32_t face, void *data) {
    const Piece *piece = data;
    Triangle triangle = mesh_triangle(piece->subject->part->mesh, face);
    return meets_triangle(piece, &triangle);
}

static bool meets_part(Piece *piece) {
    double radius_mm = 0;
    for (size_t i = 0; i < 3 * piece->surface.count; i++)
        radius_mm =
            greater(radius_mm, vec_distance(piece->surface.items[i / 3].corner[i % 3], piece->lowest));
    return bvh_visit_near(piece->subject->part->bvh, piece->lowest, radius_mm + FUSED_MM, meets_face,
                          piece) ||
           solid_contains(piece->subject->part, piece->surface.items[0].corner[0]);
}

/* `steps_left` ends the search in a damaged graph whose beams run in a circle. */
static bool meets_beams_below(const Piece *piece, int32_t node, int steps_left) {
    const Supports *supports = piece->subject->supports;
    if (steps_left == 0 || vec_distance(supports->nodes.items[node].at, piece->lowest) > piece->near_mm)
        return false;
    for (int32_t i = piece->links->first_down[node]; i != NO_BEAM; i = piece->links->next_down[i]) {
        Shell shell = {supports->mesh, supports->beams.items[i].faces, 0};
        /* The faces at a shell's top come last, and are the likeliest to meet the piece. */
        for (uint32_t k = shell.faces.count; k-- > 0;) {
            Triangle triangle = shell_triangle(&shell, k);
            if (meets_triangle(piece, &triangle))
                return true;
        }
        if (shell_contains(&shell, piece->surface.items[0].corner[0]) ||
            meets_beams_below(piece, supports->beams.items[i].bottom, steps_left - 1))
            return true;
    }
    return false;
}

void check_low_points(const Subject *subject, const BeamLinks *links, const Beam *beam, Findings *findings) {
    enum {
        MOST_STEPS_DOWN = 8
    };
    const Mesh *mesh = subject->supports->mesh;
    Piece piece = {.subject = subject, .links = links, .near_mm = NEAR_RADII * beam->radius_mm};
    Indices flooded = {0};
    uint32_t first = UINT32_MAX, last = 0;
    for (uint32_t edge = 3 * beam->faces.first; edge < 3 * (beam->faces.first + beam->faces.count); edge++) {
        first = MIN(first, mesh_edge_start(mesh, edge));
        last = MAX(last, mesh_edge_start(mesh, edge));
    }
    g_assert(first <= last);
    g_autofree bool *has_lower_neighbour = g_new0(bool, (size_t)last - first + 1);
    for (uint32_t edge = 3 * beam->faces.first; edge < 3 * (beam->faces.first + beam->faces.count); edge++)
        has_lower_neighbour[mesh_edge_start(mesh, edge) - first] |=
            mesh->vertices[mesh_edge_end(mesh, edge)][2] < mesh->vertices[mesh_edge_start(mesh, edge)][2];
    for (uint32_t vertex = first; vertex <= last; vertex++) {
        piece.lowest = mesh_vertex(mesh, vertex);
        if (has_lower_neighbour[vertex - first] || piece.lowest.z <= subject->rules->first_layer_mm)
            continue;
        double bottom_z = piece.lowest.z + unprinted_height_mm(mesh, beam->faces, vertex);
        double top_z = bottom_z + STEP_MM + CORNER_SHARE * beam->radius_mm;
        if (!flood(mesh, beam->faces, vertex, top_z, &flooded))
            continue;
        list_surface(&piece, beam->faces, &flooded, bottom_z, top_z);
        if (piece.surface.count > 0 && !meets_beams_below(&piece, beam->bottom, MOST_STEPS_DOWN) &&
            !meets_part(&piece))
            findings_add(findings, FAULT_FLOATING_SUPPORT, piece.lowest);
    }
    g_free(flooded.items);
    g_free(piece.surface.items);
}
