/* The outcome of each study, as plots over a table. */
#pragma once

#include "gui/document.h"

#include <gtk/gtk.h>

GtkWidget *outcomes_of_tuning(const Tuning *tuning);
GtkWidget *outcomes_of_sweeps(const Sweeps *sweeps);

/* A click on a design, in the chart or the table, applies it to the document and closes the view's window. */
GtkWidget *outcomes_of_trade(const Trade *trade, EspalierDocument *document);
