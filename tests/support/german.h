#pragma once

#include <stdbool.h>

/* Compiles de_DE.UTF-8 into the scratch folder and selects it in the environment, for this process's
 * next setlocale and for its children. False, and the test is skipped, where its source is missing. */
bool german_locale_offer(void);
