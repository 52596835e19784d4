/* The readout, which describes the thing under the pointer. */
#pragma once

#include "render/pick.h"

/* Returns a few lines of Pango markup, or NULL if there is nothing to say. Free it with g_free. */
char *readout_markup(const Scene *scene, Sight sight);
