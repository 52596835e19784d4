#include "io/input.h"

#include "base/error.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

G_GNUC_PRINTF(4, 0)
static void refuse(GError **error, EspalierError code, const char *name, const char *format,
                   va_list arguments) {
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    g_autofree char *message = g_strdup_printf("Cannot read %s: %s.", name, cause);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, ESPALIER_ERROR, (int)code, valid);
}

bool input_refuse(GError **error, const char *name, const char *cause_format, ...) {
    va_list arguments;
    va_start(arguments, cause_format);
    refuse(error, ESPALIER_ERROR_INPUT, name, cause_format, arguments);
    va_end(arguments);
    return false;
}

bool input_refuse_limit(GError **error, const char *name, const char *cause_format, ...) {
    va_list arguments;
    va_start(arguments, cause_format);
    refuse(error, ESPALIER_ERROR_LIMIT, name, cause_format, arguments);
    va_end(arguments);
    return false;
}

const char *input_coordinate_fault(double value) {
    if (isfinite(value))
        return "too large";
    return isnan(value) ? "not a number" : "infinite";
}

static bool check_file(const char *path, size_t *size, GError **error) {
    GStatBuf status;
    if (g_stat(path, &status) != 0)
        return input_refuse(error, path, "%s", errno == ENOENT ? "there is no such file" : g_strerror(errno));
    if (S_ISDIR(status.st_mode))
        return input_refuse(error, path, "it is a folder, not a file");
    if (!S_ISREG(status.st_mode))
        return input_refuse(error, path, "it is a device or a pipe, not a file");
    if (status.st_size > MAX_FILE_BYTES)
        return input_refuse_limit(error, path, "it is larger than the limit of %d GB; " EXPORT_COARSER,
                                  MAX_FILE_BYTES / GIGABYTE);
    *size = (size_t)status.st_size;
    return true;
}

FILE *input_open(const char *path, size_t *size, GError **error) {
    if (!check_file(path, size, error))
        return NULL;
    FILE *stream = g_fopen(path, "rbe");
    if (!stream)
        input_refuse(error, path, "%s", g_strerror(errno));
    return stream;
}

void input_close(FILE *stream) {
    (void)fclose(stream); /* nothing was written, so nothing can be lost */
}

GBytes *input_read(const char *name, FILE *stream, size_t size, GError **error) {
    g_autofree char *contents = g_try_malloc(size + 1);
    if (!contents) {
        input_refuse_limit(error, name, "there is not enough memory for its %zu MB", size / MILLION);
        return NULL;
    }
    if (fseek(stream, 0, SEEK_SET) != 0 || fread(contents, 1, size, stream) != size) {
        input_refuse(error, name, "%s", feof(stream) ? "it changed while it was read" : g_strerror(errno));
        return NULL;
    }
    contents[size] = 0;
    return g_bytes_new_take(g_steal_pointer(&contents), size);
}

GBytes *input_load(const char *path, GError **error) {
    size_t size = 0;
    FILE *stream = input_open(path, &size, error);
    if (!stream)
        return NULL;
    GBytes *bytes = input_read(path, stream, size, error);
    input_close(stream);
    return bytes;
}

bool input_starts_with(GBytes *bytes, const char *mark) {
    return g_bytes_get_size(bytes) >= strlen(mark) &&
           memcmp(g_bytes_get_data(bytes, NULL), mark, strlen(mark)) == 0;
}

/* Detects UTF-16 and UTF-32. Without a byte-order mark, UTF-16 shows by the zero bytes in its first two
 * characters, which are ASCII in every format that is read. */
static const char *wide_encoding(GBytes *bytes) {
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    if (size >= 4 && (memcmp(data, "\xff\xfe\0\0", 4) == 0 || memcmp(data, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    if (input_starts_with(bytes, "\xff\xfe") || input_starts_with(bytes, "\xfe\xff"))
        return "UTF-16";
    if (size < 4 || !data[0] != !data[2] || !data[1] != !data[3] || !data[0] == !data[1])
        return NULL;
    return data[0] ? "UTF-16LE" : "UTF-16BE";
}

static GBytes *as_utf8(GBytes *bytes) {
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    if (input_starts_with(bytes, "\xef\xbb\xbf"))
        return g_bytes_new_from_bytes(bytes, 3, size - 3);
    const char *encoding = wide_encoding(bytes);
    if (!encoding)
        return g_bytes_ref(bytes);
    char *text = g_convert(data, (gssize)size, "UTF-8", encoding, NULL, &size, NULL);
    return text ? g_bytes_new_take(text, size) : NULL;
}

GBytes *input_decode(GBytes *bytes) {
    g_autoptr(GBytes) text = as_utf8(bytes);
    gsize size = 0;
    const char *data = text ? g_bytes_get_data(text, &size) : NULL;
    return size && memchr(data, 0, size) ? NULL : g_steal_pointer(&text);
}

char *input_text(const char *name, GBytes *bytes, GError **error) {
    g_autoptr(GBytes) text = input_decode(bytes);
    if (text && g_bytes_get_size(text) > 0)
        return g_strndup(g_bytes_get_data(text, NULL), g_bytes_get_size(text));
    input_refuse(error, name, text ? "the file is empty" : "it is not text in UTF-8 or UTF-16");
    return NULL;
}

size_t input_line_number(const char *text, const char *at) {
    size_t line = 1;
    for (char before = 0; text < at; before = *text++)
        line += *text == '\r' || (*text == '\n' && before != '\r');
    return line;
}
