/* Writes the 3MF Core format, with its Beam Lattice extension where asked. See docs/export.md. */
#include "io/export/3mf.h"

#include "base/number.h"
#include "io/read/3mf_model.h"
#include "io/text.h"

#define XML_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define MODEL_ENTRY "3D/3dmodel.model"

static const char content_types[] = XML_START
    "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\">\n"
    "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n"
    "<Default Extension=\"model\" ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n"
    "<Default Extension=\"config\" ContentType=\"application/xml\"/>\n"
    "<Default Extension=\"json\" ContentType=\"application/json\"/>\n"
    "</Types>\n";

/* The attachment is not named among the relationships, so that a program that changes the model drops it. */
static const char relationships[] =
    XML_START "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">\n"
              "<Relationship Id=\"model\" Target=\"/" MODEL_ENTRY "\" "
              "Type=\"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel\"/>\n"
              "</Relationships>\n";

typedef struct {
    const char *name, *type;
    const Mesh *mesh;
    const BeamLattice *lattice;
    const Placement *placement;
} Piece;

typedef struct {
    Piece pieces[2];
    size_t count;
} Item;

/* Leaves out an empty mesh, which the format does not allow. */
static Item item_of(const Assembly *assembly) {
    Item item = {0};
    if (assembly->part)
        item.pieces[item.count++] = (Piece){OBJECT_PART, "model", assembly->part, NULL, assembly->placement};
    if (assembly->supports && assembly->supports->face_count > 0)
        item.pieces[item.count++] =
            (Piece){OBJECT_SUPPORTS, assembly->solid_support ? "solidsupport" : "model", assembly->supports,
                    assembly->lattice, NULL};
    return item;
}

static void add_vertices(ZipWriter *writer, GString *text, const Mesh *mesh) {
    for (size_t vertex = 0; vertex < mesh->vertex_count && zip_writer_drain(writer); vertex++) {
        text_add_float(text, "<vertex x=\"", mesh->vertices[vertex][0]);
        text_add_float(text, "\" y=\"", mesh->vertices[vertex][1]);
        text_add_float(text, "\" z=\"", mesh->vertices[vertex][2]);
        g_string_append(text, "\"/>\n");
    }
}

static void add_triangles(ZipWriter *writer, GString *text, const Mesh *mesh, size_t first_vertex) {
    for (size_t face = 0; face < mesh->face_count && zip_writer_drain(writer); face++) {
        text_add_count(text, "<triangle v1=\"", first_vertex + mesh->faces[face][0]);
        text_add_count(text, "\" v2=\"", first_vertex + mesh->faces[face][1]);
        text_add_count(text, "\" v3=\"", first_vertex + mesh->faces[face][2]);
        g_string_append(text, "\"/>\n");
    }
}

static void add_beams(ZipWriter *writer, GString *text, const BeamLattice *lattice) {
    double usual_radius_mm = lattice->beams.items[0].radius_mm;
    text_add_float(text, "<b:beamlattice minlength=\"0.0001\" cap=\"sphere\" radius=\"", usual_radius_mm);
    g_string_append(text, "\">\n<b:beams>\n");
    for (size_t i = 0; i < lattice->beams.count && zip_writer_drain(writer); i++) {
        const LatticeBeam *beam = &lattice->beams.items[i];
        text_add_count(text, "<b:beam v1=\"", beam->vertices[0]);
        text_add_count(text, "\" v2=\"", beam->vertices[1]);
        if (beam->radius_mm != usual_radius_mm)
            text_add_float(text, "\" r1=\"", beam->radius_mm);
        g_string_append(text, beam->is_round[0] ? "" : "\" cap1=\"butt");
        g_string_append(text, beam->is_round[1] ? "" : "\" cap2=\"butt");
        g_string_append(text, "\"/>\n");
    }
    g_string_append(text, "</b:beams>\n</b:beamlattice>\n");
}

static void start_object(GString *text, size_t id, const char *type, const char *name) {
    text_add_count(text, "<object id=\"", id);
    text_add_xml(text, "\" type=\"", type);
    text_add_xml(text, "\" name=\"", name);
    g_string_append(text, "\">\n");
}

static void add_mesh(ZipWriter *writer, GString *text, const Piece *pieces, size_t count) {
    g_string_append(text, "<mesh>\n<vertices>\n");
    for (size_t i = 0; i < count; i++)
        add_vertices(writer, text, pieces[i].mesh);
    g_string_append(text, "</vertices>\n<triangles>\n");
    for (size_t i = 0, first_vertex = 0; i < count; first_vertex += pieces[i++].mesh->vertex_count)
        add_triangles(writer, text, pieces[i].mesh, first_vertex);
    g_string_append(text, "</triangles>\n");
    if (pieces->lattice)
        add_beams(writer, text, pieces->lattice);
    g_string_append(text, "</mesh>\n</object>\n");
}

/* A 3MF transform lists where the three axes go, and then the shift. */
static void add_transform(GString *text, const Placement *placement) {
    static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const Pose *pose = &placement->pose;
    for (size_t k = 0; k <= G_N_ELEMENTS(axes); k++) {
        Vec3 row =
            k < G_N_ELEMENTS(axes) ? vec_scale(pose_turn(pose, axes[k]), pose->scale) : placement->shift;
        g_string_append_printf(text, "%s%s %s %s", k ? " " : "\" transform=\"", number_text(row.x).text,
                               number_text(row.y).text, number_text(row.z).text);
    }
}

/* Writes those of the item's meshes that are new, and then the object that holds them all. `objects` has the
 * mesh of each object so far, or NULL, and an object's id is its place in that list, counted from 1. */
static void add_objects(ZipWriter *writer, GString *text, const Item *item, const char *name,
                        GPtrArray *objects) {
    guint places[G_N_ELEMENTS(item->pieces)] = {0};
    for (size_t i = 0; i < item->count; i++) {
        const Piece *piece = &item->pieces[i];
        if (g_ptr_array_find(objects, piece->mesh, &places[i]))
            continue;
        places[i] = objects->len;
        g_ptr_array_add(objects, (void *)piece->mesh);
        start_object(text, objects->len, piece->type, piece->name);
        add_mesh(writer, text, piece, 1);
    }
    g_ptr_array_add(objects, NULL);
    start_object(text, objects->len, "model", name);
    g_string_append(text, "<components>\n");
    for (size_t i = 0; i < item->count; i++) {
        text_add_count(text, "<component objectid=\"", places[i] + 1);
        if (item->pieces[i].placement)
            add_transform(text, item->pieces[i].placement);
        g_string_append(text, "\"/>\n");
    }
    g_string_append(text, "</components>\n</object>\n");
}

static bool has_lattice(const Package *package) {
    for (size_t i = 0; i < package->count; i++)
        if (package->assemblies[i].lattice)
            return true;
    return false;
}

static void make_model(ZipWriter *writer, GString *text, const void *data) {
    const Package *package = data;
    g_string_append(
        text, XML_START
        "<model unit=\"millimeter\" xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\"");
    if (has_lattice(package))
        g_string_append(text, " requiredextensions=\"b\" "
                              "xmlns:b=\"http://schemas.microsoft.com/3dmanufacturing/beamlattice/2017/02\"");
    g_string_append(text, ">\n<metadata name=\"Application\">Espalier</metadata>\n<resources>\n");
    g_autoptr(GPtrArray) objects = g_ptr_array_new();
    g_autoptr(GString) items = g_string_new(NULL);
    for (const Assembly *assembly = package->assemblies; assembly < package->assemblies + package->count;
         assembly++) {
        Item item = item_of(assembly);
        if (item.count == 0)
            continue;
        if (package->one_object) {
            g_ptr_array_add(objects, NULL);
            start_object(text, objects->len, "model", assembly->name);
            add_mesh(writer, text, item.pieces, item.count);
        } else {
            add_objects(writer, text, &item, assembly->name, objects);
        }
        text_add_count(items, "<item objectid=\"", objects->len);
        if (!vec_equal(assembly->shift, (Vec3){0}))
            add_transform(items, &(Placement){POSE_AS_GIVEN, assembly->shift});
        g_string_append(items, "\"/>\n");
    }
    g_string_append_printf(text, "</resources>\n<build>\n%s</build>\n</model>\n", items->str);
}

static void make_volumes(G_GNUC_UNUSED ZipWriter *writer, GString *text, const void *data) {
    const Package *package = data;
    g_string_append(text, XML_START "<config>\n");
    for (size_t k = 0, id = 0; k < package->count; k++) {
        Item item = item_of(&package->assemblies[k]);
        if (item.count == 0)
            continue;
        text_add_count(text, "<object id=\"", ++id);
        text_add_xml(text, "\">\n<metadata type=\"object\" key=\"name\" value=\"",
                     package->assemblies[k].name);
        g_string_append(text, "\"/>\n");
        for (size_t i = 0, first = 0; i < item.count; first += item.pieces[i++].mesh->face_count)
            g_string_append_printf(text,
                                   "<volume firstid=\"%zu\" lastid=\"%zu\">\n"
                                   "<metadata type=\"volume\" key=\"name\" value=\"%s\"/>\n</volume>\n",
                                   first, first + item.pieces[i].mesh->face_count - 1, item.pieces[i].name);
        g_string_append(text, "</object>\n");
    }
    g_string_append(text, "</config>\n");
}

bool export_3mf(const Package *package, const char *path, const Control *control, GError **error) {
    ZipEntry entries[6] = {{"[Content_Types].xml", NULL, content_types},
                           {"_rels/.rels", NULL, relationships},
                           {MODEL_ENTRY, make_model, package}};
    size_t count = 3;
    if (package->one_object)
        entries[count++] = (ZipEntry){"Metadata/Slic3r_PE_model.config", make_volumes, package};
    entries[count] = package->attachment;
    return zip_write(entries, path, control, error);
}
