/* Flattens a 3MF package into one mesh, with a body for each item. Supports and the helper volumes of slicers
 * are removed, the build's items are resolved into a graph of objects and counted, and only then is each
 * object's mesh copied through its transforms. */
#include "io/read/3mf.h"

#include "io/read/3mf_model.h"
#include "io/read/3mf_plates.h"
#include "io/read/xml.h"

#include <string.h>

/* Leaving out helper volumes. Slicers save them as ordinary meshes, and say what they are in a separate
 * config file. Bambu Studio and OrcaSlicer name a component there, and PrusaSlicer a range of an object's
 * triangles. */

typedef struct {
    size_t helpers;   /* modifiers, support blockers and enforcers */
    size_t negatives; /* negative volumes, which the slicer would cut out of the part */
} LeftOut;

#define PRINT_SETTINGS "Metadata/Slic3r_PE.config"
#define MAX_PRINT_SETTINGS_BYTES ((size_t)16 * MILLION)
#define DRAIN_HOLES "Metadata/Slic3r_PE_sla_drain_holes.txt"

#define LEFT_OUT UINT32_MAX /* in a face's first corner, marks the face for removal */

enum {
    IN_CONFIG = 1,
    IN_OBJECT,
    IN_VOLUME,
};

typedef struct {
    ThreeMfModel *root;
    LeftOut *left_out;
    ThreeMfObject *object;          /* the current object, or NULL if the model lacks it */
    size_t next_part;               /* the component at which to start looking for the next part */
    uint32_t first_face, last_face; /* the faces of the current volume */
    bool is_negative, is_helper;
} Config;

/* Parts are listed in the order of the components, and two may be the same object. */
static void read_part(Config *config, uint32_t id, const char *subtype) {
    ThreeMfReferences *components = &config->object->components;
    for (size_t step = 0; step < components->count; step++) {
        size_t i = (config->next_part + step) % components->count;
        if (components->items[i].object_id != id)
            continue;
        config->next_part = i + 1;
        if (!subtype || strcmp(subtype, "normal_part") == 0)
            return;
        components->items[i].printable = false;
        (*(strcmp(subtype, "negative_part") == 0 ? &config->left_out->negatives
                                                 : &config->left_out->helpers))++;
        return;
    }
}

/* Older versions of PrusaSlicer write only "modifier". Newer ones write it and then the volume's type, so a
 * volume may have to be counted again as another kind. */
static void read_volume_metadata(Config *config, const XmlElement *element) {
    bool is_type = xml_attribute_is(element, "key", "volume_type");
    if (is_type ? xml_attribute_is(element, "value", "ModelPart")
                : !xml_attribute_is(element, "key", "modifier") || !xml_attribute_is(element, "value", "1"))
        return;
    config->left_out->helpers -= config->is_helper;
    config->left_out->negatives -= config->is_negative;
    config->is_negative |= xml_attribute_is(element, "value", "NegativeVolume");
    config->is_helper = !config->is_negative;
    config->left_out->helpers += config->is_helper;
    config->left_out->negatives += config->is_negative;
    RawMesh *raw = &config->object->raw;
    for (size_t face = config->first_face; face <= config->last_face && face < raw->faces.count; face++)
        raw->faces.items[face].corner[0] = LEFT_OUT;
}

static bool read_element(XmlElement *element, void *data, GError **error) {
    Config *config = data;
    uint32_t id;
    if (!element->parent) {
        element->kind = IN_CONFIG;
    } else if (element->parent == IN_CONFIG && strcmp(element->name, "object") == 0) {
        if (!xml_index(element, "id", &id, error))
            return false;
        config->object = threemf_model_object(config->root, id);
        config->next_part = 0;
        element->kind = config->object ? IN_OBJECT : 0;
    } else if (element->parent == IN_OBJECT && strcmp(element->name, "part") == 0) {
        if (!xml_index(element, "id", &id, error))
            return false;
        read_part(config, id, xml_attribute(element, "subtype"));
    } else if (element->parent == IN_OBJECT && strcmp(element->name, "volume") == 0) {
        element->kind = IN_VOLUME;
        config->is_negative = config->is_helper = false;
        return xml_index(element, "firstid", &config->first_face, error) &&
               xml_index(element, "lastid", &config->last_face, error);
    } else if (element->parent == IN_OBJECT && xml_attribute_is(element, "key", "hollowing_enable")) {
        config->object->is_hollowed = xml_attribute_is(element, "value", "1");
    } else if (element->parent == IN_VOLUME) {
        config->object->has_supports |=
            xml_attribute_is(element, "key", "name") && xml_attribute_is(element, "value", OBJECT_SUPPORTS);
        read_volume_metadata(config, element);
    }
    return true;
}

static void remove_marked(ThreeMfObject *object) {
    size_t kept = 0;
    for (size_t i = 0; i < object->raw.faces.count; i++)
        if (object->raw.faces.items[i].corner[0] != LEFT_OUT)
            object->raw.faces.items[kept++] = object->raw.faces.items[i];
    object->raw.faces.count = kept;
    kept = 0;
    for (size_t i = 0; i < object->components.count; i++) {
        if (object->components.items[i].printable)
            object->components.items[kept++] = object->components.items[i];
        else
            g_free(object->components.items[i].path);
    }
    object->components.count = kept;
}

/* PrusaSlicer's print settings can hollow every object whose own settings do not say otherwise. */
static bool read_print_settings(Zip *zip, const ThreeMfModel *root, GError **error) {
    if (!zip_has(zip, PRINT_SETTINGS))
        return true;
    g_autoptr(GBytes) text = zip_read(zip, PRINT_SETTINGS, MAX_PRINT_SETTINGS_BYTES, error);
    if (!text)
        return false;
    const char *lines = g_bytes_get_data(text, NULL);
    bool hollows =
        lines && strstr(lines, "; hollowing_enable = 1") && !strstr(lines, "; printer_technology = FFF");
    for (unsigned i = 0; i < root->objects->len; i++)
        ((ThreeMfObject *)root->objects->pdata[i])->is_hollowed = hollows;
    return true;
}

/* Removes the helper and negative volumes from the root model's objects. Also marks the objects that have a
 * volume of supports, and those that are to be hollowed. */
static bool leave_out_volumes(Zip *zip, ThreeMfModel *root, LeftOut *left_out, const Control *control,
                              GError **error) {
    static const char *const entries[] = {"Metadata/model_settings.config",
                                          "Metadata/Slic3r_PE_model.config"};
    Config config = {.root = root, .left_out = left_out};
    if (!read_print_settings(zip, root, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        if (zip_has(zip, entries[i]) && !xml_read(zip, entries[i], read_element, &config, control, error))
            return false;
    for (unsigned i = 0; i < root->objects->len; i++)
        remove_marked(root->objects->pdata[i]);
    return true;
}

/* Counting. Components can multiply a small file without bound, so the whole build is counted before any
 * object is placed. */

/* An object's totals, including all its components. They are doubles so that they cannot wrap. */
typedef struct {
    double triangles, vertices, beams, supports, shapeless, hollowed;
    double supports_left_out, helpers_left_out;
    unsigned height; /* how deep its components nest */
} Totals;

/* An object that the build uses. */
typedef struct ObjectNode {
    const ThreeMfObject *object;
    const ThreeMfModel *model;
    struct ObjectNode **children; /* one for each component */
    Totals totals;
    bool counted;
} ObjectNode;

typedef struct {
    Importer *importer;
    Zip *zip;
    ThreeMfCounts counts;
    GHashTable *models; /* every model file but the root, by zip_entry_key */
    GHashTable *nodes;  /* the ObjectNode of each object */
} Package;

static void node_free(void *data) {
    g_free(((ObjectNode *)data)->children);
    g_free(data);
}

static void totals_add(Totals *sum, const Totals *more) {
    sum->triangles += more->triangles;
    sum->vertices += more->vertices;
    sum->beams += more->beams;
    sum->supports += more->supports;
    sum->shapeless += more->shapeless;
    sum->hollowed += more->hollowed;
    sum->supports_left_out += more->supports_left_out;
    sum->helpers_left_out += more->helpers_left_out;
    sum->height = MAX(sum->height, more->height + 1);
}

static const ThreeMfModel *model_at(Package *package, const char *path, GError **error) {
    g_autofree char *key = zip_entry_key(path);
    ThreeMfModel *model = g_hash_table_lookup(package->models, key);
    if (model)
        return model;
    model = threemf_model_read(package->zip, path, &package->counts, package->importer->control, error);
    if (model)
        g_hash_table_insert(package->models, g_steal_pointer(&key), model);
    return model;
}

static bool count_references(Package *package, ObjectNode *parent, const ThreeMfReferences *references,
                             unsigned depth, GError **error);

static bool count_node(Package *package, ObjectNode *node, unsigned depth, GError **error) {
    const ThreeMfObject *object = node->object;
    if (object->role != THREEMF_SOLID) {
        node->totals = (Totals){.supports_left_out = object->role == THREEMF_SUPPORT,
                                .helpers_left_out = object->role == THREEMF_HELPER};
        node->counted = true;
        return true;
    }
    if (object->is_stand_in)
        return input_refuse(error, package->importer->name,
                            "object %u is only a low-resolution stand-in for the part; export the part as a "
                            "mesh at full resolution",
                            object->id);
    size_t faces = object->raw.faces.count;
    node->totals = (Totals){.triangles = (double)faces,
                            .vertices = faces ? (double)object->raw.vertices.count : 0,
                            .beams = (double)object->beam_count,
                            .supports = object->has_supports,
                            .shapeless = !object->has_shape,
                            .hollowed = object->is_hollowed};
    node->counted = count_references(package, node, &object->components, depth, error);
    return node->counted;
}

static ObjectNode *find_node(Package *package, const ThreeMfModel *from, const ThreeMfReference *reference,
                             unsigned depth, GError **error) {
    const char *name = package->importer->name;
    const ThreeMfModel *model = reference->path ? model_at(package, reference->path, error) : from;
    if (!model)
        return NULL;
    ThreeMfObject *object = threemf_model_object(model, reference->object_id);
    ObjectNode *node = g_hash_table_lookup(package->nodes, object);
    if (!object || (node && !node->counted)) {
        input_refuse(error, name, "object %u %s", reference->object_id,
                     object ? "is a component of itself" : "is used, but is not in the file");
        return NULL;
    }
    if (depth + (node ? node->totals.height : 0) > MAX_NESTING) {
        input_refuse_limit(error, name, "its components nest deeper than the limit of %d", MAX_NESTING);
        return NULL;
    }
    if (node)
        return node;
    node = g_new(ObjectNode, 1);
    *node = (ObjectNode){.object = object, .model = model};
    g_hash_table_insert(package->nodes, object, node);
    return count_node(package, node, depth + 1, error) ? node : NULL;
}

static bool count_references(Package *package, ObjectNode *parent, const ThreeMfReferences *references,
                             unsigned depth, GError **error) {
    parent->children = g_new0(ObjectNode *, references->count + 1);
    for (size_t i = 0; i < references->count; i++) {
        if (!references->items[i].printable)
            continue;
        parent->children[i] = find_node(package, parent->model, &references->items[i], depth, error);
        if (!parent->children[i])
            return false;
        totals_add(&parent->totals, &parent->children[i]->totals);
    }
    return true;
}

/* Placing. */

static Vec3 transform_turn(const ThreeMfTransform *transform, Vec3 v) {
    return vec_step(vec_step(vec_scale(transform->axes[0], v.x), transform->axes[1], v.y), transform->axes[2],
                    v.z);
}

static Vec3 transform_point(const ThreeMfTransform *transform, Vec3 point) {
    return vec_add(transform_turn(transform, point), transform->shift);
}

/* The transform that scales, then applies `inner`, then applies `outer`. */
static ThreeMfTransform transform_within(const ThreeMfTransform *outer, const ThreeMfTransform *inner,
                                         double scale) {
    ThreeMfTransform both = {.shift = transform_point(outer, inner->shift)};
    for (int axis = 0; axis < 3; axis++)
        both.axes[axis] = vec_scale(transform_turn(outer, inner->axes[axis]), scale);
    return both;
}

static bool place_mesh(Importer *importer, const ThreeMfObject *object, const ThreeMfTransform *transform,
                       GError **error) {
    const RawMesh *own = &object->raw;
    uint32_t base = (uint32_t)importer->raw.vertices.count;
    for (size_t vertex = 0; own->faces.count > 0 && vertex < own->vertices.count; vertex++) {
        Vec3 at = transform_point(transform, own->vertices.items[vertex]);
        if (!input_is_coordinate(at.x) || !input_is_coordinate(at.y) || !input_is_coordinate(at.z))
            return input_refuse(error, importer->name,
                                "a transform makes the coordinates of object %u too large", object->id);
        LIST_ADD(&importer->raw.vertices, at);
    }
    /* A mirror would turn the faces inward, so their corners are swapped. */
    bool mirrored = vec_dot(vec_cross(transform->axes[0], transform->axes[1]), transform->axes[2]) < 0;
    for (size_t face = 0; face < own->faces.count; face++) {
        const uint32_t *corner = own->faces.items[face].corner;
        LIST_ADD(&importer->raw.faces,
                 (RawFace){{base + corner[0], base + corner[1 + mirrored], base + corner[2 - mirrored]}});
    }
    return control_proceed(importer->control, error);
}

static bool place_references(Importer *importer, const ObjectNode *parent,
                             const ThreeMfReferences *references, const ThreeMfTransform *outer,
                             GError **error) {
    for (size_t i = 0; i < references->count; i++) {
        const ObjectNode *child = parent->children[i];
        if (!child || child->totals.triangles == 0)
            continue;
        if (!parent->object)
            importer_begin_body(importer, child->object->name);
        ThreeMfTransform transform =
            transform_within(outer, &references->items[i].transform,
                             unit_mm(child->model->unit) / unit_mm(parent->model->unit));
        if (!place_mesh(importer, child->object, &transform, error) ||
            !place_references(importer, child, &child->object->components, &transform, error))
            return false;
    }
    return true;
}

static bool refuse_empty(const Package *package, const Totals *totals, GError **error) {
    const char *cause = "it holds no triangles to build";
    if (totals->beams > 0)
        cause = "it holds only a beam lattice, and no triangles; export the lattice as a mesh";
    else if (totals->supports_left_out > 0)
        cause = "it holds only supports, and no part";
    else if (totals->helpers_left_out > 0)
        cause = "it holds only modifiers or support blockers, and no part";
    else if (zip_has(package->zip, "Metadata/plate_1.gcode"))
        cause = "it is a sliced file with G-code but no mesh; save the project, or export the model, instead";
    return input_refuse(error, package->importer->name, "%s", cause);
}

static void add_count_sentence(GPtrArray *sentences, const char *before, double count, const char *after) {
    if (count > 0)
        g_ptr_array_add(sentences, g_strdup_printf("%s: %.0f.%s", before, count, after));
}

static void add_notes_and_warnings(Importer *importer, const ThreeMfModel *root, const Totals *totals,
                                   LeftOut left_out) {
    if (totals->beams > 0)
        g_ptr_array_add(
            importer->warnings,
            g_strdup_printf("The file's beam lattice (%.0f beams) is left out: it gets no supports, "
                            "supports may pass through it, and the exported part lacks it. Export the "
                            "lattice as a mesh to include it.",
                            totals->beams));
    add_count_sentence(importer->warnings, "Objects left out because they are not triangle meshes",
                       totals->shapeless, " Export them as meshes to include them.");
    add_count_sentence(importer->warnings, "Negative volumes left out", (double)left_out.negatives,
                       " They are not cut from the part, so what they would lay bare gets no supports.");
    add_count_sentence(importer->notes, "Modifiers, support blockers and enforcers left out",
                       (double)left_out.helpers + totals->helpers_left_out, "");
    add_count_sentence(importer->notes, "Objects left out because they are supports",
                       totals->supports_left_out, "");
    size_t unprintable = 0;
    for (size_t i = 0; i < root->items.count; i++)
        unprintable += !root->items.items[i].printable;
    add_count_sentence(importer->notes, "Objects left out because they are marked as not printable",
                       (double)unprintable, "");
    if (totals->supports > 0)
        g_ptr_array_add(importer->warnings,
                        g_strdup("The file holds supports, which are taken as part of the solid. To replace "
                                 "them, open the part alone, or its project."));
}

static void warn_of_hollowing(const Package *package, const Totals *totals) {
    GPtrArray *warnings = package->importer->warnings;
    if (totals->hollowed > 0)
        g_ptr_array_add(warnings,
                        g_strdup("PrusaSlicer's hollowing is left out: the part is taken as solid, so its "
                                 "cavity gets no supports. Export the hollowed mesh to include it."));
    /* PrusaSlicer writes this file only if there is a hole. */
    if (zip_entry_size(package->zip, DRAIN_HOLES) > 0)
        g_ptr_array_add(
            warnings,
            g_strdup("PrusaSlicer's drain holes are left out: they are not cut from the part, and supports "
                     "may stand where they would be. Export the drilled mesh to include them."));
}

static bool read_items(Package *package, ThreeMfModel *root, ObjectNode *top, GError **error) {
    Importer *importer = package->importer;
    LeftOut left_out = {0};
    if (!threemf_choose_plate(package->zip, root, importer, error) ||
        !leave_out_volumes(package->zip, root, &left_out, importer->control, error) ||
        !count_references(package, top, &root->items, 0, error) ||
        !importer_check_counts(importer->name, top->totals.triangles, top->totals.vertices, error) ||
        !importer_check_memory(importer->name, top->totals.triangles, error))
        return false;
    if (top->totals.triangles == 0)
        return refuse_empty(package, &top->totals, error);
    importer->unit = root->unit;
    add_notes_and_warnings(importer, root, &top->totals, left_out);
    warn_of_hollowing(package, &top->totals);
    return place_references(importer, top, &root->items, &THREEMF_IDENTITY, error);
}

static void free_model(void *model) {
    threemf_model_free(model);
}

bool threemf_read(Importer *importer, GBytes *bytes, GError **error) {
    g_autoptr(Zip) zip = zip_open(importer->name, bytes, error);
    g_autoptr(GHashTable) models = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_model);
    g_autoptr(GHashTable) nodes = g_hash_table_new_full(NULL, NULL, NULL, node_free);
    Package package = {.importer = importer, .zip = zip, .models = models, .nodes = nodes};
    g_autoptr(ThreeMfModel) root =
        zip ? threemf_model_read_root(zip, &package.counts, importer->control, error) : NULL;
    ObjectNode top = {.model = root};
    bool read = root && read_items(&package, root, &top, error);
    g_free(top.children);
    return read;
}
