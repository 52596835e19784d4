#include "io/export/export.h"

#include "io/export/3mf.h"
#include "io/export/manifold.h"
#include "io/output.h"
#include "io/read/stl.h"
#include "io/text.h"

#include <string.h>

enum {
    BLOCK_FACETS = 4096
};

typedef struct {
    const Mesh *const *meshes; /* ended by NULL */
    const Vec3 *shifts;        /* one for each mesh, or NULL */
    void (*add_facet)(GString *block, const Vec3 normal_and_corners[4]);
    const Control *control;
} Facets;

static void add_word(GString *block, uint32_t word) {
    word = GUINT32_TO_LE(word);
    g_string_append_len(block, (const char *)&word, sizeof word);
}

static void add_binary_facet(GString *block, const Vec3 points[4]) {
    union {
        float numbers[12];
        uint32_t words[13]; /* 12 floats, then the two spare bytes in half a word */
    } facet = {.words = {0}};
    for (size_t k = 0; k < 4; k++)
        memcpy(&facet.numbers[3 * k], (float[]){(float)points[k].x, (float)points[k].y, (float)points[k].z},
               3 * sizeof(float));
    for (size_t i = 0; i < G_N_ELEMENTS(facet.numbers); i++)
        facet.words[i] = GUINT32_TO_LE(facet.words[i]);
    g_string_append_len(block, (const char *)facet.words, STL_FACET_BYTES);
}

static void add_ascii_facet(GString *block, const Vec3 points[4]) {
    static const char *const leads[] = {"facet normal ", "\n outer loop\n  vertex ", "\n  vertex ",
                                        "\n  vertex "};
    for (int k = 0; k < 4; k++) {
        text_add_float(block, leads[k], points[k].x);
        text_add_float(block, " ", points[k].y);
        text_add_float(block, " ", points[k].z);
    }
    g_string_append(block, "\n endloop\nendfacet\n");
}

static bool flush(GString *block, FILE *stream, const Control *control) {
    bool written = fwrite(block->str, 1, block->len, stream) == block->len && output_proceed(control);
    g_string_truncate(block, 0);
    return written;
}

/* Writes what the block already holds, and then the facets. */
static bool write_facets(const Facets *facets, GString *block, FILE *stream) {
    for (const Mesh *const *mesh = facets->meshes; *mesh; mesh++) {
        Vec3 shift = facets->shifts ? facets->shifts[mesh - facets->meshes] : (Vec3){0};
        for (size_t face = 0; face < (*mesh)->face_count; face++) {
            Triangle triangle = mesh_triangle(*mesh, face);
            if (!vec_equal(shift, (Vec3){0})) /* adding zero would turn -0 into 0 */
                triangle = triangle_shifted(triangle, shift);
            facets->add_facet(block, (Vec3[]){triangle_normal(&triangle), triangle.corner[0],
                                              triangle.corner[1], triangle.corner[2]});
            if (face % BLOCK_FACETS == 0 && !flush(block, stream, facets->control))
                return false;
        }
    }
    return flush(block, stream, facets->control);
}

static bool write_binary(FILE *stream, const void *data) {
    const Facets *facets = data;
    size_t face_count = 0;
    for (const Mesh *const *mesh = facets->meshes; *mesh; mesh++)
        face_count += (*mesh)->face_count;
    /* The part's name stays out: one that starts with "solid" would make other programs expect text. */
    static const char title[STL_TITLE_BYTES] = "Espalier, in millimetres";
    g_autoptr(GString) block = g_string_new_len(title, sizeof title);
    add_word(block, (uint32_t)face_count);
    return write_facets(facets, block, stream);
}

static bool write_ascii(FILE *stream, const void *facets) {
    g_autoptr(GString) block = g_string_new("solid espalier\n");
    return write_facets(facets, block, stream) && fputs("endsolid espalier\n", stream) >= 0;
}

static bool write_stl(const Mesh *const *meshes, const Vec3 *shifts, bool ascii, const char *path,
                      const Control *control, GError **error) {
    Facets facets = {meshes, shifts, ascii ? add_ascii_facet : add_binary_facet, control};
    return output_write(path, ascii ? write_ascii : write_binary, &facets, error);
}

bool export_stl_meshes(const Mesh *const *meshes, bool ascii, const char *path, const Control *control,
                       GError **error) {
    return write_stl(meshes, NULL, ascii, path, control, error);
}

static bool has_extension(const char *path, const char *extension) {
    const char *own = strrchr(path, '.');
    return own && g_ascii_strcasecmp(own, extension) == 0;
}

ExportFormat export_format(const char *path) {
    return has_extension(path, ".3mf") ? EXPORT_3MF : EXPORT_STL;
}

/* Other programs go by the extension, and could not open an STL file under one of these. */
bool export_check_path(const char *path, GError **error) {
    static const char *const other_formats[] = {".amf", ".gcode", ".obj", ".off", ".ply", ".step", ".stp"};
    for (size_t i = 0; i < G_N_ELEMENTS(other_formats); i++)
        if (has_extension(path, other_formats[i]))
            return output_refuse(error, path,
                                 "meshes are written as STL or 3MF; end the name in .stl or .3mf");
    return output_check(path, error);
}

static bool export_as_stl(const BuildResult *result, ExportChoices choices, const char *path,
                          const Control *control, GError **error) {
    g_autofree const Mesh **meshes = g_new0(const Mesh *, 2 * result->build.count + 1);
    g_autofree Vec3 *shifts = g_new0(Vec3, 2 * result->build.count + 1);
    for (size_t i = 0, count = 0; i < result->build.count; i++) {
        shifts[count] = shifts[count + 1] = build_part_shift(&result->build.parts[i]);
        if (choices.content & EXPORT_PART)
            meshes[count++] = result->jobs[i]->placed;
        if (choices.content & EXPORT_SUPPORTS)
            meshes[count++] = result->jobs[i]->supports->mesh;
    }
    return write_stl(meshes, shifts, choices.ascii, path, control, error);
}

/* What is made of a job for 3MF alone. */
typedef struct {
    Mesh *manifold_part;
    BeamLattice lattice;
} Converted;

static Assembly assembly_of(const Job *job, ExportChoices choices, Converted *converted) {
    Assembly assembly = {.solid_support = choices.solid_support || choices.beam_lattice};
    if (choices.content & EXPORT_PART) {
        converted->manifold_part = manifold_of(job->placed);
        assembly.part = converted->manifold_part ? converted->manifold_part : job->placed;
    }
    if (choices.content & EXPORT_SUPPORTS) {
        converted->lattice = choices.beam_lattice ? beam_lattice_of(job->supports) : (BeamLattice){0};
        assembly.lattice = converted->lattice.beams.count ? &converted->lattice : NULL;
        assembly.supports = assembly.lattice ? assembly.lattice->mesh : job->supports->mesh;
    }
    return assembly;
}

static bool export_as_3mf(const BuildResult *result, ExportChoices choices, const char *path,
                          const Control *control, GError **error) {
    size_t count = result->build.count;
    g_autofree Converted *converted = g_new0(Converted, count);
    g_autofree Assembly *assemblies = g_new0(Assembly, count);
    for (size_t i = 0; i < count; i++) {
        size_t original = build_result_original(result, i);
        assemblies[i] =
            original < i ? assemblies[original] : assembly_of(result->jobs[i], choices, &converted[i]);
        assemblies[i].name = build_part_name(&result->build.parts[i]);
        assemblies[i].shift = build_part_shift(&result->build.parts[i]);
    }
    Package package = {assemblies, count, .one_object = choices.one_object && !choices.beam_lattice};
    bool is_written = export_3mf(&package, path, control, error);
    for (size_t i = 0; i < count; i++) {
        mesh_unref(converted[i].manifold_part);
        beam_lattice_clear(&converted[i].lattice);
    }
    return is_written;
}

bool export_meshes(const BuildResult *result, ExportChoices choices, const char *path, const Control *control,
                   GError **error) {
    return export_check_path(path, error) &&
           (export_format(path) == EXPORT_STL ? export_as_stl : export_as_3mf)(result, choices, path, control,
                                                                               error);
}
