#include "gui/view/figures.h"

#include "model/material.h"

#include <glib/gi18n.h>

/* A strip is a row that leaves out its least important children when it is short of room. */

#define RANK_KEY "strip-rank"
#define STRIP_GAP_PT 14

static int rank_of(GtkWidget *child) {
    return GPOINTER_TO_INT(g_object_get_data(G_OBJECT(child), RANK_KEY));
}

static int natural_size(GtkWidget *child, GtkOrientation orientation) {
    int natural = 0;
    gtk_widget_measure(child, orientation, -1, NULL, &natural, NULL, NULL);
    return natural;
}

static int width_up_to(GtkWidget *strip, int last_rank) {
    int width = -STRIP_GAP_PT;
    for (GtkWidget *child = gtk_widget_get_first_child(strip); child;
         child = gtk_widget_get_next_sibling(child))
        if (rank_of(child) <= last_rank)
            width += natural_size(child, GTK_ORIENTATION_HORIZONTAL) + STRIP_GAP_PT;
    return MAX(width, 0);
}

static void measure_strip(GtkWidget *strip, GtkOrientation orientation, int for_size G_GNUC_UNUSED,
                          int *minimum, int *natural, int *minimum_baseline, int *natural_baseline) {
    bool across = orientation == GTK_ORIENTATION_HORIZONTAL;
    *minimum = across ? width_up_to(strip, 0) : natural_size(gtk_widget_get_first_child(strip), orientation);
    *natural = across ? width_up_to(strip, G_MAXINT) : *minimum;
    *minimum_baseline = *natural_baseline = -1;
}

static void allocate_strip(GtkWidget *strip, int width, int height, int baseline G_GNUC_UNUSED) {
    int last_rank = 0, all = width_up_to(strip, G_MAXINT);
    while (width_up_to(strip, last_rank) < all && width_up_to(strip, last_rank + 1) <= width)
        last_rank++;
    int spare = (width - width_up_to(strip, last_rank)) / (last_rank + 1), x = 0;
    bool mirrored = gtk_widget_get_direction(strip) == GTK_TEXT_DIR_RTL;
    for (GtkWidget *child = gtk_widget_get_first_child(strip); child;
         child = gtk_widget_get_next_sibling(child)) {
        gtk_widget_set_child_visible(child, rank_of(child) <= last_rank);
        if (rank_of(child) > last_rank)
            continue;
        int size = natural_size(child, GTK_ORIENTATION_HORIZONTAL) + spare;
        gtk_widget_size_allocate(child, &(GtkAllocation){mirrored ? width - x - size : x, 0, size, height},
                                 -1);
        x += size + STRIP_GAP_PT;
    }
}

static GtkWidget *strip_new(void) {
    GtkWidget *strip = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_widget_set_layout_manager(strip, gtk_custom_layout_new(NULL, measure_strip, allocate_strip));
    return strip;
}

/* Ranks count from 0 without gaps. The highest is hidden first, and rank 0 always stays. */
static void strip_append(GtkWidget *strip, GtkWidget *child, int rank) {
    g_object_set_data(G_OBJECT(child), RANK_KEY, GINT_TO_POINTER(rank));
    gtk_box_append(GTK_BOX(strip), child);
}

/* The figures. */

#define NO_FIGURE "–"

typedef enum {
    FIGURE_VOLUME,
    FIGURE_MASS,
    FIGURE_COST,
    FIGURE_SAVING,
    FIGURE_CONTACTS,
    FIGURE_FEET,
    FIGURE_MARKS,
    FIGURE_COUNT,
} Figure;

static const struct {
    const char *name, *label, *help, *unit;
    int decimals; /* negative for about three significant digits */
    int width_chars;
    int rank; /* the highest rank is the first to be hidden when room is short */
} figures[FIGURE_COUNT] = {
    [FIGURE_VOLUME] = {"volume", N_("Volume"), N_("The material in the supports, outside the part"), " mm³",
                       1, 9, 0},
    [FIGURE_MASS] = {"mass", N_("Mass"), N_("Of the supports, in the chosen material"), " g", -1, 6, 2},
    [FIGURE_COST] = {"cost", N_("Cost"), N_("Of the supports’ material, at the price that is set"), "", -1, 5,
                     5},
    [FIGURE_SAVING] = {"saving", N_("Saving"), N_("Against a solid block under the overhangs"), "%", 1, 5, 4},
    [FIGURE_CONTACTS] = {"contacts", N_("Contacts"), N_("Points at which supports hold the part"), "", 0, 5,
                         1},
    [FIGURE_FEET] = {"feet", N_("Feet on part"), N_("Supports that stand on the part, not on the plate"), "",
                     0, 4, 3},
    [FIGURE_MARKS] = {"marks", N_("Marks"), N_("The area in which tips and feet touch the part"), " mm²", 0,
                      7, 6},
};

/* A value is NAN if it is unknown. */
typedef struct {
    double of[FIGURE_COUNT];
} Values;

struct _EspalierFigures {
    AdwBin parent_instance;
    GPtrArray *verdicts; /* identify the latest result, so that a new one is noticed */
    Values latest, previous;

    GtkLabel *shown[FIGURE_COUNT], *change, *contacts_caption, *material;
    struct {
        GtkLabel *name, *latest, *previous, *change;
    } table[FIGURE_COUNT];
};

G_DEFINE_FINAL_TYPE(EspalierFigures, espalier_figures, ADW_TYPE_BIN)

static Values no_values(void) {
    Values values;
    for (Figure figure = 0; figure < FIGURE_COUNT; figure++)
        values.of[figure] = NAN;
    return values;
}

/* A new price or density needs no new run, so the settings may be newer than the job's. */
static Values values_of(const Summary *summary, const Settings *resolved) {
    double mass_g = material_mass_g(summary->volume_mm3, resolved->density_g_cm3);
    return (Values){{
        [FIGURE_VOLUME] = summary->volume_mm3,
        [FIGURE_MASS] = mass_g,
        [FIGURE_COST] = material_cost(mass_g, resolved->price_per_kg),
        [FIGURE_SAVING] =
            summary->block_volume_mm3 > 0 ? 100 * (1 - summary->volume_mm3 / summary->block_volume_mm3) : NAN,
        [FIGURE_CONTACTS] = (double)summary->contacts,
        [FIGURE_FEET] = (double)summary->feet_on_part,
        [FIGURE_MARKS] = summary->marks_mm2,
    }};
}

static int decimals_for(Figure figure, double value) {
    if (figures[figure].decimals >= 0)
        return figures[figure].decimals;
    return value == 0 ? 2
                      : (int)clamped(2 - floor(log10(fabs(value))), 0, value < 0.01 ? 4 : 2 + (value < 0.1));
}

static void show_value(GtkLabel *label, Figure figure, double value) {
    g_autofree char *text =
        g_strdup_printf("%.*f%s", decimals_for(figure, value), value, figures[figure].unit);
    gtk_label_set_text(label, isnan(value) ? NO_FIGURE : text);
}

static void show_difference(GtkLabel *label, double difference, int decimals, const char *unit,
                            bool is_gain) {
    bool is_none = isnan(difference) || fabs(difference) < pow(10, -decimals) / 2;
    g_autofree char *text =
        g_strdup_printf("%s%.*f%s", difference < 0 ? "−" : "+", decimals, fabs(difference), unit);
    const char *nothing = isnan(difference) ? "" : "±0";
    const char *verdict = is_gain ? "success" : "warning";
    gtk_label_set_text(label, is_none ? nothing : text);
    gtk_widget_set_css_classes(GTK_WIDGET(label),
                               (const char *[]){"numeric", is_none ? "dim-label" : verdict, NULL});
}

static void show_values(EspalierFigures *self, Values now) {
    for (Figure figure = 0; figure < FIGURE_COUNT; figure++) {
        double value = now.of[figure], before = self->previous.of[figure];
        show_value(self->shown[figure], figure, value);
        show_value(self->table[figure].latest, figure, value);
        show_value(self->table[figure].previous, figure, before);
        show_difference(self->table[figure].change, value - before, decimals_for(figure, value),
                        figures[figure].unit, (value < before) != (figure == FIGURE_SAVING));
    }
    double before_mm3 = self->previous.of[FIGURE_VOLUME];
    double percent = before_mm3 > 0 ? 100 * (now.of[FIGURE_VOLUME] / before_mm3 - 1) : NAN;
    show_difference(self->change, percent, fabs(percent) < 100, "%", percent < 0);
    gtk_widget_set_visible(GTK_WIDGET(self->change), !isnan(percent));
}

/* Returns whether the result is another than the latest. */
static bool notice(EspalierFigures *self, const BuildResult *result) {
    bool is_new = self->verdicts->len != result->build.count;
    for (size_t i = 0; !is_new && i < result->build.count; i++)
        is_new = self->verdicts->pdata[i] != result->jobs[i]->verdict;
    g_ptr_array_set_size(self->verdicts, 0);
    for (size_t i = 0; i < result->build.count; i++)
        g_ptr_array_add(self->verdicts, verdict_ref(result->jobs[i]->verdict));
    return is_new;
}

static void on_changed(EspalierFigures *self, EspalierDocument *document) {
    bool done = espalier_document_get_status(document).state == STATE_DONE;
    const BuildResult *result = done ? espalier_document_get_build_result(document) : NULL;
    if (!result) {
        show_values(self, no_values());
        return;
    }
    if (notice(self, result))
        self->previous = self->latest;
    Settings settings = settings_resolved(espalier_document_get_settings(document));
    Summary totals = build_result_totals(result);
    self->latest = values_of(&totals, &settings);
    show_values(self, self->latest);

    const char *holders =
        totals.columns + totals.posts > 0 ? _("Columns") : _(figures[FIGURE_CONTACTS].label);
    gtk_label_set_text(self->contacts_caption, holders);
    gtk_label_set_text(self->table[FIGURE_CONTACTS].name, holders);
    g_autofree char *basis =
        g_strdup_printf(_("At %g g/cm³ and a price of %g a kilogram.\nA solid block would take %.1f mm³."),
                        settings.density_g_cm3, settings.price_per_kg, totals.block_volume_mm3);
    gtk_label_set_text(self->material, basis);
}

static void on_opened(EspalierFigures *self) {
    self->latest = self->previous = no_values();
    g_ptr_array_set_size(self->verdicts, 0);
}

void espalier_figures_follow(EspalierFigures *self, EspalierDocument *document) {
    g_signal_connect_object(document, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

static GtkLabel *new_label(const char *text, const char *style, double xalign) {
    GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", xalign, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(label), style);
    return label;
}

static GtkWidget *new_tile(EspalierFigures *self, Figure figure) {
    GtkWidget *tile = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    GtkWidget *under = g_object_new(GTK_TYPE_BOX, "spacing", 4, "halign", GTK_ALIGN_CENTER, NULL);
    GtkLabel *caption = new_label(_(figures[figure].label), "dim-label", 0.5);
    GtkLabel *value = self->shown[figure] = new_label(NO_FIGURE, "figure", 0.5);
    gtk_widget_set_name(GTK_WIDGET(value), figures[figure].name);
    gtk_label_set_width_chars(value, figures[figure].width_chars);
    gtk_widget_set_tooltip_text(tile, _(figures[figure].help));
    gtk_widget_add_css_class(under, "caption");
    gtk_box_append(GTK_BOX(under), GTK_WIDGET(caption));
    if (figure == FIGURE_VOLUME) {
        self->change = g_object_new(GTK_TYPE_LABEL, "name", "change", "tooltip-text",
                                    _("The change since the previous run"), NULL);
        gtk_box_append(GTK_BOX(under), GTK_WIDGET(self->change));
    } else if (figure == FIGURE_CONTACTS) {
        self->contacts_caption = caption;
    }
    gtk_box_append(GTK_BOX(tile), GTK_WIDGET(value));
    gtk_box_append(GTK_BOX(tile), under);
    return tile;
}

static GtkLabel *add_cell(GtkGrid *grid, int column, int row, const char *text, const char *style) {
    GtkLabel *label = new_label(text, style, column > 0);
    gtk_grid_attach(grid, GTK_WIDGET(label), column, row, 1, 1);
    return label;
}

static GtkWidget *new_table(EspalierFigures *self) {
    const char *const headings[] = {_("This Run"), _("Previous"), _("Change")};
    GtkGrid *grid =
        g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 20, "name", "table", NULL);
    gtk_widget_add_css_class(GTK_WIDGET(grid), "view-sheet");
    for (int i = 0; i < (int)G_N_ELEMENTS(headings); i++)
        add_cell(grid, i + 1, 0, headings[i], "heading");
    for (int figure = 0; figure < FIGURE_COUNT; figure++) {
        self->table[figure].name = add_cell(grid, 0, figure + 1, _(figures[figure].label), "dim-label");
        self->table[figure].latest = add_cell(grid, 1, figure + 1, "", "numeric");
        self->table[figure].previous = add_cell(grid, 2, figure + 1, "", "numeric");
        self->table[figure].change = add_cell(grid, 3, figure + 1, "", "numeric");
    }
    self->material = new_label("", "caption", 0);
    gtk_widget_add_css_class(GTK_WIDGET(self->material), "dim-label");
    gtk_widget_set_margin_top(GTK_WIDGET(self->material), 6);
    gtk_grid_attach(grid, GTK_WIDGET(self->material), 0, FIGURE_COUNT + 1, 4, 1);
    return GTK_WIDGET(grid);
}

static void finalize(GObject *object) {
    g_ptr_array_unref(ESPALIER_FIGURES(object)->verdicts);
    G_OBJECT_CLASS(espalier_figures_parent_class)->finalize(object);
}

static void espalier_figures_class_init(EspalierFiguresClass *class) {
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void espalier_figures_init(EspalierFigures *self) {
    self->verdicts = g_ptr_array_new_with_free_func((GDestroyNotify)verdict_unref);
    GtkWidget *strip = strip_new();
    for (Figure figure = 0; figure < FIGURE_COUNT; figure++)
        strip_append(strip, new_tile(self, figure), figures[figure].rank);
    GtkWidget *popover = g_object_new(GTK_TYPE_POPOVER, "child", new_table(self), NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "child", strip, "popover", popover, "direction",
                                     GTK_ARROW_UP, "has-frame", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Figures of This Run and the Previous"), -1);
    adw_bin_set_child(ADW_BIN(self), button);
    on_opened(self);
    show_values(self, no_values());
}
