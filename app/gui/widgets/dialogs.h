/* The two kinds of dialog that the window shows: questions and file choosers. */
#pragma once

#include <adwaita.h>

/* A dialog over the widget's window, with Cancel as its only answer so far. The caller presents it. */
AdwMessageDialog *question_new(void *widget, const char *heading, const char *body);

/* Adds an answer. `answered` gets the object, the id and the dialog. A suggested answer is the default. */
void question_add(AdwMessageDialog *dialog, const char *id, const char *label,
                  AdwResponseAppearance appearance, GCallback answered, void *object);

typedef struct {
    const char *title, *accept_label;
    /* The filter's name, or NULL for none. Its suffixes are parted by spaces, and match in either case. */
    const char *filter, *suffixes;
    const char *suggested_name; /* NULL to open a file rather than save one */
    GFile *beside;              /* the chooser starts in this file's folder; may be NULL */
} ChooserOptions;

/* Shows a modal file chooser. Nothing else keeps it alive, so hold the reference until its "response". */
GtkNativeDialog *chooser_show(GtkWindow *parent, ChooserOptions options);
