/* One layer's toolpaths and jumps, and how to paint them. Nothing here touches a widget, so it may run on
 * any thread. */
#pragma once

#include "layers/stream.h"

#include <gdk/gdk.h>

/* What the picture tells apart by colour: each PathKind, and then the jumps. */
typedef int LineKind;

enum {
    LINE_JUMPS = PATH_KIND_COUNT,
    LINE_KIND_COUNT,
};

typedef struct LayerPlan {
    Slicer *slicer;
    PlannedLayer planned;
    HatchList jumps;
} LayerPlan;

DECLARE_SHARED(LayerPlan, layer_plan)

/* The index must be below the slicer's layer count. */
LayerPlan *layer_plan_new(Slicer *slicer, size_t index, GError **error);

/* Which part of the layer a picture shows, and how. */
typedef struct {
    Vec2 centre;
    double pixels_per_mm;
    int width, height; /* in the widget's pixels */
    int scale_factor;
    bool is_dark;
    unsigned hidden_kinds; /* a bit for each LineKind */
} Framing;

GdkRGBA line_kind_colour(LineKind kind, bool is_dark);

/* The picture is transparent where the layer is empty. The framing must have a size. */
GdkTexture *layer_plan_paint(const LayerPlan *plan, Framing framing);
