/* Finds the pieces of a mesh that cannot be printed. Each function marks their faces in `dropped`, which must
 * start zeroed, and returns the number of pieces. Neither marks the whole mesh. */
#pragma once

#include "base/control.h"
#include "geometry/mesh.h"

/* Sheets have no thickness. Sets `largest` to the bounds of the one with the most area. */
size_t debris_find_sheets(const Mesh *mesh, bool *dropped, Box *largest);

/* Specks are tiny shells that touch nothing larger. */
size_t debris_find_specks(const Mesh *mesh, const MeshShells *shells, bool *dropped, const Control *control);
