#include "io/export/simulation.h"

#include "io/json.h"
#include "io/output.h"

#include <string.h>

enum {
    ROWS_BETWEEN_CHECKS = 4096,
    VTK_LINE = 3,
    VTK_HEXAHEDRON = 12,
};

static void append_point(GString *row, Vec3 point, char after) {
    g_string_append_printf(row, "%s,%s,%s%c", json_measure_text(point.x).text,
                           json_measure_text(point.y).text, json_measure_text(point.z).text, after);
}

static void append_beams(GString *text, const Job *job, Vec3 shift) {
    static const char *const fixings[] = {
        [FIXING_JOINT] = "joint", [FIXING_PLATE] = "plate", [FIXING_PART] = "part"};
    Rules rules = rules_of(&job->settings);
    g_auto(BeamModel) beams = beam_model_make(job->supports, &rules);
    for (size_t i = 0; i < beams.members.count; i++) {
        const Member *member = &beams.members.items[i];
        for (int end = 0; end < 2; end++) {
            const ModelNode *node = &beams.nodes.items[end ? member->bottom : member->top];
            append_point(text, vec_add(node->at, shift), ',');
            g_string_append_printf(text, "%s,", fixings[node->fixing]);
        }
        g_string_append_printf(text, "%s\n", json_measure_text(2 * member->radius_mm).text);
    }
}

bool beams_write_csv(const BuildResult *result, const char *path, GError **error) {
    g_autoptr(GString) text = g_string_new("x1,y1,z1,end1,x2,y2,z2,end2,diameter\n");
    for (size_t i = 0; i < result->build.count; i++)
        append_beams(text, result->jobs[i], build_part_shift(&result->build.parts[i]));
    return output_write_text(path, text->str, error);
}

/* Those of one part. */
typedef struct {
    const Simulation *simulation;
    Vec3 shift;
    const Control *control;
} Fields;

typedef struct {
    const BuildResult *result;
    const char *head, *tail;
    bool (*write_part)(FILE *stream, const Fields *fields);
    const Control *control;
} FieldsFile;

static bool write_parts(FILE *stream, const void *data) {
    const FieldsFile *file = data;
    bool written = fputs(file->head, stream) >= 0;
    for (size_t i = 0; written && i < file->result->build.count; i++) {
        Fields fields = {file->result->jobs[i]->simulation, build_part_shift(&file->result->build.parts[i]),
                         file->control};
        g_assert(simulation_has_figures(fields.simulation));
        written = file->write_part(stream, &fields);
    }
    return written && fputs(file->tail, stream) >= 0;
}

static bool write_rows(FILE *stream, const Fields *fields) {
    const Simulation *simulation = fields->simulation;
    const Voxels *voxels = simulation->voxels;
    g_autoptr(GString) rows = g_string_new(NULL);
    for (size_t i = 0; i < voxels->corners.count; i++) {
        append_point(rows, vec_add(voxels_position(voxels, voxels->corners.items[i].at), fields->shift), ',');
        append_point(rows, deformed_corner(distortion_finished(&simulation->distortion), i), ',');
        append_point(rows, deformed_corner(&simulation->cut, i), '\n');
        if (i % ROWS_BETWEEN_CHECKS > 0)
            continue;
        if (!output_proceed(fields->control) || !output_put(stream, rows))
            return false;
        g_string_truncate(rows, 0);
    }
    return output_put(stream, rows);
}

bool simulation_write_displacements(const BuildResult *result, const char *path, const Control *control,
                                    GError **error) {
    FieldsFile file = {result, "x,y,z,ux,uy,uz,cut_ux,cut_uy,cut_uz\n", "", write_rows, control};
    return output_write(path, write_parts, &file, error);
}

/* VTK's unstructured grid, with a piece for each part. Its points are the corners and then the beams' nodes,
 * and its cells the voxels and then the members. */

/* An array's bytes start with their own count, which write_array fills in. */
static GByteArray *array_new(void) {
    return g_byte_array_set_size(g_byte_array_new(), sizeof(uint32_t));
}

static void add_float(GByteArray *array, double value) {
    float narrow = (float)value;
    g_byte_array_append(array, (const guint8 *)&narrow, sizeof narrow);
}

static void add_vector(GByteArray *array, Vec3 vector) {
    add_float(array, vector.x);
    add_float(array, vector.y);
    add_float(array, vector.z);
}

static void add_index(GByteArray *array, size_t value) {
    int32_t narrow = (int32_t)value;
    g_byte_array_append(array, (const guint8 *)&narrow, sizeof narrow);
}

/* Frees the array. */
static bool write_array(FILE *stream, const Fields *fields, const char *type, const char *name,
                        int components, GByteArray *array) {
    uint32_t size = array->len - (uint32_t)sizeof size;
    memcpy(array->data, &size, sizeof size);
    g_autofree char *text = g_base64_encode(array->data, array->len);
    g_byte_array_unref(array);
    return output_proceed(fields->control) &&
           fprintf(stream,
                   "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" "
                   "format=\"binary\">%s</DataArray>\n",
                   type, name, components, text) >= 0;
}

/* The points themselves if `stage` is NULL, or else their displacements. */
static GByteArray *point_array(const Fields *fields, const Deformed *stage) {
    const Simulation *simulation = fields->simulation;
    GByteArray *array = array_new();
    const Voxels *voxels = simulation->voxels;
    for (size_t i = 0; i < voxels->corners.count; i++)
        add_vector(array, stage
                              ? deformed_corner(stage, i)
                              : vec_add(voxels_position(voxels, voxels->corners.items[i].at), fields->shift));
    for (uint32_t i = 0; i < simulation->beams.nodes.count; i++)
        add_vector(array, stage ? simulation_node_moved(simulation, stage, i)
                                : vec_add(simulation->beams.nodes.items[i].at, fields->shift));
    return array;
}

static GByteArray *connectivity_array(const Simulation *simulation) {
    static const int round_the_faces[CUBE_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
    GByteArray *array = array_new();
    const Voxels *voxels = simulation->voxels;
    for (size_t i = 0; i < voxels->list.count; i++)
        for (int k = 0; k < CUBE_CORNERS; k++)
            add_index(array, voxels->list.items[i].corners[round_the_faces[k]]);
    for (size_t i = 0; i < simulation->beams.members.count; i++) {
        add_index(array, voxels->corners.count + simulation->beams.members.items[i].top);
        add_index(array, voxels->corners.count + simulation->beams.members.items[i].bottom);
    }
    return array;
}

/* Where each cell's points end, or with `types` what kind of cell it is. */
static GByteArray *cell_index_array(const Simulation *simulation, bool types) {
    GByteArray *array = array_new();
    size_t voxel_count = simulation->voxels->list.count, end = 0;
    for (size_t i = 0; i < voxel_count + simulation->beams.members.count; i++) {
        end += i < voxel_count ? CUBE_CORNERS : 2;
        if (types)
            g_byte_array_append(array, &(guint8){i < voxel_count ? VTK_HEXAHEDRON : VTK_LINE}, 1);
        else
            add_index(array, end);
    }
    return array;
}

static const char *const cell_fields[] = {"fill", "part_fill", "overheating", "diameter_mm",
                                          "pull", "push",      "joint_pull"};

/* A field that a kind of cell lacks is 0 there. */
static GByteArray *cell_array(const Simulation *simulation, size_t field) {
    GByteArray *array = array_new();
    for (size_t i = 0; i < simulation->voxels->list.count; i++) {
        const Voxel *voxel = &simulation->voxels->list.items[i];
        const double values[G_N_ELEMENTS(cell_fields)] = {voxel->fill, voxel->part_fill,
                                                          simulation->overheating[i]};
        add_float(array, values[field]);
    }
    for (size_t i = 0; i < simulation->beams.members.count; i++) {
        const MemberLoad *load = &simulation->loads[i];
        const double values[G_N_ELEMENTS(cell_fields)] = {0,
                                                          0,
                                                          0,
                                                          2 * simulation->beams.members.items[i].radius_mm,
                                                          load->pull,
                                                          load->push,
                                                          load->joint_pull};
        add_float(array, values[field]);
    }
    return array;
}

static bool write_piece(FILE *stream, const Fields *fields) {
    const Simulation *simulation = fields->simulation;
    bool written =
        fprintf(stream, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
                simulation->voxels->corners.count + simulation->beams.nodes.count,
                simulation->voxels->list.count + simulation->beams.members.count) >= 0 &&
        write_array(stream, fields, "Float32", "points", 3, point_array(fields, NULL)) &&
        fputs("</Points>\n<Cells>\n", stream) >= 0 &&
        write_array(stream, fields, "Int32", "connectivity", 1, connectivity_array(simulation)) &&
        write_array(stream, fields, "Int32", "offsets", 1, cell_index_array(simulation, false)) &&
        write_array(stream, fields, "UInt8", "types", 1, cell_index_array(simulation, true)) &&
        fputs("</Cells>\n<PointData Vectors=\"displacement_mm\">\n", stream) >= 0 &&
        write_array(stream, fields, "Float32", "displacement_mm", 3,
                    point_array(fields, distortion_finished(&simulation->distortion))) &&
        write_array(stream, fields, "Float32", "added_by_cut_mm", 3, point_array(fields, &simulation->cut)) &&
        fputs("</PointData>\n<CellData>\n", stream) >= 0;
    for (size_t field = 0; written && field < G_N_ELEMENTS(cell_fields); field++)
        written =
            write_array(stream, fields, "Float32", cell_fields[field], 1, cell_array(simulation, field));
    return written && fputs("</CellData>\n</Piece>\n", stream) >= 0;
}

bool simulation_write_vtu(const BuildResult *result, const char *path, const Control *control,
                          GError **error) {
    g_autofree char *head = g_strdup_printf("<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" "
                                            "version=\"0.1\" byte_order=\"%s\">\n<UnstructuredGrid>\n",
                                            G_BYTE_ORDER == G_LITTLE_ENDIAN ? "LittleEndian" : "BigEndian");
    return output_write(
        path, write_parts,
        &(FieldsFile){result, head, "</UnstructuredGrid>\n</VTKFile>\n", write_piece, control}, error);
}
