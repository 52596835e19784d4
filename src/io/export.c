#include "io/export.h"

#include "io/output.h"
#include "io/stl.h"

#include <string.h>

/* Other programs go by the extension, and could not open an STL file under one of these. */
static bool check_extension(const char *path, GError **error) {
    static const char *const other_formats[] = {".3mf", ".amf", ".obj", ".ply", ".step", ".stp"};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < G_N_ELEMENTS(other_formats); i++)
        if (g_ascii_strcasecmp(extension, other_formats[i]) == 0)
            return output_refuse(error, path, "meshes are written as STL only; end the name in .stl");
    return true;
}

bool export_check_stl_path(const char *path, GError **error) {
    return check_extension(path, error) && output_check(path, error);
}

bool export_stl(const Job *job, ExportContent content, const char *path, GError **error) {
    const Mesh *meshes[3] = {NULL};
    size_t count = 0;
    if (content & EXPORT_PART)
        meshes[count++] = job->placed;
    if (content & EXPORT_SUPPORTS)
        meshes[count] = job->supports;
    return check_extension(path, error) && stl_write(meshes, path, error);
}
