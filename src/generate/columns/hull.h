/* Meshes a pillar and its head as one closed shell. */
#pragma once

#include "generate/columns/head.h"

Mesh *hull_of_head(const Head *head, const ColumnRules *terms);
