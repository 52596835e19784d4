/* espalier-cli runs one command. The locale is left at "C", so that scripts read the same numbers everywhere.
 */
#include "base/headroom.h"
#include "commands.h"
#include "console.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct {
    const char *name, *summary;
    Status (*run)(int argc, char **argv);
} commands[] = {
    {"support", "Give a part verified supports and write them", command_support},
    {"simulate", "Estimate how a metal part warps, tears its supports and overheats", command_simulate},
    {"calibrate", "Fit the simulation to a machine, with a cantilever that was built on it",
     command_calibrate},
    {"orient", "Find the orientations in which a part needs the least support", command_orient},
    {"slice", "Write the layers and toolpaths of a part with its supports, or of a layered model",
     command_slice},
    {"tune", "Find the best settings of the genetic algorithm, or plot volume against others", command_tune},
    {"render", "Draw a part and its supports as a PNG, with no display", command_render},
    {"info", "Describe a part's mesh", command_info},
    {"settings", "List every setting, with its default and range", command_settings},
};

static void print_usage(FILE *stream) {
    fputs("Usage: espalier-cli COMMAND [OPTION...]\n\n"
          "Gives a 3D-printed part the least support material that holds every overhang.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(stream, "  %-11s%s\n", commands[i].name, commands[i].summary);
    fputs("\nExample: espalier-cli support part.stl --preset lpbf-anchored -o supported.stl\n"
          "COMMAND --help lists a command's options, and --version gives the version.\n",
          stream);
}

static Status run(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_BAD_USAGE;
    }
    if (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h")) {
        print_usage(stdout);
        return STATUS_DONE;
    }
    if (g_str_equal(argv[1], "--version")) {
        puts("espalier-cli " ESPALIER_VERSION);
        return STATUS_DONE;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(argv[1], commands[i].name)) {
            g_autofree char *program = g_strconcat("espalier-cli ", argv[1], NULL);
            g_set_prgname(program);
            return commands[i].run(argc - 1, argv + 1);
        }
    }
    console_say("There is no command \"%s\". See espalier-cli --help.", argv[1]);
    return STATUS_BAD_USAGE;
}

/* g_print would turn the ellipsis in GLib's help into a question mark. */
static void print_unconverted(const char *text) {
    fputs(text, stdout);
}

/* For an allocation that no forecast saw coming. GLib would abort after this; outputs are only replaced once
 * they are whole, so leaving at once is safe. */
static void on_glib_error(const char *domain, GLogLevelFlags level, const char *message, void *data) {
    if (!strstr(message, "failed to allocate")) {
        g_log_default_handler(domain, level, message, data);
        return;
    }
    (void)fputs(
        "espalier-cli: The memory ran out. Raise the limit on it or close other programs, or use fewer "
        "triangles or a larger reach.\n",
        stderr);
    _exit(STATUS_FAILED);
}

int main(int argc, char **argv) {
    headroom_tune_malloc();
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, on_glib_error, NULL);
    g_set_print_handler(print_unconverted);
    /* When a file passes the limit on size, let the write fail and clean up, instead of being killed. */
    signal(SIGXFSZ, SIG_IGN);
    Status status = run(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_say("Cannot write to standard output: %s.", g_strerror(errno));
        status = STATUS_FAILED;
    }
    console_pass_on_signal();
    return (int)status;
}
