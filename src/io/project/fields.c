#include "io/project/fields.h"

#include "base/number.h"
#include "io/input.h"
#include "model/settings.h"

#include <stdint.h>

/* Larger numbers are refused. This is far above any real length, volume or count, yet safe to square. */
#define LARGEST_NUMBER 1e15

typedef struct {
    GPtrArray *pool;
    const char *bad_key; /* the innermost member that could not be read */
    bool is_unknown;     /* that member is well formed, but unknown to this release */
} FieldReader;

static bool read_value(FieldReader *reader, const Field *field, const cJSON *json, void *value);

static bool is_real(const cJSON *json) {
    return cJSON_IsNumber(json) && fabs(json->valuedouble) <= LARGEST_NUMBER;
}

static bool is_whole(const cJSON *json, double least) {
    return is_real(json) && json->valuedouble == floor(json->valuedouble) && json->valuedouble >= least &&
           json->valuedouble <= INT32_MAX;
}

static bool read_choice(FieldReader *reader, const Field *field, const cJSON *json, int *value) {
    if (!cJSON_IsString(json))
        return false;
    for (*value = 0; field->choice_key(*value); ++*value)
        if (g_str_equal(field->choice_key(*value), json->valuestring))
            return true;
    reader->is_unknown = true;
    return false;
}

static bool read_point(const cJSON *json, Vec3 *point) {
    if (!cJSON_IsArray(json) || cJSON_GetArraySize(json) != 3)
        return false;
    const cJSON *x = json->child, *y = x->next, *z = y->next;
    *point = (Vec3){x->valuedouble, y->valuedouble, z->valuedouble};
    return is_real(x) && is_real(y) && is_real(z);
}

static bool read_text(FieldReader *reader, const cJSON *json, char **text) {
    if (!cJSON_IsString(json))
        return false;
    *text = g_utf8_make_valid(json->valuestring, -1);
    g_ptr_array_add(reader->pool, *text);
    return true;
}

static bool read_setting(const cJSON *json, Settings *settings) {
    const SettingInfo *info = settings_find(json->string);
    if (!info)
        return false;
    if (info->kind == SETTING_CHOICE)
        return cJSON_IsString(json) && settings_set_text(settings, info->key, json->valuestring, NULL);
    if (info->kind == SETTING_SWITCH)
        return cJSON_IsBool(json) && settings_set(settings, info, cJSON_IsTrue(json), NULL);
    return is_real(json) && settings_set(settings, info, json->valuedouble, NULL);
}

static bool read_settings(FieldReader *reader, const cJSON *json, Settings *settings) {
    if (!cJSON_IsObject(json))
        return false;
    for (const cJSON *item = json->child; item; item = item->next) {
        if (!read_setting(item, settings)) {
            reader->bad_key = item->string;
            reader->is_unknown = true;
            return false;
        }
    }
    return true;
}

static bool read_record(FieldReader *reader, const Field *members, const cJSON *json, char *record) {
    if (!cJSON_IsObject(json))
        return false;
    for (const Field *member = members; member->key; member++) {
        const cJSON *item = cJSON_GetObjectItemCaseSensitive(json, member->key);
        if (item && !read_value(reader, member, item, record + member->offset)) {
            reader->bad_key = reader->bad_key ? reader->bad_key : member->key;
            return false;
        }
    }
    return true;
}

static bool read_list(FieldReader *reader, const Field *field, const cJSON *json, Items *list) {
    if (!cJSON_IsArray(json))
        return false;
    char *items = g_malloc0_n((size_t)cJSON_GetArraySize(json), field->size);
    g_ptr_array_add(reader->pool, items);
    *list = (Items){items, 0};
    for (const cJSON *item = json->child; item; item = item->next)
        if (!read_value(reader, field, item, items + list->count++ * field->size))
            return false;
    return true;
}

static bool read_value(FieldReader *reader, const Field *field, const cJSON *json, void *value) {
    switch (field->kind) {
    case FIELD_REAL:
        *(double *)value = json->valuedouble;
        return is_real(json);
    case FIELD_INDEX:
        *(int32_t *)value = json->valueint;
        return is_whole(json, -1);
    case FIELD_COUNT:
        *(size_t *)value = (size_t)json->valueint;
        return is_whole(json, 0);
    case FIELD_SWITCH:
        *(bool *)value = cJSON_IsTrue(json);
        return cJSON_IsBool(json);
    case FIELD_CHOICE:
        return read_choice(reader, field, json, value);
    case FIELD_POINT:
        return read_point(json, value);
    case FIELD_TEXT:
        return read_text(reader, json, value);
    case FIELD_SETTINGS:
        return read_settings(reader, json, value);
    case FIELD_RECORD:
        return read_record(reader, field->inner, json, value);
    case FIELD_LIST:
        return read_list(reader, field->inner, json, value);
    }
    return false;
}

bool field_read(const Field *field, const cJSON *json, void *value, GPtrArray *pool, const char *file_name,
                GError **error) {
    FieldReader reader = {.pool = pool};
    if (read_value(&reader, field, json, value))
        return true;
    const char *key = reader.bad_key ? reader.bad_key : field->key;
    if (reader.is_unknown)
        return input_refuse(error, file_name,
                            "the project's \"%.40s\" is not one that Espalier " ESPALIER_VERSION
                            " can use; a newer release may have saved it",
                            key);
    return input_refuse(error, file_name, "the project is damaged: \"%s\" has an impossible value", key);
}

static bool is_left_out(const Field *field, const char *value) {
    if (field->kind == FIELD_LIST)
        return ((const Items *)value)->count == 0;
    if (field->kind == FIELD_RECORD) {
        for (const Field *member = field->inner; member->key; member++)
            if (!is_left_out(member, value + member->offset))
                return false;
        return true;
    }
    /* The bytes are compared, not the value, so that -0 is written and comes back. */
    for (size_t i = 0; i < field->size; i++)
        if (value[i])
            return false;
    return field->kind != FIELD_CHOICE;
}

static void write_text(const char *value, GString *text) {
    g_autoptr(cJSON) string = cJSON_CreateString(value);
    char *quoted = cJSON_PrintUnformatted(string);
    g_string_append(text, quoted);
    cJSON_free(quoted);
}

/* Writes the numbers itself, since cJSON rounds away their last digits. */
static void write_settings(const Settings *settings, GString *text) {
    size_t count;
    const SettingInfo *table = settings_table(&count);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *value = setting_value_text(&table[i], settings_get(settings, &table[i]));
        const char *quote = table[i].kind == SETTING_CHOICE ? "\"" : "";
        g_string_append_printf(text, "%s\n\"%s\":%s%s%s", i ? "," : "{", table[i].key, quote, value, quote);
    }
    g_string_append_c(text, '}');
}

static void write_record(const Field *members, const char *record, GString *text) {
    g_string_append_c(text, '{');
    const char *comma = "";
    for (const Field *member = members; member->key; member++) {
        if (is_left_out(member, record + member->offset))
            continue;
        bool is_long = member->kind >= FIELD_SETTINGS;
        g_string_append_printf(text, "%s%s\"%s\":", comma, is_long ? "\n" : "", member->key);
        field_write(member, record + member->offset, text);
        comma = ",";
    }
    g_string_append_c(text, '}');
}

static void write_list(const Field *item, const Items *list, GString *text) {
    g_string_append_c(text, '[');
    for (size_t i = 0; i < list->count; i++) {
        g_string_append(text, i ? "," : "");
        g_string_append(text, item->kind == FIELD_RECORD ? "\n" : "");
        field_write(item, (const char *)list->items + i * item->size, text);
    }
    g_string_append_c(text, ']');
}

void field_write(const Field *field, const void *value, GString *text) {
    const Vec3 *point = value;
    switch (field->kind) {
    case FIELD_REAL:
        g_string_append(text, number_text(*(const double *)value).text);
        break;
    case FIELD_INDEX:
        g_string_append_printf(text, "%d", *(const int32_t *)value);
        break;
    case FIELD_COUNT:
        g_string_append_printf(text, "%zu", *(const size_t *)value);
        break;
    case FIELD_SWITCH:
        g_string_append(text, *(const bool *)value ? "true" : "false");
        break;
    case FIELD_CHOICE:
        write_text(field->choice_key(*(const int *)value), text);
        break;
    case FIELD_POINT:
        g_string_append_printf(text, "[%s,%s,%s]", number_text(point->x).text, number_text(point->y).text,
                               number_text(point->z).text);
        break;
    case FIELD_TEXT:
        write_text(*(const char *const *)value, text);
        break;
    case FIELD_SETTINGS:
        write_settings(value, text);
        break;
    case FIELD_RECORD:
        write_record(field->inner, value, text);
        break;
    case FIELD_LIST:
        write_list(field->inner, value, text);
        break;
    }
}
