/* One state of a job as vertex arrays. Made on any thread, without OpenGL, and never changed. */
#pragma once

#include "render/finding-list.h"
#include "render/layer.h"

/* What a search has reported beyond the job's own outputs; either may be NULL. See Progress. */
typedef struct {
    Forest *forest;
    GBytes *alive;
} Preview;

typedef struct Scene {
    Job *job;
    Supports *supports; /* those that are drawn: the best so far, or NULL */
    Box part_bounds;
    Box bounds; /* the same, down to the plate */
    Box plate;
    Box *solid_bounds;           /* for each solid of the supports */
    bool painted[PAINT_COUNT];   /* whether any face is */
    GBytes *layers[LAYER_COUNT]; /* NULL where there is nothing to draw */
    FindingList findings;        /* of a finished job */
} Scene;

DECLARE_SHARED(Scene, scene)

/* The job must have placed its part. The part's layers are taken from `earlier`, if given and unchanged. */
Scene *scene_new(const Job *job, Preview preview, const Scene *earlier);

/* The same job, but with only its part to draw. */
Scene *scene_without_supports(const Scene *scene);

/* Whether both hold one part in one place, whatever its paint. */
bool scene_same_place(const Scene *one, const Scene *other);
