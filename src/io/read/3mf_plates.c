#include "io/read/3mf_plates.h"

#include "io/read/xml.h"

#include <string.h>

#define MODEL_SETTINGS "Metadata/model_settings.config"

enum {
    IN_CONFIG = 1,
    IN_PLATE,
    IN_INSTANCE,
};

/* The nth item of an object, counted from 0, lies on this plate, counted from 1. */
typedef struct {
    uint32_t object_id, number, plate;
} Instance;

typedef struct {
    LIST(Instance) instances;
    uint32_t plate_count;
} Plates;

static bool read_element(XmlElement *element, void *data, GError **error) {
    Plates *plates = data;
    if (!element->parent) {
        element->kind = IN_CONFIG;
    } else if (element->parent == IN_CONFIG && strcmp(element->name, "plate") == 0) {
        element->kind = IN_PLATE;
        plates->plate_count++;
    } else if (element->parent == IN_PLATE && strcmp(element->name, "model_instance") == 0) {
        element->kind = IN_INSTANCE;
        LIST_ADD(&plates->instances, (Instance){.plate = plates->plate_count});
    } else if (element->parent == IN_INSTANCE) {
        Instance *instance = &plates->instances.items[plates->instances.count - 1];
        if (xml_attribute_is(element, "key", "object_id"))
            return xml_index(element, "value", &instance->object_id, error);
        if (xml_attribute_is(element, "key", "instance_id"))
            return xml_index(element, "value", &instance->number, error);
    }
    return true;
}

static void keep_items_on(ThreeMfReferences *items, const Plates *plates, uint32_t plate) {
    g_autoptr(GHashTable) wanted = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL); /* how many items of each object so far */
    for (size_t i = 0; i < plates->instances.count; i++) {
        const Instance *instance = &plates->instances.items[i];
        if (instance->plate == plate)
            g_hash_table_add(wanted, g_strdup_printf("%u %u", instance->object_id, instance->number));
    }
    size_t kept = 0;
    for (size_t i = 0; i < items->count; i++) {
        void *object = GUINT_TO_POINTER(items->items[i].object_id);
        unsigned number = GPOINTER_TO_UINT(g_hash_table_lookup(seen, object));
        g_hash_table_insert(seen, object, GUINT_TO_POINTER(number + 1));
        g_autofree char *key = g_strdup_printf("%u %u", items->items[i].object_id, number);
        if (g_hash_table_contains(wanted, key))
            items->items[kept++] = items->items[i];
        else
            g_free(items->items[i].path);
    }
    items->count = kept;
}

bool threemf_choose_plate(Zip *zip, ThreeMfModel *root, Importer *importer, GError **error) {
    Plates plates = {0};
    bool is_read = !zip_has(zip, MODEL_SETTINGS) ||
                   xml_read(zip, MODEL_SETTINGS, read_element, &plates, importer->control, error);
    unsigned plate = MAX(importer->options.plate_number, 1);
    importer->plate_count = MAX(plates.plate_count, 1);
    if (is_read && plates.plate_count > 1 && plate <= plates.plate_count) {
        size_t before = root->items.count;
        keep_items_on(&root->items, &plates, plate);
        g_ptr_array_add(
            importer->notes,
            g_strdup_printf("The file has %u plates. This is plate %u, with %zu of its %zu objects.",
                            plates.plate_count, plate, root->items.count, before));
        is_read =
            root->items.count > 0 || input_refuse(error, importer->name, "plate %u of its %u plates is empty",
                                                  plate, plates.plate_count);
    }
    g_free(plates.instances.items);
    return is_read && importer_check_plate(importer, error);
}
