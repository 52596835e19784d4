#include "io/input.h"

#include "base/error.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#define MAX_FILE_BYTES G_GINT64_CONSTANT(2000000000)

bool input_refuse(GError **error, const char *name, const char *cause_format, ...) {
    va_list arguments;
    va_start(arguments, cause_format);
    g_autofree char *cause = g_strdup_vprintf(cause_format, arguments);
    va_end(arguments);
    g_autofree char *message = g_strdup_printf("Cannot read %s: %s.", name, cause);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT, valid);
    return false;
}

static bool check_file(const char *path, GError **error) {
    GStatBuf status;
    if (g_stat(path, &status) != 0 || g_access(path, R_OK) != 0)
        return input_refuse(error, path, "%s", errno == ENOENT ? "there is no such file" : g_strerror(errno));
    if (S_ISDIR(status.st_mode))
        return input_refuse(error, path, "it is a folder, not a file");
    if (!S_ISREG(status.st_mode))
        return input_refuse(error, path, "it is a device or a pipe, not a file");
    if (status.st_size > MAX_FILE_BYTES)
        return input_refuse(error, path, "it is larger than the limit of 2 GB");
    return true;
}

GBytes *input_load(const char *path, GError **error) {
    if (!check_file(path, error))
        return NULL;
    char *contents;
    gsize size;
    g_autoptr(GError) failure = NULL;
    if (g_file_get_contents(path, &contents, &size, &failure))
        return g_bytes_new_take(contents, size);
    input_refuse(error, path, "%s", failure->message);
    return NULL;
}

static bool starts_with(GBytes *bytes, const char *mark) {
    return g_bytes_get_size(bytes) >= strlen(mark) &&
           memcmp(g_bytes_get_data(bytes, NULL), mark, strlen(mark)) == 0;
}

static GBytes *as_utf8(GBytes *bytes) {
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    if (starts_with(bytes, "\xef\xbb\xbf"))
        return g_bytes_new_from_bytes(bytes, 3, size - 3);
    if (!starts_with(bytes, "\xff\xfe") && !starts_with(bytes, "\xfe\xff"))
        return g_bytes_ref(bytes);
    char *text = g_convert(data, (gssize)size, "UTF-8", "UTF-16", NULL, &size, NULL);
    return text ? g_bytes_new_take(text, size) : NULL;
}

GBytes *input_decode(GBytes *bytes) {
    g_autoptr(GBytes) text = as_utf8(bytes);
    gsize size = 0;
    const char *data = text ? g_bytes_get_data(text, &size) : NULL;
    return size && memchr(data, 0, size) ? NULL : g_steal_pointer(&text);
}

char *input_load_text(const char *path, GError **error) {
    g_autoptr(GBytes) bytes = input_load(path, error);
    if (!bytes)
        return NULL;
    g_autoptr(GBytes) text = input_decode(bytes);
    if (text && g_bytes_get_size(text) > 0)
        return g_strndup(g_bytes_get_data(text, NULL), g_bytes_get_size(text));
    input_refuse(error, path, text ? "the file is empty" : "it is not text in UTF-8 or marked UTF-16");
    return NULL;
}

size_t input_line_number(const char *text, const char *at) {
    size_t line = 1;
    for (char before = 0; text < at; before = *text++)
        line += *text == '\r' || (*text == '\n' && before != '\r');
    return line;
}
