#include "gui/document/files.h"

#include "base/error.h"
#include "io/export/build_report.h"
#include "io/export/export.h"
#include "io/export/report.h"
#include "io/layered_model_json.h"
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

void file_contents_clear(FileContents *contents) {
    build_request_clear(&contents->request);
    g_clear_pointer(&contents->result, build_result_unref);
    g_clear_pointer(&contents->model, layered_model_unref);
}

static bool fits_in_another_unit(const Part *part) {
    Unit likely = UNIT_MILLIMETRE;
    return part_doubts_unit(part, &likely) &&
           placement_check_size(part, unit_mm(likely) / unit_mm(part->unit), NULL);
}

/* Takes over the project, which is NULL if it could not be read. */
static bool accept_project(Project *read, FileContents *contents, GError **error) {
    g_autoptr(Project) project = read;
    if (!project)
        return false;
    /* A part that fits on no plate must be refused now, before it replaces the one in the window. */
    for (size_t i = 0; project->is_bare_part && i < project->request.build.count; i++) {
        const Part *part = project->request.build.parts[i].part;
        if (!fits_in_another_unit(part) && !placement_check_size(part, 1, error))
            return false;
    }
    contents->request = build_request_copy(&project->request);
    contents->is_mesh = project->is_bare_part;
    return true;
}

/* For a file without a path, such as a sample among the program's resources. */
static bool read_through_gio(GFile *file, ReadOptions options, FileContents *contents, Control *control,
                             GError **error) {
    g_autofree char *name = files_display_name(file);
    g_autoptr(GBytes) bytes = g_file_load_bytes(file, NULL, NULL, error);
    if (!bytes) {
        g_prefix_error(error, _("Cannot read %s: "), name);
        return false;
    }
    if (!g_str_has_suffix(name, ".json"))
        return accept_project(project_open_bytes(name, bytes, options, control, error), contents, error);
    contents->model = layered_model_parse(name, bytes, error);
    return contents->model != NULL;
}

bool files_read(GFile *file, ReadOptions options, FileContents *contents, Control *control, GError **error) {
    const char *path = g_file_peek_path(file);
    if (!path)
        return read_through_gio(file, options, contents, control, error);
    if (!layered_model_recognize(path))
        return accept_project(project_open_file(path, options, control, error), contents, error);
    contents->model = layered_model_read(path, error);
    return contents->model != NULL;
}

static bool write_layers(const FileContents *contents, Target target, GFile *file, const Control *control,
                         GError **error) {
    const BuildRequest *request = &contents->request;
    g_autoptr(Slicer) slicer = contents->model
                                   ? slicer_for_model(contents->model, &request->settings, error)
                                   : slicer_for_build(contents->result, &request->settings, error);
    if (!slicer) {
        g_autofree char *name = files_display_name(file);
        g_prefix_error(error, _("%s was not written. "), name);
        return false;
    }
    ScanTotals totals;
    return layers_write(slicer, target.layer_format, MIN(target.layer_index, slicer->layer_count - 1),
                        g_file_peek_path(file), control, &totals, error);
}

bool files_write(const FileContents *contents, Target target, GFile *file, const Control *control,
                 GError **error) {
    static const ExportContent meshes[] = {
        [OUTPUT_BOTH] = EXPORT_BOTH, [OUTPUT_SUPPORTS] = EXPORT_SUPPORTS, [OUTPUT_PART] = EXPORT_PART};
    const char *path = g_file_peek_path(file);
    const BuildRequest *request = &contents->request;
    const Control never_cancelled = {0};
    g_assert(contents->result || target.output == (contents->model ? OUTPUT_LAYERS : OUTPUT_PROJECT));
    if (!path) {
        g_autofree char *name = files_display_name(file);
        g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_WRITE,
                    _("Cannot write %s: it is not in a folder of this computer."), name);
        return false;
    }
    switch (target.output) {
    case OUTPUT_PROJECT:
        return project_save(request, contents->result, path, &never_cancelled, error);
    case OUTPUT_LAYERS:
        return write_layers(contents, target, file, control, error);
    case OUTPUT_HISTORY:
        return report_write_history(contents->result->jobs[request->selected], path, error);
    case OUTPUT_REPORT:
        return build_report_write(contents->result, path, error);
    default:
        return export_meshes(contents->result,
                             (ExportChoices){meshes[target.output], target.ascii, target.beam_lattice,
                                             target.one_object, target.solid_support},
                             path, &never_cancelled, error);
    }
}
