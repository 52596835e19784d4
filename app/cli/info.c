/* `espalier-cli info` describes a part's mesh. */
#include "commands.h"
#include "io/export/report.h"
#include "runner.h"

#include <stdio.h>

static void print_json(const Part *part, Vec3 size, double volume_mm3) {
    g_autoptr(cJSON) info = cJSON_CreateObject();
    json_add_count(info, "triangles", part->triangles_read);
    json_add_count(info, "solids", MAX(part->body_count, 1));
    json_add_point(info, "size_mm", size);
    cJSON_AddBoolToObject(info, "closed", part->closed);
    json_add_measure(info, "volume_mm3", volume_mm3);
    report_add_reading(info, part);
    g_autofree char *text = json_text(info);
    fputs(text, stdout);
}

static void print_plain(const Part *part, Vec3 size, double volume_mm3) {
    printf("Triangles  %zu\n", part->triangles_read);
    if (part->body_count > 1)
        printf("Solids     %zu\n", part->body_count);
    printf("Size       %g x %g x %g mm\n", size.x, size.y, size.z);
    printf("Closed     %s\n", part->closed ? "yes" : "no");
    printf("Volume     %.7g mm3%s\n", volume_mm3, part->closed ? "" : " (unreliable: the mesh is open)");
    if (part->unit != UNIT_MILLIMETRE)
        printf("Drawn in   %s\n", unit_plural(part->unit));
}

Status command_info(int argc, char **argv) {
    gboolean as_json = FALSE;
    g_auto(JobOptions) options = {.join = TRUE};
    const GOptionEntry entries[] = {
        SWITCH_OPTION("json", &as_json, "Print a JSON object"),
        TEXT_OPTION("units", &options.units, "Take the file's numbers as " UNIT_KEYS, "UNIT"),
        TEXT_OPTION("plate", &options.plate, "Of a file with several plates, take this one", "N"),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = options_new("FILE", "Describes a part's mesh.", entries);
    g_autoptr(GError) error = NULL;
    const char *path;
    g_auto(Runner) runner = {0};
    if (!options_parse(context, argc, argv, &path, &error) ||
        !runner_open(&runner, ONE_FILE(path), &options, &error))
        return console_fail(error);
    const Part *part = runner.request.build.parts[0].part;
    (as_json ? print_json : print_plain)(part, box_size(mesh_bounds(part->mesh)),
                                         mesh_volume_mm3(part->mesh));
    return STATUS_DONE;
}
