#include "specimens.h"

#include "support/files.h"
#include "support/jobs.h"
#include "support/solids.h"

Part *specimen_part(void) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){0.25, 0, 0}, (Vec3){3, 3, 1});
    add_box(triangles, (Vec3){0.5, 0.25, 0.5}, (Vec3){1.25, 2.75, 5.5});
    add_box(triangles, (Vec3){0.25, 0, 5}, (Vec3){6.1, 3, 6});
    return part_from_triangles("<Ger\u00e4t> & \"\x01\".stl", (const float *)triangles->data,
                               triangles_count(triangles), &(Control){0}, NULL);
}

Job *specimen_job(const char *changes, Edits *edits) {
    g_autoptr(Part) part = specimen_part();
    return run_job(
        &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = settings_from(changes)});
}

static Zip *zip_of(const char *name) {
    g_autoptr(GBytes) bytes = file_bytes(scratch_path(name));
    Zip *zip = zip_open(name, bytes, NULL);
    g_assert_nonnull(zip);
    return zip;
}

char *entry_text(const char *name, const char *entry) {
    g_autoptr(Zip) zip = zip_of(name);
    g_autoptr(GBytes) bytes = zip_read(zip, entry, 1 << 24, NULL);
    g_assert_nonnull(bytes);
    return g_strdup(g_bytes_get_data(bytes, NULL));
}

ThreeMfModel *model_of(const char *name) {
    g_autoptr(Zip) zip = zip_of(name);
    g_autoptr(GError) error = NULL;
    ThreeMfModel *model = threemf_model_read_root(zip, NULL, &(Control){0}, &error);
    g_assert_no_error(error);
    return model;
}

bool have_program(const char *program) {
    g_autofree char *path = g_find_program_in_path(program);
    if (!path)
        g_test_skip_printf("%s is not installed", program);
    return path;
}

char *shell_output(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *script = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *command[] = {"/bin/sh", "-c", script, NULL};
    char *out = NULL;
    g_autofree char *err = NULL;
    int ending = 0;
    g_assert_true(
        g_spawn_sync(scratch_path("."), (char **)command, NULL, 0, NULL, NULL, &out, &err, &ending, NULL));
    if (ending != 0)
        g_error("`%s` failed: %s%s", script, out, err);
    return out;
}
