/* One window on one document, and the actions that scripts reach over D-Bus. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

#define ESPALIER_TYPE_APPLICATION (espalier_application_get_type())
G_DECLARE_FINAL_TYPE(EspalierApplication, espalier_application, ESPALIER, APPLICATION, AdwApplication)

EspalierApplication *espalier_application_new(void);

/* The window's document. The window is opened if need be. */
EspalierDocument *espalier_application_get_document(EspalierApplication *self);
