/* A picture is of one part's scene, in that part's home coordinates, so that tools and findings need no
 * conversion. Its surroundings are the rest of the build, in the same coordinates. They never change. */
#pragma once

#include "pipeline/build_run.h"
#include "render/pick.h"

/* A scene for each part of a build, or NULL where there is none yet. The list holds references. */
typedef LIST(Scene *) Scenes;

Scenes scenes_new(size_t count);
Scenes scenes_copy(const Scenes *scenes);
void scenes_clear(Scenes *scenes);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scenes, scenes_clear)

/* Takes over the reference. */
void scenes_set(Scenes *scenes, size_t index, Scene *scene);

/* Those of a finished build. Copies share one, and any of `shown`, one for each part, that still fits is
 * kept. */
Scenes scenes_of_result(const BuildResult *result, const Scenes *shown);

typedef struct {
    size_t index; /* in the build */
    Scene *scene;
    Vec3 shift; /* from its own home coordinates */
} Neighbour;

typedef struct Surroundings {
    LIST(Neighbour) neighbours;
    size_t part_count;
    Vec3 shift;            /* from these coordinates to the plate's */
    Box parts;             /* the bounds of all parts, down to the plate */
    Box plate;             /* as it is drawn */
    GBytes *machine_lines; /* the edges of the build volume and the recoater's arrow, or NULL */
} Surroundings;

DECLARE_SHARED(Surroundings, surroundings)

/* The part with this index must have a scene. */
Surroundings *surroundings_new(const Build *build, const Settings *settings, const Scenes *scenes,
                               size_t index);

bool surroundings_equal(const Surroundings *a, const Surroundings *b);

/* The neighbour that a ray meets first, or NULL. `at` is where. */
const Neighbour *surroundings_pick(const Surroundings *surroundings, const Section *section, Ray ray,
                                   Vec3 *at);

/* The same plane in a neighbour's home coordinates. */
Section surroundings_section_for(const Neighbour *neighbour, Section section);
