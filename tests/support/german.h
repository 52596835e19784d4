/* A locale with a decimal comma, for tests. */
#pragma once

#include <stdbool.h>

/* Compiles de_DE.UTF-8 into the scratch folder and selects it in the environment, for this process's next
 * setlocale and for its children. If the locale's source is not installed, this marks the test as skipped and
 * returns false. */
bool german_locale_offer(void);
