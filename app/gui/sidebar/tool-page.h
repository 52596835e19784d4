/* The base class of the sidebar's pages that edit in the view. Each has the view's pointer while it is on
 * show. */
#pragma once

#include "gui/view/view.h"

#define ESPALIER_TYPE_TOOL_PAGE (espalier_tool_page_get_type())
G_DECLARE_DERIVABLE_TYPE(EspalierToolPage, espalier_tool_page, ESPALIER, TOOL_PAGE, GtkBox)

struct _EspalierToolPageClass {
    GtkBoxClass parent_class;
    ViewTool tool; /* its callbacks get the page as their data */
};

void *tool_page_new(GType type, EspalierDocument *document, EspalierView *view);
EspalierDocument *tool_page_document(void *page);
EspalierView *tool_page_view(void *page);

/* While a page is not armed, the pointer moves the camera. A page starts armed. */
void tool_page_set_armed(void *page, bool is_armed);

/* Finds the part's surface under the pointer. Returns false if there is none, or if the document has no
 * scene. */
bool tool_page_pick(void *page, Pointer pointer, Pick *pick);
