/* What the layers of a build leave out, as sentences for the user. Each function returns NULL if there is
 * nothing to say. Free the result with g_free. */
#pragma once

#include "layers/slicer.h"

/* Names the empty layers that have material above them. `solids` are those that the slicer was made of. */
char *omissions_empty_layers(const Slicer *slicer, Solids solids);

/* Names the sheets of the part that are so thin and level that they fall between two cuts. */
char *omissions_lost_sheets(const Solid *part, double layer_height_mm);
