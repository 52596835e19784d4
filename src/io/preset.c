#include "io/preset.h"

#include "base/error.h"
#include "base/number.h"
#include "io/input.h"
#include "io/json.h"

#include <string.h>

/* The defaults of the settings table are those of laser powder bed fusion. */
#define STANDARD_PRESET "lpbf"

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
        if (cJSON_GetObjectItemCaseSensitive(object, item->string) != item)
            return input_refuse(error, path, "the key \"%s\" is given twice", item->string);
        g_autofree char *text = value_text(item);
        g_autoptr(GError) refusal = NULL;
        if (!settings_set_text(settings, item->string, text, &refusal)) {
            const char *sentence = refusal->message;
            return input_refuse(error, path, "%c%.*s", g_ascii_tolower(sentence[0]),
                                (int)strlen(sentence) - 2, sentence + 1);
        }
    }
    return true;
}

static bool read_file(const char *path, Settings *settings, GError **error) {
    g_autofree char *text = input_load_text(path, error);
    if (!text)
        return false;
    const char *end = text;
    g_autoptr(cJSON) json = cJSON_ParseWithOpts(text, &end, true);
    if (!json)
        return input_refuse(error, path, "line %zu is not valid JSON", input_line_number(text, end));
    if (!cJSON_IsObject(json))
        return input_refuse(error, path, "a preset is a JSON object, such as {\"angle\": 40}");
    const cJSON *in_report = cJSON_GetObjectItemCaseSensitive(json, "settings");
    return read_keys(path, cJSON_IsObject(in_report) ? in_report : json, settings, error);
}

bool preset_load(const char *name_or_path, Settings *settings, GError **error) {
    Settings loaded = settings_defaults();
    if (g_ascii_strcasecmp(name_or_path, STANDARD_PRESET) != 0) {
        if (!strpbrk(name_or_path, "./") && !g_file_test(name_or_path, G_FILE_TEST_EXISTS)) {
            g_autofree char *shown = g_filename_display_name(name_or_path);
            g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING,
                        "There is no preset \"%s\". Give " STANDARD_PRESET ", or the path of a JSON file.",
                        shown);
            return false;
        }
        if (!read_file(name_or_path, &loaded, error))
            return false;
    }
    *settings = loaded;
    return true;
}
