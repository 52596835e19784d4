#include "gui/view/summary-bar.h"

#include "gui/view/figures.h"
#include "gui/view/view.h"
#include "pipeline/answers.h"

#include <glib/gi18n.h>
#include <string.h>

struct _EspalierSummaryBar {
    GtkBox parent_instance;
    GtkProgressBar *progress;
    GtkImage *icon;
    GtkLabel *verdict, *detail;
    GtkWidget *answers;
    struct {
        GtkWidget *box;
        GtkImage *icon;
    } answer[QUESTION_COUNT];
    EspalierFigures *figures;
    GtkStack *buttons;
};

G_DEFINE_FINAL_TYPE(EspalierSummaryBar, espalier_summary_bar, GTK_TYPE_BOX)

G_GNUC_PRINTF(2, 3) static void print_to(GtkLabel *label, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    gtk_label_set_text(label, text);
}

static void show_verdict(EspalierSummaryBar *self, const char *icon, const char *style, const char *verdict) {
    gtk_image_set_from_icon_name(self->icon, icon);
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon), (const char *[]){"badge", style, NULL});
    gtk_label_set_text(self->verdict, verdict);
}

/* The stages that a job with these settings goes through before this one. */
static int steps_before(const Settings *settings, Stage stage) {
    return (int)stage - (stage > STAGE_ANCHOR && !settings->anchoring) -
           (stage > STAGE_SIMULATE && !settings->simulate);
}

static void show_progress(EspalierSummaryBar *self, Status status, const Settings *settings) {
    /* The engine reports STAGE_DONE a moment before the result arrives, so that stage is shown as the last
     * one. */
    Stage stage = MIN(status.stage, settings->simulate ? STAGE_SIMULATE : STAGE_VERIFY);

    show_verdict(self, "content-loading-symbolic", "accent", _(stage_activity(stage)));
    if (status.stopping)
        gtk_label_set_text(self->detail, _("Finishing with the best so far"));
    else if (status.export_waits)
        gtk_label_set_text(self->detail, _("The export follows when the job is done"));
    else if (status.stage == STAGE_EVOLVE)
        print_to(self->detail, _("Generation %u"), status.generation);
    else
        print_to(self->detail, _("Step %d of %d"), steps_before(settings, stage) + 1,
                 steps_before(settings, STAGE_DONE));
}

static void show_result(EspalierSummaryBar *self, const Job *job) {
    size_t faults = job->verdict->count;
    bool stopped = job->stopped_in != STAGE_DONE;
    if (faults > 0) {
        show_verdict(self, "dialog-warning-symbolic", "error", _("Not verified"));
        print_to(self->detail, ngettext("%zu fault", "%zu faults", faults), faults);
        if (job->verdict_alone)
            gtk_label_set_text(self->detail, _("It does not fit where it lies"));
        if (job->verdict->unsupported_mm2 > 0)
            print_to(self->detail, _("%s; %.2f mm² unsupported"), gtk_label_get_text(self->detail),
                     job->verdict->unsupported_mm2);
        if (stopped)
            print_to(self->detail, _("%s; stopped early"), gtk_label_get_text(self->detail));
        return;
    }
    if (!answers_are_clear(job)) {
        Question doubt = answers_first_no(job) < QUESTION_COUNT ? answers_first_no(job) : QUESTION_HOLDS;
        show_verdict(self, "dialog-warning-symbolic", "warning", _(answers_headline(job)));
        g_autofree char *reason = g_strdup(_(answer_to(doubt, job).reason));
        if (g_str_has_suffix(reason, "."))
            *strrchr(reason, '.') = '\0';
        print_to(self->detail, stopped ? _("Stopped early. %s") : "%s", reason);
        return;
    }
    show_verdict(self, "object-select-symbolic", "success", _("Verified"));
    if (job->verdict->waived_count > 0)
        gtk_label_set_text(self->detail, _("All is held but what you have blocked"));
    else if (job->supports->mesh->face_count == 0)
        gtk_label_set_text(self->detail, _("This part needs no supports"));
    else if (stopped)
        gtk_label_set_text(self->detail, _("Stopped early: run again to save more material"));
    else
        gtk_label_set_text(self->detail, _("Every overhang is held"));
}

/* A yes is green only while no other answer is no. */
static void show_answers(EspalierSummaryBar *self, const BuildResult *result) {
    static const char *const icons[] = {[REPLY_YES] = "object-select-symbolic",
                                        [REPLY_UNKNOWN] = "dialog-question-symbolic",
                                        [REPLY_NO] = "window-close-symbolic"};
    gtk_widget_set_opacity(self->answers, result ? 1 : 0);
    gtk_widget_set_can_target(self->answers, result != NULL);
    for (Question question = 0; result && question < QUESTION_COUNT; question++) {
        Answer answer = answer_to(question, result->jobs[build_result_worst_for(result, question)]);
        const char *style =
            answer.reply == REPLY_YES && answers_are_clear(result->jobs[build_result_worst(result)])
                ? "success"
                : "dim-label";
        g_autofree char *text = g_strdup_printf(_("%s %s. %s"), _(question_text(question)),
                                                _(reply_text(answer.reply)), _(answer.reason));
        GtkWidget *box = self->answer[question].box;
        gtk_image_set_from_icon_name(self->answer[question].icon, icons[answer.reply]);
        gtk_widget_set_css_classes(
            box, (const char *[]){"caption", answer.reply == REPLY_NO ? "error" : style, NULL});
        gtk_widget_set_tooltip_text(box, text);
        gtk_accessible_update_property(GTK_ACCESSIBLE(self->answer[question].icon),
                                       GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
    }
}

static void name_part(EspalierSummaryBar *self, const BuildPart *part) {
    /* Translators: a part's name, and what is to be said of it. */
    print_to(self->detail, _("%s: %s"), build_part_name(part), gtk_label_get_text(self->detail));
}

/* A plate is as good as its worst part, which is named if there is anything to say of it. */
static void show_build(EspalierSummaryBar *self, const BuildResult *result) {
    size_t worst = build_result_worst(result), count = result->build.count;
    const Job *job = result->jobs[worst];
    show_result(self, job);
    if (job_lacks_raft(job))
        print_to(self->detail, _("%s; there is no raft unless the part is lifted onto supports"),
                 gtk_label_get_text(self->detail));
    if (count == 1)
        return;
    if (!answers_are_clear(job) || job->verdict->waived_count > 0 || job->stopped_in != STAGE_DONE)
        name_part(self, &result->build.parts[worst]);
    else
        print_to(self->detail,
                 ngettext("Every overhang of %zu part is held", "Every overhang of %zu parts is held", count),
                 count);
}

static void on_changed(EspalierSummaryBar *self, EspalierDocument *document) {
    Status status = espalier_document_get_status(document);
    const BuildRequest *request = espalier_document_get_request(document);
    const BuildPart *running =
        status.state == STATE_RUNNING ? &request->build.parts[status.part_index] : NULL;
    Settings settings = running ? build_part_settings(running, &request->settings) : request->settings;
    settings = settings_resolved(&settings);
    bool working = status.state == STATE_READING || status.state == STATE_RUNNING;
    const BuildResult *result = working ? NULL : espalier_document_get_build_result(document);
    if (working) {
        show_progress(self, status, &settings);
        if (running && request->build.count > 1)
            name_part(self, running);
    } else if (result) {
        show_build(self, result);
    } else {
        show_verdict(self, "dialog-error-symbolic", "error", _("No result"));
        gtk_label_set_text(self->detail, status.refusal ? status.refusal : "");
    }
    show_answers(self, result);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->detail), working ? NULL : gtk_label_get_text(self->detail));
    gtk_progress_bar_set_fraction(self->progress,
                                  working ? lesser((steps_before(&settings, status.stage) + status.fraction) /
                                                       steps_before(&settings, STAGE_DONE),
                                                   1)
                                          : 0);
    gtk_stack_set_visible_child_name(self->buttons, working ? "stop" : "run-again");
}

void espalier_summary_bar_follow(EspalierSummaryBar *self, EspalierDocument *document) {
    espalier_figures_follow(self->figures, document);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

static void espalier_summary_bar_class_init(EspalierSummaryBarClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(ESPALIER_TYPE_FIGURES);
    gtk_widget_class_set_template_from_resource(widget_class, VIEW_RESOURCE_FOLDER "summary-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, progress);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, icon);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, verdict);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, detail);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, answers);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, figures);
    gtk_widget_class_bind_template_child(widget_class, EspalierSummaryBar, buttons);
}

static void espalier_summary_bar_init(EspalierSummaryBar *self) {
    espalier_view_load_style();
    gtk_widget_init_template(GTK_WIDGET(self));
    static const char *const captions[QUESTION_COUNT] = {[QUESTION_HELD] = N_("Overhangs held"),
                                                         [QUESTION_HOLDS] = N_("Supports hold"),
                                                         [QUESTION_COMES_OFF] = N_("Supports come off")};
    for (Question question = 0; question < QUESTION_COUNT; question++) {
        GtkWidget *box = self->answer[question].box =
            g_object_new(GTK_TYPE_BOX, "spacing", 4, "name", question_key(question), "css-classes",
                         (const char *[]){"caption", NULL}, NULL);
        self->answer[question].icon = g_object_new(GTK_TYPE_IMAGE, "pixel-size", 12, NULL);
        gtk_box_append(GTK_BOX(box), GTK_WIDGET(self->answer[question].icon));
        gtk_box_append(GTK_BOX(box), gtk_label_new(_(captions[question])));
        gtk_box_append(GTK_BOX(self->answers), box);
    }
}
