#include "console.h"

#include "base/error.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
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

const char *console_subject(void) {
    return subject;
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

/* Signals. */

/* A second signal kills the program, unless it comes within this time of the first: `timeout` sends two at
 * once. */
enum {
    PATIENCE_S = 2
};

static Control control;
static atomic_int received;
static atomic_llong received_at_s;

static void cancel(int number) {
    long long first_s = 0, now_s = time(NULL);
    atomic_store(&received, number);
    if (!atomic_compare_exchange_strong(&received_at_s, &first_s, now_s) && now_s - first_s >= PATIENCE_S)
        console_pass_on_signal();
    control_request(&control, REQUEST_CANCEL);
}

Control *console_control(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        /* A signal that is ignored, as under nohup, stays ignored. SA_RESTART is left out so that a signal
         * also ends a wait for a pipe. */
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(signals[i], &(struct sigaction){.sa_handler = cancel}, NULL);
    }
    return &control;
}

void console_pass_on_signal(void) {
    int number = atomic_load(&received);
    if (number) {
        signal(number, SIG_DFL);
        raise(number);
    }
}
