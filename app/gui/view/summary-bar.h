/* The bar that shows the job's progress, and then its verdict and figures. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_SUMMARY_BAR (espalier_summary_bar_get_type())
G_DECLARE_FINAL_TYPE(EspalierSummaryBar, espalier_summary_bar, ESPALIER, SUMMARY_BAR, GtkBox)

void espalier_summary_bar_follow(EspalierSummaryBar *self, EspalierDocument *document);
