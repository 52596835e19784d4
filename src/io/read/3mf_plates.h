/* Bambu Studio and OrcaSlicer keep several plates in one file, side by side. */
#pragma once

#include "io/read/3mf_model.h"

/* Drops the root's items that lie on other plates than the one that the importer asks for, and notes how many
 * plates there are. Fails if there is no such plate. */
bool threemf_choose_plate(Zip *zip, ThreeMfModel *root, Importer *importer, GError **error);
