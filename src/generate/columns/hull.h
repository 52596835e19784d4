/* A column's closed shell (section 2.7). */
#pragma once

#include "generate/columns/head.h"

Mesh *hull_of_head(const Head *head, const ColumnRules *terms);
