#include "io/preset.h"

#include "base/error.h"
#include "base/number.h"
#include "io/input.h"

#include <glib/gi18n.h>
#include <string.h>

/* docs/processes.md gives the source of each value. */
static const Preset presets[] = {
    {"lpbf", N_("Metal, lightest, for study"),
     N_("Laser powder bed fusion with the least material that holds every overhang. It is not sized to hold "
        "the part down."),
     ""},
    {"lpbf-sturdy", N_("Metal, sturdy"), N_("Laser powder bed fusion with thickened trunks and flared feet."),
     "sturdiness=true foot_diameter=1.5 foot_height=0.5 plate_width=250 plate_depth=250"},
    {"lpbf-anchored", N_("Metal, anchored"),
     N_("Laser powder bed fusion with anchors that are sized against the simulation."),
     "sturdiness=true anchoring=true joint_strength=1 plate_width=250 plate_depth=250 "
     "bridge_diameter=4 detail_size=1 weight_contacts=0.5"},
    {"sla", N_("Resin"), N_("Stereolithography: tapered tips, flared feet and a raft."),
     "material=resin beam_diameter=1 tip_diameter=0.5 reach=1 bite=0.2 clearance=0.2 lift=5 "
     "layer_height=0.05 foot_diameter=3 raft=true plate_width=335 plate_depth=200 "
     "sturdiness=true tip_load=0.005 max_slenderness=35"},
    {"fdm", N_("Filament"),
     N_("Fused filament: the part stands on the plate, and tips stop a layer short of it."),
     "material=pla beam_diameter=1.4 tip_diameter=0.9 reach=1 gap=0.2 clearance=0.27 lift=0 layer_height=0.2 "
     "resolution=0.4 foot_diameter=4 foot_height=1 raft_thickness=0.4 plate_width=250 plate_depth=210 "
     "sturdiness=true tip_load=0.01 max_slenderness=35"},
};

const Preset *preset_list(size_t *count) {
    *count = G_N_ELEMENTS(presets);
    return presets;
}

static Settings settings_of(const Preset *preset) {
    Settings settings = settings_defaults();
    settings_apply_changes(preset->changes, &settings, NULL);
    return settings;
}

const Preset *preset_matching(const Settings *settings) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const Preset *preset = presets; preset < presets + G_N_ELEMENTS(presets); preset++) {
        Settings own = settings_of(preset);
        own.method = settings->method;
        own.effort = settings->effort;
        own.seed = settings->seed;
        size_t same = 0;
        while (same < count && settings_get(&own, &table[same]) == settings_get(settings, &table[same]))
            same++;
        if (same == count)
            return preset;
    }
    return NULL;
}

static char *value_text(const cJSON *item) {
    if (cJSON_IsString(item))
        return g_strdup(item->valuestring);
    if (cJSON_IsNumber(item))
        return g_strdup(number_text(item->valuedouble).text);
    char *printed = cJSON_PrintUnformatted(item);
    char *text = g_strdup(printed);
    cJSON_free(printed);
    return text;
}

static bool read_keys(const char *path, const cJSON *object, Settings *settings, GError **error) {
    for (const cJSON *item = object->child; item; item = item->next) {
        if (cJSON_GetObjectItem(object, item->string) != item)
            return input_refuse(error, path, "the key \"%s\" is given twice", item->string);
        g_autofree char *text = value_text(item);
        g_autoptr(GError) refusal = NULL;
        if (!settings_set_text(settings, item->string, text, &refusal)) {
            /* The message becomes a clause, so it loses its capital and its full stop. */
            const char *sentence = refusal->message;
            return input_refuse(error, path, "%c%.*s", g_ascii_tolower(sentence[0]),
                                (int)strlen(sentence) - 2, sentence + 1);
        }
    }
    return true;
}

bool preset_read_bytes(const char *path, GBytes *bytes, Settings *settings, GError **error) {
    g_autofree char *text = input_text(path, bytes, error);
    if (!text)
        return false;
    const char *end = text;
    g_autoptr(cJSON) json = cJSON_ParseWithOpts(text, &end, true);
    if (!json)
        return input_refuse(error, path, "line %zu is not valid JSON", input_line_number(text, end));
    if (!cJSON_IsObject(json))
        return input_refuse(error, path, "a preset is a JSON object, such as {\"angle\": 40}");
    const cJSON *in_report = cJSON_GetObjectItemCaseSensitive(json, "settings");
    Settings loaded = settings_defaults();
    if (!read_keys(path, cJSON_IsObject(in_report) ? in_report : json, &loaded, error))
        return false;
    *settings = loaded;
    return true;
}

static bool refuse_name(const char *name, GError **error) {
    g_autofree char *shown = g_filename_display_name(name);
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++)
        g_string_append_printf(names, "%s, ", presets[i].name);
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
                "There is no preset \"%s\". Give %sor the path of a JSON file.", shown, names->str);
    return false;
}

bool preset_load(const char *name_or_path, Settings *settings, GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
        if (g_ascii_strcasecmp(name_or_path, presets[i].name) == 0) {
            *settings = settings_of(&presets[i]);
            return true;
        }
    }
    if (!strpbrk(name_or_path, "./") && !g_file_test(name_or_path, G_FILE_TEST_EXISTS))
        return refuse_name(name_or_path, error);
    g_autoptr(GBytes) bytes = input_load(name_or_path, error);
    return bytes && preset_read_bytes(name_or_path, bytes, settings, error);
}

cJSON *preset_json(const Settings *settings) {
    cJSON *object = cJSON_CreateObject();
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (const SettingInfo *info = table; info < table + count; info++) {
        double value = settings_get(settings, info);
        if (info->kind == SETTING_CHOICE)
            cJSON_AddStringToObject(object, info->key, info->choices[(size_t)value]);
        else if (info->kind == SETTING_SWITCH)
            cJSON_AddBoolToObject(object, info->key, value != 0);
        else
            cJSON_AddNumberToObject(object, info->key, value);
    }
    return object;
}

bool preset_save(const Settings *settings, const char *path, GError **error) {
    g_autoptr(cJSON) json = preset_json(settings);
    return json_write(json, path, error);
}
