/* Reads Wavefront OBJ. Only vertices and faces are used, and all objects and groups make one part. */
#pragma once

#include "io/read/importer.h"

/* Whether any line of the text is a vertex statement. */
bool obj_recognize(GBytes *text);

bool obj_read(Importer *importer, GBytes *text, GError **error);
