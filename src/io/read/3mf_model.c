/* Parses a 3MF model file, driven by a table of the elements that matter. It follows the 3MF Consortium's
 * Core Specification 1.4, Production Extension and Beam Lattice Extension 1.2. */
#include "io/read/3mf_model.h"

#include "io/read/importer.h"
#include "io/read/precount.h"
#include "io/read/xml.h"

#include <string.h>

#define CORE_SPACE "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
#define EARLY_CORE_SPACE "http://schemas.microsoft.com/3dmanufacturing/2013/01"
#define EXTENSIONS "http://schemas.microsoft.com/3dmanufacturing/"
#define RELATIONSHIPS "_rels/.rels"
#define USUAL_ROOT "3D/3dmodel.model"

typedef enum {
    IN_NOTHING,
    IN_MODEL,
    IN_RESOURCES,
    IN_OBJECT,
    IN_MESH,
    IN_VERTICES,
    IN_TRIANGLES,
    IN_LATTICE,
    IN_BEAMS,
    IN_COMPONENTS,
    IN_SETTINGS,
    IN_BUILD,
} ElementKind;

typedef struct {
    const char *name;
    ThreeMfModel *model;
    ThreeMfObject *object;   /* the object being read */
    ThreeMfRole role_if_set; /* what the setting being read makes of that object */
    ThreeMfCounts *counts;
    bool is_model;
} Parser;

static void references_clear(ThreeMfReferences *references) {
    for (size_t i = 0; i < references->count; i++)
        g_free(references->items[i].path);
    g_free(references->items);
}

static void object_free(void *data) {
    ThreeMfObject *object = data;
    g_free(object->name);
    raw_mesh_clear(&object->raw);
    references_clear(&object->components);
    g_free(object);
}

void threemf_model_free(ThreeMfModel *model) {
    g_ptr_array_unref(model->objects);
    g_hash_table_unref(model->with_id);
    references_clear(&model->items);
    g_free(model);
}

ThreeMfObject *threemf_model_object(const ThreeMfModel *model, uint32_t id) {
    return g_hash_table_lookup(model->with_id, GUINT_TO_POINTER(id));
}

static bool refuse_encrypted(const char *name, GError **error) {
    return input_refuse(error, name, "it is encrypted (3MF Secure Content); ask for a copy that is not");
}

/* A reader must not process a file that requires an extension which it lacks (Core 3.4). Materials and sets
 * of triangles leave the shape alone, and a beam lattice gets a warning of its own. */
static bool check_extensions(const Parser *parser, const XmlElement *element, GError **error) {
    static const char *const known[] = {CORE_SPACE,
                                        EXTENSIONS "production/2015/06",
                                        EXTENSIONS "material/2015/02",
                                        EXTENSIONS "trianglesets/2021/07",
                                        EXTENSIONS "beamlattice/2017/02",
                                        EXTENSIONS "beamlattice/balls/2020/07",
                                        NULL};
    const char *required = xml_attribute(element, "requiredextensions");
    g_auto(GStrv) prefixes = g_strsplit_set(required ? required : "", " \t\r\n", -1);
    for (char **prefix = prefixes; *prefix; prefix++) {
        const char *declared = xml_space_of_prefix(element, *prefix);
        const char *space = declared ? declared : *prefix; /* some programs list the namespace itself */
        if (g_str_has_prefix(space, EXTENSIONS "securecontent/"))
            return refuse_encrypted(parser->name, error);
        if (*space && !g_strv_contains(known, space))
            return input_refuse(
                error, parser->name,
                "it requires the 3MF extension %.200s, which Espalier cannot read; export the "
                "part as a plain mesh",
                space);
    }
    return true;
}

static bool read_model(Parser *parser, const XmlElement *element, GError **error) {
    const char *unit = xml_attribute(element, "unit");
    parser->is_model = true;
    if (!check_extensions(parser, element, error))
        return false;
    return !unit || unit_parse(unit, &parser->model->unit) ||
           xml_refuse(element, "unit", "a unit of 3MF", error);
}

static bool count_object(Parser *parser, GError **error) {
    return ++parser->counts->objects <= MAX_OBJECTS ||
           input_refuse_limit(error, parser->name,
                              "it has more objects and components than the limit of %d million",
                              MAX_OBJECTS / MILLION);
}

static ThreeMfRole role_of_type(const XmlElement *element) {
    if (xml_attribute_is(element, "type", "support") || xml_attribute_is(element, "type", "solidsupport"))
        return THREEMF_SUPPORT;
    return xml_attribute_is(element, "type", "other") ? THREEMF_HELPER : THREEMF_SOLID;
}

/* The first attribute is the Slice extension's, and the second the Production extension's. */
static bool is_stand_in(const XmlElement *element) {
    return xml_attribute_is(element, "meshresolution", "lowres") ||
           xml_attribute_is(element, "modelresolution", "lowres") ||
           xml_attribute_is(element, "modelresolution", "obfuscated");
}

static bool read_object(Parser *parser, const XmlElement *element, GError **error) {
    uint32_t id;
    if (!count_object(parser, error) || !xml_index(element, "id", &id, error))
        return false;
    if (threemf_model_object(parser->model, id))
        return xml_refuse(element, "id", "unique", error);
    parser->object = g_new(ThreeMfObject, 1);
    *parser->object = (ThreeMfObject){.id = id,
                                      .name = g_strdup(xml_attribute(element, "name")),
                                      .role = role_of_type(element),
                                      .is_stand_in = is_stand_in(element),
                                      .has_supports = xml_attribute_is(element, "name", OBJECT_SUPPORTS)};
    g_ptr_array_add(parser->model->objects, parser->object);
    g_hash_table_insert(parser->model->with_id, GUINT_TO_POINTER(id), parser->object);
    return true;
}

static bool read_shape(Parser *parser, G_GNUC_UNUSED const XmlElement *element,
                       G_GNUC_UNUSED GError **error) {
    parser->object->has_shape = true;
    return true;
}

static void read_role_switch(const char *text, void *data) {
    Parser *parser = data;
    if (g_ascii_strcasecmp(text, "true") == 0 || g_str_equal(text, "1"))
        parser->object->setting_role = parser->role_if_set;
}

static void read_own_mesh_id(const char *text, void *data) {
    ((Parser *)data)->object->own_mesh_id = (uint32_t)g_ascii_strtoull(text, NULL, 10);
}

/* Cura keeps an object's settings as metadata with a name, and formerly as settings with a key. */
static void start_setting(Parser *parser, XmlElement *element) {
    static const char *const helpers[] = {"anti_overhang_mesh", "infill_mesh", "cutting_mesh", NULL};
    const char *name = xml_attribute(element, xml_attribute(element, "key") ? "key" : "name");
    if (!name)
        return;
    name = strchr(name, ':') ? strchr(name, ':') + 1 : name;
    parser->role_if_set = g_strv_contains(helpers, name) ? THREEMF_HELPER : THREEMF_SUPPORT;
    if (parser->role_if_set == THREEMF_HELPER || g_str_equal(name, "support_mesh"))
        element->read_text = read_role_switch;
    else if (g_str_equal(name, "mesh_node_objectid"))
        element->read_text = read_own_mesh_id;
}

/* The type of an object with components means nothing (Core 4). Cura writes a mesh that has others attached
 * as such an object, whose settings are then those of that one mesh. */
static void settle_roles(const ThreeMfModel *model) {
    for (unsigned i = 0; i < model->objects->len; i++) {
        ThreeMfObject *object = model->objects->pdata[i];
        if (object->components.count > 0)
            object->role = THREEMF_SOLID;
        ThreeMfObject *owner =
            object->own_mesh_id ? threemf_model_object(model, object->own_mesh_id) : object;
        if (owner && object->setting_role != THREEMF_SOLID)
            owner->role = object->setting_role;
    }
}

static bool read_vertex(Parser *parser, const XmlElement *element, GError **error) {
    Vec3 at;
    if (!importer_check_counts(parser->name, 0, (double)++parser->counts->vertices, error) ||
        !xml_numbers(element, "x", &at.x, 1, error) || !xml_numbers(element, "y", &at.y, 1, error) ||
        !xml_numbers(element, "z", &at.z, 1, error))
        return false;
    LIST_ADD(&parser->object->raw.vertices, at);
    return true;
}

static bool read_triangle(Parser *parser, const XmlElement *element, GError **error) {
    static const char *const names[] = {"v1", "v2", "v3"};
    RawMesh *raw = &parser->object->raw;
    RawFace face;
    for (int k = 0; k < 3; k++) {
        if (!xml_index(element, names[k], &face.corner[k], error))
            return false;
        if (face.corner[k] >= raw->vertices.count)
            return xml_refuse(element, names[k], "the number of a vertex", error);
    }
    if (!importer_check_counts(parser->name, (double)++parser->counts->triangles, 0, error))
        return false;
    LIST_ADD(&raw->faces, face);
    return true;
}

static bool read_beam(Parser *parser, G_GNUC_UNUSED const XmlElement *element, G_GNUC_UNUSED GError **error) {
    parser->object->beam_count++;
    return true;
}

static bool read_reference(Parser *parser, const XmlElement *element, GError **error) {
    ThreeMfReference reference = {.transform = THREEMF_IDENTITY,
                                  .printable = !xml_attribute_is(element, "printable", "0") &&
                                               !xml_attribute_is(element, "printable", "false")};
    if (!count_object(parser, error) || !xml_index(element, "objectid", &reference.object_id, error))
        return false;
    const char *matrix = xml_attribute(element, "transform"), *path = xml_attribute(element, "path");
    if (matrix && *matrix) {
        double m[12];
        if (!xml_numbers(element, "transform", m, G_N_ELEMENTS(m), error))
            return false;
        reference.transform = (ThreeMfTransform){{{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]}},
                                                 {m[9], m[10], m[11]}};
    }
    reference.path = path && *path ? g_strdup(path) : NULL;
    ThreeMfReferences *list =
        element->parent == IN_BUILD ? &parser->model->items : &parser->object->components;
    LIST_ADD(list, reference);
    return true;
}

static bool read_element(XmlElement *element, void *data, GError **error) {
    static const struct {
        ElementKind parent;
        const char *name;
        ElementKind kind;
        bool (*read)(Parser *parser, const XmlElement *element, GError **error);
    } grammar[] = {
        {IN_TRIANGLES, "triangle", IN_NOTHING, read_triangle},
        {IN_VERTICES, "vertex", IN_NOTHING, read_vertex},
        {IN_NOTHING, "model", IN_MODEL, read_model},
        {IN_MODEL, "resources", IN_RESOURCES, NULL},
        {IN_RESOURCES, "object", IN_OBJECT, read_object},
        {IN_OBJECT, "mesh", IN_MESH, read_shape},
        {IN_MESH, "vertices", IN_VERTICES, NULL},
        {IN_MESH, "triangles", IN_TRIANGLES, NULL},
        {IN_MESH, "beamlattice", IN_LATTICE, NULL},
        {IN_LATTICE, "beams", IN_BEAMS, NULL},
        {IN_BEAMS, "beam", IN_NOTHING, read_beam},
        {IN_OBJECT, "components", IN_COMPONENTS, read_shape},
        {IN_COMPONENTS, "component", IN_NOTHING, read_reference},
        {IN_OBJECT, "metadatagroup", IN_SETTINGS, NULL},
        {IN_OBJECT, "settings", IN_SETTINGS, NULL},
        {IN_MODEL, "build", IN_BUILD, NULL},
        {IN_BUILD, "item", IN_NOTHING, read_reference},
    };
    if (element->parent == IN_SETTINGS)
        start_setting(data, element);
    for (size_t i = 0; i < G_N_ELEMENTS(grammar); i++) {
        if ((int)grammar[i].parent != element->parent || strcmp(grammar[i].name, element->name) != 0)
            continue;
        /* A beam lattice is recognized in any namespace, so that no version of the extension is missed. */
        bool of_lattice =
            grammar[i].kind == IN_LATTICE || element->parent == IN_LATTICE || element->parent == IN_BEAMS;
        if (!of_lattice && !xml_in_space(element, CORE_SPACE) && !xml_in_space(element, EARLY_CORE_SPACE))
            break;
        element->kind = (int)grammar[i].kind;
        return !grammar[i].read || grammar[i].read(data, element, error);
    }
    return true;
}

ThreeMfModel *threemf_model_read(Zip *zip, const char *entry, ThreeMfCounts *counts, const Control *control,
                                 GError **error) {
    g_autoptr(ThreeMfModel) model = g_new(ThreeMfModel, 1);
    *model = (ThreeMfModel){.unit = UNIT_MILLIMETRE,
                            .objects = g_ptr_array_new_with_free_func(object_free),
                            .with_id = g_hash_table_new(NULL, NULL)};
    Parser parser = {.name = zip_name(zip), .model = model, .counts = counts};
    if (!precount_3mf_model(zip, entry, counts->triangles, control, error) ||
        !xml_read(zip, entry, read_element, &parser, control, error))
        return NULL;
    settle_roles(model);
    if (parser.is_model)
        return g_steal_pointer(&model);
    input_refuse(error, parser.name, "%.200s is not a 3MF model", entry);
    return NULL;
}

typedef struct {
    const char *name;
    char **root;
} RootSearch;

static bool find_root(XmlElement *element, void *data, GError **error) {
    const RootSearch *search = data;
    const char *type = xml_attribute(element, "Type");
    if (type && (g_str_has_suffix(type, "/keystore") || g_str_has_suffix(type, "/encryptedfile")))
        return refuse_encrypted(search->name, error);
    if (!*search->root && type && g_str_has_suffix(type, "/3dmodel"))
        *search->root = g_strdup(xml_attribute(element, "Target"));
    element->kind = !element->parent;
    return true;
}

ThreeMfModel *threemf_model_read_root(Zip *zip, ThreeMfCounts *counts, const Control *control,
                                      GError **error) {
    g_autofree char *root = NULL;
    if (zip_has(zip, RELATIONSHIPS) &&
        !xml_read(zip, RELATIONSHIPS, find_root, &(RootSearch){zip_name(zip), &root}, control, error))
        return NULL;
    if (!root && !zip_has(zip, USUAL_ROOT)) {
        input_refuse(error, zip_name(zip),
                     "it is a ZIP archive but not a 3MF file; if it holds a mesh, unpack it first");
        return NULL;
    }
    ThreeMfCounts own = {0};
    return threemf_model_read(zip, root ? root : USUAL_ROOT, counts ? counts : &own, control, error);
}

Mesh *threemf_model_mesh_named(const ThreeMfModel *model, const char *name, size_t number) {
    for (unsigned i = 0; i < model->objects->len; i++) {
        const ThreeMfObject *object = model->objects->pdata[i];
        if (g_strcmp0(object->name, name) != 0 || object->components.count > 0 || number-- > 0)
            continue;
        const RawMesh *raw = &object->raw;
        Mesh *mesh = mesh_new(raw->vertices.count, raw->faces.count);
        for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            mesh_set_vertex(mesh, vertex, raw->vertices.items[vertex]);
        for (size_t face = 0; face < mesh->face_count; face++)
            memcpy(mesh->faces[face], raw->faces.items[face].corner, sizeof *mesh->faces);
        return mesh;
    }
    return NULL;
}
