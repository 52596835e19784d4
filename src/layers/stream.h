/* Plans the layers of a build in parallel and passes them on in order, without keeping them in memory. */
#pragma once

#include "base/control.h"
#include "layers/slicer.h"
#include "layers/toolpaths/toolpaths.h"

/* Starts zeroed. */
typedef struct {
    Slice layer;
    Toolpaths toolpaths;
} PlannedLayer;

void planned_layer_clear(PlannedLayer *planned);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PlannedLayer, planned_layer_clear)

/* Cuts one layer and plans its toolpaths. An error's message names the layer. */
bool layers_plan_one(const Slicer *slicer, size_t index, PlannedLayer *planned, GError **error);

/* A layer as it goes into a file. */
typedef struct {
    GString *bytes;
    Indices offsets; /* offsets into the bytes, for a format that lists them in a table */
} EncodedLayer;

typedef struct {
    void (*encode)(const Slicer *slicer, const PlannedLayer *planned,
                   EncodedLayer *encoded); /* on any thread */
    /* Called for one layer at a time, in order. Returns false, with errno set, to end the stream. */
    bool (*write)(const EncodedLayer *encoded, void *data);
    void *data;
} LayerSink;

/* Plans every layer and sums their tallies. The sink may be NULL. If its `write` fails, this returns false
 * with the errno that `write` left, and sets no error. */
bool layers_stream(const Slicer *slicer, const LayerSink *sink, const Control *control, ScanTotals *tally,
                   GError **error);

/* Estimates the build time from at most `samples` layers, spread over the build's height. */
bool layers_estimate_time(const Slicer *slicer, size_t samples, const Control *control, double *time_s,
                          GError **error);
