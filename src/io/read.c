/* Tells the format by content, never by the file's name. */
#include "io/read.h"

#include "io/input.h"
#include "io/stl.h"

#include <string.h>

/* Why a file that is known by its first bytes cannot be read, or NULL. */
static const char *other_format(GBytes *bytes) {
    static const struct {
        const char *start, *cause;
    } formats[] = {
        {"ISO-10303-21", "it is a STEP file; export the part from your CAD program as an STL mesh"},
        {"PK\x03\x04", "it is a 3MF file or another ZIP archive, not an STL mesh"},
        {"ply\n", "it is a PLY file, not an STL mesh"},
        {"ply\r", "it is a PLY file, not an STL mesh"},
    };
    gsize size;
    const char *data = g_bytes_get_data(bytes, &size);
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (size >= strlen(formats[i].start) && memcmp(data, formats[i].start, strlen(formats[i].start)) == 0)
            return formats[i].cause;
    return NULL;
}

static bool read_triangles(const char *name, GBytes *bytes, Triangles *triangles, const Control *control,
                           GError **error) {
    if (g_bytes_get_size(bytes) == 0)
        return input_refuse(error, name, "the file is empty");
    const char *cause = other_format(bytes);
    if (cause)
        return input_refuse(error, name, "%s", cause);
    g_autoptr(GBytes) text = input_decode(bytes);
    if (text && stl_looks_ascii(text))
        return stl_read_ascii(name, text, triangles, control, error);
    if (stl_looks_binary(bytes))
        return stl_read_binary(name, bytes, triangles, error);
    if (!text && g_bytes_get_size(bytes) < STL_HEADER_BYTES)
        return input_refuse(error, name, "it is not an STL mesh, or is cut off inside its header");
    return input_refuse(error, name, "it is not an STL mesh");
}

static Part *part_from_read(const char *name, const Triangles *triangles, const Control *control,
                            GError **error) {
    g_autoptr(Part) part =
        part_from_triangles(name, triangles->coordinates, triangles->count, control, error);
    if (part && !part->closed && triangles->doubt) {
        input_refuse(error, name, "%s", triangles->doubt);
        return NULL;
    }
    return g_steal_pointer(&part);
}

Part *part_read_bytes(const char *name, GBytes *bytes, const Control *control, GError **error) {
    control_report(control, (Progress){.stage = STAGE_READ});
    g_auto(Triangles) triangles = {0};
    if (!read_triangles(name, bytes, &triangles, control, error))
        return NULL;
    control_report(control, (Progress){.stage = STAGE_READ, .fraction = 0.5});
    return part_from_read(name, &triangles, control, error);
}

Part *part_read_file(const char *path, const Control *control, GError **error) {
    g_autoptr(GBytes) bytes = input_load(path, error);
    g_autofree char *name = g_filename_display_basename(path);
    return bytes ? part_read_bytes(name, bytes, control, error) : NULL;
}
