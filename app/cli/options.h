/* Reading a command's arguments. Every error here is one of usage, but for a bad preset file. */
#pragma once

#include "model/settings.h"

/* Values are taken as file names throughout, since GLib passes only those on byte for byte. */
#define TEXT_OPTION(name, place, help, value)                                                                \
    { (name), 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_FILENAME, (place), (help), (value) }

#define SWITCH_OPTION(name, place, help)                                                                     \
    { (name), 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE, (place), (help), NULL }

/* The options of every command that runs a job. */
typedef struct {
    char *preset, *method, *effort, *seed, *threads, *contacts, *units;
    gboolean orient;
    char **assignments;
} JobOptions;

void job_options_clear(JobOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(JobOptions, job_options_clear)

void job_options_add(JobOptions *options, GOptionContext *context);

/* Finds what is wrong with them before a part is read. */
bool job_options_check(const JobOptions *options, unsigned *threads, GError **error);

/* A preset replaces all the settings; then come the options named after one, then each --set in turn. */
bool job_options_apply(const JobOptions *options, Settings *settings, GError **error);

GOptionContext *options_new(const char *usage, const char *summary, const GOptionEntry *entries);

/* Expects one argument beside the options, which `file` then borrows; or none, if `file` is NULL.
 * Answers --help itself, and exits. */
bool options_parse(GOptionContext *context, int argc, char **argv, const char **file, GError **error);

/* The same for one file or more. Free them with g_strfreev. */
char **options_parse_files(GOptionContext *context, int argc, char **argv, GError **error);

/* `paths` holds inputs, then outputs from `first_output` on, with NULL for any not given. Refuses an output
 * that cannot be written or that is another of the files. */
bool options_check_outputs(char *const *paths, int first_output, int count, GError **error);
bool options_name_stdout(char *const *paths, int first_output, int count);

/* Sets a usage error and returns false. */
bool options_refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
