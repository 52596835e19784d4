/* The page on which the view's pointer paints the part, with a brush or a fill. */
#pragma once

#include "gui/sidebar/tool-page.h"

#define ESPALIER_TYPE_PAINT_PAGE (espalier_paint_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierPaintPage, espalier_paint_page, ESPALIER, PAINT_PAGE, EspalierToolPage)

GtkWidget *espalier_paint_page_new(EspalierDocument *document, EspalierView *view);
