/* A small picture of a candidate. It is drawn without OpenGL, so any thread may ask for one. */
#pragma once

#include "pipeline/orient/candidate.h"

#include <gdk/gdk.h>

enum {
    THUMBNAIL_SIZE = 72 /* as shown; the texture has twice the pixels each way */
};

/* The part with its supports on a patch of plate. Every pose of one part gets the same scale. */
GdkTexture *thumbnail_draw(const Part *part, const Candidate *candidate, double lift_mm);
