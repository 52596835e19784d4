/* A build: the parts that are made together on one plate. The plate's size is among the settings. */
#pragma once

#include "geometry/solid.h"
#include "model/edits.h"
#include "model/part.h"
#include "model/settings.h"
#include "model/supports.h"

enum {
    MAX_PARTS = 500
};

/* By itself a part keeps the x and y of its file. It is supported there, in its home coordinates, and then
 * moved by its offset with all that was found. So copies share one result, and a move needs no new run. */
typedef struct {
    Part *part;
    Edits *edits; /* optional: the pose, the paint, and contacts set by hand */
    /* Optional: contacts to use in place of any others. Only their positions, at home, are read. */
    Contacts *given_contacts;
    Supports *supports; /* optional: the part's finished supports, which those of other parts must avoid */
    Vec3 offset_mm;     /* its z is added to the lift */
    /* These are GRefStrings, and optional: */
    char *name;      /* unlike any other in the build; see build_part_name */
    char *source;    /* the absolute path of the file to reload it from */
    char *overrides; /* its own settings, as "key=value key=value" */
} BuildPart;

/* A build borrows its list and all that the list refers to, unless it came from build_copy. */
typedef struct {
    BuildPart *parts;
    size_t count;
    /* With `plate_origin=part`, the plate follows a lone part. Once parts are added or moved it stays here.
     */
    bool plate_is_fixed;
    Vec3 plate_centre;
} Build;

/* BUILD_OF_ONE(.part = part, .edits = edits) is a build that lasts until the end of the block. */
#define BUILD_OF_ONE(...) ((Build){&(BuildPart){__VA_ARGS__}, .count = 1})

/* A copy holds its own references; release them with the function that clears it. */
BuildPart build_part_copy(BuildPart part);
void build_part_clear(BuildPart *part);
Build build_copy(const Build *build);
void build_clear(Build *build);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Build, build_clear)

/* Replaces one of the texts of an owned part. NULL or "" removes it. */
void build_set_text(char **member, const char *text);

static inline const char *build_part_name(const BuildPart *part) {
    return part->name ? part->name : part->part->name;
}

/* From home coordinates to the plate's. */
static inline Vec3 build_part_shift(const BuildPart *part) {
    return (Vec3){part->offset_mm.x, part->offset_mm.y, 0};
}

/* The build's settings with the part's own changes. */
Settings build_part_settings(const BuildPart *part, const Settings *shared);

/* From the part's own coordinates to the plate's, at a lift of `lift_mm` plus its offset. */
Placement build_part_placement(const BuildPart *part, double lift_mm);
Box build_part_bounds(const BuildPart *part, double lift_mm);

/* The plate, as plate_bounds gives it. */
Box build_plate(const Build *build, const Settings *settings);

/* Whether the two are the same in all that the user can change. */
bool build_equal(const Build *a, const Build *b);

/* Whether the part with this index has the same things in its way in both builds. */
bool build_same_neighbours(const Build *a, const Build *b, size_t index);

/* All that is in the way of one part's supports, in its home coordinates. `placed` is that part on the plate,
 * and is itself the answer in a build of one part. Otherwise the result starts with the faces of `placed`,
 * under the same numbers, and goes on with the other parts and their supports, which are painted
 * PAINT_NO_SUPPORT. */
Solid *build_obstacle(const Build *build, size_t index, Solid *placed, double lift_mm, const Control *control,
                      GError **error);
