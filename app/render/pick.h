/* What lies at a place in the picture. What a section has cut away is not there. */
#pragma once

#include "render/look.h"
#include "render/rods.h"
#include "render/scene.h"

typedef struct {
    Vec3 at, normal;
    Vec3 toward_eye;     /* a unit vector */
    uint32_t face;       /* of the part's own mesh */
    Placement placement; /* of the scene that was picked in */
} Pick;

typedef enum {
    SIGHT_NOTHING,
    SIGHT_FACE,
    SIGHT_CUT, /* where the section passes through the part */
    SIGHT_BEAM,
    SIGHT_COLUMN,
} SightKind;

typedef struct {
    SightKind kind;
    Vec3 at;
    size_t item; /* a face of job_surface, or a beam or a solid of the scene's supports */
} Sight;

/* The job must have a solid. */
Sight pick_on_part(const Job *job, const Section *section, Ray ray);

/* The same as a tool needs it. False unless it is a face. */
bool pick_surface(const Job *job, const Section *section, Ray ray, Pick *pick);

/* The first of what the look shows. Supports come before a part that is see-through. A thin beam counts
 * as `least_radius_mm` thick. */
Sight pick_sight(const Scene *scene, const Look *look, Ray ray, double least_radius_mm);

/* Whether the part stands between a point on or near it and an eye far off in that direction. */
bool pick_is_hidden(const Job *job, const Section *section, Vec3 point, Vec3 toward_eye);

/* The visible one among these rods that is nearest to a place on the screen, if it covers that place or is
 * within `slack` of it. */
const Rod *pick_contact(GBytes *contacts, const Job *job, const Look *look, const Camera *camera,
                        double screen_x, double screen_y, double slack);

/* Turns the camera as little as gives a clear view of the point. False if nothing does. */
bool pick_clear_view(const Job *job, const Section *section, Vec3 point, Camera *camera);
