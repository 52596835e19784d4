/* A 3MF file as one part: every item of its build, with its components, in its place. */
#pragma once

#include "io/read/reading.h"

bool build_read(Reading *reading, GBytes *bytes, GError **error);
