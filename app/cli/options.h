/* Reads and checks a command's arguments. The errors are usage errors, except for a bad preset file or an
 * output that cannot be written. */
#pragma once

#include "io/read/read.h"

/* Every value is declared as a file name, because GLib passes only those on byte for byte. */
#define TEXT_OPTION(name, place, help, value)                                                                \
    { (name), 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, (place), (help), (value) }

#define SWITCH_OPTION(name, place, help)                                                                     \
    { (name), 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE, (place), (help), NULL }

/* The options of every command that runs a job. */
typedef struct {
    char *preset, *method, *effort, *seed, *threads, *contacts, *units, *machine, *plate;
    gboolean orient, strict, arrange, join, split;
    bool joins_bodies; /* no option: like --join, but a project keeps its parts */
    char **assignments;
} JobOptions;

void job_options_clear(JobOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(JobOptions, job_options_clear)

void job_options_add(JobOptions *options, GOptionContext *context);

/* Adds those for a command that takes a whole plate. */
void job_options_add_for_plate(JobOptions *options, GOptionContext *context);

/* How to read a file, by options that have been checked. */
ReadOptions job_options_for_reading(const JobOptions *options);

/* Adds what --set KEY=VALUE would. */
void job_options_assign(JobOptions *options, const char *key, double value);

/* Checks the options before any part is read, and gives the number of threads. */
bool job_options_check(const JobOptions *options, unsigned *threads, GError **error);

/* Applies the preset, which replaces all settings, then --machine, --method, --effort and --seed, then each
 * --set in turn. */
bool job_options_apply(const JobOptions *options, Settings *settings, GError **error);

GOptionContext *options_new(const char *usage, const char *summary, const GOptionEntry *entries);

/* Expects one argument besides the options, which `file` then borrows, or none if `file` is NULL. On --help
 * it prints the help and exits. */
bool options_parse(GOptionContext *context, int argc, char **argv, const char **file, GError **error);

/* The same for one or more files. Free the list with g_strfreev. */
char **options_parse_files(GOptionContext *context, int argc, char **argv, GError **error);

/* Refuses a second file unless --arrange is given. */
bool options_check_one_build(char *const *files, const JobOptions *options, GError **error);

/* `paths` holds the inputs and then, from `first_output` on, the outputs, with NULL for any that is not
 * given. Refuses an output that cannot be written, or that is the same file as an earlier path. */
bool options_check_outputs(char *const *paths, int first_output, int count, GError **error);
/* Whether one of the outputs is standard output, in which case nothing else may be printed there. */
bool options_name_stdout(char *const *paths, int first_output, int count);

/* Sets a usage error and returns false. */
bool options_refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
