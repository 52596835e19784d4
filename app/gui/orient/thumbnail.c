/* A tiny software renderer: an orthographic view, flat shading and a depth buffer. */
#include "gui/orient/thumbnail.h"

#include "model/placement.h"
#include "render/palette.h"

enum {
    PIXELS = 2 * THUMBNAIL_SIZE,
    CHANNELS = 4,
};

/* The view is from low down, so that the supports show. */
#define THUMBNAIL_AZIMUTH_DEG 30.0
#define THUMBNAIL_ELEVATION_DEG 14.0

#define THUMBNAIL_PLATE_ALPHA 0.25

typedef struct {
    Placement view; /* from the plate to pixels: x right, y up, z toward the eye */
    uint8_t colours[PIXELS][PIXELS][CHANNELS];
    float nearness[PIXELS][PIXELS];
} Raster;

typedef struct {
    uint8_t channels[CHANNELS];
} Pixel;

static Pixel pixel_of(Colour colour, double light, double alpha) {
    double full = 255 * light;
    return (Pixel){{(uint8_t)(colour.red * full), (uint8_t)(colour.green * full),
                    (uint8_t)(colour.blue * full), (uint8_t)(255 * alpha)}};
}

static void plot(Raster *raster, Vec3 at, Pixel pixel) {
    if (!(at.x >= 0 && at.x < PIXELS && at.y >= 0 && at.y < PIXELS))
        return;
    int row = PIXELS - 1 - (int)at.y, column = (int)at.x;
    if (raster->colours[row][column][CHANNELS - 1] && raster->nearness[row][column] >= at.z)
        return;
    raster->nearness[row][column] = (float)at.z;
    memcpy(raster->colours[row][column], pixel.channels, CHANNELS);
}

/* Covers the triangle with points less than a pixel apart, so that even a thin beam shows. */
static void fill(Raster *raster, const Triangle *shown, Pixel pixel) {
    const Vec3 *corner = shown->corner;
    int lines = 1 + (int)(2 * plan_distance(corner[1], corner[2]));
    for (int line = 0; line <= lines; line++) {
        Vec3 end = vec_mix(corner[1], corner[2], (double)line / lines);
        int steps = 1 + (int)(1.5 * plan_distance(corner[0], end));
        for (int step = 0; step <= steps; step++)
            plot(raster, vec_mix(corner[0], end, (double)step / steps), pixel);
    }
}

static Triangle project(const Raster *raster, Triangle triangle) {
    for (int k = 0; k < 3; k++)
        triangle.corner[k] = placement_to_plate(&raster->view, triangle.corner[k]);
    return triangle;
}

static void draw_mesh(Raster *raster, const Mesh *mesh, Colour colour) {
    const Vec3 lamp = vec_unit((Vec3){-0.4, 0.6, 0.7});
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle shown = project(raster, mesh_triangle(mesh, face));
        Vec3 normal = triangle_normal(&shown);
        if (normal.z > 0)
            fill(raster, &shown, pixel_of(colour, 0.7 + 0.3 * vec_dot(normal, lamp), 1));
    }
}

static void draw_plate(Raster *raster, Box part, Colour colour) {
    Vec3 low = {part.low.x, part.low.y, 0}, high = {part.high.x, part.high.y, 0};
    for (int half = 0; half < 2; half++) {
        Vec3 side = half ? (Vec3){low.x, high.y, 0} : (Vec3){high.x, low.y, 0};
        Triangle shown = project(raster, (Triangle){{side, low, high}});
        fill(raster, &shown, pixel_of(colour, 1, THUMBNAIL_PLATE_ALPHA));
    }
}

static Placement view_of(Box bounds, double span_mm) {
    Pose turned = pose_rotated(&POSE_AS_GIVEN, VEC_UP, -THUMBNAIL_AZIMUTH_DEG);
    Placement view = {.pose = pose_rotated(&turned, (Vec3){1, 0, 0}, THUMBNAIL_ELEVATION_DEG - 90)};
    view.pose.scale = PIXELS / span_mm;
    bounds.low.z = 0;
    view.shift = vec_sub((Vec3){PIXELS / 2.0, PIXELS / 2.0, 0},
                         placement_to_plate(&view, vec_mix(bounds.low, bounds.high, 0.5)));
    return view;
}

GdkTexture *thumbnail_draw(const Part *part, const Candidate *candidate, double lift_mm) {
    g_autoptr(Mesh) placed = placement_apply(part->mesh, &candidate->placement);
    Box bounds = mesh_bounds(placed);
    double span_mm =
        vec_length(box_size(mesh_bounds(part->mesh))) * candidate->placement.pose.scale + lift_mm;
    g_autofree Raster *raster = g_new0(Raster, 1);
    raster->view = view_of(bounds, span_mm);

    /* The dark style's colours suit a light row too. */
    Palette palette = palette_for_style(true);
    draw_plate(raster, bounds, palette.grid);
    draw_mesh(raster, candidate->supports, palette.support);
    draw_mesh(raster, placed, palette.part);

    g_autoptr(GBytes) bytes = g_bytes_new(raster->colours, sizeof raster->colours);
    return gdk_memory_texture_new(PIXELS, PIXELS, GDK_MEMORY_R8G8B8A8, bytes, sizeof raster->colours[0]);
}
