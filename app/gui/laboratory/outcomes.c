#include "gui/laboratory/outcomes.h"

#include "gui/document/wording.h"
#include "gui/laboratory/chart-view.h"

#include <glib/gi18n.h>

/* In a narrower plot, the factors' names would run into one another. */
#define EFFECTS_WIDTH_PX 880

/* A click this near to a point of a chart is on it. */
#define CLICK_RADIUS_PX 16.0

static GtkWidget *new_chart_view(Chart *chart, int width_px, int height_px) {
    GtkWidget *view = g_object_new(ESPALIER_TYPE_CHART_VIEW, "content-width", width_px, "content-height",
                                   height_px, "hexpand", TRUE, NULL);
    espalier_chart_view_set_chart(ESPALIER_CHART_VIEW(view), chart);
    return view;
}

static GtkGrid *new_table(const char *name) {
    return g_object_new(GTK_TYPE_GRID, "name", name, "column-spacing", 18, "row-spacing", 6,
                        "column-homogeneous", TRUE, NULL);
}

G_GNUC_PRINTF(4, 5) static GtkWidget *add_cell(GtkGrid *table, int column, int row, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    GtkWidget *cell = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign", 0.0, NULL);
    gtk_widget_add_css_class(cell, "numeric");
    gtk_grid_attach(table, cell, column, row, 1, 1);
    return cell;
}

GtkWidget *outcomes_of_tuning(const Tuning *tuning) {
    GtkGrid *table = new_table("effects_table");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        add_cell(table, 0, k, "<b>%s</b>", _(factor->info->label));
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *value = setting_value_text(factor->info, factor->values[level]);
            g_autofree char *name = g_strdelimit(g_strdup(_(value)), "_", ' ');
            bool is_best = level == effects->best_level;
            GtkWidget *cell = add_cell(
                table, 1 + level, k, _("%s%s\n<small>length %.2f%%, time %.0f%%</small>"), name,
                is_best ? _(" (best)") : "", 100 * effects->length[level], 100 * effects->time[level]);
            gtk_widget_add_css_class(cell, is_best ? "best-level" : "level");
        }
    }
    GtkWidget *view = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        gtk_box_append(GTK_BOX(view), new_chart_view(plots_effects(tuning, quantity), EFFECTS_WIDTH_PX, 250));
    gtk_box_append(GTK_BOX(view), GTK_WIDGET(table));
    return view;
}

static GtkWidget *new_sweep_column(const Sweep *sweep) {
    GtkGrid *table = new_table(sweep->info->key);
    const char *const headings[] = {_(sweep->info->label), _("Volume"), _("Contacts"), _("Verified")};
    for (int column = 0; column < (int)G_N_ELEMENTS(headings); column++)
        add_cell(table, column, 0, "<b>%s</b>", headings[column]);
    const char *unit = translated(sweep->info->unit);
    for (int i = 0; i < SWEEP_POINTS; i++) {
        const SweepPoint *point = &sweep->points[i];
        add_cell(table, 0, i + 1, "%g%s%s", point->value, g_unichar_isalpha(g_utf8_get_char(unit)) ? " " : "",
                 unit);
        add_cell(table, 1, i + 1, _("%.1f mm³"), point->volume_mm3);
        add_cell(table, 2, i + 1, "%zu", point->contacts);
        add_cell(table, 3, i + 1, "%s", point->verified ? _("Yes") : _("No"));
    }
    gtk_grid_set_column_homogeneous(table, FALSE);
    gtk_widget_set_halign(GTK_WIDGET(table), GTK_ALIGN_CENTER);
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
    gtk_box_append(GTK_BOX(column), new_chart_view(plots_sweep(sweep), 320, 310));
    gtk_box_append(GTK_BOX(column), GTK_WIDGET(table));
    return column;
}

GtkWidget *outcomes_of_sweeps(const Sweeps *sweeps) {
    GtkWidget *view = g_object_new(GTK_TYPE_BOX, "spacing", 24, "homogeneous", TRUE, NULL);
    for (int i = 0; i < SWEEPS; i++)
        gtk_box_append(GTK_BOX(view), new_sweep_column(&sweeps->sweeps[i]));
    return view;
}

typedef struct {
    Trade trade;
    EspalierDocument *document; /* it outlives the laboratory */
} Offer;

static Offer *offer_of(GtkWidget *widget) {
    while (!g_object_get_data(G_OBJECT(widget), "offer"))
        widget = gtk_widget_get_parent(widget);
    return g_object_get_data(G_OBJECT(widget), "offer");
}

static void apply_design(GtkWidget *widget, const TradeDesign *design) {
    EspalierDocument *document = offer_of(widget)->document;
    Settings applied = trade_apply(design, espalier_document_get_settings(document));
    espalier_document_set_settings(document, &applied);
    gtk_widget_activate_action(widget, "window.close", NULL);
}

static void on_chart_clicked(GtkWidget *chart, int presses G_GNUC_UNUSED, double x_px, double y_px) {
    const Trade *trade = &offer_of(chart)->trade;
    const TradeDesign *nearest = NULL;
    double least_px = CLICK_RADIUS_PX;
    for (const TradeDesign *design = trade->designs; design < trade->designs + trade->count; design++) {
        Xy at =
            espalier_chart_view_locate(ESPALIER_CHART_VIEW(chart), (Xy){design->warp_mm, design->volume_mm3});
        nearest = hypot(at.x - x_px, at.y - y_px) < least_px ? design : nearest;
        least_px = lesser(least_px, hypot(at.x - x_px, at.y - y_px));
    }
    if (nearest)
        apply_design(chart, nearest);
}

static void add_design_row(GtkGrid *table, int row, TradeDesign *design) {
    if (!design->anchoring)
        add_cell(table, 0, row, "%s", _("No anchors"));
    else if (design->max_warp_mm == 0)
        add_cell(table, 0, row, "%s", _("Automatic"));
    else
        add_cell(table, 0, row, _("%g mm"), design->max_warp_mm);
    add_cell(table, 1, row, _("%.1f mm³"), design->volume_mm3);
    add_cell(table, 2, row, _("%.3f mm"), design->warp_mm);
    add_cell(table, 3, row, "%.2f", design->worst_pull);
    gtk_widget_add_css_class(add_cell(table, 4, row, "%s", _(design->headline)),
                             design->is_clear ? "success" : "warning");
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("Apply"), "name", "apply_design", NULL);
    g_signal_connect(button, "clicked", G_CALLBACK(apply_design), design);
    gtk_grid_attach(table, button, 5, row, 1, 1);
}

GtkWidget *outcomes_of_trade(const Trade *trade, EspalierDocument *document) {
    Offer *offer = g_memdup2(&(Offer){*trade, document}, sizeof *offer);
    GtkGrid *table = new_table("trade_table");
    const char *const headings[] = {_("Warp limit"), _("Volume"), _("Warp"), _("Worst pull"), _("Result")};
    for (int column = 0; column < (int)G_N_ELEMENTS(headings); column++)
        add_cell(table, column, 0, "<b>%s</b>", headings[column]);
    for (size_t i = 0; i < trade->count; i++)
        add_design_row(table, (int)i + 1, &offer->trade.designs[i]);
    GtkWidget *chart = new_chart_view(plots_trade(trade), 480, 280);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_swapped(click, "released", G_CALLBACK(on_chart_clicked), chart);
    gtk_widget_add_controller(chart, GTK_EVENT_CONTROLLER(click));
    gtk_widget_set_name(chart, "trade_chart");
    GtkWidget *view = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
    g_object_set_data_full(G_OBJECT(view), "offer", offer, g_free);
    gtk_box_append(GTK_BOX(view), chart);
    gtk_box_append(GTK_BOX(view), GTK_WIDGET(table));
    return view;
}
