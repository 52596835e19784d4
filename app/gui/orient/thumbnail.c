#include "gui/orient/thumbnail.h"

#include "model/placement.h"
#include "render/palette.h"

enum {
    PIXELS = 2 * THUMBNAIL_SIZE,
    CHANNELS = 4,
};

/* From low down, so that the supports show. */
#define AZIMUTH_DEG 30.0
#define ELEVATION_DEG 14.0

#define PLATE_ALPHA 0.25

typedef struct {
    Placement view; /* from the plate to pixels: x right, y up, z toward the eye */
    uint8_t colours[PIXELS][PIXELS][CHANNELS];
    float nearness[PIXELS][PIXELS];
} Canvas;

typedef struct {
    uint8_t channels[CHANNELS];
} Ink;

static Ink ink_of(Colour colour, double light, double alpha) {
    double full = 255 * light;
    return (Ink){{(uint8_t)(colour.red * full), (uint8_t)(colour.green * full), (uint8_t)(colour.blue * full),
                  (uint8_t)(255 * alpha)}};
}

static void plot(Canvas *canvas, Vec3 at, Ink ink) {
    if (!(at.x >= 0 && at.x < PIXELS && at.y >= 0 && at.y < PIXELS))
        return;
    int row = PIXELS - 1 - (int)at.y, column = (int)at.x;
    if (canvas->colours[row][column][CHANNELS - 1] && canvas->nearness[row][column] >= at.z)
        return;
    canvas->nearness[row][column] = (float)at.z;
    memcpy(canvas->colours[row][column], ink.channels, CHANNELS);
}

/* Sweeps the triangle with points less than a pixel apart, so a beam thinner than one still shows. */
static void fill(Canvas *canvas, const Triangle *shown, Ink ink) {
    const Vec3 *corner = shown->corner;
    int lines = 1 + (int)(2 * plan_distance(corner[1], corner[2]));
    for (int line = 0; line <= lines; line++) {
        Vec3 end = vec_mix(corner[1], corner[2], (double)line / lines);
        int steps = 1 + (int)(1.5 * plan_distance(corner[0], end));
        for (int step = 0; step <= steps; step++)
            plot(canvas, vec_mix(corner[0], end, (double)step / steps), ink);
    }
}

static Triangle project(const Canvas *canvas, Triangle triangle) {
    for (int k = 0; k < 3; k++)
        triangle.corner[k] = placement_to_plate(&canvas->view, triangle.corner[k]);
    return triangle;
}

static void draw_mesh(Canvas *canvas, const Mesh *mesh, Colour colour) {
    const Vec3 lamp = vec_unit((Vec3){-0.4, 0.6, 0.7});
    for (size_t face = 0; face < mesh->face_count; face++) {
        Triangle shown = project(canvas, mesh_triangle(mesh, face));
        Vec3 normal = triangle_normal(&shown);
        if (normal.z > 0)
            fill(canvas, &shown, ink_of(colour, 0.7 + 0.3 * vec_dot(normal, lamp), 1));
    }
}

static void draw_plate(Canvas *canvas, Box part, Colour colour) {
    Vec3 low = {part.low.x, part.low.y, 0}, high = {part.high.x, part.high.y, 0};
    for (int half = 0; half < 2; half++) {
        Vec3 side = half ? (Vec3){low.x, high.y, 0} : (Vec3){high.x, low.y, 0};
        Triangle shown = project(canvas, (Triangle){{side, low, high}});
        fill(canvas, &shown, ink_of(colour, 1, PLATE_ALPHA));
    }
}

static Placement view_of(Box bounds, double span_mm) {
    Pose turned = pose_rotated(&POSE_AS_GIVEN, VEC_UP, -AZIMUTH_DEG);
    Placement view = {.pose = pose_rotated(&turned, (Vec3){1, 0, 0}, ELEVATION_DEG - 90)};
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
    g_autofree Canvas *canvas = g_new0(Canvas, 1);
    canvas->view = view_of(bounds, span_mm);

    /* These suit a light row and a dark one alike. */
    Palette palette = palette_for_style(true);
    draw_plate(canvas, bounds, palette.grid);
    draw_mesh(canvas, candidate->supports, palette.support);
    draw_mesh(canvas, placed, palette.part);

    g_autoptr(GBytes) bytes = g_bytes_new(canvas->colours, sizeof canvas->colours);
    return gdk_memory_texture_new(PIXELS, PIXELS, GDK_MEMORY_R8G8B8A8, bytes, sizeof canvas->colours[0]);
}
