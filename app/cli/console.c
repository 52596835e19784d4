#include "console.h"

#include "base/error.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static const char *subject;

char *console_printable(const char *text) {
    char *printable = g_strdup(text);
    for (char *at = printable; *at; at++)
        if (g_ascii_iscntrl(*at))
            *at = '?';
    return printable;
}

void console_set_subject(const char *name) {
    subject = name;
}

bool console_has_subject(void) {
    return subject != NULL;
}

/* Puts the subject before the message, unless the message names it already. */
static char *after_subject(const char *message) {
    g_autofree char *lead = subject ? g_strconcat(subject, ": ", NULL) : g_strdup("");
    g_autofree char *line = g_strconcat(strstr(message, lead) ? "" : lead, message, NULL);
    return console_printable(line);
}

void console_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = after_subject(message);
    fprintf(stderr, "espalier-cli: %s\n", line);
}

Status console_fail(const GError *error) {
    bool is_cancelled = g_error_matches(error, ESPALIER_ERROR, ESPALIER_ERROR_CANCELLED);
    console_say("%s", is_cancelled ? "Interrupted." : error->message);
    bool is_usage =
        error->domain == G_OPTION_ERROR || g_error_matches(error, ESPALIER_ERROR, ESPALIER_ERROR_SETTING);
    return is_usage ? STATUS_BAD_USAGE : STATUS_FAILED;
}

static void show_progress(const Progress *progress, void *data) {
    ProgressLine *line = data;
    int percent = (int)(100 * progress->fraction);
    if (line->shown && line->stage == progress->stage && line->percent == percent)
        return;
    *line = (ProgressLine){true, progress->stage, percent, line->activity};
    g_autofree char *activity =
        after_subject(line->activity ? line->activity : stage_activity(progress->stage));
    fprintf(stderr, ERASE_LINE "%s %d%%", activity, percent);
}

void progress_line_attach(ProgressLine *line, Control *control) {
    *line = (ProgressLine){0};
    if (isatty(STDERR_FILENO)) {
        control->on_progress = show_progress;
        control->data = line;
    }
}

void progress_line_clear(ProgressLine *line) {
    if (line->shown)
        fputs(ERASE_LINE, stderr);
    line->shown = false;
}
