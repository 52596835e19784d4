/* The page with the list of parts and the machine. While it shows, the selected part has handles in the view.
 */
#pragma once

#include "gui/sidebar/tool-page.h"

#define ESPALIER_TYPE_PARTS_PAGE (espalier_parts_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierPartsPage, espalier_parts_page, ESPALIER, PARTS_PAGE, EspalierToolPage)

GtkWidget *espalier_parts_page_new(EspalierDocument *document, EspalierView *view);
