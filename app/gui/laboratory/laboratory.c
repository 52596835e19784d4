/* The laboratory's window has a page for each study: what it does, its progress, and then its outcome as
 * plots over a table. */
#include "gui/laboratory/laboratory.h"

#include "gui/document/wording.h"
#include "gui/laboratory/chart-view.h"
#include "gui/names.h"
#include "gui/task.h"

#include <glib/gi18n.h>

/* In a narrower plot, the factors' names would run into one another. */
#define EFFECTS_WIDTH_PX 880

typedef enum {
    STUDY_TUNING,
    STUDY_SWEEPS,
    STUDY_KINDS,
} StudyKind;

typedef struct {
    StudyKind kind;
    JobRequest request;
    /* Once it has run, one of these is set. */
    Tuning *tuning;
    Sweeps *sweeps;
    GError *error;
} StudyWork;

#define ESPALIER_TYPE_STUDY_PAGE (espalier_study_page_get_type())
G_DECLARE_FINAL_TYPE(EspalierStudyPage, espalier_study_page, ESPALIER, STUDY_PAGE, GtkBox)

struct _EspalierStudyPage {
    GtkBox parent_instance;
    EspalierDocument *document;
    StudyKind kind;
    Task *study;      /* while it runs */
    Tuning *tuning;   /* the outcome on show, if this page tunes */
    Settings studied; /* the settings of the outcome on show */
    char *refusal;
    GtkStack *content;
    AdwStatusPage *introduction;
    AdwBin *outcome;
    GtkProgressBar *study_progress;
    GtkLabel *note;
    GtkWidget *start, *cancel, *apply;
};

G_DEFINE_FINAL_TYPE(EspalierStudyPage, espalier_study_page, GTK_TYPE_BOX)

/* The outcomes. */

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

static GtkWidget *new_tuning_view(const Tuning *tuning) {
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

static GtkWidget *new_sweeps_view(const Sweeps *sweeps) {
    GtkWidget *view = g_object_new(GTK_TYPE_BOX, "spacing", 24, "homogeneous", TRUE, NULL);
    for (int i = 0; i < SWEEPS; i++)
        gtk_box_append(GTK_BOX(view), new_sweep_column(&sweeps->sweeps[i]));
    return view;
}

/* The page. */

static char *outcome_note(EspalierStudyPage *self) {
    /* A tuning belongs to one lattice, so only a change to the stages before the GA outdates it. */
    Stage change = settings_first_change(&self->studied, espalier_document_get_settings(self->document));
    if (change < (self->tuning ? STAGE_EVOLVE : STAGE_DONE))
        return g_strdup(_("The settings have changed since this was run."));
    const Tuning *tuning = self->tuning;
    if (!tuning)
        return g_strdup(_("The tip and the cell grow with the beam."));
    return g_strdup_printf(_("Best levels: %.1f mm in %.3f s. Before: %.1f mm in %.3f s.%s"),
                           tuning->after.length_mm, tuning->after.time_s, tuning->before.length_mm,
                           tuning->before.time_s,
                           tuning->after.length_mm > tuning->before.length_mm
                               ? _("\nTogether, the best levels did worse than the settings before.")
                               : "");
}

static bool can_apply(EspalierStudyPage *self) {
    const Settings *settings = espalier_document_get_settings(self->document);
    if (!self->tuning || settings->method != self->studied.method)
        return false;
    Settings tuned = tuning_apply(self->tuning, settings);
    return settings_first_change(settings, &tuned) != STAGE_DONE;
}

static void refresh(EspalierStudyPage *self) {
    bool running = self->study, has_outcome = adw_bin_get_child(self->outcome);
    g_autofree char *note = has_outcome ? outcome_note(self) : g_strdup("");
    gtk_stack_set_visible_child_name(self->content, has_outcome ? "outcome" : "introduction");
    gtk_label_set_text(self->note, self->refusal ? self->refusal : note);
    gtk_widget_set_css_classes(GTK_WIDGET(self->note),
                               (const char *[]){self->refusal ? "error" : NULL, NULL});
    gtk_widget_set_visible(GTK_WIDGET(self->note), !running);
    gtk_widget_set_visible(GTK_WIDGET(self->study_progress), running);
    gtk_widget_set_visible(self->cancel, running);
    gtk_widget_set_sensitive(self->cancel, running && !task_cancelled(self->study));
    gtk_widget_set_visible(self->start, !running);
    gtk_button_set_label(GTK_BUTTON(self->start), has_outcome ? _("_Run Again") : _("_Start"));
    (has_outcome ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(self->start, "suggested-action");
    gtk_widget_set_visible(self->apply, self->tuning && !running);
    gtk_widget_set_sensitive(self->apply, can_apply(self));
}

static void run_study(void *data, Control *control) {
    StudyWork *work = data;
    if (work->kind == STUDY_TUNING)
        work->tuning = tuning_run(&work->request, control, &work->error);
    else
        work->sweeps = sweeps_run(&work->request, control, &work->error);
}

static void show_fraction(void *owner, double fraction) {
    gtk_progress_bar_set_fraction(ESPALIER_STUDY_PAGE(owner)->study_progress, fraction);
}

static void finish_study(void *owner, void *data, bool cancelled) {
    EspalierStudyPage *self = owner;
    StudyWork *work = data;
    if (cancelled) {
        /* The earlier outcome, if any, stays. */
    } else if (work->error) {
        self->refusal = wording_with_labels(work->error->message);
    } else if (work->tuning) {
        g_free(self->tuning);
        self->tuning = g_steal_pointer(&work->tuning);
        self->studied = self->tuning->settings;
        adw_bin_set_child(self->outcome, new_tuning_view(self->tuning));
    } else {
        self->studied = work->sweeps->settings;
        adw_bin_set_child(self->outcome, new_sweeps_view(work->sweeps));
    }
    refresh(self);
}

static void study_work_free(void *data) {
    StudyWork *work = data;
    job_request_clear(&work->request);
    g_free(work->tuning);
    g_free(work->sweeps);
    g_clear_error(&work->error);
    g_free(work);
}

static void on_start(EspalierStudyPage *self) {
    static const TaskKind kind = {run_study, finish_study, study_work_free, .show_fraction = show_fraction};
    if (self->study)
        return;
    JobRequest request = espalier_document_get_request(self->document);
    g_clear_pointer(&self->refusal, g_free);
    gtk_progress_bar_set_fraction(self->study_progress, 0);
    StudyWork work = {self->kind, .request = job_request_copy(&request)};
    task_start(&self->study, &kind, g_memdup2(&work, sizeof work), self);
    refresh(self);
}

static void on_cancel(EspalierStudyPage *self) {
    task_cancel(self->study);
    refresh(self);
}

static void on_apply(EspalierStudyPage *self) {
    Settings tuned = tuning_apply(self->tuning, espalier_document_get_settings(self->document));
    espalier_document_set_settings(self->document, &tuned);
    gtk_widget_activate_action(GTK_WIDGET(self), "window.close", NULL);
}

static void on_opened(EspalierStudyPage *self) {
    g_clear_pointer(&self->tuning, g_free);
    g_clear_pointer(&self->refusal, g_free);
    adw_bin_set_child(self->outcome, NULL);
    on_cancel(self);
}

static void set_up_page(EspalierStudyPage *self, StudyKind kind, EspalierDocument *document) {
    static const char *const words[STUDY_KINDS][2] = {
        [STUDY_TUNING] =
            {N_("Tune the Genetic Algorithm"),
             N_("Prunes this part’s lattice with 32 mixes of eight settings, five times each, and "
                "shows what each setting does to length and time. This can take minutes.")},
        [STUDY_SWEEPS] = {N_("Sweep Diameter and Angle"),
                          N_("Supports this part with seven beam diameters and at seven overhang angles, and "
                             "plots the volumes. This takes as long as 14 jobs.")},
    };
    self->kind = kind;
    self->document = g_object_ref(document);
    adw_status_page_set_title(self->introduction, _(words[kind][0]));
    adw_status_page_set_description(self->introduction, _(words[kind][1]));
    g_signal_connect_object(document, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
}

static void dispose(GObject *object) {
    EspalierStudyPage *self = ESPALIER_STUDY_PAGE(object);
    task_end(&self->study);
    g_clear_pointer(&self->tuning, g_free);
    g_clear_pointer(&self->refusal, g_free);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_study_page_parent_class)->dispose(object);
}

static void espalier_study_page_class_init(EspalierStudyPageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "study-page.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, content);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, introduction);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, outcome);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, study_progress);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, note);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, start);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, cancel);
    gtk_widget_class_bind_template_child(widget_class, EspalierStudyPage, apply);
    gtk_widget_class_bind_template_callback(widget_class, on_start);
    gtk_widget_class_bind_template_callback(widget_class, on_cancel);
    gtk_widget_class_bind_template_callback(widget_class, on_apply);
}

static void espalier_study_page_init(EspalierStudyPage *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}

/* The window. */

GtkWindow *laboratory_new(GtkWindow *parent, EspalierDocument *document) {
    static const char *const ids[STUDY_KINDS] = {
        [STUDY_TUNING] = "tuning_page", [STUDY_SWEEPS] = "sweeps_page"};
    g_type_ensure(ESPALIER_TYPE_STUDY_PAGE);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(RESOURCE_FOLDER "laboratory.ui");
    GObject *window = gtk_builder_get_object(builder, "laboratory");
    for (StudyKind kind = 0; kind < STUDY_KINDS; kind++) {
        EspalierStudyPage *page = ESPALIER_STUDY_PAGE(gtk_builder_get_object(builder, ids[kind]));
        set_up_page(page, kind, document);
        g_signal_connect_object(window, "hide", G_CALLBACK(on_cancel), page, G_CONNECT_SWAPPED);
    }
    g_object_set_data(window, "studies", gtk_builder_get_object(builder, "studies"));
    gtk_window_set_transient_for(GTK_WINDOW(window), parent);
    return GTK_WINDOW(window);
}

void laboratory_present(GtkWindow *laboratory, const char *page) {
    AdwViewStack *studies = g_object_get_data(G_OBJECT(laboratory), "studies");
    if (adw_view_stack_get_child_by_name(studies, page))
        adw_view_stack_set_visible_child_name(studies, page);
    gtk_window_present(laboratory);
}
