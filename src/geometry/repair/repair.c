#include "geometry/repair/repair.h"

#include "geometry/repair/steps.h"

#include <string.h>

/* Shares of the diagonal. The first is a few times the rounding of a file that keeps six digits, and each
 * of the others is tried only on the rims that remain. */
static const double weld_tolerances[] = {4e-6, 3e-5, 2e-4};
#define SLIVER_HEIGHT 1e-7

/* Whether each edge has exactly one other on its line, and that runs the other way. */
static bool rings_are_sound(const Mesh *mesh, const uint32_t *rings) {
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++)
        if (rings[edge] <= edge &&
            (rings[rings[edge]] != edge || edge_start(mesh, edge) == edge_start(mesh, rings[edge])))
            return false;
    return true;
}

/* Takes out the faces with two equal corners, and the vertices that no face uses. */
static void drop_collapsed(Mesh *mesh, Lines *lines) {
    g_autofree uint32_t *number = g_new0(uint32_t, mesh->vertex_count); /* the new index plus one */
    g_autofree float(*old)[3] = g_memdup2(mesh->vertices, mesh->vertex_count * sizeof *old);
    size_t old_face_count = mesh->face_count;
    mesh->vertex_count = mesh->face_count = 0;
    for (size_t face = 0; face < old_face_count; face++) {
        const uint32_t *corners = mesh->faces[face];
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
            continue;
        for (int k = 0; k < 3; k++) {
            if (!number[corners[k]]) {
                memcpy(mesh->vertices[mesh->vertex_count], old[corners[k]], sizeof *old);
                number[corners[k]] = (uint32_t)++mesh->vertex_count;
            }
            mesh->faces[mesh->face_count][k] = number[corners[k]] - 1;
        }
        mesh->face_count++;
    }
    lines_update(lines, mesh);
}

static void drop_surplus(Mesh *mesh, Lines *lines, double diagonal, Repairs *repairs) {
    size_t doubles = collapse_doubles(mesh, lines);
    if (doubles)
        drop_collapsed(mesh, lines);
    size_t slivers = collapse_stray_slivers(mesh, lines, SLIVER_HEIGHT * diagonal);
    if (slivers)
        drop_collapsed(mesh, lines);
    repairs->doubled_triangles += doubles;
    repairs->degenerate_triangles += slivers;
}

static void turn_faces(Mesh *mesh, const bool *marked) {
    for (size_t face = 0; face < mesh->face_count; face++) {
        if (!marked[face])
            continue;
        uint32_t second = mesh->faces[face][1];
        mesh->faces[face][1] = mesh->faces[face][2];
        mesh->faces[face][2] = second;
    }
}

/* Returns, for each face that is left, whether it was turned. */
static bool *mend_faces(Mesh *mesh, double diagonal, Repairs *repairs, const Control *control) {
    g_auto(Lines) lines = {0};
    lines_update(&lines, mesh);
    drop_surplus(mesh, &lines, diagonal, repairs);
    for (size_t i = 0; i < G_N_ELEMENTS(weld_tolerances) && !control_cancelled(control); i++) {
        size_t faces = mesh->face_count;
        size_t welded =
            weld_gaps(mesh, &lines, weld_tolerances[0] * diagonal, weld_tolerances[i] * diagonal, control);
        if (!welded)
            continue;
        drop_collapsed(mesh, &lines);
        repairs->welded_vertices += welded;
        repairs->degenerate_triangles += faces - mesh->face_count;
        drop_surplus(mesh, &lines, diagonal, repairs);
    }
    bool *flipped = g_new0(bool, mesh->face_count + 1);
    find_flipped_faces(mesh, &lines, flipped);
    turn_faces(mesh, flipped);
    return flipped;
}

void repair_mesh(Mesh *mesh, Repairs *repairs, const Control *control) {
    g_autofree uint32_t *opposite = mesh_edge_rings(mesh);
    g_autofree bool *flipped = NULL;
    size_t own_faces = mesh->face_count; /* those that patch no hole */
    if (!rings_are_sound(mesh, opposite)) {
        g_free(opposite);
        double diagonal = vec_length(box_size(mesh_bounds(mesh)));
        flipped = mend_faces(mesh, diagonal, repairs, control);
        own_faces = mesh->face_count;
        repairs->closed_holes += close_small_holes(mesh, control);
        absorb_slivers(mesh, own_faces, weld_tolerances[1] * diagonal, control);
        opposite = mesh_opposite_edges(mesh);
        for (size_t edge = 0; edge < 3 * mesh->face_count; edge++)
            repairs->open_edges += opposite[edge] == NO_EDGE;
    }
    g_autofree bool *inverted = g_new0(bool, mesh->face_count + 1);
    repairs->guessed_cavities += find_inverted_shells(mesh, opposite, inverted, control);
    turn_faces(mesh, inverted);
    for (size_t face = 0; face < own_faces; face++)
        repairs->turned_triangles += inverted[face] != (flipped && flipped[face]);
}

char *repairs_text(const Repairs *repairs) {
    const struct {
        size_t count;
        const char *verb, *one, *many;
    } kinds[] = {
        {repairs->welded_vertices, "welded", "vertex to one nearby", "vertices to others nearby"},
        {repairs->degenerate_triangles, "dropped", "degenerate triangle", "degenerate triangles"},
        {repairs->doubled_triangles, "dropped", "doubled triangle", "doubled triangles"},
        {repairs->turned_triangles, "turned", "flipped triangle", "flipped triangles"},
        {repairs->closed_holes, "closed", "hole", "holes"},
    };
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i].count)
            g_string_append_printf(list, "%s%s %zu %s", list->len ? ", " : "", kinds[i].verb, kinds[i].count,
                                   kinds[i].count == 1 ? kinds[i].one : kinds[i].many);
    return list->len ? g_strdup_printf("Repaired the mesh: %s.", list->str) : NULL;
}
