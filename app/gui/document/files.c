#include "gui/document/files.h"

#include "base/error.h"
#include "io/export/export.h"
#include "io/export/report.h"
#include "io/output.h"
#include "model/placement.h"

#include <glib/gi18n.h>

char *files_display_name(GFile *file) {
    g_autofree char *name = g_file_get_basename(file);
    return g_filename_display_name(name ? name : "");
}

bool files_same(GFile *file, GFile *other) {
    const char *path = g_file_peek_path(file);
    const char *other_path = other ? g_file_peek_path(other) : NULL;
    return path && other_path && output_same_file(path, other_path);
}

static Project *read_project(GFile *file, Control *control, GError **error) {
    const char *path = g_file_peek_path(file);
    if (path)
        return project_open_file(path, control, error);
    g_autofree char *name = files_display_name(file);
    g_autoptr(GBytes) bytes = g_file_load_bytes(file, NULL, NULL, error);
    if (bytes)
        return project_open_bytes(name, bytes, control, error);
    g_prefix_error(error, _("Cannot read %s: "), name);
    return NULL;
}

static bool fits_in_another_unit(const Part *part) {
    Unit likely = UNIT_MILLIMETRE;
    return part_doubts_unit(part, &likely) &&
           placement_check_size(part, unit_mm(likely) / unit_mm(part->unit), NULL);
}

Project *files_read(GFile *file, Control *control, GError **error) {
    g_autoptr(Project) project = read_project(file, control, error);
    /* A part that fits on no plate must be refused now, before it replaces the one in the window. */
    if (project && project->is_bare_part &&
        !fits_in_another_unit(job_request_target(&project->request).part) &&
        !placement_check_size(job_request_target(&project->request).part, 1, error))
        return NULL;
    return g_steal_pointer(&project);
}

bool files_write(const JobRequest *request, Target target, GFile *file, GError **error) {
    static const ExportContent contents[] = {
        [OUTPUT_BOTH] = EXPORT_BOTH, [OUTPUT_SUPPORTS] = EXPORT_SUPPORTS, [OUTPUT_PART] = EXPORT_PART};
    const char *path = g_file_peek_path(file);
    const Control never_cancelled = {0};
    if (!path) {
        g_autofree char *name = files_display_name(file);
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_WRITE,
                    _("Cannot write %s: it is not in a folder of this computer."), name);
        return false;
    }
    switch (target.output) {
    case OUTPUT_PROJECT:
        return project_save(request, path, &never_cancelled, error);
    case OUTPUT_HISTORY:
        return report_write_history(request->earlier, path, error);
    case OUTPUT_REPORT:
        return report_write(request->earlier, path, error);
    default:
        return export_meshes(
            request->earlier,
            (ExportChoices){contents[target.output], target.ascii, target.beam_lattice, target.one_object},
            path, &never_cancelled, error);
    }
}
