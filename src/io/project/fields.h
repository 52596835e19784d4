/* Converts structs to JSON and back, bit for bit, from one description of their members. A member that is
 * zero, false or empty is not written, and one that is missing is read as zero. */
#pragma once

#include "io/json.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    FIELD_REAL,     /* double */
    FIELD_INDEX,    /* int32_t or uint32_t, from -1 */
    FIELD_COUNT,    /* size_t */
    FIELD_SWITCH,   /* bool */
    FIELD_CHOICE,   /* an enum; never left out */
    FIELD_POINT,    /* Vec3 */
    FIELD_TEXT,     /* const char *, in UTF-8 */
    FIELD_SETTINGS, /* Settings; a key that is missing keeps the value that it had */
    FIELD_RECORD,   /* a struct */
    FIELD_LIST,     /* Items */
} FieldKind;

typedef struct {
    const void *items;
    size_t count;
} Items;

typedef struct Field {
    const char *key;
    FieldKind kind;
    size_t offset, size;
    /* A record's members, ended by one without a key; or what each item of a list is. */
    const struct Field *inner;
    const char *(*choice_key)(int value); /* NULL past the last choice */
} Field;

void field_write(const Field *field, const void *value, GString *text);

/* Lists and texts are allocated, and added to `pool`. The error names the file and the member. */
bool field_read(const Field *field, const cJSON *json, void *value, GPtrArray *pool, const char *file_name,
                GError **error);
