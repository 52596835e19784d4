/* The Wavefront OBJ format. Only vertices and faces count; all objects and groups make one part. */
#pragma once

#include "io/read/reading.h"

/* Whether a line is a vertex. */
bool obj_recognize(GBytes *text);

bool obj_read(Reading *reading, GBytes *text, GError **error);
