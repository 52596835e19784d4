/* The page that turns, scales and lifts the part, lays a picked face down, and shows the file's unit and
 * repairs. */
#pragma once

#include "gui/sidebar/tool-page.h"

#define ESPALIER_TYPE_PLACE_PAGE (espalier_place_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierPlacePage, espalier_place_page, ESPALIER, PLACE_PAGE, EspalierToolPage)

GtkWidget *espalier_place_page_new(EspalierDocument *document, EspalierView *view);
