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

enum {
    MAX_LINES_ABOVE_HEADER = 200,
    NO_BREAK_SPACE = 0xA0,
    MINUS_SIGN = 0x2212,
    FULL_WIDTH_FIRST = 0xFF01, /* the printable characters of ASCII follow in their order */
    FULL_WIDTH_LAST = 0xFF5E,
};

typedef struct {
    const char *name, *text;
    const char *line;
    const char *header; /* where its line starts, or NULL */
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

/* A unit in brackets belongs to the name before it, as in "x (mm) y (mm)". */
static bool ends_field(const char *at, char separator) {
    return *at == separator && (separator != ' ' || (at[1] != '(' && at[1] != '['));
}

/* Returns the line's fields, trimmed and unquoted, without any empty fields at the end. */
static GPtrArray *split_fields(const char *line) {
    GPtrArray *fields = g_ptr_array_new_with_free_func(g_free);
    char separator = separator_of(line);
    for (const char *at = line; *at; at += *at != 0) {
        const char *start = at;
        for (bool quoted = false; *at && (quoted || !ends_field(at, separator)); at++)
            quoted ^= *at == '"';
        if (separator != ' ' || at > start)
            g_ptr_array_add(fields,
                            g_strstrip(g_strdelimit(g_strndup(start, (gsize)(at - start)), "\"", ' ')));
    }
    while (fields->len > 0 && !*(const char *)fields->pdata[fields->len - 1])
        g_ptr_array_set_size(fields, (int)fields->len - 1);
    return fields;
}

static unsigned count_numbers(const GPtrArray *fields) {
    double value;
    unsigned count = 0;
    for (unsigned i = 0; i < fields->len; i++)
        count += number_parse(fields->pdata[i], strlen(fields->pdata[i]), &value);
    return count;
}

static bool matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* Copies a line. Full-width digits, no-break spaces and the typographic minus become plain ones. */
static char *line_at(const char *start) {
    g_autofree char *line = g_strndup(start, strcspn(start, "\r\n"));
    if (g_str_is_ascii(line) || !g_utf8_validate(line, -1, NULL))
        return g_steal_pointer(&line);
    GString *plain = g_string_new(NULL);
    for (const char *at = line; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        if (character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST)
            character = character - FULL_WIDTH_FIRST + '!';
        else if (character == MINUS_SIGN)
            character = '-';
        g_string_append_unichar(plain, character == NO_BREAK_SPACE ? ' ' : character);
    }
    return g_string_free(plain, FALSE);
}

static const char *line_after(const char *start) {
    const char *end = start + strcspn(start, "\r\n");
    return end + (*end != 0);
}

/* The length of the marks with which programs set off a comment or a header. */
static size_t remark_length(const char *line) {
    return strspn(line, "#%/");
}

/* A spreadsheet's "#VALUE!" or "#N/A" is a damaged row, and no comment. */
static bool is_comment(const char *line) {
    if (*line == '#')
        return !matches(
            "^#[^\\s,;]+([!?]|/A)([\\s,;]|$)|^#[^\\s,;]+[\\s,;]+(#|[-+]?[\\d.,]+[\\s,;]+[-+]?\\d)", line);
    return *line == '%' || g_str_has_prefix(line, "//");
}

#define AFTER_AXIS "($|[ _(\\[/])"
#define MILLIMETRES "[ _(\\[/]*(mm|millimet(er|re)s?)?[)\\] ]*$"

/* Finds the fields that are x, y and z followed by the pattern. */
static bool find_axes(const GPtrArray *fields, const char *ending, unsigned columns[3]) {
    for (int axis = 0; axis < 3; axis++) {
        g_autofree char *pattern = g_strdup_printf("^%c%s", 'x' + axis, ending);
        columns[axis] = 0;
        while (columns[axis] < fields->len && !matches(pattern, fields->pdata[columns[axis]]))
            columns[axis]++;
        if (columns[axis] == fields->len)
            return false;
    }
    return true;
}

static bool refuse_header(const Table *table, const char *line, GError **error) {
    return input_refuse(error, table->name, "the header in line %zu does not name x, y and z in mm",
                        input_line_number(table->text, line));
}

/* Returns the start of the last line that names x, y and z above the rows, or NULL. A comment counts only if
 * no plain line does, and a comment of words only if it has one for each field, since it may be prose. */
static const char *find_header(const char *text) {
    const char *header = NULL;
    unsigned words = 0, columns[3];
    for (int count = 0; *text && count < MAX_LINES_ABOVE_HEADER; count++, text = line_after(text)) {
        g_autofree char *line = line_at(text);
        size_t marks = remark_length(line);
        g_autoptr(GPtrArray) fields = split_fields(line + marks);
        unsigned numbers = marks ? 0 : count_numbers(fields);
        if (numbers >= 3 && (header || numbers == fields->len))
            return words == 0 || words == fields->len ? header : NULL;
        if ((marks && header && !remark_length(header)) || !find_axes(fields, AFTER_AXIS, columns))
            continue;
        header = text;
        words = marks && separator_of(line) == ' ' ? fields->len : 0;
    }
    return header;
}

/* Takes the columns from the header, if there is one, and skips it and the titles above it. */
static bool read_header(Table *table, GError **error) {
    table->header = find_header(table->text);
    if (!table->header)
        return true;
    g_autofree char *line = line_at(table->header);
    g_autoptr(GPtrArray) fields = split_fields(line + remark_length(line));
    table->most_fields = fields->len;
    table->line = line_after(table->header);
    return find_axes(fields, MILLIMETRES, table->columns) || refuse_header(table, table->header, error);
}

/* Whether the row has a unit of length, or a dash, for each of x, y and z, and if so whether all are
 * millimetres. */
static bool is_row_of_units(const Table *table, const GPtrArray *fields, bool *is_mm) {
    *is_mm = true;
    for (int axis = 0; axis < 3; axis++) {
        const char *field = table->columns[axis] < fields->len ? fields->pdata[table->columns[axis]] : "";
        if (g_str_equal(field, "-"))
            continue;
        if (!matches("^[(\\[ ]*([mcu]?m|\xc2?\xb5m|in|inch(es)?|ft|\\w*met(er|re)s?)[)\\] ]*$", field))
            return false;
        *is_mm &= matches("^" MILLIMETRES, field);
    }
    return true;
}

/* With no header to end the titles, a line that is mostly numbers is a row, however damaged. A lone number
 * is a title, or the count of the rows. */
static bool is_title(const char *line, const GPtrArray *fields) {
    unsigned numbers = count_numbers(fields);
    return 2 * numbers <= fields->len || (fields->len == 1 && !strpbrk(line, ",;\t."));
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

static bool read_line(Table *table, GError **error) {
    g_autofree char *line = line_at(table->line);
    bool is_first = table->points->len == 0, is_mm = false;
    g_autoptr(GPtrArray) fields =
        split_fields(line + (is_first && is_comment(line) ? remark_length(line) : 0));
    if (is_first && is_row_of_units(table, fields, &is_mm))
        return is_mm || input_refuse(error, table->name, "the units in line %zu are not mm",
                                     input_line_number(table->text, table->line));
    if (fields->len == 0 || is_comment(line))
        return true;
    if (table->header || !is_first || !is_title(line, fields))
        return read_point(table, fields, error);
    if (fields->len < 3 || separator_of(line) == ' ')
        return true;
    return count_numbers(fields) ? read_point(table, fields, error)
                                 : refuse_header(table, table->line, error);
}

Contacts *contacts_csv_parse(const char *name, GBytes *bytes, GError **error) {
    g_autofree char *text = input_text(name, bytes, error);
    if (!text)
        return NULL;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(Contact));
    Table table = {
        .name = name, .text = text, .line = text, .columns = {0, 1, 2}, .most_fields = 3, .points = points};
    if (!read_header(&table, error))
        return NULL;
    for (; *table.line; table.line = line_after(table.line))
        if (!read_line(&table, error))
            return NULL;
    if (points->len == 0 && !table.header) {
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
