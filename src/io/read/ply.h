/* Reads PLY, as text and in both byte orders. Only the vertices' positions and the faces are used. */
#pragma once

#include "io/read/importer.h"

bool ply_recognize(GBytes *head);

/* Refuses a file whose header states counts past the limits. Other faults are left for ply_read to report. */
bool ply_check_size(const char *name, GBytes *head, GError **error);

bool ply_read(Importer *importer, GBytes *bytes, GError **error);
