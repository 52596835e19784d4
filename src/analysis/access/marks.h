/* Where supports touch the part, and so leave a mark on it. */
#pragma once

#include "model/column_rules.h"
#include "model/supports.h"

/* The paint on the face that a tip or a foot ends at. */
Paint marks_paint_at(const Solid *part, const Rules *rules, Vec3 end);

/* A small piece of a column or a post that lies against the part. */
typedef struct {
    Vec3 at; /* on the part */
    double area_mm2;
    Paint paint;
    bool is_foot;
} Touch;

typedef LIST(Touch) Touches;

/* The caller frees the items. */
Touches marks_of_solid(const Supports *supports, const SupportSolid *solid, const Solid *part,
                       const ColumnRules *rules);

/* The area of all tips, heads and feet of meshed supports on the part, but for where it is painted as
 * machined later. */
double marks_area_mm2(const Supports *supports, const Solid *part, const Settings *resolved);
