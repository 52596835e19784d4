#include "gui/laboratory/study-page.h"

#include "gui/laboratory/study-views.h"
#include "gui/names.h"

#include <glib/gi18n.h>

struct _EspalierStudyPage {
    GtkBox parent_instance;
    EspalierDocument *document;
    StudyKind kind;
    Study *study;     /* while it runs */
    Tuning *tuning;   /* on show */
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

static char *outcome_note(EspalierStudyPage *self) {
    /* A tuning is of one lattice; its own factors may change without outdating it. */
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
    gtk_widget_set_sensitive(self->cancel, running && !study_cancelled(self->study));
    gtk_widget_set_visible(self->start, !running);
    gtk_button_set_label(GTK_BUTTON(self->start), has_outcome ? _("_Run Again") : _("_Start"));
    (has_outcome ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(self->start, "suggested-action");
    gtk_widget_set_visible(self->apply, self->tuning && !running);
    gtk_widget_set_sensitive(self->apply, can_apply(self));
}

static void receive(void *letter, void *data) {
    StudyNews *news = letter;
    EspalierStudyPage *self = data;
    gtk_progress_bar_set_fraction(self->study_progress, news->fraction);
    if (!news->last)
        return;
    if (study_cancelled(self->study)) {
        /* The earlier outcome, if any, stays. */
    } else if (news->error) {
        self->refusal = g_strdup(news->error->message);
    } else if (self->kind == STUDY_TUNING) {
        g_free(self->tuning);
        self->tuning = g_steal_pointer(&news->outcome);
        self->studied = self->tuning->settings;
        adw_bin_set_child(self->outcome, tuning_view_new(self->tuning));
    } else {
        const Sweeps *sweeps = news->outcome;
        self->studied = sweeps->settings;
        adw_bin_set_child(self->outcome, sweeps_view_new(sweeps));
    }
    g_clear_pointer(&self->study, study_free);
    refresh(self);
}

static void *tune(const JobRequest *request, const Control *control, GError **error) {
    return tuning_run(request, control, error);
}

static void *sweep(const JobRequest *request, const Control *control, GError **error) {
    return sweeps_run(request, control, error);
}

static void on_start(EspalierStudyPage *self) {
    if (self->study)
        return;
    JobRequest request = espalier_document_get_request(self->document);
    g_clear_pointer(&self->refusal, g_free);
    gtk_progress_bar_set_fraction(self->study_progress, 0);
    self->study = study_start(self->kind == STUDY_TUNING ? tune : sweep, g_free, &request, receive, self);
    refresh(self);
}

void espalier_study_page_cancel(EspalierStudyPage *self) {
    if (self->study)
        study_cancel(self->study);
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
    espalier_study_page_cancel(self);
}

void espalier_study_page_follow(EspalierStudyPage *self, StudyKind kind, EspalierDocument *document) {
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
    g_clear_pointer(&self->study, study_free);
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
    gtk_widget_class_bind_template_callback(widget_class, espalier_study_page_cancel);
    gtk_widget_class_bind_template_callback(widget_class, on_apply);
}

static void espalier_study_page_init(EspalierStudyPage *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
