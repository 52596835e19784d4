#include "gui/laboratory/study-views.h"

#include "chart/plots.h"
#include "gui/laboratory/chart-view.h"
#include "model/settings.h"

#include <glib/gi18n.h>

/* Narrower, the factors' names would run into one another. */
#define EFFECTS_WIDTH_PX 880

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

GtkWidget *tuning_view_new(const Tuning *tuning) {
    GtkGrid *table = new_table("effects_table");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        add_cell(table, 0, k, "<b>%s</b>", factor->info->label);
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *name =
                g_strdelimit(setting_value_text(factor->info, factor->values[level]), "_", ' ');
            bool is_best = level == effects->best_level;
            GtkWidget *cell = add_cell(
                table, 1 + level, k, _("%s%s\n<small>length %.2f%%, time %.0f%%</small>"), name,
                is_best ? _(" (best)") : "", 100 * effects->length[level], 100 * effects->time[level]);
            gtk_widget_add_css_class(cell, is_best ? "best-level" : "level");
        }
    }
    GtkWidget *view = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
    for (Quantity quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        gtk_box_append(GTK_BOX(view), new_chart_view(plot_effects(tuning, quantity), EFFECTS_WIDTH_PX, 250));
    gtk_box_append(GTK_BOX(view), GTK_WIDGET(table));
    return view;
}

static GtkWidget *new_sweep_column(const Sweep *sweep) {
    GtkGrid *table = new_table(sweep->info->key);
    const char *const headings[] = {sweep->info->label, _("Volume"), _("Contacts"), _("Verified")};
    for (int column = 0; column < (int)G_N_ELEMENTS(headings); column++)
        add_cell(table, column, 0, "<b>%s</b>", headings[column]);
    for (int i = 0; i < SWEEP_POINTS; i++) {
        const SweepPoint *point = &sweep->points[i];
        add_cell(table, 0, i + 1, "%g%s%s", point->value, g_ascii_isalpha(*sweep->info->unit) ? " " : "",
                 sweep->info->unit);
        add_cell(table, 1, i + 1, _("%.1f mm³"), point->volume_mm3);
        add_cell(table, 2, i + 1, "%zu", point->contacts);
        add_cell(table, 3, i + 1, "%s", point->verified ? _("Yes") : _("No"));
    }
    gtk_grid_set_column_homogeneous(table, FALSE);
    gtk_widget_set_halign(GTK_WIDGET(table), GTK_ALIGN_CENTER);
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
    gtk_box_append(GTK_BOX(column), new_chart_view(plot_sweep(sweep), 320, 310));
    gtk_box_append(GTK_BOX(column), GTK_WIDGET(table));
    return column;
}

GtkWidget *sweeps_view_new(const Sweeps *sweeps) {
    GtkWidget *view = g_object_new(GTK_TYPE_BOX, "spacing", 24, "homogeneous", TRUE, NULL);
    for (int i = 0; i < SWEEPS; i++)
        gtk_box_append(GTK_BOX(view), new_sweep_column(&sweeps->sweeps[i]));
    return view;
}
