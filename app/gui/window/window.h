/* The main window: a start page, then the workbench round one document. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_WINDOW (espalier_window_get_type())
G_DECLARE_FINAL_TYPE(EspalierWindow, espalier_window, ESPALIER, WINDOW, AdwApplicationWindow)

EspalierWindow *espalier_window_new(GtkApplication *application, EspalierDocument *document);

/* Opens the first file, and adds the parts of the others to it. It asks before it drops unsaved work. */
void espalier_window_open(EspalierWindow *self, GFile *const *files, unsigned count);

/* Exports through the document. OUTPUT_BOTH becomes layers if the name ends in .cli, .ovf or .svg, and an
 * SVG shows the layer that the layer view has chosen. */
void espalier_window_export(EspalierWindow *self, GFile *file, Target target);

/* Keeps any unsaved work for the user to restore. This is for a script's requests, since a script cannot
 * answer a question. */
void espalier_window_set_work_aside(EspalierWindow *self);
