/* The built program, driven as a script would, on a bus of the test's own. */
#include "gui/names.h"
#include "real/desktop.h"
#include "specimens.h"

#include <gio/gio.h>

#define OBJECT_PATH "/io/github/espalier/Espalier"

typedef struct {
    GSubprocess *process;
    GDBusConnection *bus;
} Program;

/* The other process gives no sign when it gets there, so look until it has. */
#define POLL_UNTIL(program, condition)                                                                       \
    while (!(condition)) {                                                                                   \
        g_assert_nonnull(g_subprocess_get_identifier((program)->process));                                   \
        g_usleep(20000);                                                                                     \
    }

static GVariant *call(const Program *program, const char *method, GVariant *arguments) {
    return g_dbus_connection_call_sync(program->bus, APPLICATION_ID, OBJECT_PATH, "org.gtk.Actions", method,
                                       arguments, NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, G_MAXINT, NULL,
                                       NULL);
}

static bool answers(const Program *program) {
    g_autoptr(GVariant) reply = call(program, "List", NULL);
    return reply != NULL;
}

static void activate(const Program *program, const char *action, const char *path) {
    g_autoptr(GVariant) reply =
        call(program, "Activate", g_variant_new_parsed("(%s, [<%s>], @a{sv} {})", action, path));
    g_assert_nonnull(reply);
}

static void activate_in_window(const Program *program, const char *action, const char *arguments) {
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        program->bus, APPLICATION_ID, OBJECT_PATH "/window/1", "org.gtk.Actions", "Activate",
        g_variant_new_parsed("(%s, %@av, @a{sv} {})", action, g_variant_new_parsed(arguments)), NULL,
        G_DBUS_CALL_FLAGS_NO_AUTO_START, G_MAXINT, NULL, NULL);
    g_assert_nonnull(reply);
}

static Program start(const char *argument) {
    g_autoptr(GError) error = NULL;
    Program program = {.bus = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, NULL)};
    program.process = g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, &error, g_getenv("ESPALIER"), argument, NULL);
    g_assert_no_error(error);
    POLL_UNTIL(&program, answers(&program))
    return program;
}

static void quit(Program *program) {
    /* It may exit before it replies. */
    g_dbus_connection_call(program->bus, APPLICATION_ID, OBJECT_PATH, "org.gtk.Actions", "Activate",
                           g_variant_new_parsed("('quit', @av [], @a{sv} {})"), NULL,
                           G_DBUS_CALL_FLAGS_NO_AUTO_START, -1, NULL, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_subprocess_wait_check(program->process, NULL, &error);
    g_assert_no_error(error);
    g_object_unref(program->process);
    g_object_unref(program->bus);
}

static void assert_exports(const Program *program, const char *name, double top_mm) {
    const char *path = scratch_path(name);
    activate(program, "export", path);
    POLL_UNTIL(program, g_file_test(path, G_FILE_TEST_EXISTS))
    g_assert_cmpuint(stl_triangle_count(path), >, 100);
    g_assert_cmpfloat(stl_bounds(path).low.z, ==, 0);
    g_assert_cmpfloat(stl_bounds(path).high.z, ==, top_mm);
}

static void test_argument_open_and_export(void) {
    const char *slab = specimen_slab("Gerät 1.stl", 8);
    const char *cavity = specimen_cavity("cavity.stl");
    const char *missing = scratch_path("missing.stl");
    Program program = start(slab);
    assert_exports(&program, "by-argument.stl", 3 + 2);
    activate(&program, "open", cavity);
    assert_exports(&program, "by-action.stl", 3 + 10);
    activate(&program, "open", missing);
    assert_exports(&program, "kept.stl", 3 + 10);
    quit(&program);
}

static void test_quit_straight_after_opening(void) {
    const char *cavity = specimen_cavity("cavity.stl");
    Program program = start(NULL);
    activate(&program, "open", cavity);
    quit(&program);
}

static bool has_recovery_copy(void) {
    g_autofree char *path = g_build_filename(g_getenv("XDG_STATE_HOME"), "espalier", "recovery", NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));)
        if (name[0] != '.' && g_str_has_suffix(name, ".3mf"))
            return true;
    return false;
}

static void test_recovery_after_a_crash(void) {
    Program program = start(specimen_slab("slab.stl", 8));
    assert_exports(&program, "flat.stl", 3 + 2);
    g_assert_false(has_recovery_copy());
    activate_in_window(&program, "turn", "[<'x'>]");
    POLL_UNTIL(&program, has_recovery_copy())
    g_subprocess_force_exit(program.process);
    g_assert_true(g_subprocess_wait(program.process, NULL, NULL));
    g_object_unref(program.process);
    g_object_unref(program.bus);

    program = start(NULL);
    activate_in_window(&program, "restore", "@av []");
    assert_exports(&program, "upright.stl", 3 + 8);
    quit(&program);
}

/* The program is to start as for a user who last chose a preset that runs fast. */
static void choose_lightest_preset(void) {
    g_autofree char *folder = g_build_filename(g_getenv("XDG_CONFIG_HOME"), "glib-2.0", "settings", NULL);
    g_autofree char *path = g_build_filename(folder, "keyfile", NULL);
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    g_assert_true(g_file_set_contents(path, "[io/github/espalier/Espalier]\npreset='lpbf'\n", -1, NULL));
    g_setenv("GSETTINGS_BACKEND", "keyfile", TRUE);
}

int main(int argc, char **argv) {
    test_init(&argc, &argv);
    g_autoptr(GTestDBus) bus = g_test_dbus_new(G_TEST_DBUS_NONE);
    g_test_dbus_up(bus);
    desktop_start(); /* after the bus, which unsets DISPLAY */
    choose_lightest_preset();
    g_test_add_func("/dbus/open-and-export", test_argument_open_and_export);
    g_test_add_func("/dbus/quit", test_quit_straight_after_opening);
    g_test_add_func("/dbus/recovery", test_recovery_after_a_crash);
    int status = g_test_run();
    g_test_dbus_down(bus);
    return status;
}
