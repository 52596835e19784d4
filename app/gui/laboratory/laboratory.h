/* A second window, for the pinned runs and the studies. Closing it cancels the studies, but keeps their
 * outcomes. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

/* Closing the window only hides it; the caller destroys it. */
GtkWindow *laboratory_new(GtkWindow *parent, EspalierDocument *document);

/* `page` is "runs", "tuning", "sweeps" or "trade". */
void laboratory_present(GtkWindow *laboratory, const char *page);

/* See espalier_runs_page_pin. */
unsigned laboratory_pin_run(GtkWindow *laboratory);
