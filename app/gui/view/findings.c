#include "gui/view/findings.h"

#include "base/number.h"
#include "gui/document/wording.h"

#include <glib/gi18n.h>

/* The wording of findings. Free each text with g_free. */

typedef enum {
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_FAULT,
} Severity;

static Severity finding_severity(const Finding *finding) {
    if (finding->kind == FINDING_FAULT)
        return SEVERITY_FAULT;
    return finding->kind <= FINDING_WEAK ? SEVERITY_WARNING : SEVERITY_NOTE;
}

static char *fault_title(const Finding *finding, const Job *job) {
    size_t count = finding->count;
    if (finding->variety == FAULT_UNSUPPORTED && job->verdict->unsupported_mm2 >= 0.005)
        return g_strdup_printf(_("%.2f mm² of overhang is unsupported"), job->verdict->unsupported_mm2);
    if (finding->variety == FAULT_UNSUPPORTED)
        return g_strdup(_("An edge or a sliver is unsupported"));
    if (finding->variety == FAULT_OPEN_PART)
        return g_strdup(_("The part is not closed"));
    if (finding->variety == FAULT_PARTS_COLLIDE)
        return g_strdup(_("The part collides with another"));
    if (finding->variety == FAULT_SUPPORTS_COLLIDE)
        return g_strdup(_("Its supports meet another part"));
    if (finding->variety == FAULT_PART_OFF_PLATE)
        return g_strdup(_("The part leaves the plate"));
    if (finding->variety == FAULT_TOO_TALL)
        return g_strdup(_("The part is too tall for the machine"));
    if (finding->variety == FAULT_ISLAND)
        return g_strdup_printf(ngettext("%zu island is unsupported", "%zu islands are unsupported", count),
                               count);
    return g_strdup_printf(ngettext("%zu fault in the supports", "%zu faults in the supports", count), count);
}

static char *weakness_title(Measure measure, size_t count) {
    if (measure == MEASURE_SLENDERNESS)
        return g_strdup_printf(ngettext("%zu tree may be too slender", "%zu trees may be too slender", count),
                               count);
    if (measure == MEASURE_BENDING)
        return g_strdup_printf(ngettext("%zu tree may bend", "%zu trees may bend", count), count);
    return g_strdup_printf(ngettext("%zu tree may overheat", "%zu trees may overheat", count), count);
}

static char *risk_title(RiskKind kind, size_t count, size_t places) {
    if (kind == RISK_UNHELD)
        return g_strdup_printf(ngettext("%zu body is not held down", "%zu bodies are not held down", count),
                               count);
    if (kind == RISK_WARP)
        return g_strdup(_("The part may warp beyond its limit"));
    if (kind == RISK_TORN_BEAM)
        return g_strdup_printf(ngettext("%zu beam may tear", "%zu beams may tear", count), count);
    if (kind == RISK_TORN_JOINT)
        return g_strdup_printf(
            ngettext("%zu tip or foot may pull off", "%zu tips or feet may pull off", count), count);
    if (kind == RISK_RECOATER)
        return g_strdup_printf(
            ngettext("The recoater may strike in %zu place", "The recoater may strike in %zu places", places),
            places);
    return g_strdup_printf(ngettext("%zu hot spot", "%zu hot spots", places), places);
}

static char *risk_text(const Risk *risk) {
    if (risk->kind == RISK_UNHELD)
        return g_strdup(_("Neither the plate nor a support joins it"));
    if (risk->kind == RISK_WARP)
        return g_strdup_printf(_("An estimated %.3f mm; the limit is %.3f"), risk->value, risk->limit);
    if (risk->kind == RISK_RECOATER)
        return g_strdup_printf(_("The top rises by an estimated %.0f µm a layer; the limit is %.0f"),
                               1000 * risk->value, 1000 * risk->limit);
    if (risk->kind == RISK_HOT_SPOT)
        return g_strdup_printf(_("An estimated %.1f times as hot as solid metal; the limit is %g"),
                               risk->value, risk->limit);
    return g_strdup_printf(_("The shrinking part pulls with an estimated %.1f times its strength"),
                           risk->value);
}

static char *trapped_title(const Job *job) {
    size_t contacts = job->summary.trapped_contacts, feet = job->summary.trapped_feet;
    if (supports_count_columns(job->supports) > 0)
        return g_strdup_printf(ngettext("%zu column is trapped", "%zu columns are trapped", contacts),
                               contacts);
    if (contacts > 0)
        return g_strdup_printf(ngettext("%zu contact is trapped", "%zu contacts are trapped", contacts),
                               contacts);
    if (feet > 0)
        return g_strdup_printf(ngettext("%zu foot is trapped", "%zu feet are trapped", feet), feet);
    return g_strdup(_("A loose piece of the supports cannot get out"));
}

static char *waived_title(const Verdict *verdict) {
    double area_mm2 = verdict->blocked_mm2 + verdict->left_out_mm2;
    return area_mm2 >= 0.005 ? g_strdup_printf(_("%.2f mm² is left unheld by your choice"), area_mm2)
                             : g_strdup(_("An edge or a point is left unheld by your choice"));
}

static char *finding_title(const Finding *finding, const Job *job) {
    size_t count = finding->count, places = finding->places.count;
    switch (finding->kind) {
    case FINDING_FAULT:
        return fault_title(finding, job);
    case FINDING_UNREACHABLE:
        return g_strdup_printf(ngettext("%zu contact is unreachable", "%zu contacts are unreachable", count),
                               count);
    case FINDING_TRAPPED:
        return trapped_title(job);
    case FINDING_RISK:
        return risk_title(finding->variety, count, places);
    case FINDING_OVERLOADED:
        return g_strdup(_("Too little holds the part"));
    case FINDING_WEAK:
        return weakness_title(finding->variety, count);
    case FINDING_BLOCKED:
        return waived_title(job->verdict);
    case FINDING_TOO_LOW:
        return g_strdup_printf(_("%.1f mm² is too low for the volume ratio"), job->summary.too_low_mm2);
    case FINDING_ISLANDS:
        return g_strdup_printf(ngettext("%zu island", "%zu islands", count), count);
    case FINDING_EDGES:
        break;
    }
    return g_strdup_printf(
        ngettext("Overhanging edges in %zu place", "Overhanging edges in %zu places", places), places);
}

static char *finding_place_text(const Finding *finding, size_t place, const Job *job, Vec3 shift) {
    static const char *const explanations[] = {
        [FINDING_UNREACHABLE] = N_("The settings or the paint bar every way down"),
        [FINDING_BLOCKED] = N_("Painted “no supports here”"),
        [FINDING_TOO_LOW] = N_("There is no room for a narrower pillar"),
        [FINDING_ISLANDS] = N_("A lowest point, which needs a contact of its own"),
        [FINDING_EDGES] = N_("A ridge, which needs a row of contacts"),
    };
    const FindingPlace *here = &finding->places.items[place];
    if (finding->kind == FINDING_FAULT)
        return fault_describe(&(Fault){(FaultKind)finding->variety, vec_add(here->at, shift)});
    if (finding->kind == FINDING_WEAK) {
        Warning warning = job->strength->warnings[here->first];
        warning.at = vec_add(warning.at, shift);
        return strength_describe_warning(&warning);
    }
    if (finding->kind == FINDING_RISK)
        return risk_text(&job->simulation->risks.items[here->first]);
    if (finding->kind == FINDING_OVERLOADED)
        return g_strdup_printf(
            _("Once the part is %.0f mm high, this takes an estimated %.1f times its strength"),
            job->holding->overloads.items[here->first].height_mm,
            job->holding->overloads.items[here->first].stress_mpa / job->holding->limit_mpa);
    g_autofree char *point = number_point_text(vec_add(here->at, shift));
    if (finding->kind == FINDING_TRAPPED)
        return g_strdup_printf(_("A tool of %g mm cannot remove %.1f mm³ of the supports, as at %s"),
                               job->settings.tool_diameter_mm, job->summary.trapped_mm3, point);
    if (finding->kind == FINDING_BLOCKED && job->summary.left_out_contacts > 0)
        return g_strdup_printf(_("Supports that would be trapped are left out. Nothing holds %s"), point);
    /* Translators: an explanation, then coordinates such as (1.00, 2.00, 3.00). */
    return g_strdup_printf(_("%s, at %s"), _(explanations[finding->kind]), point);
}

/* The widget. */

/* The list scrolls once it would take more than this share of the window's height. */
#define MOST_SHARE_OF_WINDOW 0.24

/* The row of a finding with places. */
typedef struct {
    const Finding *finding;
    GtkListBoxRow *row;
    GtkLabel *detail, *counter;
    size_t place;
} Entry;

struct _EspalierFindings {
    GtkBox parent_instance;
    EspalierView *view;
    EspalierDocument *document; /* this and `view` are weak pointers */
    Scene *scene;               /* the scene of the result that is listed */
    Vec3 shift;                 /* of its part on the plate */
    LIST(Entry) entries;
    Entry *visited;
    unsigned counts[SEVERITY_FAULT + 1];
    Severity urgency;

    GtkExpander *expander;
    GtkLabel *tally;
    GtkScrolledWindow *scroller;
    GtkListBox *list;
};

G_DEFINE_FINAL_TYPE(EspalierFindings, espalier_findings, GTK_TYPE_BOX)

static GtkLabel *add_text(GtkWidget *box, const char *text, const char *name) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "name", name, "xalign", 0.0, "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, "max-width-chars", 20, NULL);
    gtk_box_append(GTK_BOX(box), label);
    return GTK_LABEL(label);
}

/* Returns the box that holds the row's title. */
static GtkWidget *add_row(EspalierFindings *self, Severity severity, const char *title, const char *name) {
    static const char *const looks[][2] = {
        [SEVERITY_NOTE] = {"dialog-information-symbolic", "dim-label"},
        [SEVERITY_WARNING] = {"dialog-warning-symbolic", "warning"},
        [SEVERITY_FAULT] = {"dialog-error-symbolic", "error"},
    };
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 10);
    GtkWidget *icon = gtk_image_new_from_icon_name(looks[severity][0]);
    GtkWidget *texts = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE,
                                    "valign", GTK_ALIGN_CENTER, NULL);
    gtk_widget_add_css_class(icon, looks[severity][1]);
    add_text(texts, title, name);
    gtk_box_append(GTK_BOX(line), icon);
    gtk_box_append(GTK_BOX(line), texts);
    gtk_list_box_append(self->list,
                        g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", line, "activatable", FALSE, NULL));
    self->counts[severity]++;
    return texts;
}

static void describe_place(const EspalierFindings *self, const Entry *entry) {
    size_t count = entry->finding->places.count;
    g_autofree char *text = finding_place_text(entry->finding, entry->place, self->scene->job, self->shift);
    g_autofree char *counter = g_strdup_printf("%zu/%zu", entry->place + 1, count);
    gtk_label_set_text(entry->detail, text);
    gtk_label_set_text(entry->counter, counter);
    gtk_widget_set_visible(GTK_WIDGET(entry->counter), count > 1);
}

/* Each row handles its own clicks, because GtkListBox would ignore the second of two quick ones. */
static void on_released(GtkGesture *click, int presses G_GNUC_UNUSED, double x_pt, double y_pt,
                        GtkWidget *row) {
    gtk_gesture_set_state(click, GTK_EVENT_SEQUENCE_CLAIMED);
    if (gtk_widget_contains(row, x_pt, y_pt))
        gtk_widget_activate(row);
}

static void add_cure(GtkWidget *texts, Cure cure) {
    if (cure.kind == CURE_NONE)
        return;
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _(cure.label), "name", "cure", "halign",
                                     GTK_ALIGN_START, "margin-top", 3, NULL);
    gtk_box_append(GTK_BOX(texts), button);
    if (cure.kind == CURE_ARRANGE) {
        gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "win.arrange");
        return;
    }
    bool is_pose = cure.kind == CURE_POSE;
    gtk_widget_set_tooltip_text(button, is_pose ? _("Open the Page That Turns the Part") : cure.changes);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "s", is_pose ? "place" : cure.changes);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), is_pose ? "win.page" : "win.change-settings");
}

static void add_finding(EspalierFindings *self, const Finding *finding) {
    static const char *const names[] = {[FINDING_FAULT] = "fault",     [FINDING_UNREACHABLE] = "unreachable",
                                        [FINDING_TRAPPED] = "trapped", [FINDING_WEAK] = "weak",
                                        [FINDING_BLOCKED] = "blocked", [FINDING_TOO_LOW] = "too-low",
                                        [FINDING_RISK] = "risk",       [FINDING_ISLANDS] = "islands",
                                        [FINDING_EDGES] = "edges",     [FINDING_OVERLOADED] = "overloaded"};
    g_autofree char *title = finding_title(finding, self->scene->job);
    GtkWidget *texts = add_row(self, finding_severity(finding), title, names[finding->kind]);
    GtkWidget *line = gtk_widget_get_parent(texts);
    Entry entry = {finding, GTK_LIST_BOX_ROW(gtk_widget_get_parent(line)),
                   add_text(texts, "", finding->kind == FINDING_FAULT ? "faults" : "place"),
                   GTK_LABEL(gtk_label_new(NULL)), 0};
    const char *quiet[] = {"caption", "dim-label", "numeric", NULL};
    gtk_widget_set_css_classes(GTK_WIDGET(entry.detail), quiet);
    gtk_widget_set_css_classes(GTK_WIDGET(entry.counter), quiet);
    gtk_box_append(GTK_BOX(line), GTK_WIDGET(entry.counter));
    gtk_box_append(GTK_BOX(line), gtk_image_new_from_icon_name("find-location-symbolic"));
    add_cure(texts, finding_cure(finding, self->scene->job));
    gtk_list_box_row_set_activatable(entry.row, TRUE);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect(click, "released", G_CALLBACK(on_released), entry.row);
    gtk_widget_add_controller(GTK_WIDGET(entry.row), GTK_EVENT_CONTROLLER(click));
    gtk_widget_set_tooltip_text(GTK_WIDGET(entry.row), finding->places.count > 1
                                                           ? _("Show Each Place in Turn")
                                                           : _("Show the Place"));
    describe_place(self, &entry);
    LIST_ADD(&self->entries, entry);
}

static void visit(EspalierFindings *self, Entry *entry, size_t place) {
    if (!self->view)
        return;
    self->visited = entry;
    entry->place = place;
    describe_place(self, entry);
    gtk_expander_set_expanded(self->expander, TRUE);
    gtk_list_box_select_row(self->list, entry->row);
    /* If the layer view has taken the 3D view's place in the window, switch back. */
    if (!gtk_widget_get_mapped(GTK_WIDGET(self->view)))
        gtk_widget_activate_action(GTK_WIDGET(self), "win.show-layers", NULL);
    /* End any replay, which would show other supports than the result's. */
    espalier_document_seek(self->document, G_MAXSIZE);
    FindingKind kind = entry->finding->kind;
    SimulatedField field = entry->finding->variety == RISK_HOT_SPOT ? SIMULATED_OVERHEATING : SIMULATED_WARP;
    espalier_view_show_simulated(self->view, kind == FINDING_RISK ? field : SIMULATED_NOTHING);
    if (kind == FINDING_ISLANDS || kind == FINDING_EDGES)
        espalier_view_reveal(self->view, SHOW_OVERHANGS);
    else if (kind == FINDING_RISK || kind == FINDING_OVERLOADED || kind == FINDING_WEAK ||
             kind == FINDING_TRAPPED || kind == FINDING_TOO_LOW)
        espalier_view_reveal(self->view, SHOW_SUPPORTS);
    espalier_view_visit(self->view, &entry->finding->places.items[place]);
}

static void on_row_activated(EspalierFindings *self, GtkListBoxRow *row) {
    for (size_t i = 0; i < self->entries.count; i++) {
        Entry *entry = &self->entries.items[i];
        if (entry->row == row)
            visit(self, entry, (entry->place + (entry == self->visited)) % entry->finding->places.count);
    }
}

/* Steps forward or back through every place of every finding, and wraps round. */
static void on_step(GtkWidget *widget, const char *action G_GNUC_UNUSED, GVariant *forward) {
    EspalierFindings *self = ESPALIER_FINDINGS(widget);
    size_t count = self->entries.count;
    Entry *entry = self->visited;
    if (count == 0 || !gtk_widget_get_sensitive(GTK_WIDGET(self->list)))
        return;
    if (g_variant_get_boolean(forward)) {
        if (entry && entry->place + 1 < entry->finding->places.count)
            visit(self, entry, entry->place + 1);
        else
            visit(self, &self->entries.items[entry ? (entry - self->entries.items + 1) % count : 0], 0);
    } else if (entry && entry->place > 0) {
        visit(self, entry, entry->place - 1);
    } else {
        entry = &self->entries.items[((entry ? entry - self->entries.items : 0) + count - 1) % count];
        visit(self, entry, entry->finding->places.count - 1);
    }
}

static void add_note(EspalierFindings *self, Severity severity, const char *text) {
    GtkWidget *row = gtk_widget_get_ancestor(add_row(self, severity, text, "note"), GTK_TYPE_LIST_BOX_ROW);
    gtk_list_box_row_set_selectable(GTK_LIST_BOX_ROW(row), FALSE);
}

static void add_all_of(EspalierFindings *self, Severity severity) {
    const FindingList *findings = &self->scene->findings;
    const Part *part = job_part(self->scene->job);
    for (size_t i = 0; i < findings->count; i++)
        if (finding_severity(&findings->items[i]) == severity)
            add_finding(self, &findings->items[i]);
    if (severity == SEVERITY_FAULT)
        return;
    const Simulation *simulation = self->scene->job->simulation;
    if (severity == SEVERITY_WARNING && simulation && simulation->failure) {
        g_autofree char *failure = wording_with_labels(simulation->failure);
        add_note(self, severity, failure);
    }
    for (char **text = severity == SEVERITY_WARNING ? part->warnings : part->notes; text && *text; text++)
        add_note(self, severity, *text);
}

static void show_tally(EspalierFindings *self) {
    unsigned notes = self->counts[SEVERITY_NOTE], warnings = self->counts[SEVERITY_WARNING],
             faults = self->counts[SEVERITY_FAULT];
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    if (faults)
        g_ptr_array_add(parts, g_strdup_printf(ngettext("%u error", "%u errors", faults), faults));
    if (warnings)
        g_ptr_array_add(parts, g_strdup_printf(ngettext("%u warning", "%u warnings", warnings), warnings));
    if (notes)
        g_ptr_array_add(parts, g_strdup_printf(ngettext("%u note", "%u notes", notes), notes));
    g_ptr_array_add(parts, NULL);
    g_autofree char *text = g_strjoinv(", ", (char **)parts->pdata);
    gtk_label_set_text(self->tally, text);
    gtk_widget_set_visible(GTK_WIDGET(self), faults + warnings + notes > 0);

    GtkWidget *tally = GTK_WIDGET(self->tally);
    const char *style = warnings ? "warning" : "dim-label";
    gtk_widget_set_css_classes(tally, (const char *[]){"caption", faults ? "error" : style, NULL});
}

/* The worst severity that should unfold the list. Weak trees do not count: they are only estimates, and the
 * lightest trees nearly always have some. */
static Severity urgency_of(const Scene *scene) {
    char **warnings = job_part(scene->job)->warnings;
    Severity urgency = warnings && *warnings ? SEVERITY_WARNING : SEVERITY_NOTE;
    for (size_t i = 0; i < scene->findings.count; i++)
        if (scene->findings.items[i].kind != FINDING_WEAK)
            urgency = MAX(urgency, finding_severity(&scene->findings.items[i]));
    return urgency;
}

static void list_scene(EspalierFindings *self, Scene *scene) {
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    scene_unref(self->scene);
    self->scene = scene_ref(scene);
    self->entries.count = 0;
    self->visited = NULL;
    for (int severity = SEVERITY_FAULT; severity >= SEVERITY_NOTE; severity--) {
        self->counts[severity] = 0;
        if (scene)
            add_all_of(self, severity);
    }
    show_tally(self);
    /* The list unfolds when things get worse. Otherwise it stays as the user left it. */
    Severity urgency = scene ? urgency_of(scene) : SEVERITY_NOTE;
    if (urgency > self->urgency)
        gtk_expander_set_expanded(self->expander, TRUE);
    self->urgency = urgency;
}

/* During a run the old list stays, greyed out, so that a slider above it does not jump under the pointer. */
static void on_changed(EspalierFindings *self, EspalierDocument *document) {
    Scene *scene = espalier_document_get_scene(document);
    const Job *result = espalier_document_get_result(document);
    const Surroundings *around = espalier_document_get_surroundings(document);
    if (!scene || espalier_document_get_status(document).state == STATE_REFUSED) {
        list_scene(self, NULL);
    } else if (scene->job == result && (scene != self->scene || !vec_equal(self->shift, around->shift))) {
        self->shift = around->shift;
        list_scene(self, scene);
    }
    gtk_widget_set_sensitive(GTK_WIDGET(self->list), result != NULL);
}

void espalier_findings_follow(EspalierFindings *self, EspalierView *view, EspalierDocument *document) {
    g_set_weak_pointer(&self->view, view);
    g_set_weak_pointer(&self->document, document);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
}

static void limit_height(EspalierFindings *self, GParamSpec *height G_GNUC_UNUSED, GdkSurface *window) {
    gtk_scrolled_window_set_max_content_height(self->scroller,
                                               (int)(MOST_SHARE_OF_WINDOW * gdk_surface_get_height(window)));
}

static void realize(GtkWidget *widget) {
    GTK_WIDGET_CLASS(espalier_findings_parent_class)->realize(widget);
    GdkSurface *window = gtk_native_get_surface(gtk_widget_get_native(widget));
    g_signal_connect_object(window, "notify::height", G_CALLBACK(limit_height), widget, G_CONNECT_SWAPPED);
    limit_height(ESPALIER_FINDINGS(widget), NULL, window);
}

static void finalize(GObject *object) {
    EspalierFindings *self = ESPALIER_FINDINGS(object);
    g_clear_weak_pointer(&self->view);
    g_clear_weak_pointer(&self->document);
    scene_unref(self->scene);
    g_free(self->entries.items);
    G_OBJECT_CLASS(espalier_findings_parent_class)->finalize(object);
}

static void espalier_findings_class_init(EspalierFindingsClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->realize = realize;
    gtk_widget_class_install_action(widget_class, "findings.step", "b", on_step);
    gtk_widget_class_set_template_from_resource(widget_class, VIEW_RESOURCE_FOLDER "findings.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, expander);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, tally);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, scroller);
    gtk_widget_class_bind_template_child(widget_class, EspalierFindings, list);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
}

static void espalier_findings_init(EspalierFindings *self) {
    espalier_view_load_style();
    gtk_widget_init_template(GTK_WIDGET(self));
}
