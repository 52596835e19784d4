/* A scene is one state of a job, as vertex arrays that are ready to draw. It is made on any thread, without
 * OpenGL, and never changes. */
#pragma once

#include "render/finding-list.h"
#include "render/layer.h"

/* What a running search has reported beyond the job's own outputs. Either member may be NULL. See Progress.
 */
typedef struct {
    Forest *forest;
    GBytes *alive;
} Preview;

typedef struct Scene {
    Job *job;
    Supports *supports; /* the best supports so far, or NULL */
    Box part_bounds;
    Box bounds; /* the part's bounds, extended down to the plate */
    Box plate;
    Box *solid_bounds;           /* for each solid of the supports */
    bool painted[PAINT_COUNT];   /* whether any face has this paint */
    GBytes *layers[LAYER_COUNT]; /* NULL where there is nothing to draw */
    FindingList findings;        /* empty unless the job is finished */
} Scene;

DECLARE_SHARED(Scene, scene)

/* The job must have placed its part. `earlier` is optional; arrays that have not changed since are shared
 * with it. */
Scene *scene_new(const Job *job, Preview preview, const Scene *earlier);

/* A scene of the same job that shows only its part. */
Scene *scene_without_supports(const Scene *scene);

/* Whether both scenes have the same part in the same placement, whatever its paint. */
bool scene_same_place(const Scene *one, const Scene *other);
