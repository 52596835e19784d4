/* Puts more parts on a plate, where there is room. */
#pragma once

#include "render/surroundings.h"

/* Adds the parts of `more`, which keep their places among each other. `scenes` are those of the build, and
 * tell how much room its supports take. */
bool additions_add(Build *build, const Build *more, const Settings *settings, const Scenes *scenes,
                   GError **error);
