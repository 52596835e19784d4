/* Makes the parts of a file from its bodies: the items of a 3MF, or the solids of a STEP file. */
#pragma once

#include "io/read/importer.h"
#include "model/build.h"

/* Fills an empty build with what the importer has read. Bodies that touch or overlap make one part, and with
 * `joins` all do. */
bool bodies_make_parts(Importer *importer, bool joins, Build *build, GError **error);
