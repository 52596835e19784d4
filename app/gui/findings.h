/* What the user should know about a result before printing it. Hidden when there is nothing. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_FINDINGS (espalier_findings_get_type())
G_DECLARE_FINAL_TYPE(EspalierFindings, espalier_findings, ESPALIER, FINDINGS, GtkBox)

void espalier_findings_follow(EspalierFindings *self, EspalierDocument *document);
