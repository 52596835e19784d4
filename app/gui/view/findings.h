/* Lists what the user should know about a result before printing it. Each click on a finding takes the view
 * to the next of its places. The list is hidden while it is empty. */
#pragma once

#include "gui/view/view.h"

#define ESPALIER_TYPE_FINDINGS (espalier_findings_get_type())
G_DECLARE_FINAL_TYPE(EspalierFindings, espalier_findings, ESPALIER, FINDINGS, GtkBox)

void espalier_findings_follow(EspalierFindings *self, EspalierView *view, EspalierDocument *document);
