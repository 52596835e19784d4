/* Exact horizontal sections of the supports' struts: circles and ellipses, clipped by lines at a strut's
 * ends. */
#pragma once

#include "layers/plane/drawing.h"
#include "model/struts.h"

typedef struct StrutSections StrutSections;

StrutSections *strut_sections_new(Struts *struts);
void strut_sections_free(StrutSections *sections); /* accepts NULL */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StrutSections, strut_sections_free)

/* Fills an empty drawing with nested loops. Sections are united where they overlap, and keep their arcs. A
 * strut gives a polygon instead if it lies about as flat as its taper, or tapers between ends that are not
 * parallel. */
bool strut_sections_cut(const StrutSections *sections, double z_mm, double tolerance_mm, Drawing *result,
                        GError **error);
