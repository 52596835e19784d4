#include "gui/laboratory/history-panel.h"

#include "gui/laboratory/chart-view.h"
#include "gui/names.h"

#include <glib/gi18n.h>

/* A replay takes this long, unless it has so few frames that each would stay too long. */
#define REPLAY_US 6000000
#define LONGEST_FRAME_US 400000

struct _EspalierHistoryPanel {
    GtkBox parent_instance;
    EspalierDocument *document;
    bool refreshing; /* the timeline is being set from the document, not by the user */
    guint player;
    int64_t frame_us, stepped_at_us;
    EspalierChartView *history_chart;
    GtkButton *play;
    GtkRange *timeline;
    GtkWidget *space_button;
    GtkLabel *no_history, *moment, *gap, *whole_activation, *whole_switch, *reduced_activation,
        *reduced_switch;
};

G_DEFINE_FINAL_TYPE(EspalierHistoryPanel, espalier_history_panel, GTK_TYPE_BOX)

static void pause_replay(EspalierHistoryPanel *self) {
    g_clear_handle_id(&self->player, g_source_remove);
    gtk_button_set_icon_name(self->play, "media-playback-start-symbolic");
}

static gboolean step_replay(void *data) {
    EspalierHistoryPanel *self = data;
    int64_t now_us = g_get_monotonic_time();
    /* Frames are skipped if drawing is slow. */
    size_t due = (size_t)MAX((now_us - self->stepped_at_us) / self->frame_us, 1);
    self->stepped_at_us = now_us;
    espalier_document_seek(self->document, espalier_document_get_replay(self->document).position + due);
    return G_SOURCE_CONTINUE; /* show_replay removes this source at the end */
}

static void on_play(EspalierHistoryPanel *self) {
    Replay replay = espalier_document_get_replay(self->document);
    if (self->player || replay.count == 0) {
        pause_replay(self);
        return;
    }
    espalier_document_seek(self->document, replay.position % replay.count);
    self->frame_us = MIN(REPLAY_US / (int64_t)replay.count, LONGEST_FRAME_US);
    self->stepped_at_us = g_get_monotonic_time();
    self->player =
        g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, (guint)(self->frame_us / 1000), step_replay, self, NULL);
    gtk_button_set_icon_name(self->play, "media-playback-pause-symbolic");
}

static void on_sought(EspalierHistoryPanel *self) {
    if (self->refreshing)
        return;
    pause_replay(self);
    espalier_document_seek(self->document, (size_t)lround(gtk_range_get_value(self->timeline)));
}

static void show_power(GtkLabel *label, double exponent) {
    g_autofree char *markup = g_strdup_printf("10<sup>%.0f</sup>", exponent);
    gtk_label_set_markup(label, markup);
}

static void show_spaces(EspalierHistoryPanel *self, const Job *result) {
    gtk_widget_set_sensitive(self->space_button, result && result->evolution);
    if (!result)
        return;
    show_power(self->whole_activation, result->summary.whole_space.activation_log10);
    show_power(self->whole_switch, result->summary.whole_space.switch_node_log10);
    show_power(self->reduced_activation, result->summary.reduced_space.activation_log10);
    show_power(self->reduced_switch, result->summary.reduced_space.switch_node_log10);
}

static void show_gap(EspalierHistoryPanel *self, const Job *result) {
    double gap = result && result->stopped_in > STAGE_EVOLVE ? summary_gap_percent(&result->summary) : -1;
    g_autofree char *within =
        g_strdup_printf(_("Pruned to within %.1f%% of the best possible on this lattice"), gap);
    const char *text = gap > 0 ? within : _("Pruned to the best possible on this lattice");
    gtk_label_set_text(self->gap, gap < 0 ? "" : text);
}

static char *moment_text(Moment moment) {
    static const char *const before_breeding[] = {N_("Whole lattice"), N_("Pre-optimized"), N_("Best paths")};
    const TimelineFrame *frame = moment.frame;
    if (moment.search == SEARCH_REFINING)
        return g_strdup_printf(_("Refining %u"), frame->step);
    if (moment.search == SEARCH_ANCHORING)
        return g_strdup_printf(_("Anchoring %u"), frame->step);
    return frame->serial < G_N_ELEMENTS(before_breeding) ? g_strdup(_(before_breeding[frame->serial]))
                                                         : g_strdup_printf(_("Generation %u"), frame->step);
}

static void show_replay(EspalierHistoryPanel *self, Replay replay) {
    if (replay.position == replay.count)
        pause_replay(self);
    self->refreshing = true;
    gtk_range_set_range(self->timeline, 0, (double)MAX(replay.count, 1));
    gtk_range_set_value(self->timeline, (double)replay.position);
    self->refreshing = false;
    gtk_widget_set_sensitive(GTK_WIDGET(self->timeline), replay.count > 0);
    gtk_widget_set_sensitive(GTK_WIDGET(self->play), replay.count > 0);
    const char *at_rest = replay.count ? _("Result") : "";
    g_autofree char *text = replay.moment.frame ? moment_text(replay.moment) : g_strdup(at_rest);
    gtk_label_set_text(self->moment, text);
}

static void show_chart(EspalierHistoryPanel *self) {
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    RunHistory history = espalier_document_get_history(self->document);
    RunHistory earlier = espalier_document_get_earlier_history(self->document);
    size_t marked = espalier_document_get_replay(self->document).moment.plotted_step;
    bool is_blank = espalier_document_get_result(self->document) && run_history_steps(history) == 0;
    espalier_chart_view_set_chart(self->history_chart,
                                  is_blank ? plots_history((RunHistory){0}, (RunHistory){0}, 0)
                                           : plots_history(history, earlier, marked));
    gtk_widget_set_visible(GTK_WIDGET(self->no_history), is_blank);
}

static void on_changed(EspalierHistoryPanel *self) {
    show_chart(self);
    show_replay(self, espalier_document_get_replay(self->document));
    show_spaces(self, espalier_document_get_result(self->document));
    show_gap(self, espalier_document_get_result(self->document));
}

/* Ends any replay. With the timeline hidden, nothing would say that the view shows a past step. */
static void on_hidden(EspalierHistoryPanel *self) {
    if (self->document)
        espalier_document_seek(self->document, SIZE_MAX);
}

void espalier_history_panel_follow(EspalierHistoryPanel *self, EspalierDocument *document) {
    self->document = g_object_ref(document);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_after(self, "map", G_CALLBACK(show_chart), NULL);
}

static void dispose(GObject *object) {
    EspalierHistoryPanel *self = ESPALIER_HISTORY_PANEL(object);
    g_clear_handle_id(&self->player, g_source_remove);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_history_panel_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierHistoryPanel, member)

static void espalier_history_panel_class_init(EspalierHistoryPanelClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_type_ensure(ESPALIER_TYPE_CHART_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "history-panel.ui");
    BIND(history_chart);
    BIND(no_history);
    BIND(play);
    BIND(timeline);
    BIND(moment);
    BIND(gap);
    BIND(space_button);
    BIND(whole_activation);
    BIND(whole_switch);
    BIND(reduced_activation);
    BIND(reduced_switch);
    gtk_widget_class_bind_template_callback(widget_class, on_play);
    gtk_widget_class_bind_template_callback(widget_class, on_sought);
    gtk_widget_class_bind_template_callback(widget_class, on_hidden);
}

static void espalier_history_panel_init(EspalierHistoryPanel *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
