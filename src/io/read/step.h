/* Reads STEP files through the helper program espalier-step, which holds all of Open CASCADE. */
#pragma once

#include "io/read/importer.h"

bool step_recognize(GBytes *head);

/* Survives a crash of the helper, and ends it on a cancellation or once it is past the time limit. */
bool step_read(Importer *importer, GBytes *bytes, GError **error);
