/* The page on which the view's pointer adds, moves and deletes single contacts. */
#pragma once

#include "gui/sidebar/tool-page.h"

#define ESPALIER_TYPE_CONTACTS_PAGE (espalier_contacts_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierContactsPage, espalier_contacts_page, ESPALIER, CONTACTS_PAGE, EspalierToolPage)

GtkWidget *espalier_contacts_page_new(EspalierDocument *document, EspalierView *view);

/* A note that is visible while the contacts are set by hand. It says so, and offers to go back to automatic
 * ones. */
GtkWidget *espalier_contacts_page_new_note(EspalierDocument *document);
