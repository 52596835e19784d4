/* Traces a section from face to face across shared edges, closes the chains that end at openings, and unites
 * the loops. A vertex on the plane counts as above it, so every face that is cut has exactly one edge that
 * falls through the plane and one that rises. */
#include "layers/sections/mesh_sections.h"

#include "layers/plane/polygons.h"
#include "layers/sections/bands.h"

#include <stdlib.h>

struct MeshSections {
    Mesh *mesh;
    uint32_t *opposite;
    Bands bands;
};

typedef struct {
    uint32_t face, falling, rising;
    bool is_traced;
} CutFace;

typedef struct {
    const MeshSections *sections;
    double z_mm;
    LIST(CutFace) faces; /* sorted by face */
    Vec2List points;
    Drawing loops, chains;
} Section;

MeshSections *mesh_sections_new(Mesh *mesh) {
    g_autofree Heights *heights = g_new0(Heights, mesh->face_count + 1);
    for (size_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *corners = mesh->faces[face];
        double a = mesh->vertices[corners[0]][2], b = mesh->vertices[corners[1]][2],
               c = mesh->vertices[corners[2]][2];
        heights[face] = (Heights){lesser(a, lesser(b, c)), greater(a, greater(b, c))};
    }
    MeshSections *sections = g_new(MeshSections, 1);
    *sections =
        (MeshSections){mesh_ref(mesh), mesh_opposite_edges(mesh), bands_make(heights, mesh->face_count)};
    return sections;
}

void mesh_sections_free(MeshSections *sections) {
    if (!sections)
        return;
    mesh_unref(sections->mesh);
    g_free(sections->opposite);
    bands_clear(&sections->bands);
    g_free(sections);
}

/* A seam that is steeper than this cosine shows in a section as a hairline, which the laser melts shut. */
#define SEAM_COSINE 0.98

/* Whether a level face that looks up (1) or down (-1) reaches between two heights. */
static bool has_level_face(const MeshSections *sections, Heights range, int looks) {
    size_t count;
    const uint32_t *faces = bands_between(&sections->bands, range, &count);
    for (size_t i = 0; i < count; i++) {
        Triangle triangle = mesh_triangle(sections->mesh, faces[i]);
        Box box = triangle_bounds(&triangle);
        if (box.low.z <= range.high_mm && box.high.z >= range.low_mm &&
            looks * triangle_normal(&triangle).z > SEAM_COSINE)
            return true;
    }
    return false;
}

bool mesh_sections_near_seam(const MeshSections *sections, double z_mm, double reach_mm) {
    return has_level_face(sections, (Heights){z_mm - reach_mm, z_mm}, 1) &&
           has_level_face(sections, (Heights){z_mm, z_mm + reach_mm}, -1);
}

static void find_faces(Section *section) {
    const Mesh *mesh = section->sections->mesh;
    size_t count;
    const uint32_t *faces = bands_at(&section->sections->bands, section->z_mm, &count);
    for (size_t i = 0; i < count; i++) {
        CutFace cut = {faces[i], NO_EDGE, NO_EDGE, false};
        for (uint32_t edge = 3 * cut.face; edge < 3 * cut.face + 3; edge++) {
            bool starts_below = mesh->vertices[mesh_edge_start(mesh, edge)][2] < section->z_mm;
            if (starts_below != (mesh->vertices[mesh_edge_end(mesh, edge)][2] < section->z_mm))
                *(starts_below ? &cut.rising : &cut.falling) = edge;
        }
        if (cut.rising != NO_EDGE)
            LIST_ADD(&section->faces, cut);
    }
}

static void add_point(Section *section, uint32_t below, uint32_t above) {
    Vec3 low = mesh_vertex(section->sections->mesh, below),
         high = mesh_vertex(section->sections->mesh, above);
    Vec3 at = vec_mix(low, high, (section->z_mm - low.z) / (high.z - low.z));
    LIST_ADD(&section->points, (Vec2){at.x, at.y});
}

static int compare_faces(const void *face, const void *cut) {
    uint32_t wanted = *(const uint32_t *)face, found = ((const CutFace *)cut)->face;
    return (wanted > found) - (wanted < found);
}

/* Returns the face across the rising edge, or NULL at an opening. */
static CutFace *next_face(const Section *section, const CutFace *cut) {
    uint32_t edge = section->sections->opposite[cut->rising], face = edge / 3;
    if (edge == NO_EDGE)
        return NULL;
    return bsearch(&face, section->faces.items, section->faces.count, sizeof *cut, compare_faces);
}

static void trace(Section *section, CutFace *first) {
    const Mesh *mesh = section->sections->mesh;
    section->points.count = 0;
    add_point(section, mesh_edge_end(mesh, first->falling), mesh_edge_start(mesh, first->falling));
    CutFace *cut = first;
    for (; cut && !cut->is_traced; cut = next_face(section, cut)) {
        cut->is_traced = true;
        add_point(section, mesh_edge_start(mesh, cut->rising), mesh_edge_end(mesh, cut->rising));
    }
    bool is_closed = cut == first;
    drawing_add_polyline(is_closed ? &section->loops : &section->chains, section->points.items,
                         section->points.count - is_closed, is_closed);
}

bool mesh_sections_cut(const MeshSections *sections, double z_mm, double tolerance_mm, Drawing *result,
                       double *widest_gap_mm, GError **error) {
    Section section = {.sections = sections, .z_mm = z_mm};
    find_faces(&section);
    /* Open chains go first, so that each is traced from its start. All that remains is closed loops. */
    for (size_t i = 0; i < section.faces.count; i++)
        if (sections->opposite[section.faces.items[i].falling] == NO_EDGE)
            trace(&section, &section.faces.items[i]);
    for (size_t i = 0; i < section.faces.count; i++)
        if (!section.faces.items[i].is_traced)
            trace(&section, &section.faces.items[i]);
    *widest_gap_mm = greater(*widest_gap_mm, drawing_close_chains(&section.chains, &section.loops));

    bool filled = polygons_fill(&section.loops, tolerance_mm, result, error);
    g_free(section.faces.items);
    g_free(section.points.items);
    drawing_clear(&section.loops);
    drawing_clear(&section.chains);
    return filled;
}
