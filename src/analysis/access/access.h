/* Which supports can be taken off the part, and which are trapped. See docs/removal.md. */
#pragma once

#include "analysis/access/tool.h"
#include "model/rules.h"
#include "model/supports.h"

typedef struct Access {
    bool *node_is_reached; /* by the tool, so that the beams can be parted there */
    bool *beam_is_trapped, *solid_is_trapped;
    /* A column or a post counts as one contact, and as one foot if it stands on the part. */
    size_t trapped_contacts, trapped_feet;
    size_t sealed_contacts; /* those of the trapped ones that lie in a closed void */
    double trapped_mm3;     /* the sum of the beams and solids, whose overlaps count twice */
    bool any_trapped;
    Vec3 first_trapped; /* a point of a trapped support, if there is any */
} Access;

DECLARE_SHARED(Access, access)

/* The supports need not be meshed. Incomplete if cancelled. */
Access *access_find(const Supports *supports, const Solid *part, const Settings *resolved,
                    const Control *control);

/* Whether the user has painted the place as machined later, which takes off whatever is there. No machine
 * reaches into a cavity. */
bool access_is_machined(const Solid *part, const Rules *rules, Vec3 end, const ToolTarget *target);

/* Whether a beam from `top` could be parted from the part at this foot. */
bool access_reaches_foot(const Solid *part, const Rules *rules, Vec3 top, Vec3 foot, double radius_mm);
