/* Detects a file's format by its content, never by its name, and hands it to that format's reader. */
#include "io/read/read.h"

#include "io/read/3mf.h"
#include "io/read/bodies.h"
#include "io/read/obj.h"
#include "io/read/ply.h"
#include "io/read/precount.h"
#include "io/read/step.h"
#include "io/read/stl.h"
#include "io/zip.h"

#include <errno.h>

#define EXPORT_A_MESH "export the part from your CAD program as STEP, or as a mesh (STL, OBJ, PLY or 3MF)"

enum {
    HEAD_BYTES = 1 << 16,
    MOST_STEP_SECONDS = 600
};

/* If the first bytes are those of a known format that cannot be read, returns what to tell the user.
 * Otherwise returns NULL. */
static const char *other_format(GBytes *bytes) {
    static const struct {
        const char *start, *cause;
    } formats[] = {
        {"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "it is a Parasolid file; " EXPORT_A_MESH},
        {"3D Geometry File Format", "it is a Rhino file; " EXPORT_A_MESH},
        {"glTF", "it is a glTF file; " EXPORT_A_MESH},
        {"\x1f\x8b", "it is packed with gzip; unpack it first"},
    };
    gsize size, skipped = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    while (skipped < size && g_ascii_isspace(data[skipped]))
        skipped++;
    g_autoptr(GBytes) trimmed = g_bytes_new_from_bytes(bytes, skipped, size - skipped);
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (input_starts_with(trimmed, formats[i].start))
            return formats[i].cause;
    return NULL;
}

static bool refuse_unknown(const char *name, GBytes *bytes, bool is_text, GError **error) {
    const char *cause = other_format(bytes);
    if (cause)
        return input_refuse(error, name, "%s", cause);
    return input_refuse(
        error, name, "it is not an STL, OBJ, PLY or 3MF mesh, nor a STEP file%s",
        !is_text && g_bytes_get_size(bytes) < STL_HEADER_BYTES ? ", or is cut off inside its header" : "");
}

static bool read_loaded(Importer *importer, GBytes *bytes, GError **error) {
    if (zip_recognize(bytes))
        return threemf_read(importer, bytes, error);
    if (ply_recognize(bytes))
        return ply_read(importer, bytes, error);
    if (step_recognize(bytes))
        return step_read(importer, bytes, error);
    g_autoptr(GBytes) text = input_decode(bytes);
    if (text && step_recognize(text))
        return step_read(importer, text, error);
    if (text && ply_recognize(text))
        return ply_read(importer, text, error);
    if ((text && stl_looks_ascii(text)) || stl_holds_ascii(text ? text : bytes))
        return stl_read_ascii(importer, text ? text : bytes, error);
    if (text && obj_recognize(text))
        return obj_read(importer, text, error);
    return refuse_unknown(importer->name, text ? text : bytes, text != NULL, error);
}

/* A binary STL has no signature. If its count does not fit its size, it is recognized only when no other
 * format claims the file. */
static bool is_miscounted_stl(GBytes *head) {
    g_autoptr(GBytes) text = input_decode(head);
    return !text && !zip_recognize(head) && !ply_recognize(head) && !stl_holds_ascii(head) &&
           !step_recognize(head) && !other_format(head) && stl_looks_binary(head);
}

/* Refuses a file that is past a limit, before all of it is loaded. */
static bool check_size(const Importer *importer, GBytes *head, FILE *stream, size_t size, GError **error) {
    if (zip_recognize(head) || step_recognize(head))
        return true;
    if (ply_recognize(head))
        return ply_check_size(importer->name, head, error);
    TextFormat format = stl_holds_ascii(head) ? TEXT_FORMAT_STL : TEXT_FORMAT_OBJ;
    return (format == TEXT_FORMAT_OBJ && !obj_recognize(head)) ||
           precount_file(importer->name, format, stream, size, importer->control, error);
}

/* `loaded` is the stream's whole contents if they are already in memory, and otherwise NULL. */
static bool read_stream(Importer *importer, FILE *stream, size_t size, GBytes *loaded, GError **error) {
    if (size == 0)
        return input_refuse(error, importer->name, "the file is empty");
    g_autoptr(GBytes) head = input_read(importer->name, stream, MIN(size, HEAD_BYTES), error);
    if (!head)
        return false;
    if (stl_is_binary(head, size) || is_miscounted_stl(head))
        return stl_read_binary(importer, stream, size, error);
    if (!check_size(importer, head, stream, size, error))
        return false;
    g_autoptr(GBytes) bytes = loaded ? g_bytes_ref(loaded) : input_read(importer->name, stream, size, error);
    return bytes && read_loaded(importer, bytes, error);
}

ReadOptions read_options_of(const Settings *settings) {
    return (ReadOptions){.step_tolerance_mm = settings->step_tolerance_mm, .step_seconds = MOST_STEP_SECONDS};
}

/* Closes the stream. */
static bool read_parts(Importer *importer, FILE *stream, size_t size, GBytes *loaded, Build *build,
                       GError **error) {
    control_report(importer->control, (Progress){.stage = STAGE_READ});
    bool read = read_stream(importer, stream, size, loaded, error);
    input_close(stream);
    return read && importer_check_plate(importer, error) &&
           bodies_make_parts(importer, importer->options.joins, build, error);
}

bool read_parts_bytes(const char *name, GBytes *bytes, ReadOptions options, Build *build,
                      const Control *control, GError **error) {
    gsize size;
    const void *data = g_bytes_get_data(bytes, &size);
    FILE *stream = fmemopen(size ? (void *)data : "", MAX(size, 1), "rb");
    if (!stream)
        return input_refuse(error, name, "%s", g_strerror(errno));
    g_auto(Importer) importer = importer_start(name, control);
    importer.options = options;
    return read_parts(&importer, stream, size, bytes, build, error);
}

bool read_parts_file(const char *path, ReadOptions options, Build *build, const Control *control,
                     GError **error) {
    size_t size = 0;
    FILE *stream = input_open(path, &size, error);
    g_autofree char *name = g_filename_display_basename(path);
    g_auto(Importer) importer = importer_start(name, control);
    importer.options = options;
    return stream && read_parts(&importer, stream, size, NULL, build, error);
}
