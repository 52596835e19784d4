#include "console.h"

#include "base/error.h"

#include <stdio.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

void console_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    for (char *at = message; *at; at++)
        if (g_ascii_iscntrl(*at))
            *at = '?';
    fprintf(stderr, "espalier-cli: %s\n", message);
}

Status console_fail(const GError *error) {
    console_say("%s", error->message);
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
    fprintf(stderr, ERASE_LINE "%s %d%%", line->activity ? line->activity : stage_activity(progress->stage),
            percent);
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
