/* A scene is one state of a job, as vertex arrays that are ready to draw. It is made on any thread, without
 * OpenGL, and never changes. */
#pragma once

#include "pipeline/job.h"
#include "render/finding-list.h"

/* The arrays of a scene, grouped by the type of their items. */
typedef enum {
    /* SurfaceVertex */
    ARRAY_PART,
    ARRAY_COARSE_PART,
    ARRAY_SELF_SUPPORTING,
    ARRAY_DISTANCES, /* this and the next two are made on demand, and passed in Frame.extras */
    ARRAY_COARSE_DISTANCES,
    ARRAY_PENDING_PAINT,
    ARRAY_COLUMNS,
    ARRAY_TRAPPED_COLUMNS,
    ARRAY_RAFT,
    ARRAY_SIMULATED_PART, /* this and ARRAY_SIMULATED_BEAMS are passed in Frame.extras too */
    /* Rod */
    ARRAY_EDGES,
    ARRAY_CONTACTS,
    ARRAY_SUPPORTS,
    ARRAY_BRACES,
    ARRAY_TRAPPED,
    ARRAY_SIMULATED_BEAMS,
    /* Lines: two ends, of three floats each */
    ARRAY_CREASES,
    ARRAY_LATTICE, /* the beams that most of the population uses, */
    ARRAY_LATTICE_OF_SOME,
    ARRAY_LATTICE_OF_FEW,
    ARRAY_WHOLE_LATTICE,
    ARRAY_MACHINE, /* from the surroundings */
    /* Points of three floats */
    ARRAY_ISLANDS,
    ARRAY_WEAK,
    ARRAY_FAULTS,
    ARRAY_COUNT,
} SceneArray;

enum {
    LATTICE_TIERS = ARRAY_WHOLE_LATTICE - ARRAY_LATTICE
};

typedef enum {
    SHAPE_TRIANGLES,
    SHAPE_RODS,
    SHAPE_LINES,
    SHAPE_POINTS,
} Shape;

static inline Shape scene_array_shape(SceneArray array) {
    if (array < ARRAY_CREASES)
        return array < ARRAY_EDGES ? SHAPE_TRIANGLES : SHAPE_RODS;
    return array < ARRAY_ISLANDS ? SHAPE_LINES : SHAPE_POINTS;
}

typedef struct {
    float at[3];
    float radius_mm;
} RodEnd;

enum {
    ROD_UPPER_DOMED = 1,
    ROD_LOWER_DOMED = 2,
};

/* A beam, a contact or an overhanging edge, drawn as one instance of the rod shader. */
typedef struct {
    RodEnd upper, lower;
    int8_t tints[MEASURE_COUNT]; /* one for each Measure; see surface.h */
    int8_t domed;
    uint32_t item; /* the index of the beam, the contact or the overhanging facet */
} Rod;

Rod scene_domed_rod(Vec3 upper, Vec3 lower, double radius_mm, size_t item);

/* Takes over the byte array. Returns NULL if it is empty. */
GBytes *scene_bytes_or_null(GByteArray *array);

/* An array of Rod with a marker for each contact, or NULL if there are none. */
GBytes *scene_contact_rods(const Contacts *contacts, const Settings *settings);

/* The value at the top of a measure's colour ramp: its limit, or the worst estimate if it has no limit. */
double scene_ramp_top(const Strength *strength, Measure measure);

static inline Vec3 rod_end_at(RodEnd end) {
    return (Vec3){end.at[0], end.at[1], end.at[2]};
}

/* What a running search has reported beyond the job's own outputs. Any member may be NULL. See Progress.
 */
typedef struct {
    Forest *forest;
    GBytes *alive;
    Supports *supports;
} Preview;

typedef struct Scene {
    Job *job;
    Supports *supports; /* the best supports so far, or NULL */
    Box part_bounds;
    Box bounds; /* the part's bounds, extended down to the plate */
    Box plate;
    Box *solid_bounds;           /* for each solid of the supports */
    bool painted[PAINT_COUNT];   /* whether any face has this paint */
    GBytes *arrays[ARRAY_COUNT]; /* NULL where there is nothing to draw */
    GBytes *open_faces;          /* see simulated.h; NULL unless a simulation has figures */
    FindingList findings;        /* empty unless the job is finished */
} Scene;

DECLARE_SHARED(Scene, scene)

/* The job must have placed its part. `earlier` is optional; arrays that have not changed since are shared
 * with it. */
Scene *scene_new(const Job *job, Preview preview, const Scene *earlier);

/* The bare part in its pose, to show until its job has its turn. */
Scene *scene_before_run(const JobRequest *request, const Scene *earlier);

/* The plate to draw. Along an axis where `set` has no bounds, it surrounds the part and ends on a grid line.
 */
Box scene_plate_under(Box part, Box set, const Settings *settings);

/* A scene of the same job that shows only its part. */
Scene *scene_without_supports(const Scene *scene);

/* Whether both scenes have the same part in the same placement, whatever its paint. */
bool scene_same_place(const Scene *one, const Scene *other);
