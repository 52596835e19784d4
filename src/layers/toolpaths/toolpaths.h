/* The paths that the laser scans in one layer, in order. It jumps between paths, and between hatches. */
#pragma once

#include "layers/slice.h"
#include "layers/toolpaths/hatch.h"
#include "model/settings.h"

typedef enum {
    PATH_CONTOUR,
    PATH_EXTRA_CONTOUR,
    PATH_MIDDLE, /* an open line along the middle of what is too thin for a contour */
    PATH_HATCHES,
    PATH_KIND_COUNT,
} PathKind;

typedef struct {
    PathKind kind;
    Body body;
    uint32_t first, count; /* a range of the hatches for PATH_HATCHES, and otherwise of the curves */
    bool is_clockwise;     /* a contour round a hole */
    bool starts_region;
    uint32_t part; /* on a plate of several, the index of the one that it belongs to */
} Path;

/* Totals over one layer or many. */
typedef struct {
    size_t layers, regions;
    double volumes_mm3[BODY_COUNT];
    double scan_mm, jump_mm;
    double region_jump_mm;            /* the share of jump_mm that leads from one region to the next */
    double time_s;                    /* scanning, jumping and recoating */
    size_t thin_features[BODY_COUNT]; /* features thinner than the spot, which got a middle line */
    double widest_gap_mm;             /* see Slice */
} ScanTotals;

/* Starts zeroed. Its curves are lines and circular arcs. */
typedef struct {
    LIST(Path) paths;
    CurveList curves;
    HatchList hatches;
    ScanTotals tally;
} Toolpaths;

void toolpaths_clear(Toolpaths *toolpaths);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Toolpaths, toolpaths_clear)

/* Fills zeroed toolpaths. The result depends only on the layer and the settings. */
bool toolpaths_plan(const Slice *layer, const Settings *settings, Toolpaths *toolpaths, GError **error);

/* Adds the paths of one part of a plate. Call toolpaths_measure after the last. */
void toolpaths_append(Toolpaths *toolpaths, const Toolpaths *more, Vec2 shift, uint32_t part);

/* Sets the lengths and the time in the tally, which is then that of one layer. */
void toolpaths_measure(Toolpaths *toolpaths, const Settings *settings);

Exposure path_exposure(const Settings *settings, Body body, PathKind kind);

/* Replaces `points` with a polyline within the curve tolerance of the path, which must not be hatches. */
void toolpaths_flatten(const Toolpaths *toolpaths, const Path *path, const Settings *settings,
                       Vec2List *points);

/* Returns every jump, in order, each stored as a Hatch. Free the items with g_free. */
HatchList toolpaths_jumps(const Toolpaths *toolpaths);

void scan_totals_add(ScanTotals *sum, const ScanTotals *more);
