/* Builds the layers of a layered model directly in the plane: one channel's section is copied to every
 * centre, shifted along the guide curve, and subtracted from the outline.
 *
 * Source: Tan, Zhang, Ding and Zhang, "An efficient layer construction method to generate accurate printing
 * toolpaths of periodic cellular structures for selective laser melting process" (2021 or later). */
#include "layers/layered_model.h"

#include "base/error.h"
#include "base/number.h"
#include "layers/plane/overlay.h"

static void layered_model_clear(LayeredModel *model) {
    g_free(model->name);
    drawing_clear(&model->outline);
    drawing_clear(&model->openings);
    drawing_clear(&model->hole);
    g_free(model->centres.items);
    g_free(model->guide.points.items);
}

DEFINE_SHARED(LayeredModel, layered_model, layered_model_clear)

Vec2 layered_model_shift(const LayeredModel *model, double z_mm) {
    const Guide *guide = &model->guide;
    if (guide->helix_radius_mm > 0) {
        Vec2 heading = vec2_heading(FULL_TURN * z_mm / guide->helix_pitch_mm);
        return vec2_scale((Vec2){heading.x - 1, heading.y}, guide->helix_radius_mm);
    }
    Vec3 at = {0};
    for (size_t i = 1; i < guide->points.count && guide->points.items[i - 1].z <= z_mm; i++) {
        Vec3 from = guide->points.items[i - 1], to = guide->points.items[i];
        at = vec_mix(from, to, lesser((z_mm - from.z) / (to.z - from.z), 1));
    }
    return (Vec2){at.x, at.y};
}

static bool check_slope(const LayeredModel *model, double rise_mm, double run_mm, double z_mm,
                        double angle_deg, GError **error) {
    double slope_deg = atan2(rise_mm, run_mm) / radians(1);
    if (slope_deg >= angle_deg - EPSILON)
        return true;
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                "The guide curve of %s is too flat to print: at a height of %s mm it rises at %s°, and the "
                "overhang angle is %s°. Make it steeper, or lower the setting angle.",
                model->name, number_text(z_mm).text, number_text(floor(10 * slope_deg) / 10).text,
                number_text(angle_deg).text);
    return false;
}

bool layered_model_check_overhang(const LayeredModel *model, double angle_deg, GError **error) {
    const Guide *guide = &model->guide;
    if (guide->helix_radius_mm > 0)
        return check_slope(model, fabs(guide->helix_pitch_mm), FULL_TURN * guide->helix_radius_mm, 0,
                           angle_deg, error);
    for (size_t i = 1; i < guide->points.count && guide->points.items[i - 1].z < model->height_mm; i++) {
        Vec3 from = guide->points.items[i - 1], to = guide->points.items[i];
        if (!check_slope(model, to.z - from.z, plan_distance(from, to), from.z, angle_deg, error))
            return false;
    }
    return true;
}

static bool grow_each(const Drawing *loops, double distance_mm, double tolerance_mm, Drawing *result,
                      GError **error) {
    for (size_t i = 0; i < loops->loops.count; i++) {
        Drawing loop = drawing_view(loops, i, 1);
        if (distance_mm == 0)
            drawing_append(result, &loop);
        else if (!overlay_offset(&loop, distance_mm, tolerance_mm, result, error))
            return false;
    }
    return true;
}

/* Shrinking a section means shrinking its outline and growing its holes. All the channels are alike, so only
 * one is grown. */
bool layered_model_section(const LayeredModel *model, Vec2 shift, double inset_mm, double tolerance_mm,
                           Drawing *result, GError **error) {
    g_assert(inset_mm >= 0 && tolerance_mm > 0);
    g_auto(Drawing) loops = {0}, openings = {0}, hole = {0};
    if (!grow_each(&model->outline, -inset_mm, tolerance_mm, &loops, error) ||
        !grow_each(&model->openings, inset_mm, tolerance_mm, &openings, error) ||
        !grow_each(&model->hole, inset_mm, tolerance_mm, &hole, error))
        return false;
    drawing_append_holes(&loops, &openings, (Vec2){0, 0}, 0);
    for (uint32_t i = 0; i < model->centres.count; i++)
        drawing_append_holes(&loops, &hole, vec2_add(model->centres.items[i], shift),
                             model->hole_is_convex ? i + 1 : 0);
    return overlay_loops(&loops, tolerance_mm, result, error);
}

/* Placing the channels. */

enum {
    MAX_GRID_POINTS = 400000,
    MAX_CHANNELS = 100000,
    MAX_CHANNEL_CURVES = 400000, /* in one layer */
};

#define PATTERN_TOLERANCE_MM 1e-3
/* Channels with a thinner wall between them count as touching. */
#define LEAST_WALL_MM 0.004

static Vec2 grid_point(ChannelPattern pattern, int column, int row) {
    Vec2 at = {column, row};
    if (pattern.kind == PATTERN_TRIANGULAR)
        at = (Vec2){column + (row % 2 ? 0.5 : 0), row * sqrt(3) / 2};
    return vec2_scale(at, pattern.pitch_mm);
}

/* Unites three by three channels, each grown by half the least wall. If area is lost, some of them
 * overlap. */
static bool find_whether_touching(const LayeredModel *model, ChannelPattern pattern, bool *touch,
                                  GError **error) {
    g_auto(Drawing) grown = {0}, holes = {0}, outlines = {0}, united = {0};
    if (!overlay_offset(&model->hole, LEAST_WALL_MM / 2, PATTERN_TOLERANCE_MM, &grown, error))
        return false;
    Drawing outermost = drawing_view(&grown, 0, MIN(grown.loops.count, 1));
    for (int row = -1; row <= 1; row++)
        for (int column = -1; column <= 1; column++)
            drawing_append_holes(&holes, &outermost, grid_point(pattern, column, row), 0);
    drawing_append_holes(&outlines, &holes, (Vec2){0, 0}, 0);
    if (!overlay_loops(&outlines, PATTERN_TOLERANCE_MM, &united, error))
        return false;
    *touch = drawing_area_mm2(&united) < drawing_area_mm2(&outlines) * (1 - EPSILON);
    return true;
}

size_t layered_model_max_channels(const LayeredModel *model) {
    g_assert(model->hole.curves.count > 0);
    return MIN(MAX_CHANNELS, MAX_CHANNEL_CURVES / model->hole.curves.count);
}

ChannelsOutcome layered_model_place_channels(LayeredModel *model, ChannelPattern pattern, GError **error) {
    g_assert(pattern.pitch_mm > 0 && model->centres.count == 0);
    bool touch = false;
    if (!find_whether_touching(model, pattern, &touch, error))
        return CHANNELS_FAILED;
    if (touch)
        return CHANNELS_TOUCH;
    g_auto(Drawing) room = {0};
    if (!layered_model_section(model, (Vec2){0, 0}, pattern.margin_mm, PATTERN_TOLERANCE_MM, &room, error))
        return CHANNELS_FAILED;
    Rect bounds = drawing_bounds(&model->outline);
    Vec2 middle = vec2_mix(bounds.low, bounds.high, 0.5);
    double columns = ceil((bounds.high.x - middle.x) / pattern.pitch_mm);
    double rows = ceil((bounds.high.y - middle.y) / grid_point(pattern, 0, 1).y);
    size_t limit = layered_model_max_channels(model);
    bool is_too_fine = (2 * columns + 1) * (2 * rows + 1) > MAX_GRID_POINTS;
    for (int row = -(int)rows; !is_too_fine && row <= (int)rows; row++) {
        for (int column = -(int)columns; column <= (int)columns; column++) {
            Vec2 centre = vec2_add(middle, grid_point(pattern, column, row));
            if (drawing_winding(&room, centre) > 0)
                LIST_ADD(&model->centres, centre);
        }
        is_too_fine = model->centres.count > limit;
    }
    if (is_too_fine)
        return CHANNELS_TOO_MANY;
    return model->centres.count > 0 ? CHANNELS_PLACED : CHANNELS_NONE_FIT;
}
