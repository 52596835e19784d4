/* The terminal: messages and progress on standard error, and the signals that interrupt the work. */
#pragma once

#include "base/control.h"
#include "commands.h"

/* A copy with "?" for each control character, since a file's name may contain them. Free it with g_free. */
char *console_printable(const char *text);

/* In a batch or on a plate, names the part that messages and progress are about; NULL for none. The name is
 * borrowed. */
void console_set_subject(const char *name);
const char *console_subject(void);

/* Prints one line, made printable, after the program's name and the subject. */
void console_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Prints the error and returns the exit status that goes with it. */
Status console_fail(const GError *error);

typedef struct {
    bool shown;
    Stage stage;
    int percent;
    const char *activity; /* if set, this is shown in place of the stage's name */
} ProgressLine;

/* Keeps one line of progress up to date, if standard error is a terminal. Clear the line before any other
 * output. */
void progress_line_attach(ProgressLine *line, Control *control);
void progress_line_clear(ProgressLine *line);

/* The program's one Control. After the first call, SIGINT, SIGTERM and SIGHUP cancel it instead of killing
 * the program, which can then tidy up. */
Control *console_control(void);

/* If a signal was caught, dies of it now. Only that makes a shell abandon the loop or script round the
 * program. */
void console_pass_on_signal(void);
