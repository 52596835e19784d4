/* Runs the real application in the test's own process, on a display of its own, with a fresh window for
 * each test. */
#pragma once

#include "gui/application.h"
#include "real/input.h"
#include "specimens.h"

typedef struct {
    GtkWidget *window;
    EspalierDocument *document;
    unsigned exports, failures;
} Harness;

/* Waits for the outcome, never for a time; the runner's timeout ends a test that hangs. */
#define WAIT_UNTIL(condition)                                                                                \
    while (!(condition))                                                                                     \
    g_main_context_iteration(NULL, TRUE)

void harness_init(int *argc, char ***argv);
void harness_add(const char *path, void (*test)(Harness *));

/* Closes the window without a question, if it is still open, and opens another as a new start would. */
void harness_start_again(Harness *self);

/* Finds a widget by its id in a template, or a setting's row by its key. The widget must exist. */
void *find(void *ancestor, const char *id);
void *controller_of(void *widget, GType type);
const char *text_of(Harness *self, const char *label_id);

/* Where the view draws a position on the plate, in the coordinates of the widget "view". */
Spot spot_of(Harness *self, Vec3 at);

/* The text of a banner, or "" while it is hidden. message_of reads the banner for failures. */
const char *banner_text(Harness *self, const char *banner_id);
const char *message_of(Harness *self);

/* `parameter` is a string or NULL. */
void act(Harness *self, const char *action, const char *parameter);
void type_setting(Harness *self, const char *key, const char *text);
void slide_setting(Harness *self, const char *key, double value);

Status status_of(Harness *self);
const Job *await_result(Harness *self);

/* Exports into the scratch folder, waits until the file is written, and returns its path. */
const char *export_as(Harness *self, const char *name, Output output);
