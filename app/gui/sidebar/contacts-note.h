/* The note about contacts set by hand. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

/* A note that is visible while the contacts are set by hand. It says so, and offers to go back to automatic
 * ones. */
GtkWidget *contacts_note_new(EspalierDocument *document);
