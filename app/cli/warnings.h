/* What the user should know before building, said on standard error. Copies are spoken of once. */
#pragma once

#include "pipeline/build_run.h"

/* What reading found. */
void warnings_of_parts(const Build *build);

/* The faults and warnings of each part and, if a result was saved, what has become of it. */
void warnings_of_result(const BuildResult *result, bool had_saved_result, bool was_arranged);
