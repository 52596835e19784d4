/* A layered model: a plate with a pattern of channels that follow a guide curve. Its layers are built from
 * plane figures, with no mesh. */
#pragma once

#include "base/shared.h"
#include "layers/plane/drawing.h"
#include "model/settings.h"

/* The guide curve: how the channels move sideways with height. With neither a helix nor points, they are
 * vertical. */
typedef struct {
    double helix_radius_mm, helix_pitch_mm; /* a negative pitch turns clockwise */
    LIST(Vec3) points;                      /* a polyline that rises from z = 0 */
} Guide;

/* All the loops run anticlockwise. */
typedef struct LayeredModel {
    char *name; /* the file's base name, valid UTF-8, for display */
    double height_mm, allowance_mm;
    Drawing outline, openings; /* the plate and its fixed holes, which are the same in every layer */
    Drawing hole;              /* the section of one channel, about the origin */
    bool hole_is_convex;
    Vec2List centres; /* the channels' centres at the bottom */
    Guide guide;
} LayeredModel;

DECLARE_SHARED(LayeredModel, layered_model)

/* How far the channels have moved at a height above the cutting allowance. */
Vec2 layered_model_shift(const LayeredModel *model, double z_mm);

/* Fails if the guide curve is anywhere flatter than the angle, which is measured from the horizontal. */
bool layered_model_check_overhang(const LayeredModel *model, double angle_deg, GError **error);

/* Adds to `result` the loops of the section whose channels are moved by `shift`, shrunk by `inset_mm`. The
 * loops are not nested. A convex channel that meets no other loop is tagged with its number, from 1. */
bool layered_model_section(const LayeredModel *model, Vec2 shift, double inset_mm, double tolerance_mm,
                           Drawing *result, GError **error);

/* The grid on which the channels start. */

typedef struct {
    Pattern kind;
    double pitch_mm;  /* between the centres of neighbours */
    double margin_mm; /* the least distance from a centre to the outline and its openings */
} ChannelPattern;

typedef enum {
    CHANNELS_PLACED,
    CHANNELS_TOUCH,
    CHANNELS_TOO_MANY,
    CHANNELS_NONE_FIT,
    CHANNELS_FAILED, /* the only outcome that sets the error */
} ChannelsOutcome;

/* The limit is lower for a channel whose section has many curves. */
size_t layered_model_max_channels(const LayeredModel *model);

/* Fills in the centres of a model that is otherwise complete. One point of the grid lies in the middle of the
 * outline's bounds. */
ChannelsOutcome layered_model_place_channels(LayeredModel *model, ChannelPattern pattern, GError **error);
