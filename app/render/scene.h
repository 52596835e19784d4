/* One state of a job as vertex arrays. Made on any thread, without OpenGL, and never changed. */
#pragma once

#include "pipeline/job.h"

typedef struct {
    float at[3];
    float radius_mm;
} RodEnd;

typedef struct {
    RodEnd upper, lower;
} Rod;

typedef enum {
    LAYER_PART,     /* SurfaceVertex */
    LAYER_CREASES,  /* three floats a vertex, two vertices a line */
    LAYER_CONTACTS, /* Rod */
    LAYER_SUPPORTS, /* Rod */
    LAYER_SEALED,   /* Rod */
    LAYER_LATTICE,  /* as the creases */
    LAYER_FAULTS,   /* three floats a vertex */
    LAYER_COUNT,
} Layer;

/* What a search has reported beyond the job's own outputs; either may be NULL. See Progress. */
typedef struct {
    Forest *forest;
    GBytes *alive;
} Preview;

typedef struct Scene {
    Job *job;
    Box bounds;                  /* of the part and the plate under it */
    GBytes *layers[LAYER_COUNT]; /* NULL where there is nothing to draw */
} Scene;

DECLARE_SHARED(Scene, scene)

/* The job must have placed its part. The part's layers are taken from `earlier`, if given and unchanged. */
Scene *scene_new(const Job *job, Preview preview, const Scene *earlier);

/* The same job, but with only its part to draw. */
Scene *scene_without_supports(const Scene *scene);
