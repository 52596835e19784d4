/* The laboratory's window has a page for each study: what it does, its progress, and then its outcome as
 * plots over a table. */
#include "gui/laboratory/laboratory.h"

#include "gui/document/wording.h"
#include "gui/laboratory/outcomes.h"
#include "gui/laboratory/runs-page.h"
#include "gui/names.h"
#include "gui/task.h"

#include <glib/gi18n.h>

typedef enum {
    STUDY_TUNING,
    STUDY_SWEEPS,
    STUDY_TRADE,
    STUDY_KINDS,
} StudyKind;

typedef struct {
    StudyKind kind;
    JobRequest request;
    /* Once it has run, one of these is set. */
    Tuning *tuning;
    Sweeps *sweeps;
    Trade *trade;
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

/* The page. */

static char *outcome_note(EspalierStudyPage *self) {
    /* A tuning belongs to one lattice, so only a change to the stages before the GA outdates it. */
    Settings now = *espalier_document_get_settings(self->document);
    /* Applying one of a trade's designs does not outdate the others. */
    if (self->kind == STUDY_TRADE) {
        now.anchoring = self->studied.anchoring;
        now.simulate = self->studied.simulate;
        now.max_warp_mm = self->studied.max_warp_mm;
    }
    Stage change = settings_first_change(&self->studied, &now);
    if (change < (self->tuning ? STAGE_EVOLVE : STAGE_DONE))
        return g_strdup(_("The settings have changed since this was run."));
    const Tuning *tuning = self->tuning;
    if (self->kind == STUDY_TRADE)
        return g_strdup(_("Click a design to apply it. Warp and pull are a simulation’s estimates."));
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
    else if (work->kind == STUDY_TRADE)
        work->trade = trade_run(&work->request, control, &work->error);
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
        adw_bin_set_child(self->outcome, outcomes_of_tuning(self->tuning));
    } else if (work->trade) {
        self->studied = work->trade->settings;
        adw_bin_set_child(self->outcome, outcomes_of_trade(work->trade, self->document));
    } else {
        self->studied = work->sweeps->settings;
        adw_bin_set_child(self->outcome, outcomes_of_sweeps(work->sweeps));
    }
    refresh(self);
}

static void study_work_free(void *data) {
    StudyWork *work = data;
    job_request_clear(&work->request);
    g_free(work->tuning);
    g_free(work->sweeps);
    g_free(work->trade);
    g_clear_error(&work->error);
    g_free(work);
}

static void on_start(EspalierStudyPage *self) {
    static const TaskKind kind = {run_study, finish_study, study_work_free, .show_fraction = show_fraction};
    if (self->study)
        return;
    g_auto(JobRequest) request = espalier_document_make_study_request(self->document);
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

static void on_selected(EspalierStudyPage *self) {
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
        [STUDY_TRADE] =
            {N_("Trade Volume Against Warp"),
             N_("Anchors this part for several limits on its warp, from the lightest supports to the "
                "stiffest, and lets you choose. This takes as long as four anchored jobs.")},
    };
    self->kind = kind;
    self->document = g_object_ref(document);
    adw_status_page_set_title(self->introduction, _(words[kind][0]));
    adw_status_page_set_description(self->introduction, _(words[kind][1]));
    g_signal_connect_object(document, "selected", G_CALLBACK(on_selected), self, G_CONNECT_SWAPPED);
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
        [STUDY_TUNING] = "tuning_page", [STUDY_SWEEPS] = "sweeps_page", [STUDY_TRADE] = "trade_page"};
    g_type_ensure(ESPALIER_TYPE_STUDY_PAGE);
    g_type_ensure(ESPALIER_TYPE_RUNS_PAGE);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(RESOURCE_FOLDER "laboratory.ui");
    GObject *window = gtk_builder_get_object(builder, "laboratory");
    for (StudyKind kind = 0; kind < STUDY_KINDS; kind++) {
        EspalierStudyPage *page = ESPALIER_STUDY_PAGE(gtk_builder_get_object(builder, ids[kind]));
        set_up_page(page, kind, document);
        g_signal_connect_object(window, "hide", G_CALLBACK(on_cancel), page, G_CONNECT_SWAPPED);
    }
    espalier_runs_page_follow(ESPALIER_RUNS_PAGE(gtk_builder_get_object(builder, "runs_page")), document);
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

unsigned laboratory_pin_run(GtkWindow *laboratory) {
    AdwViewStack *studies = g_object_get_data(G_OBJECT(laboratory), "studies");
    return espalier_runs_page_pin(ESPALIER_RUNS_PAGE(adw_view_stack_get_child_by_name(studies, "runs")));
}
