#include "run.h"

#include "support/files.h"
#include "support/prisms.h"

#include <sys/wait.h>

CliOutput cli_after(const char *preparation, int status, const char *arguments) {
    g_autofree char *script = g_strdup_printf("%s exec \"$0\" %s", preparation, arguments);
    const char *command[] = {"/bin/sh", "-c", script, CLI_PATH, NULL};
    g_autofree char *out = NULL;
    g_autofree char *err = NULL;
    int ending = 0;
    g_assert_true(
        g_spawn_sync(scratch_path("."), (char **)command, NULL, 0, NULL, NULL, &out, &err, &ending, NULL));
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) != status)
        g_error("`%s` ended with wait status %#x, not exit status %d: %s%s", arguments, (unsigned)ending,
                status, out, err);
    return (CliOutput){g_intern_string(out), g_intern_string(err)};
}

CliOutput cli(int status, const char *arguments) {
    return cli_after("", status, arguments);
}

void write_slab(const char *name) {
    g_autoptr(GArray) triangles = triangles_new();
    add_box(triangles, (Vec3){10, 20, -7}, (Vec3){16, 24, -6});
    scratch_stl(name, triangles);
}
