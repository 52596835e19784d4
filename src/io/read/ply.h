/* The PLY format, as text and in both byte orders. Only the places of vertices and the faces count. */
#pragma once

#include "io/read/reading.h"

bool ply_recognize(GBytes *head);

/* Refuses a file whose header is past the limits, without loading it. False only then. */
bool ply_check_size(const char *name, GBytes *head, GError **error);

bool ply_read(Reading *reading, GBytes *bytes, GError **error);
