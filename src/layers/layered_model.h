/* A layered model: a plate with a pattern of channels that follow a guide curve. After Tan, Zhang, Ding and
 * Zhang, "An efficient layer construction method to generate accurate printing toolpaths of periodic
 * cellular structures for selective laser melting process" (2021 or later). */
#pragma once

#include "base/shared.h"
#include "layers/plane/drawing.h"
#include "model/settings.h"

/* How the channels move sideways with height. With neither a helix nor points, they are upright. */
typedef struct {
    double helix_radius_mm, helix_pitch_mm; /* a negative pitch turns clockwise */
    LIST(Vec3) points;                      /* rising, from z = 0 */
} Guide;

/* Every loop here runs anticlockwise. */
typedef struct LayeredModel {
    char *name; /* the file's base name, valid UTF-8, for display */
    double height_mm, allowance_mm;
    Drawing outline, openings; /* the same in every layer */
    Drawing hole;              /* of one channel, about the origin */
    bool hole_is_convex;
    Vec2List centres; /* of the channels, at the bottom */
    Guide guide;
} LayeredModel;

DECLARE_SHARED(LayeredModel, layered_model)

/* Whether the file is meant as a layered model, by its first bytes. It may yet be a faulty one. */
bool layered_model_recognize(const char *path);

LayeredModel *layered_model_read(const char *path, GError **error);
LayeredModel *layered_model_parse(const char *name, GBytes *bytes, GError **error);

/* How far the channels have moved at a height above the cutting allowance. */
Vec2 layered_model_shift(const LayeredModel *model, double z_mm);

/* Refuses a guide curve that is anywhere flatter than the angle, from the horizontal. */
bool layered_model_check_overhang(const LayeredModel *model, double angle_deg, GError **error);

/* Adds the loops of a section, shrunk by `inset_mm`; they are not nested. A channel that meets nothing is
 * tagged with its number, from 1, if it is convex. */
bool layered_model_section(const LayeredModel *model, Vec2 shift, double inset_mm, double tolerance_mm,
                           Drawing *result, GError **error);

/* Where a layered model's channels start. */

typedef struct {
    Pattern kind;
    double pitch_mm;  /* between the centres of neighbours */
    double margin_mm; /* from a centre to the outline and its openings, at least */
} ChannelPattern;

/* Fills in the centres of a model that has all else, with one point of the grid in the middle of the outline.
 * Refuses channels that touch, too many, or none. */
bool pattern_place_channels(LayeredModel *model, ChannelPattern pattern, GError **error);
