/* After the 3MF Consortium's Core 1.4, Production Extension and Beam Lattice Extension 1.2. */
#include "io/read/3mf_model.h"

#include "io/read/headcount.h"
#include "io/read/reading.h"
#include "io/read/xml.h"

#include <string.h>

#define CORE_SPACE "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
#define EARLY_CORE_SPACE "http://schemas.microsoft.com/3dmanufacturing/2013/01"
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
    IN_BUILD,
} Place;

typedef struct {
    const char *name;
    Model *model;
    ModelObject *object; /* the latest */
    ModelTally *tally;
    bool is_model;
} Parse;

static void references_clear(References *references) {
    for (size_t i = 0; i < references->count; i++)
        g_free(references->items[i].path);
    g_free(references->items);
}

static void object_free(void *data) {
    ModelObject *object = data;
    g_free(object->name);
    shape_clear(&object->shape);
    references_clear(&object->components);
    g_free(object);
}

void model_free(Model *model) {
    g_ptr_array_unref(model->objects);
    g_hash_table_unref(model->with_id);
    references_clear(&model->items);
    g_free(model);
}

ModelObject *model_object(const Model *model, uint32_t id) {
    return g_hash_table_lookup(model->with_id, GUINT_TO_POINTER(id));
}

static bool read_model(Parse *parse, const XmlElement *element, GError **error) {
    const char *unit = xml_attribute(element, "unit");
    parse->is_model = true;
    return !unit || unit_parse(unit, &parse->model->unit) ||
           xml_refuse(element, "unit", "a unit of 3MF", error);
}

static bool count_object(Parse *parse, GError **error) {
    return ++parse->tally->objects <= MAX_OBJECTS ||
           input_refuse_limit(error, parse->name,
                              "it has more objects and components than the limit of %d million",
                              MAX_OBJECTS / MILLION);
}

static bool read_object(Parse *parse, const XmlElement *element, GError **error) {
    uint32_t id;
    if (!count_object(parse, error) || !xml_index(element, "id", &id, error))
        return false;
    if (model_object(parse->model, id))
        return xml_refuse(element, "id", "unique", error);
    parse->object = g_new(ModelObject, 1);
    *parse->object = (ModelObject){.id = id,
                                   .name = g_strdup(xml_attribute(element, "name")),
                                   .has_supports = xml_attribute_is(element, "type", "support") ||
                                                   xml_attribute_is(element, "type", "solidsupport") ||
                                                   xml_attribute_is(element, "name", OBJECT_SUPPORTS)};
    g_ptr_array_add(parse->model->objects, parse->object);
    g_hash_table_insert(parse->model->with_id, GUINT_TO_POINTER(id), parse->object);
    return true;
}

static bool read_shape(Parse *parse, G_GNUC_UNUSED const XmlElement *element, G_GNUC_UNUSED GError **error) {
    parse->object->has_shape = true;
    return true;
}

static bool read_vertex(Parse *parse, const XmlElement *element, GError **error) {
    Vec3 at;
    if (!reading_check_counts(parse->name, 0, (double)++parse->tally->vertices, error) ||
        !xml_numbers(element, "x", &at.x, 1, error) || !xml_numbers(element, "y", &at.y, 1, error) ||
        !xml_numbers(element, "z", &at.z, 1, error))
        return false;
    LIST_ADD(&parse->object->shape.vertices, at);
    return true;
}

static bool read_triangle(Parse *parse, const XmlElement *element, GError **error) {
    static const char *const names[] = {"v1", "v2", "v3"};
    Shape *shape = &parse->object->shape;
    ShapeFace face;
    for (int k = 0; k < 3; k++) {
        if (!xml_index(element, names[k], &face.corner[k], error))
            return false;
        if (face.corner[k] >= shape->vertices.count)
            return xml_refuse(element, names[k], "the number of a vertex", error);
    }
    if (!reading_check_counts(parse->name, (double)++parse->tally->triangles, 0, error))
        return false;
    LIST_ADD(&shape->faces, face);
    return true;
}

static bool read_beam(Parse *parse, G_GNUC_UNUSED const XmlElement *element, G_GNUC_UNUSED GError **error) {
    parse->object->beam_count++;
    return true;
}

static bool read_reference(Parse *parse, const XmlElement *element, GError **error) {
    Reference reference = {.transform = TRANSFORM_NONE,
                           .printable = !xml_attribute_is(element, "printable", "0") &&
                                        !xml_attribute_is(element, "printable", "false")};
    if (!count_object(parse, error) || !xml_index(element, "objectid", &reference.object_id, error))
        return false;
    const char *matrix = xml_attribute(element, "transform"), *path = xml_attribute(element, "path");
    if (matrix && *matrix) {
        double m[12];
        if (!xml_numbers(element, "transform", m, G_N_ELEMENTS(m), error))
            return false;
        reference.transform =
            (Transform){{{m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]}}, {m[9], m[10], m[11]}};
    }
    reference.path = path && *path ? g_strdup(path) : NULL;
    References *list = element->parent == IN_BUILD ? &parse->model->items : &parse->object->components;
    LIST_ADD(list, reference);
    return true;
}

static bool read_element(XmlElement *element, void *data, GError **error) {
    static const struct {
        Place parent;
        const char *name;
        Place kind;
        bool (*read)(Parse *parse, const XmlElement *element, GError **error);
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
        {IN_MODEL, "build", IN_BUILD, NULL},
        {IN_BUILD, "item", IN_NOTHING, read_reference},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(grammar); i++) {
        if ((int)grammar[i].parent != element->parent || strcmp(grammar[i].name, element->name) != 0)
            continue;
        /* A lattice counts in any namespace, so that no version of it is missed. */
        bool of_lattice =
            grammar[i].kind == IN_LATTICE || element->parent == IN_LATTICE || element->parent == IN_BEAMS;
        if (!of_lattice && !xml_in_space(element, CORE_SPACE) && !xml_in_space(element, EARLY_CORE_SPACE))
            break;
        element->kind = (int)grammar[i].kind;
        return !grammar[i].read || grammar[i].read(data, element, error);
    }
    return true;
}

Model *model_read(Zip *zip, const char *entry, ModelTally *tally, const Control *control, GError **error) {
    g_autoptr(Model) model = g_new(Model, 1);
    *model = (Model){.unit = UNIT_MILLIMETRE,
                     .objects = g_ptr_array_new_with_free_func(object_free),
                     .with_id = g_hash_table_new(NULL, NULL)};
    Parse parse = {.name = zip_name(zip), .model = model, .tally = tally};
    if (!headcount_model(zip, entry, tally->triangles, control, error) ||
        !xml_read(zip, entry, read_element, &parse, control, error))
        return NULL;
    if (parse.is_model)
        return g_steal_pointer(&model);
    input_refuse(error, parse.name, "%.200s is not a 3MF model", entry);
    return NULL;
}

static bool find_root(XmlElement *element, void *data, G_GNUC_UNUSED GError **error) {
    char **root = data;
    const char *type = xml_attribute(element, "Type");
    if (!*root && type && g_str_has_suffix(type, "/3dmodel"))
        *root = g_strdup(xml_attribute(element, "Target"));
    element->kind = !element->parent;
    return true;
}

Model *model_read_root(Zip *zip, ModelTally *tally, const Control *control, GError **error) {
    g_autofree char *root = NULL;
    if (zip_has(zip, RELATIONSHIPS) && !xml_read(zip, RELATIONSHIPS, find_root, &root, control, error))
        return NULL;
    if (!root && !zip_has(zip, USUAL_ROOT)) {
        input_refuse(error, zip_name(zip),
                     "it is a ZIP archive but not a 3MF file; if it holds a mesh, unpack it first");
        return NULL;
    }
    ModelTally own = {0};
    return model_read(zip, root ? root : USUAL_ROOT, tally ? tally : &own, control, error);
}

Mesh *model_mesh_named(const Model *model, const char *name) {
    for (unsigned i = 0; i < model->objects->len; i++) {
        const ModelObject *object = model->objects->pdata[i];
        if (g_strcmp0(object->name, name) != 0)
            continue;
        const Shape *shape = &object->shape;
        Mesh *mesh = mesh_new(shape->vertices.count, shape->faces.count);
        for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
            mesh_set_vertex(mesh, vertex, shape->vertices.items[vertex]);
        for (size_t face = 0; face < mesh->face_count; face++)
            memcpy(mesh->faces[face], shape->faces.items[face].corner, sizeof *mesh->faces);
        return mesh;
    }
    return NULL;
}
