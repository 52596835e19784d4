/* The window's actions on the list of parts. */
#pragma once

#include "gui/document.h"

/* Adds them, and keeps each enabled only while it applies. */
void part_actions_add(GActionMap *window, EspalierDocument *document);
