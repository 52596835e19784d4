/* The laboratory's page of pinned runs: a table that sets them beside the present one, and leads back to
 * each. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_RUNS_PAGE (espalier_runs_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierRunsPage, espalier_runs_page, ESPALIER, RUNS_PAGE, GtkBox)

void espalier_runs_page_follow(EspalierRunsPage *self, EspalierDocument *document);

/* Pins the document's result. Returns the number of its pin, from 1, or 0 if there is no result. */
unsigned espalier_runs_page_pin(EspalierRunsPage *self);
