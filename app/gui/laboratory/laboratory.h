/* A second window, for the tuning and the sweeps. Closing it cancels them, but keeps their outcomes. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

/* Closing the window only hides it; the caller destroys it. */
GtkWindow *laboratory_new(GtkWindow *parent, EspalierDocument *document);

/* `page` is "tuning" or "sweeps". */
void laboratory_present(GtkWindow *laboratory, const char *page);
