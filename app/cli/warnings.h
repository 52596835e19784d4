/* Warnings: what the user should know before building. */
#pragma once

#include "pipeline/job.h"

void warn_of_part(const Part *part);
void warn_of_result(const Job *job);
