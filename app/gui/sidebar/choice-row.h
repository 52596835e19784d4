/* A choice row is a switch or a drop-down for one setting, with a reset button. */
#pragma once

#include "gui/document.h"

#include <adwaita.h>

GtkWidget *choice_row_new(EspalierDocument *document, const SettingInfo *info);
