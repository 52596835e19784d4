#include "io/read/3mf.h"

#include "io/read/3mf_model.h"
#include "io/read/xml.h"

#include <string.h>

/* Slicers save helper volumes as meshes like any other, and say what they are in a file of their own.
 * Bambu Studio and OrcaSlicer name a component; PrusaSlicer names a range of an object's triangles. */

typedef struct {
    size_t helpers;   /* modifiers, support blockers and enforcers */
    size_t negatives; /* which the slicer would cut out of the part */
} LeftOut;

#define LEFT_OUT UINT32_MAX /* as the first corner of a face */

enum {
    IN_CONFIG = 1,
    IN_OBJECT,
    IN_VOLUME,
};

typedef struct {
    Model *root;
    LeftOut *left_out;
    ModelObject *object;            /* the latest, or NULL if the model lacks it */
    size_t next_part;               /* of its components */
    uint32_t first_face, last_face; /* of the latest volume */
    bool is_negative, is_helper;
} Config;

/* Parts are listed in the order of the components, and two may be the same object. */
static void read_part(Config *config, uint32_t id, const char *subtype) {
    References *components = &config->object->components;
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

/* Older versions write only "modifier"; newer ones write it before the type. */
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
    Shape *shape = &config->object->shape;
    for (size_t face = config->first_face; face <= config->last_face && face < shape->faces.count; face++)
        shape->faces.items[face].corner[0] = LEFT_OUT;
}

static bool read_element(XmlElement *element, void *data, GError **error) {
    Config *config = data;
    uint32_t id;
    if (!element->parent) {
        element->kind = IN_CONFIG;
    } else if (element->parent == IN_CONFIG && strcmp(element->name, "object") == 0) {
        if (!xml_index(element, "id", &id, error))
            return false;
        config->object = model_object(config->root, id);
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
    } else if (element->parent == IN_VOLUME) {
        config->object->has_supports |=
            xml_attribute_is(element, "key", "name") && xml_attribute_is(element, "value", OBJECT_SUPPORTS);
        read_volume_metadata(config, element);
    }
    return true;
}

static void remove_marked(ModelObject *object) {
    size_t kept = 0;
    for (size_t i = 0; i < object->shape.faces.count; i++)
        if (object->shape.faces.items[i].corner[0] != LEFT_OUT)
            object->shape.faces.items[kept++] = object->shape.faces.items[i];
    object->shape.faces.count = kept;
    kept = 0;
    for (size_t i = 0; i < object->components.count; i++) {
        if (object->components.items[i].printable)
            object->components.items[kept++] = object->components.items[i];
        else
            g_free(object->components.items[i].path);
    }
    object->components.count = kept;
}

/* Takes all such volumes out of the root model's objects, and marks those that have supports as a volume. */
static bool volumes_leave_out(Zip *zip, Model *root, LeftOut *left_out, const Control *control,
                              GError **error) {
    static const char *const entries[] = {"Metadata/model_settings.config",
                                          "Metadata/Slic3r_PE_model.config"};
    Config config = {.root = root, .left_out = left_out};
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
        if (zip_has(zip, entries[i]) && !xml_read(zip, entries[i], read_element, &config, control, error))
            return false;
    for (unsigned i = 0; i < root->objects->len; i++)
        remove_marked(root->objects->pdata[i]);
    return true;
}

/* Components can multiply a small file without bound, so the build is counted before any is placed. */

/* What an object comes to with all its components. Doubles do not wrap. */
typedef struct {
    double triangles, vertices, beams, supports, shapeless;
    unsigned height; /* its levels of components */
} Census;

/* An object that the build uses. */
typedef struct Node {
    const ModelObject *object;
    const Model *model;
    struct Node **children; /* one for each component */
    Census census;
    bool counted;
} Node;

typedef struct {
    Reading *reading;
    Zip *zip;
    ModelTally tally;
    GHashTable *models; /* all but the root, by the keys of their entries */
    GHashTable *nodes;  /* by their objects */
} Build;

static void node_free(void *data) {
    g_free(((Node *)data)->children);
    g_free(data);
}

static void census_add(Census *sum, const Census *more) {
    *sum = (Census){sum->triangles + more->triangles, sum->vertices + more->vertices,
                    sum->beams + more->beams,         sum->supports + more->supports,
                    sum->shapeless + more->shapeless, MAX(sum->height, more->height + 1)};
}

static const Model *model_at(Build *build, const char *path, GError **error) {
    g_autofree char *key = zip_entry_key(path);
    Model *model = g_hash_table_lookup(build->models, key);
    if (model)
        return model;
    model = model_read(build->zip, path, &build->tally, build->reading->control, error);
    if (model)
        g_hash_table_insert(build->models, g_steal_pointer(&key), model);
    return model;
}

static bool count_references(Build *build, Node *parent, const References *references, unsigned depth,
                             GError **error);

static bool count_node(Build *build, Node *node, unsigned depth, GError **error) {
    const ModelObject *object = node->object;
    size_t faces = object->shape.faces.count;
    node->census = (Census){(double)faces,
                            faces ? (double)object->shape.vertices.count : 0,
                            (double)object->beam_count,
                            object->has_supports,
                            !object->has_shape,
                            0};
    node->counted = count_references(build, node, &object->components, depth, error);
    return node->counted;
}

static Node *find_node(Build *build, const Model *from, const Reference *reference, unsigned depth,
                       GError **error) {
    const char *name = build->reading->name;
    const Model *model = reference->path ? model_at(build, reference->path, error) : from;
    if (!model)
        return NULL;
    ModelObject *object = model_object(model, reference->object_id);
    Node *node = g_hash_table_lookup(build->nodes, object);
    if (!object || (node && !node->counted)) {
        input_refuse(error, name, "object %u %s", reference->object_id,
                     object ? "is a component of itself" : "is used, but is not in the file");
        return NULL;
    }
    if (depth + (node ? node->census.height : 0) > MAX_NESTING) {
        input_refuse_limit(error, name, "its components nest deeper than the limit of %d", MAX_NESTING);
        return NULL;
    }
    if (node)
        return node;
    node = g_new(Node, 1);
    *node = (Node){.object = object, .model = model};
    g_hash_table_insert(build->nodes, object, node);
    return count_node(build, node, depth + 1, error) ? node : NULL;
}

static bool count_references(Build *build, Node *parent, const References *references, unsigned depth,
                             GError **error) {
    parent->children = g_new0(Node *, references->count + 1);
    for (size_t i = 0; i < references->count; i++) {
        if (!references->items[i].printable)
            continue;
        parent->children[i] = find_node(build, parent->model, &references->items[i], depth, error);
        if (!parent->children[i])
            return false;
        census_add(&parent->census, &parent->children[i]->census);
    }
    return true;
}

static Vec3 transform_turn(const Transform *transform, Vec3 v) {
    return vec_step(vec_step(vec_scale(transform->axes[0], v.x), transform->axes[1], v.y), transform->axes[2],
                    v.z);
}

static Vec3 transform_point(const Transform *transform, Vec3 point) {
    return vec_add(transform_turn(transform, point), transform->shift);
}

/* Scales, then applies `inner`, then `outer`. */
static Transform transform_within(const Transform *outer, const Transform *inner, double scale) {
    Transform both = {.shift = transform_point(outer, inner->shift)};
    for (int axis = 0; axis < 3; axis++)
        both.axes[axis] = vec_scale(transform_turn(outer, inner->axes[axis]), scale);
    return both;
}

static bool place_shape(Reading *reading, const ModelObject *object, const Transform *transform,
                        GError **error) {
    const Shape *own = &object->shape;
    uint32_t base = (uint32_t)reading->shape.vertices.count;
    for (size_t vertex = 0; own->faces.count > 0 && vertex < own->vertices.count; vertex++) {
        Vec3 at = transform_point(transform, own->vertices.items[vertex]);
        if (!is_coordinate(at.x) || !is_coordinate(at.y) || !is_coordinate(at.z))
            return input_refuse(error, reading->name,
                                "a transform makes the coordinates of object %u too large", object->id);
        LIST_ADD(&reading->shape.vertices, at);
    }
    /* A mirror would turn the faces inward. */
    bool mirrored = vec_dot(vec_cross(transform->axes[0], transform->axes[1]), transform->axes[2]) < 0;
    for (size_t face = 0; face < own->faces.count; face++) {
        const uint32_t *corner = own->faces.items[face].corner;
        LIST_ADD(&reading->shape.faces,
                 (ShapeFace){{base + corner[0], base + corner[1 + mirrored], base + corner[2 - mirrored]}});
    }
    return control_proceed(reading->control, error);
}

static bool place_references(Reading *reading, const Node *parent, const References *references,
                             const Transform *outer, GError **error) {
    for (size_t i = 0; i < references->count; i++) {
        const Node *child = parent->children[i];
        if (!child || child->census.triangles == 0)
            continue;
        Transform transform = transform_within(outer, &references->items[i].transform,
                                               unit_mm(child->model->unit) / unit_mm(parent->model->unit));
        if (!place_shape(reading, child->object, &transform, error) ||
            !place_references(reading, child, &child->object->components, &transform, error))
            return false;
    }
    return true;
}

static bool refuse_empty(const Build *build, const Census *census, GError **error) {
    const char *cause = "it holds no triangles to build";
    if (census->beams > 0)
        cause = "it holds only a beam lattice, and no triangles; export the lattice as a mesh";
    else if (zip_has(build->zip, "Metadata/plate_1.gcode"))
        cause = "it is a sliced file with G-code but no mesh; save the project, or export the model, instead";
    return input_refuse(error, build->reading->name, "%s", cause);
}

static void say_count(GPtrArray *sentences, const char *before, double count, const char *after) {
    if (count > 0)
        g_ptr_array_add(sentences, g_strdup_printf("%s: %.0f.%s", before, count, after));
}

static void say_findings(Reading *reading, const Model *root, const Census *census, LeftOut left_out) {
    if (census->beams > 0)
        g_ptr_array_add(
            reading->warnings,
            g_strdup_printf("The file's beam lattice (%.0f beams) is left out: it gets no supports, "
                            "supports may pass through it, and the exported part lacks it. Export the "
                            "lattice as a mesh to include it.",
                            census->beams));
    say_count(reading->warnings, "Objects left out because they are not triangle meshes", census->shapeless,
              " Export them as meshes to include them.");
    say_count(reading->warnings, "Negative volumes left out", (double)left_out.negatives,
              " They are not cut from the part, so what they would lay bare gets no supports.");
    say_count(reading->notes, "Modifiers, support blockers and enforcers left out", (double)left_out.helpers,
              "");
    size_t unprintable = 0;
    for (size_t i = 0; i < root->items.count; i++)
        unprintable += !root->items.items[i].printable;
    say_count(reading->notes, "Objects left out because they are marked as not printable",
              (double)unprintable, "");
    if (census->supports > 0)
        g_ptr_array_add(reading->warnings,
                        g_strdup("The file holds supports, which are taken as part of the solid. To replace "
                                 "them, open the part alone, or its project."));
}

static bool read_items(Build *build, Model *root, Node *top, GError **error) {
    Reading *reading = build->reading;
    LeftOut left_out = {0};
    if (!volumes_leave_out(build->zip, root, &left_out, reading->control, error) ||
        !count_references(build, top, &root->items, 0, error) ||
        !reading_check_counts(reading->name, top->census.triangles, top->census.vertices, error))
        return false;
    if (top->census.triangles == 0)
        return refuse_empty(build, &top->census, error);
    reading->unit = root->unit;
    say_findings(reading, root, &top->census, left_out);
    return place_references(reading, top, &root->items, &TRANSFORM_NONE, error);
}

static void free_model(void *model) {
    model_free(model);
}

bool build_read(Reading *reading, GBytes *bytes, GError **error) {
    g_autoptr(Zip) zip = zip_open(reading->name, bytes, error);
    g_autoptr(GHashTable) models = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_model);
    g_autoptr(GHashTable) nodes = g_hash_table_new_full(NULL, NULL, NULL, node_free);
    Build build = {.reading = reading, .zip = zip, .models = models, .nodes = nodes};
    g_autoptr(Model) root = zip ? model_read_root(zip, &build.tally, reading->control, error) : NULL;
    Node top = {.model = root};
    bool read = root && read_items(&build, root, &top, error);
    g_free(top.children);
    return read;
}
