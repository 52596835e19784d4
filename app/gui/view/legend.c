#include "gui/view/legend.h"

#include "render/simulated.h"

#include <glib/gi18n.h>

/* Swatches. */

#define SWATCH_SIZE_PT 12.0
#define RAMP_WIDTH_PT 96
#define COLUMNS_SHOWN 3

static void trace(cairo_t *cairo, SwatchShape shape, double width) {
    const double half = SWATCH_SIZE_PT / 2, radius = shape == SWATCH_LINE ? 2 : half - 0.5;
    if (shape == SWATCH_DIAMOND) {
        cairo_move_to(cairo, half, 0);
        cairo_line_to(cairo, SWATCH_SIZE_PT, half);
        cairo_line_to(cairo, half, SWATCH_SIZE_PT);
        cairo_line_to(cairo, 0, half);
    } else if (shape == SWATCH_TRIANGLE) {
        cairo_move_to(cairo, half, 0.5);
        cairo_line_to(cairo, SWATCH_SIZE_PT, SWATCH_SIZE_PT - 1);
        cairo_line_to(cairo, 0, SWATCH_SIZE_PT - 1);
    } else {
        cairo_arc(cairo, radius + 0.5, half, radius, M_PI / 2, -M_PI / 2);
        cairo_arc(cairo, width - radius - 0.5, half, radius, -M_PI / 2, M_PI / 2);
    }
    cairo_close_path(cairo);
}

static void add_stop(cairo_pattern_t *pattern, double share, Colour colour) {
    cairo_pattern_add_color_stop_rgb(pattern, share, colour.red, colour.green, colour.blue);
}

static void fill(cairo_t *cairo, SwatchShape shape, const Colour *colours, double width) {
    cairo_pattern_t *pattern = cairo_pattern_create_linear(0, 0, width, 0);
    add_stop(pattern, 0, colours[0]);
    for (int i = 1; shape == SWATCH_RAMP && i < RAMP_STOPS; i++)
        add_stop(pattern, i / (RAMP_STOPS - 1.0), colours[i]);
    for (int i = 1; shape == SWATCH_COLUMNS && i < COLUMNS_SHOWN; i++) {
        add_stop(pattern, (double)i / COLUMNS_SHOWN, colours[i - 1]);
        add_stop(pattern, (double)i / COLUMNS_SHOWN, colours[i]);
    }
    cairo_set_source(cairo, pattern);
    cairo_fill_preserve(cairo);
    cairo_pattern_destroy(pattern);
}

static void add_line(cairo_t *cairo, double x, double y, double across, double down) {
    cairo_move_to(cairo, x, y);
    cairo_rel_line_to(cairo, across, down);
}

static void draw_swatch(GtkDrawingArea *area G_GNUC_UNUSED, cairo_t *cairo, int width,
                        int height G_GNUC_UNUSED, void *data) {
    const Swatch *swatch = data;
    Palette palette = espalier_viewport_palette();
    trace(cairo, swatch->shape, width);
    fill(cairo, swatch->shape, (const Colour *)((const char *)&palette + swatch->offset), width);
    cairo_set_source_rgba(cairo, palette.grid.red, palette.grid.green, palette.grid.blue, 0.5);
    cairo_set_line_width(cairo, 1);
    cairo_stroke_preserve(cairo);
    cairo_clip(cairo);

    for (int x = -3; swatch->shape == SWATCH_STRIPED && x <= 3; x += 6)
        add_line(cairo, x, SWATCH_SIZE_PT, SWATCH_SIZE_PT, -SWATCH_SIZE_PT);
    if (swatch->shape == SWATCH_CROSS) {
        add_line(cairo, 3.5, 3.5, 5, 5);
        add_line(cairo, 3.5, 8.5, 5, -5);
    }
    cairo_set_source_rgba(cairo, 1, 1, 1, swatch->shape == SWATCH_CROSS ? 1 : 0.6);
    cairo_set_line_width(cairo, 1.5);
    cairo_stroke(cairo);
}

GtkWidget *swatch_new(const Swatch *swatch) {
    GtkWidget *area = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width",
                                   swatch->shape == SWATCH_RAMP ? RAMP_WIDTH_PT : (int)SWATCH_SIZE_PT,
                                   "content-height", (int)SWATCH_SIZE_PT, "valign", GTK_ALIGN_CENTER,
                                   "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_swatch, (void *)swatch, NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), area, G_CONNECT_SWAPPED);
    return area;
}

/* The legend. */

#define LEAST_ROOM_FOR_KEYS_PT 340 /* in a shorter view, the keys would cover the part */

typedef enum {
    KEY_SUPPORTS,
    KEY_COLUMNS,
    KEY_BRACES,
    KEY_CONTACTS,
    KEY_TRAPPED,
    KEY_LATTICE,
    KEY_SELF_SUPPORTING,
    KEY_EDGES,
    KEY_ISLANDS,
    KEY_PAINT_SUPPORT,
    KEY_PAINT_NO_SUPPORT,
    KEY_PAINT_NO_FEET,
    KEY_PAINT_MACHINED,
    KEY_WEAK,
    KEY_OVER_LIMIT,
    KEY_OUT_OF_REACH,
    KEY_FAULTS,
    KEY_COUNT,
} Key;

static const struct {
    const char *label;
    Swatch swatch;
} keys[KEY_COUNT] = {
    [KEY_SUPPORTS] = {N_("Supports"), SWATCH(SWATCH_DISC, support)},
    [KEY_COLUMNS] = {N_("Columns"), SWATCH(SWATCH_COLUMNS, columns)},
    [KEY_BRACES] = {N_("Braces"), SWATCH(SWATCH_DISC, brace)},
    [KEY_CONTACTS] = {N_("Contacts"), SWATCH(SWATCH_DISC, contact)},
    [KEY_TRAPPED] = {N_("Trapped"), SWATCH(SWATCH_DISC, trapped)},
    [KEY_LATTICE] = {N_("Lattice"), SWATCH(SWATCH_LINE, lattice)},
    [KEY_SELF_SUPPORTING] = {N_("Self-supporting"), SWATCH(SWATCH_DISC, self_supporting)},
    [KEY_EDGES] = {N_("Edges"), SWATCH(SWATCH_LINE, edge)},
    [KEY_ISLANDS] = {N_("Islands"), SWATCH(SWATCH_DIAMOND, edge)},
    [KEY_PAINT_SUPPORT] = {N_("Support here"), SWATCH(SWATCH_DISC, paint[PAINT_SUPPORT])},
    [KEY_PAINT_NO_SUPPORT] = {N_("No supports"), SWATCH(SWATCH_STRIPED, paint[PAINT_NO_SUPPORT])},
    [KEY_PAINT_NO_FEET] = {N_("No feet"), SWATCH(SWATCH_DISC, paint[PAINT_NO_FEET])},
    [KEY_PAINT_MACHINED] = {N_("Machined later"), SWATCH(SWATCH_DISC, paint[PAINT_MACHINED])},
    [KEY_WEAK] = {N_("Weak trees"), SWATCH(SWATCH_TRIANGLE, weak)},
    [KEY_OVER_LIMIT] = {N_("Over the limit"), SWATCH(SWATCH_STRIPED, fault)},
    [KEY_OUT_OF_REACH] = {N_("Out of reach"), SWATCH(SWATCH_STRIPED, fault)},
    [KEY_FAULTS] = {N_("Faults"), SWATCH(SWATCH_CROSS, fault)},
};

/* A colour ramp with its title and the values at its ends. */
typedef struct {
    GtkWidget *box;
    GtkLabel *title, *least, *most;
} Scale;

struct _EspalierLegend {
    GtkBox parent_instance;
    EspalierViewport *viewport; /* not owned: a sibling that lives as long as the legend */
    guint resize_source;
    GtkGrid *grid;
    GtkWidget *entries[KEY_COUNT];
    Scale angle, distance, strength;
};

G_DEFINE_FINAL_TYPE(EspalierLegend, espalier_legend, GTK_TYPE_BOX)

static GtkLabel *add_label(GtkWidget *box, const char *text) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, NULL);
    gtk_box_append(GTK_BOX(box), label);
    return GTK_LABEL(label);
}

static Scale add_scale(EspalierLegend *self, const Swatch *ramp) {
    Scale scale = {.box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2)};
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6), *swatch = swatch_new(ramp);
    scale.title = add_label(scale.box, "");
    scale.least = add_label(row, "");
    gtk_widget_set_hexpand(swatch, TRUE);
    gtk_box_append(GTK_BOX(row), swatch);
    scale.most = add_label(row, "");
    gtk_box_append(GTK_BOX(scale.box), row);
    gtk_box_append(GTK_BOX(self), scale.box);
    return scale;
}

static void set_text(GtkLabel *label, const char *text) {
    if (!g_str_equal(gtk_label_get_text(label), text))
        gtk_label_set_text(label, text);
}

static void show_scale(const Scale *scale, bool shown, const char *title, double most, const char *unit) {
    gtk_widget_set_visible(scale->box, shown);
    g_autofree char *text = g_strdup_printf(most < 100 ? "%.3g%s" : "%.0f%s", most, unit);
    set_text(scale->title, title);
    set_text(scale->least, "0");
    set_text(scale->most, text);
}

/* Sets `wanted` for each key that the picture needs. `measure` is negative while the supports are plain. */
static void choose_keys(const Scene *scene, const ViewOptions *options, int measure, bool distances,
                        bool *wanted) {
    GBytes *const *arrays = scene->arrays;
    const Job *job = scene->job;
    bool supports = options->shown[SHOW_SUPPORTS], overhangs = options->shown[SHOW_OVERHANGS];
    bool plain = supports && measure < 0;
    wanted[KEY_SUPPORTS] = plain && arrays[ARRAY_SUPPORTS];
    wanted[KEY_COLUMNS] = supports && arrays[ARRAY_COLUMNS];
    wanted[KEY_BRACES] = plain && arrays[ARRAY_BRACES];
    wanted[KEY_CONTACTS] = options->shown[SHOW_CONTACTS] && arrays[ARRAY_CONTACTS];
    wanted[KEY_TRAPPED] = plain && (arrays[ARRAY_TRAPPED] || arrays[ARRAY_TRAPPED_COLUMNS]);
    wanted[KEY_LATTICE] = (options->shown[SHOW_PRUNING] && arrays[ARRAY_LATTICE]) ||
                          (options->shown[SHOW_LATTICE] && arrays[ARRAY_WHOLE_LATTICE]);
    wanted[KEY_SELF_SUPPORTING] = overhangs && arrays[ARRAY_SELF_SUPPORTING];
    wanted[KEY_EDGES] = overhangs && arrays[ARRAY_EDGES];
    wanted[KEY_ISLANDS] = overhangs && arrays[ARRAY_ISLANDS];
    for (Paint paint = PAINT_SUPPORT; paint < PAINT_COUNT; paint++)
        wanted[KEY_PAINT_SUPPORT + paint - PAINT_SUPPORT] =
            options->shown[SHOW_PART] && scene->painted[paint];
    wanted[KEY_WEAK] = supports && arrays[ARRAY_WEAK];
    wanted[KEY_OVER_LIMIT] =
        measure >= 0 && job->strength->worst.of[measure] > job->strength->limit.of[measure];
    wanted[KEY_OUT_OF_REACH] = distances && job->verdict && job->verdict->unsupported_mm2 > 0;
    wanted[KEY_FAULTS] = arrays[ARRAY_FAULTS];
}

/* Lays the wanted keys out in two columns, with no gaps. */
static void show_keys_wanted(EspalierLegend *self, const bool *wanted) {
    GtkLayoutManager *layout = gtk_widget_get_layout_manager(GTK_WIDGET(self->grid));
    int count = 0;
    for (Key key = 0; key < KEY_COUNT; key++) {
        GtkGridLayoutChild *cell =
            GTK_GRID_LAYOUT_CHILD(gtk_layout_manager_get_layout_child(layout, self->entries[key]));
        gtk_grid_layout_child_set_column(cell, count % 2);
        gtk_grid_layout_child_set_row(cell, count / 2);
        gtk_widget_set_visible(self->entries[key], wanted[key]);
        count += wanted[key];
    }
    gtk_widget_set_visible(GTK_WIDGET(self->grid), count > 0);
    gtk_widget_set_visible(GTK_WIDGET(self), count > 0 || gtk_widget_get_visible(self->angle.box) ||
                                                 gtk_widget_get_visible(self->distance.box) ||
                                                 gtk_widget_get_visible(self->strength.box));
}

static void show_simulated(EspalierLegend *self, const Job *job, const ViewOptions *options) {
    static const char *const fields[][2] = {
        [SIMULATED_WARP] = {N_("Warp on the plate, estimated"), " mm"},
        [SIMULATED_AFTER_CUT] = {N_("Warp after the cut, estimated"), " mm"},
        [SIMULATED_OVERHEATING] = {N_("Heat against solid metal, estimated"), "×"},
    };
    SimulatedField field = options->simulated.field;
    const SimulatedFigures *figures = &job->simulation->figures;
    bool beams = options->shown[SHOW_SUPPORTS] && job->supports->beams.count > 0;
    gtk_widget_set_visible(self->angle.box, FALSE);
    show_scale(&self->distance, true, _(fields[field][0]),
               simulated_ramp_top(job->simulation, &job->settings, field), fields[field][1]);
    show_scale(&self->strength, beams, _("Pull against strength, estimated"), 100, "%");
    bool wanted[KEY_COUNT] = {
        [KEY_OVER_LIMIT] = (beams && figures->risks[RISK_TORN_BEAM] + figures->risks[RISK_TORN_JOINT] > 0) ||
                           (field == SIMULATED_OVERHEATING && figures->risks[RISK_HOT_SPOT] > 0),
        [KEY_FAULTS] = job->verdict->count > 0};
    show_keys_wanted(self, wanted);
}

static void on_changed(EspalierLegend *self, EspalierViewport *viewport) {
    static const char *const measures[MEASURE_COUNT][2] = {
        [MEASURE_SLENDERNESS] = {N_("Slenderness, estimated"), ""},
        [MEASURE_BENDING] = {N_("Bending stress, estimated"), " MPa"},
        [MEASURE_HEAT] = {N_("Heat path, estimated"), " K/W"},
    };
    const Scene *scene = espalier_viewport_get_scene(viewport);
    const ViewOptions *options = espalier_viewport_get_options(viewport);
    if (!scene)
        return;
    const Job *job = scene->job;
    if (espalier_viewport_shows_simulation(viewport)) {
        show_simulated(self, job, options);
        return;
    }
    bool overhangs = options->shown[SHOW_OVERHANGS];
    bool distances = overhangs && espalier_viewport_shows_distances(viewport);
    int measure = options->shown[SHOW_SUPPORTS] && job->strength && job->supports->beams.count
                      ? view_options_measure(options)
                      : -1;
    show_scale(&self->angle, overhangs && !distances, _("Overhang angle"), job->settings.angle_deg, "°");
    show_scale(&self->distance, distances, _("Distance to the nearest hold"), job->settings.reach_mm, " mm");
    if (measure >= 0)
        show_scale(&self->strength, true, _(measures[measure][0]), scene_ramp_top(job->strength, measure),
                   measures[measure][1]);
    else
        gtk_widget_set_visible(self->strength.box, FALSE);
    bool wanted[KEY_COUNT] = {false};
    if (gtk_widget_get_height(GTK_WIDGET(viewport)) >= LEAST_ROOM_FOR_KEYS_PT)
        choose_keys(scene, options, measure, distances, wanted);
    show_keys_wanted(self, wanted);
}

static gboolean after_resize(void *data) {
    EspalierLegend *self = data;
    self->resize_source = 0;
    on_changed(self, self->viewport);
    return G_SOURCE_REMOVE;
}

/* The viewport's "resize" is emitted during drawing, when no widget may change, so the update is put off. */
static void on_resize(EspalierLegend *self) {
    if (!self->resize_source)
        self->resize_source = g_idle_add_full(G_PRIORITY_HIGH, after_resize, self, NULL);
}

void espalier_legend_follow(EspalierLegend *self, EspalierViewport *viewport) {
    self->viewport = viewport;
    g_signal_connect_object(viewport, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(viewport, "resize", G_CALLBACK(on_resize), self, G_CONNECT_SWAPPED);
}

static void dispose(GObject *object) {
    g_clear_handle_id(&ESPALIER_LEGEND(object)->resize_source, g_source_remove);
    G_OBJECT_CLASS(espalier_legend_parent_class)->dispose(object);
}

static void espalier_legend_class_init(EspalierLegendClass *class) {
    G_OBJECT_CLASS(class)->dispose = dispose;
}

static void espalier_legend_init(EspalierLegend *self) {
    static const Swatch angle = SWATCH(SWATCH_RAMP, angle), distance = SWATCH(SWATCH_RAMP, distance),
                        strength = SWATCH(SWATCH_RAMP, strength);
    self->grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 3, "column-spacing", 12, NULL);
    for (Key key = 0; key < KEY_COUNT; key++) {
        self->entries[key] = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
        gtk_box_append(GTK_BOX(self->entries[key]), swatch_new(&keys[key].swatch));
        add_label(self->entries[key], _(keys[key].label));
        gtk_grid_attach(self->grid, self->entries[key], 0, (int)key, 1, 1);
    }
    /* The scales come last, so that they stay put as the keys come and go above them. */
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->grid));
    self->strength = add_scale(self, &strength);
    self->distance = add_scale(self, &distance);
    self->angle = add_scale(self, &angle);
}
