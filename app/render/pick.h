/* Finds what lies under a point of the picture. Whatever the section has cut away is ignored. */
#pragma once

#include "render/scene.h"
#include "render/view-options.h"

/* A point on the part's surface, with all that an editing tool needs to know about it. */
typedef struct {
    Vec3 at, normal;
    Vec3 toward_eye;     /* a unit vector */
    uint32_t face;       /* an index into the part's own mesh, before any paint has divided it */
    Placement placement; /* the part's placement in the scene that was picked */
} Pick;

typedef enum {
    HIT_NOTHING,
    HIT_FACE,
    HIT_CUT, /* where the section passes through the part */
    HIT_BEAM,
    HIT_COLUMN,
} SceneHitKind;

/* The thing that a ray meets first. */
typedef struct {
    SceneHitKind kind;
    Vec3 at;
    size_t item; /* a face of job_surface, or a beam or a solid of the scene's supports */
} SceneHit;

/* Casts the ray at the part alone. The job must have a solid. */
SceneHit pick_on_part(const Job *job, const Section *section, Ray ray);

/* The same for an editing tool. Returns false unless the ray hits a face. */
bool pick_surface(const Job *job, const Section *section, Ray ray, Pick *pick);

/* The first visible thing along the ray. Supports take precedence over a see-through part. A thin beam is
 * taken to have a radius of `least_radius_mm`. */
SceneHit pick_in_scene(const Scene *scene, const ViewOptions *options, Ray ray, double least_radius_mm);

/* Whether the part hides a point on or near its surface from a distant eye in that direction. */
bool pick_is_hidden(const Job *job, const Section *section, Vec3 point, Vec3 toward_eye);

/* Of these rods, the visible one that is nearest to a point on the screen. Returns NULL unless it covers that
 * point or is within `slack` of it, in screen units. */
const Rod *pick_contact(GBytes *contacts, const Job *job, const ViewOptions *options, const Camera *camera,
                        double screen_x, double screen_y, double slack);

/* Turns the camera as little as possible to give a clear view of the point. Returns false if no direction
 * does. */
bool pick_clear_view(const Job *job, const Section *section, Vec3 point, Camera *camera);
