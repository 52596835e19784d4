#include "gui/laboratory/runs-page.h"

#include "gui/document/wording.h"
#include "gui/names.h"

#include <glib/gi18n.h>

/* A column of the table. It holds the whole result, so that going back to it repeats no search. */
typedef struct {
    unsigned number; /* 0 for the present run, unless that is pinned */
    BuildRequest state;
    BuildResult *result;
} Run;

struct _EspalierRunsPage {
    GtkBox parent_instance;
    EspalierDocument *document;
    GPtrArray *pinned; /* of Run */
    unsigned last_number;
    BuildResult *shown; /* the document's result when the table was made, or NULL */
    AdwBin *runs;
    GtkWidget *pin;
};

G_DEFINE_FINAL_TYPE(EspalierRunsPage, espalier_runs_page, GTK_TYPE_BOX)

static Run *run_of_document(EspalierDocument *document, unsigned number) {
    Run run = {number, espalier_document_copy_state(document),
               build_result_ref(espalier_document_get_build_result(document))};
    return g_memdup2(&run, sizeof run);
}

static void run_free(Run *run) {
    build_request_clear(&run->state);
    build_result_unref(run->result);
    g_free(run);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Run, run_free)

/* The cells. */

static char *volume_text(const Run *run) {
    return g_strdup_printf(_("%.1f mm³"), build_result_totals(run->result).volume_mm3);
}

/* Of the part that warps most. */
static char *warp_text(const Run *run) {
    double warp_mm = 0;
    for (size_t i = 0; i < run->result->build.count; i++) {
        const Simulation *simulation = run->result->jobs[i]->simulation;
        if (!simulation_has_figures(simulation))
            return g_strdup(_("Not simulated"));
        warp_mm = greater(warp_mm, simulation->figures.warp_mm);
    }
    return g_strdup_printf(_("%.3f mm"), warp_mm);
}

static char *marks_text(const Run *run) {
    return g_strdup_printf(_("%.0f mm²"), build_result_totals(run->result).marks_mm2);
}

static char *time_text(const Run *run) {
    double seconds = 0;
    for (size_t i = 0; i < run->result->build.count; i++) {
        if (run->result->jobs[i]->restored)
            return g_strdup(_("From a project"));
        seconds += build_result_original(run->result, i) == i ? job_seconds(run->result->jobs[i]) : 0;
    }
    return g_strdup_printf(_("%.1f s"), seconds);
}

static char *verdict_text(const Run *run) {
    const Job *worst = run->result->jobs[build_result_worst(run->result)];
    bool was_stopped = false;
    for (size_t i = 0; i < run->result->build.count; i++)
        was_stopped |= run->result->jobs[i]->stopped_in != STAGE_DONE;
    return was_stopped ? g_strdup_printf(_("%s; stopped early"), _(answers_headline(worst)))
                       : g_strdup(_(answers_headline(worst)));
}

static char *setting_text(const Settings *settings, const SettingInfo *info) {
    double value = settings_get(settings, info);
    if (info->kind == SETTING_SWITCH)
        return g_strdup(value != 0 ? _("On") : _("Off"));
    if (info->kind == SETTING_CHOICE)
        return wording_choice(info->choices[(size_t)value]);
    if (value == 0 && info->zero_is_automatic)
        return g_strdup(_("Automatic"));
    const char *unit = translated(info->unit);
    return g_strdup_printf("%.10g%s%s", value, g_unichar_isalpha(g_utf8_get_char(unit)) ? " " : "", unit);
}

/* The table. The first column names the rows. */

typedef struct {
    GtkGrid *grid;
    const GPtrArray *runs;
    int row;
} Table;

/* Takes over the text. */
static void add_cell(const Table *table, guint column, char *text, const char *style) {
    GtkWidget *cell = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, NULL);
    gtk_widget_add_css_class(cell, style);
    gtk_grid_attach(table->grid, cell, (int)column, table->row, 1, 1);
    g_free(text);
}

static const Run *run_in(const Table *table, guint index) {
    return table->runs->pdata[index];
}

static void add_figures(Table *table) {
    static const struct {
        const char *name;
        char *(*text_of)(const Run *run);
    } figures[] = {{N_("Volume"), volume_text},
                   {N_("Warp"), warp_text},
                   {N_("Marks"), marks_text},
                   {N_("Time"), time_text},
                   {N_("Result"), verdict_text}};
    for (size_t k = 0; k < G_N_ELEMENTS(figures); k++, table->row++) {
        add_cell(table, 0, g_strdup(_(figures[k].name)), "heading");
        for (guint i = 0; i < table->runs->len; i++)
            add_cell(table, i + 1, figures[k].text_of(run_in(table, i)), "numeric");
    }
}

static void add_differing_settings(Table *table) {
    size_t count;
    const SettingInfo *settings = settings_table(&count);
    for (const SettingInfo *info = settings; info < settings + count; info++) {
        bool differs = false;
        for (guint i = 1; i < table->runs->len; i++)
            differs |= settings_get(&run_in(table, i)->state.settings, info) !=
                       settings_get(&run_in(table, 0)->state.settings, info);
        if (!differs)
            continue;
        add_cell(table, 0, g_strdup(_(info->label)), "dim-label");
        for (guint i = 0; i < table->runs->len; i++)
            add_cell(table, i + 1, setting_text(&run_in(table, i)->state.settings, info), "numeric");
        table->row++;
    }
}

/* Runs with the same parts, places, edits and settings of single parts get the same number. */
static void add_differing_builds(Table *table) {
    g_autofree unsigned *kinds = g_new0(unsigned, table->runs->len + 1);
    unsigned count = 0;
    for (guint i = 0; i < table->runs->len; i++) {
        guint same = 0;
        while (same < i && !build_equal(&run_in(table, same)->state.build, &run_in(table, i)->state.build))
            same++;
        kinds[i] = same < i ? kinds[same] : ++count;
    }
    if (count < 2)
        return;
    add_cell(table, 0, g_strdup(_("Parts, pose and edits")), "dim-label");
    for (guint i = 0; i < table->runs->len; i++)
        add_cell(table, i + 1, g_strdup_printf(_("Version %u"), kinds[i]), "numeric");
    table->row++;
}

static void show_runs(EspalierRunsPage *self);

static EspalierRunsPage *page_of(GtkWidget *widget) {
    return ESPALIER_RUNS_PAGE(gtk_widget_get_ancestor(widget, ESPALIER_TYPE_RUNS_PAGE));
}

static void on_go_back(GtkWidget *button, const Run *run) {
    espalier_document_return_to(page_of(button)->document, &run->state);
}

static void on_unpin(GtkWidget *button, Run *run) {
    EspalierRunsPage *self = page_of(button);
    g_ptr_array_remove(self->pinned, run);
    show_runs(self);
}

static void add_buttons(const Table *table, guint index, bool is_present) {
    Run *run = table->runs->pdata[index];
    GtkWidget *back = g_object_new(GTK_TYPE_BUTTON, "label", _("Go Back"), "sensitive", !is_present, NULL);
    GtkWidget *unpin = g_object_new(GTK_TYPE_BUTTON, "label", _("Unpin"), "has-frame", FALSE, NULL);
    g_signal_connect(back, "clicked", G_CALLBACK(on_go_back), run);
    g_signal_connect(unpin, "clicked", G_CALLBACK(on_unpin), run);
    gtk_grid_attach(table->grid, back, (int)index + 1, table->row, 1, 1);
    gtk_grid_attach(table->grid, unpin, (int)index + 1, table->row + 1, 1, 1);
}

/* The pinned run that is the document's result, or NULL. */
static const Run *present_pin(const EspalierRunsPage *self) {
    const BuildResult *result = espalier_document_get_build_result(self->document);
    for (guint i = 0; result && i < self->pinned->len; i++) {
        const Run *run = self->pinned->pdata[i];
        bool is_same = espalier_document_matches(self->document, &run->state);
        for (size_t k = 0; is_same && k < result->build.count; k++)
            is_same = result->jobs[k]->stopped_in == run->result->jobs[k]->stopped_in;
        if (is_same)
            return run;
    }
    return NULL;
}

static char *run_name(const Run *run, bool is_present) {
    if (run->number == 0)
        return g_strdup(_("Now"));
    return is_present ? g_strdup_printf(_("Run %u, now"), run->number)
                      : g_strdup_printf(_("Run %u"), run->number);
}

static void show_runs(EspalierRunsPage *self) {
    build_result_unref(self->shown);
    self->shown = build_result_ref(espalier_document_get_build_result(self->document));
    const Run *present = present_pin(self);
    g_autoptr(Run) unpinned = self->shown && !present ? run_of_document(self->document, 0) : NULL;
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    g_ptr_array_extend(runs, self->pinned, NULL, NULL);
    if (unpinned)
        g_ptr_array_add(runs, unpinned);
    Table table = {
        g_object_new(GTK_TYPE_GRID, "name", "runs_table", "column-spacing", 24, "row-spacing", 8, NULL), runs,
        0};
    for (guint i = 0; i < runs->len; i++)
        add_cell(&table, i + 1, run_name(runs->pdata[i], present && runs->pdata[i] == present), "heading");
    table.row++;
    add_figures(&table);
    add_differing_builds(&table);
    add_differing_settings(&table);
    for (guint i = 0; i < self->pinned->len; i++)
        add_buttons(&table, i, runs->pdata[i] == present);
    adw_bin_set_child(self->runs, GTK_WIDGET(table.grid));
    gtk_widget_set_sensitive(self->pin, unpinned != NULL);
}

/* The page. */

unsigned espalier_runs_page_pin(EspalierRunsPage *self) {
    if (!espalier_document_get_build_result(self->document))
        return 0;
    const Run *present = present_pin(self);
    if (present)
        return present->number;
    g_ptr_array_add(self->pinned, run_of_document(self->document, ++self->last_number));
    show_runs(self);
    return self->last_number;
}

static void on_changed(EspalierRunsPage *self) {
    if (espalier_document_get_build_result(self->document) != self->shown)
        show_runs(self);
}

static void on_read(EspalierRunsPage *self) {
    g_ptr_array_set_size(self->pinned, 0);
    self->last_number = 0;
    show_runs(self);
}

void espalier_runs_page_follow(EspalierRunsPage *self, EspalierDocument *document) {
    self->document = g_object_ref(document);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(show_runs), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "read", G_CALLBACK(on_read), self, G_CONNECT_SWAPPED);
    show_runs(self);
}

static void dispose(GObject *object) {
    EspalierRunsPage *self = ESPALIER_RUNS_PAGE(object);
    if (self->document)
        g_signal_handlers_disconnect_by_data(self->document, self);
    g_clear_object(&self->document);
    g_clear_pointer(&self->pinned, g_ptr_array_unref);
    g_clear_pointer(&self->shown, build_result_unref);
    G_OBJECT_CLASS(espalier_runs_page_parent_class)->dispose(object);
}

static void espalier_runs_page_class_init(EspalierRunsPageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "runs-page.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierRunsPage, runs);
    gtk_widget_class_bind_template_child(widget_class, EspalierRunsPage, pin);
    gtk_widget_class_bind_template_callback(widget_class, espalier_runs_page_pin);
}

static void espalier_runs_page_init(EspalierRunsPage *self) {
    self->pinned = g_ptr_array_new_with_free_func((GDestroyNotify)run_free);
    gtk_widget_init_template(GTK_WIDGET(self));
}
