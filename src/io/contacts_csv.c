#include "io/contacts_csv.h"

#include "base/number.h"
#include "io/input.h"
#include "io/output.h"

#include <string.h>

static bool write_rows(FILE *stream, const void *data) {
    const Contacts *contacts = data;
    bool written = fputs("x,y,z\n", stream) >= 0;
    for (size_t i = 0; written && i < contacts->count; i++) {
        Vec3 at = contacts->items[i].at;
        written = fprintf(stream, "%s,%s,%s\n", number_text(at.x).text, number_text(at.y).text,
                          number_text(at.z).text) > 0;
    }
    return written;
}

bool contacts_csv_write(const Contacts *contacts, const char *path, GError **error) {
    return output_write(path, write_rows, contacts, error);
}

typedef struct {
    const char *name, *text;
    const char *line;
    bool has_header;
    unsigned columns[3], most_fields;
    GArray *points;
} Table;

/* A comma is the separator only if there is no semicolon or tab, since next to those it is a decimal
 * comma. */
static char separator_of(const char *line) {
    bool quoted = false;
    char separator = ' ';
    for (const char *at = line; *at && separator != ';'; at++) {
        quoted ^= *at == '"';
        if (!quoted && (*at == ';' || *at == '\t' || (*at == ',' && separator == ' ')))
            separator = *at;
    }
    return separator;
}

/* Returns the line's fields, trimmed and unquoted, without any empty fields at the end. */
static GPtrArray *split_fields(const char *line) {
    GPtrArray *fields = g_ptr_array_new_with_free_func(g_free);
    char separator = separator_of(line);
    for (const char *at = line; *at; at += *at != 0) {
        const char *start = at;
        for (bool quoted = false; *at && (quoted || *at != separator); at++)
            quoted ^= *at == '"';
        if (separator != ' ' || at > start)
            g_ptr_array_add(fields,
                            g_strstrip(g_strdelimit(g_strndup(start, (gsize)(at - start)), "\"", ' ')));
    }
    while (fields->len > 0 && !*(const char *)fields->pdata[fields->len - 1])
        g_ptr_array_set_size(fields, (int)fields->len - 1);
    return fields;
}

static bool has_number(const GPtrArray *fields) {
    double value;
    for (unsigned i = 0; i < fields->len; i++)
        if (number_parse(fields->pdata[i], strlen(fields->pdata[i]), &value))
            return true;
    return false;
}

/* Takes the row as the header if it names x, y and z, each perhaps with "mm". */
static void try_header(Table *table, const GPtrArray *fields) {
    static const char *const names[3] = {"^x[ _(\\[]*(mm)?[)\\]]?$", "^y[ _(\\[]*(mm)?[)\\]]?$",
                                         "^z[ _(\\[]*(mm)?[)\\]]?$"};
    unsigned columns[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        while (columns[axis] < fields->len && !g_regex_match_simple(names[axis], fields->pdata[columns[axis]],
                                                                    G_REGEX_CASELESS | G_REGEX_RAW, 0))
            columns[axis]++;
        if (columns[axis] == fields->len)
            return;
    }
    memcpy(table->columns, columns, sizeof columns);
    table->most_fields = fields->len;
    table->has_header = true;
}

static bool read_point(Table *table, const GPtrArray *fields, GError **error) {
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        if (table->columns[axis] >= fields->len || fields->len > table->most_fields)
            return input_refuse(error, table->name, "line %zu has %u fields, not %u",
                                input_line_number(table->text, table->line), fields->len, table->most_fields);
        const char *field = fields->pdata[table->columns[axis]];
        if (!number_parse(field, strlen(field), &at[axis]) || fabs(at[axis]) > MAX_COORDINATE)
            return input_refuse(error, table->name, "\"%.40s\" in line %zu is not a finite number", field,
                                input_line_number(table->text, table->line));
    }
    g_array_append_vals(table->points, &(Contact){.at = {at[0], at[1], at[2]}}, 1);
    return true;
}

static bool read_line(Table *table, size_t length, GError **error) {
    g_autofree char *line = g_strndup(table->line, length);
    g_autoptr(GPtrArray) fields = split_fields(line);
    /* The space tells a comment from a spreadsheet's "#VALUE!". */
    if (fields->len == 0 || g_str_has_prefix(line, "# "))
        return true;
    if (table->has_header || table->points->len > 0 || has_number(fields))
        return read_point(table, fields, error);
    try_header(table, fields);
    if (!table->has_header && fields->len >= 3 && separator_of(line) != ' ')
        return input_refuse(error, table->name, "the header in line %zu does not name x, y and z in mm",
                            input_line_number(table->text, table->line));
    return true; /* the header, or a title above it */
}

Contacts *contacts_csv_parse(const char *name, GBytes *bytes, GError **error) {
    g_autofree char *text = input_text(name, bytes, error);
    if (!text)
        return NULL;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(Contact));
    Table table = {
        .name = name, .text = text, .line = text, .columns = {0, 1, 2}, .most_fields = 3, .points = points};
    while (*table.line) {
        size_t length = strcspn(table.line, "\r\n");
        if (!read_line(&table, length, error))
            return NULL;
        table.line += length + (table.line[length] != 0);
    }
    if (points->len == 0 && !table.has_header) {
        input_refuse(error, name, "it holds no rows of x, y and z");
        return NULL;
    }
    Contacts *contacts = contacts_new(points->len);
    for (size_t i = 0; i < points->len; i++)
        contacts->items[i] = g_array_index(points, Contact, i);
    return contacts;
}

Contacts *contacts_csv_read(const char *path, GError **error) {
    g_autoptr(GBytes) bytes = input_load(path, error);
    return bytes ? contacts_csv_parse(path, bytes, error) : NULL;
}
