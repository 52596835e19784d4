/* The main window, in four sections: file choosers, unsaved work, actions, and the widget itself. The window
 * holds no work of its own: it shows the document's state, and passes the user's commands on. */
#include "gui/window/window.h"

#include "gui/document/recovery.h"
#include "gui/laboratory/history-panel.h"
#include "gui/laboratory/laboratory.h"
#include "gui/layers/layer-view.h"
#include "gui/names.h"
#include "gui/sidebar/angles.h"
#include "gui/sidebar/contacts-page.h"
#include "gui/sidebar/paint-page.h"
#include "gui/sidebar/parts-page.h"
#include "gui/sidebar/place-page.h"
#include "gui/view/findings.h"
#include "gui/view/summary-bar.h"
#include "gui/view/view.h"
#include "gui/widgets/dialogs.h"
#include "gui/window/memory.h"
#include "gui/window/messages.h"
#include "gui/window/part-actions.h"
#include "io/export/export.h"
#include "io/preset.h"

#include <glib/gi18n.h>
#include <string.h>

#define PART_SUFFIXES "stl 3mf obj ply step stp"

/* What the user has asked for that would drop unsaved work. */
typedef enum {
    LEAVE_NOT,
    LEAVE_TO_CLOSE,
    LEAVE_TO_OPEN,
    LEAVE_TO_RESTORE,
} LeavingKind;

typedef void (*FileHandler)(EspalierWindow *self, GFile *file);

struct _EspalierWindow {
    AdwApplicationWindow parent_instance;
    EspalierDocument *document;
    GSettings *memory; /* NULL if the schema cannot be found */
    Messages messages;
    GtkWindow *laboratory; /* made when first asked for */
    Mesh *measured;        /* the mesh whose size is in the subtitle */

    GtkNativeDialog *chooser; /* while it is on show */
    FileHandler on_chosen;
    Target chosen_target; /* for an export */

    Recovery *recovery;
    Leftover *leftover; /* the one on offer */
    LeavingKind leaving;
    GPtrArray *next_files; /* with LEAVE_TO_OPEN: the first is opened, and the others are added to it */
    bool leaves_once_saved;
    AdwMessageDialog *question; /* "Save Changes?", while it is on show */

    AdwWindowTitle *title;
    GtkWidget *open_button, *start_tools, *end_tools;
    GMenu *recent_menu;
    EspalierBanner *recovery_banner, *unit_banner, *repair_banner, *banner;
    AdwToastOverlay *toasts;
    GtkStack *pages, *views, *sidebar_pages;
    AdwBin *start_slot, *layers_slot, *settings_slot, *parts_slot, *place_slot, *paint_slot, *contacts_slot;
    GtkWidget *sidebar, *switcher, *layers_button;
    EspalierView *view;
    EspalierLayerView *layer_view;
    EspalierHistoryPanel *history_panel;
    EspalierFindings *findings;
    EspalierSettingsPage *settings_page;
    EspalierSummaryBar *summary_bar;
};

G_DEFINE_FINAL_TYPE(EspalierWindow, espalier_window, ADW_TYPE_APPLICATION_WINDOW)

static void update_actions(EspalierWindow *self);

/* File choosers. */

static void on_response(EspalierWindow *self, int response) {
    g_autoptr(GtkNativeDialog) chooser = g_steal_pointer(&self->chooser);
    g_autoptr(GFile) file =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser)) : NULL;
    if (file)
        self->on_chosen(self, file);
    else
        self->leaves_once_saved = false;
}

/* Unless the options name a folder, the chooser starts beside the project, or else beside the part's file. */
static void choose(EspalierWindow *self, ChooserOptions options, FileHandler on_chosen) {
    if (self->chooser)
        return;
    if (!options.beside)
        options.beside = espalier_document_get_project(self->document);
    if (!options.beside)
        options.beside = espalier_document_get_source(self->document);
    self->chooser = chooser_show(GTK_WINDOW(self), options);
    self->on_chosen = on_chosen;
    g_signal_connect_swapped(self->chooser, "response", G_CALLBACK(on_response), self);
}

/* Cuts the extension off a name, in place. */
static char *stem_of(char *name) {
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

static char *suggested_name(EspalierWindow *self, const char *ending, const char *suffix) {
    g_autofree char *name = espalier_document_get_name(self->document);
    return g_strdup_printf("%s%s.%s", stem_of(name), ending, suffix);
}

static void open_part(EspalierWindow *self, GFile *file) {
    espalier_window_open(self, &file, 1);
}

static void add_part(EspalierWindow *self, GFile *file) {
    espalier_document_add(self->document, file);
}

static void load_preset(EspalierWindow *self, GFile *file) {
    g_autofree char *path = g_file_get_parse_name(file);
    espalier_document_load_preset(self->document, g_file_peek_path(file) ? g_file_peek_path(file) : path);
}

static void save_project(EspalierWindow *self, GFile *file) {
    espalier_document_save(self->document, file);
}

static void choose_project(EspalierWindow *self) {
    /* The suggestion must not be the very 3MF file that the part came from. */
    const char *ending = espalier_document_get_project(self->document) ? "" : "-project";
    g_autofree char *name = suggested_name(self, ending, "3mf");
    choose(
        self,
        (ChooserOptions){_("Save the Project"), _("_Save"), _("3MF projects"), "3mf", .suggested_name = name},
        save_project);
}

static bool format_is(EspalierWindow *self, const char *prefix) {
    g_autoptr(GVariant) format = g_action_group_get_action_state(G_ACTION_GROUP(self), "format");
    return g_str_has_prefix(g_variant_get_string(format, NULL), prefix);
}

static bool layer_format_of_file(GFile *file, LayerFormat *format) {
    g_autofree char *name = files_display_name(file);
    return layer_format_of_path(name, format);
}

void espalier_window_export(EspalierWindow *self, GFile *file, Target target) {
    if (target.output == OUTPUT_BOTH && layer_format_of_file(file, &target.layer_format))
        target.output = OUTPUT_LAYERS;
    target.layer_index = espalier_layer_view_get_index(self->layer_view);
    espalier_document_export(self->document, file, target);
}

static void export_chosen(EspalierWindow *self, GFile *file) {
    espalier_window_export(self, file, self->chosen_target);
}

static void choose_export(EspalierWindow *self, Output output, GFile *beside, FileHandler on_chosen) {
    static const struct {
        const char *title, *ending, *filter, *suffix;
    } outputs[] = {
        [OUTPUT_BOTH] = {N_("Export Part and Supports"), "-supported", NULL, NULL},
        [OUTPUT_SUPPORTS] = {N_("Export Supports"), "-supports", NULL, NULL},
        [OUTPUT_PART] = {N_("Export Part"), "-placed", NULL, NULL},
        [OUTPUT_REPORT] = {N_("Export Report"), "-report", N_("JSON reports"), "json"},
        [OUTPUT_HISTORY] = {N_("Export History"), "-history", N_("CSV tables"), "csv"},
    };
    if (self->chooser)
        return;
    bool is_3mf = format_is(self, "3mf");
    const char *filter = is_3mf ? _("3MF models") : _("STL meshes");
    const char *suffix = is_3mf ? "3mf" : "stl";
    if (outputs[output].filter) {
        filter = _(outputs[output].filter);
        suffix = outputs[output].suffix;
    }
    g_autofree char *name = suggested_name(self, outputs[output].ending, suffix);
    self->chosen_target =
        (Target){output, .ascii = format_is(self, "stl-text"), .beam_lattice = format_is(self, "3mf-lattice"),
                 .one_object = format_is(self, "3mf-joined"), .solid_support = format_is(self, "3mf-solid")};
    choose(self, (ChooserOptions){_(outputs[output].title), _("_Export"), filter, suffix, name, beside},
           on_chosen);
}

/* Each file needs a chooser of its own, since a sandbox grants only the files that the user has named. */
static void export_part_then_supports(EspalierWindow *self, GFile *part_file) {
    export_chosen(self, part_file);
    choose_export(self, OUTPUT_SUPPORTS, part_file, export_chosen);
}

/* If the user has typed the extension of another format of layers, that format wins. */
static void export_chosen_layers(EspalierWindow *self, GFile *file) {
    LayerFormat *chosen = &self->chosen_target.layer_format, typed;
    if (layer_format_of_file(file, &typed) &&
        !g_str_equal(layer_format_extension(typed), layer_format_extension(*chosen)))
        *chosen = typed;
    export_chosen(self, file);
}

static void choose_layers_export(EspalierWindow *self, LayerFormat format) {
    if (self->chooser)
        return;
    GFile *source = espalier_document_get_source(self->document);
    g_autofree char *source_name = files_display_name(source);
    const char *stem = stem_of(source_name);
    g_autofree char *name =
        format == LAYER_FORMAT_SVG
            ? g_strdup_printf("%s-%zu.svg", stem, espalier_layer_view_get_index(self->layer_view) + 1)
            : g_strconcat(stem, layer_format_extension(format), NULL);
    self->chosen_target = (Target){OUTPUT_LAYERS, .layer_format = format};
    choose(self, (ChooserOptions){_("Export Layers"), _("_Export"), .suggested_name = name, .beside = source},
           export_chosen_layers);
}

/* Unsaved work: the question before it is dropped, and the offer of what a crash has left behind. */

static void save(EspalierWindow *self) {
    GFile *project = espalier_document_get_project(self->document);
    if (project)
        espalier_document_save(self->document, project);
    else
        choose_project(self);
}

static void leave_now(EspalierWindow *self) {
    self->leaves_once_saved = false;
    if (self->leaving == LEAVE_TO_OPEN) {
        espalier_document_open(self->document, self->next_files->pdata[0]);
        for (guint i = 1; i < self->next_files->len; i++)
            espalier_document_add(self->document, self->next_files->pdata[i]);
    } else if (self->leaving == LEAVE_TO_RESTORE) {
        espalier_banner_hide(self->recovery_banner);
        recovery_restore(self->recovery, self->leftover);
    } else {
        gtk_window_destroy(GTK_WINDOW(self));
    }
}

static void save_and_leave(EspalierWindow *self) {
    self->leaves_once_saved = true;
    save(self);
}

static void on_saved(EspalierWindow *self) {
    if (self->leaves_once_saved && !espalier_document_get_status(self->document).modified)
        leave_now(self);
    else
        self->leaves_once_saved = false;
}

static void on_failed(EspalierWindow *self) {
    self->leaves_once_saved = false;
}

static bool may_be_project(GFile *file) {
    g_autofree char *name = files_display_name(file);
    return export_format(name) == EXPORT_3MF;
}

/* Changed settings alone are not lost by opening a mesh, since they carry over. */
static bool would_lose_work(EspalierWindow *self) {
    if (!espalier_document_get_status(self->document).modified)
        return false;
    return self->leaving != LEAVE_TO_OPEN || may_be_project(self->next_files->pdata[0]) ||
           !espalier_document_is_bare_part(self->document);
}

static void leave(EspalierWindow *self, LeavingKind kind) {
    self->leaving = kind;
    self->leaves_once_saved = false;
    if (!would_lose_work(self)) {
        leave_now(self);
        return;
    }
    if (self->question)
        gtk_window_destroy(GTK_WINDOW(self->question));
    g_autofree char *name = espalier_document_get_name(self->document);
    g_autofree char *body =
        g_strdup_printf(_("The changes to “%s” will be lost unless you save them as a project."), name);
    g_set_weak_pointer(&self->question, question_new(self, _("Save Changes?"), body));
    question_add(self->question, "discard", _("_Discard"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK(leave_now),
                 self);
    question_add(self->question, "save", _("_Save"), ADW_RESPONSE_SUGGESTED, G_CALLBACK(save_and_leave),
                 self);
    gtk_window_present(GTK_WINDOW(self->question));
}

void espalier_window_open(EspalierWindow *self, GFile *const *files, unsigned count) {
    g_ptr_array_set_size(self->next_files, 0);
    for (unsigned i = 0; i < count; i++)
        g_ptr_array_add(self->next_files, g_object_ref(files[i]));
    leave(self, LEAVE_TO_OPEN);
}

static gboolean on_close_request(EspalierWindow *self) {
    if (!espalier_document_get_status(self->document).modified)
        return GDK_EVENT_PROPAGATE;
    leave(self, LEAVE_TO_CLOSE);
    return GDK_EVENT_STOP;
}

static void offer_leftover(EspalierWindow *self) {
    g_clear_pointer(&self->leftover, leftover_free);
    self->leftover = recovery_find_leftover(self->recovery);
    update_actions(self);
    if (!self->leftover) {
        espalier_banner_hide(self->recovery_banner);
        return;
    }
    g_autofree char *name = files_display_name(self->leftover->original);
    /* Translators: a date and a time, as in strftime. */
    g_autofree char *time = g_date_time_format(self->leftover->time, _("%-d %B at %H:%M"));
    g_autofree char *message = g_strdup_printf(_("Unsaved work on %s was kept from %s."), name, time);
    espalier_banner_show(self->recovery_banner, message, false);
    espalier_banner_add_button(self->recovery_banner, _("Restore"), "win.restore");
    espalier_banner_add_button(self->recovery_banner, _("Discard"), "win.discard-leftover");
}

void espalier_window_set_work_aside(EspalierWindow *self) {
    recovery_set_aside(self->recovery);
    offer_leftover(self);
}

/* Offers the next leftover. A copy that could not be read is offered again, so that it can be discarded. */
static void on_restore_ended(EspalierWindow *self) {
    if (self->leaving == LEAVE_TO_RESTORE) {
        self->leaving = LEAVE_NOT;
        offer_leftover(self);
    }
}

static void guard_work(EspalierWindow *self) {
    self->recovery = recovery_new(self->document);
    g_signal_connect(self, "close-request", G_CALLBACK(on_close_request), NULL);
    g_signal_connect_object(self->document, "saved", G_CALLBACK(on_saved), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(self->document, "failed", G_CALLBACK(on_failed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "failed", G_CALLBACK(on_restore_ended), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "read", G_CALLBACK(on_restore_ended), self, G_CONNECT_SWAPPED);
    offer_leftover(self);
}

/* Actions. */

#define ACTION(name)                                                                                         \
    static void name(GSimpleAction *action G_GNUC_UNUSED, GVariant *parameter G_GNUC_UNUSED, void *window)

static EspalierDocument *document_of(EspalierWindow *window) {
    return window->document;
}

ACTION(on_choose_part) {
    choose(window,
           (ChooserOptions){_("Open a Part or a Project"), _("_Open"),
                            _("Parts, projects and layered models"), .suffixes = PART_SUFFIXES " json"},
           open_part);
}

ACTION(on_choose_addition) {
    choose(window,
           (ChooserOptions){_("Add a Part"), _("_Add"), _("Parts and projects"), .suffixes = PART_SUFFIXES},
           add_part);
}

ACTION(on_choose_export) {
    static const char *const names[] = {[OUTPUT_BOTH] = "both",
                                        [OUTPUT_SUPPORTS] = "supports",
                                        [OUTPUT_PART] = "part",
                                        [OUTPUT_REPORT] = "report",
                                        [OUTPUT_HISTORY] = "history"};
    EspalierWindow *self = window;
    const char *choice = g_variant_get_string(parameter, NULL);
    if (espalier_document_get_model(self->document) || g_str_equal(choice, "layers")) {
        choose_layers_export(self, LAYER_FORMAT_CLI);
        return;
    }
    if (g_str_equal(choice, "apart"))
        choose_export(self, OUTPUT_PART, NULL, export_part_then_supports);
    for (Output output = 0; output < G_N_ELEMENTS(names); output++)
        if (g_str_equal(choice, names[output]))
            choose_export(self, output, NULL, export_chosen);
}

ACTION(on_choose_layers_export) {
    for (LayerFormat format = 0; format < LAYER_FORMAT_COUNT; format++)
        if (g_str_equal(layer_format_name(format), g_variant_get_string(parameter, NULL)))
            choose_layers_export(window, format);
}

ACTION(on_open_sample) {
    const char *name = g_variant_get_string(parameter, NULL);
    g_autofree char *uri = g_strconcat("resource://" RESOURCE_FOLDER "samples/", name,
                                       g_str_has_suffix(name, ".json") ? "" : ".stl", NULL);
    g_autoptr(GFile) file = g_file_new_for_uri(uri);
    espalier_window_open(window, &file, 1);
}

ACTION(on_open_recent) {
    g_autoptr(GFile) file = g_file_new_for_uri(g_variant_get_string(parameter, NULL));
    espalier_window_open(window, &file, 1);
}

ACTION(on_choose_preset) {
    choose(window,
           (ChooserOptions){_("Load a Preset"), _("_Load"), _("Presets and reports"), .suffixes = "json"},
           load_preset);
}

ACTION(on_save) {
    save(window);
}

ACTION(on_save_as) {
    choose_project(window);
}

ACTION(on_close) {
    gtk_window_close(window);
}

ACTION(on_restore) {
    leave(window, LEAVE_TO_RESTORE);
}

ACTION(on_discard_leftover) {
    leftover_discard(ESPALIER_WINDOW(window)->leftover);
    offer_leftover(window);
}

ACTION(on_undo) {
    espalier_document_undo(document_of(window));
}

ACTION(on_redo) {
    espalier_document_redo(document_of(window));
}

ACTION(on_unit) {
    Unit unit = UNIT_MILLIMETRE;
    if (unit_parse(g_variant_get_string(parameter, NULL), &unit))
        espalier_document_set_unit(document_of(window), unit);
    espalier_banner_hide(ESPALIER_WINDOW(window)->unit_banner);
}

ACTION(on_turn) {
    int axis = *g_variant_get_string(parameter, NULL) - 'x';
    Pose pose = edits_pose(espalier_document_get_edits(document_of(window)));
    if (axis < 0 || axis > 2)
        return;
    pose = pose_rotated(&pose, angles_axis(axis), 90);
    espalier_document_set_pose(document_of(window), &pose);
}

ACTION(on_page) {
    EspalierWindow *self = window;
    GtkWidget *page = gtk_stack_get_child_by_name(self->sidebar_pages, g_variant_get_string(parameter, NULL));
    if (!page)
        return;
    gtk_widget_show(self->sidebar);
    gtk_stack_set_visible_child(self->sidebar_pages, page);
}

ACTION(on_put_tool_down) {
    gtk_stack_set_visible_child_name(ESPALIER_WINDOW(window)->sidebar_pages, "settings");
}

ACTION(on_show_layers) {
    EspalierWindow *self = window;
    bool shown = g_variant_get_boolean(parameter);
    g_simple_action_set_state(action, parameter);
    gtk_stack_set_visible_child_name(self->views, shown ? "layers" : "model");
    if (shown)
        gtk_stack_set_visible_child_name(self->sidebar_pages, "settings");
}

ACTION(on_stop) {
    espalier_document_stop(document_of(window));
}

ACTION(on_run_again) {
    espalier_document_run_again(document_of(window));
}

ACTION(on_fit) {
    EspalierWindow *self = window;
    if (gtk_widget_get_mapped(GTK_WIDGET(self->layer_view)))
        espalier_layer_view_fit(self->layer_view);
    else
        espalier_view_fit(self->view);
}

ACTION(on_leave_out_sealed) {
    espalier_document_set_value(document_of(window), settings_find("cavity_supports"), false);
}

ACTION(on_change_settings) {
    espalier_document_change_part_settings(document_of(window), g_variant_get_string(parameter, NULL));
}

ACTION(on_reset_settings) {
    espalier_document_load_preset(document_of(window), FIRST_PRESET);
}

static GtkWindow *laboratory_of(EspalierWindow *self) {
    if (!self->laboratory)
        g_set_weak_pointer(&self->laboratory, laboratory_new(GTK_WINDOW(self), self->document));
    return self->laboratory;
}

ACTION(on_laboratory) {
    laboratory_present(laboratory_of(window), g_variant_get_string(parameter, NULL));
}

ACTION(on_pin_run) {
    EspalierWindow *self = window;
    g_autofree char *remark = g_strdup_printf(_("Pinned as run %u; see Pin and Compare Runs in the menu"),
                                              laboratory_pin_run(laboratory_of(self)));
    espalier_document_remark(self->document, remark);
}

ACTION(on_about) {
    adw_show_about_window(window, "application-name", "Espalier", "application-icon", APPLICATION_ID,
                          "version", ESPALIER_VERSION, "license-type", GTK_LICENSE_MIT_X11, "comments",
                          _("The least support material that holds every overhang."), NULL);
}

static void add_visibility_action(EspalierWindow *self, const char *name, void *widget) {
    g_autoptr(GPropertyAction) action = g_property_action_new(name, widget, "visible");
    g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
}

static void add_actions(EspalierWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "choose-part", .activate = on_choose_part},
        {.name = "choose-addition", .activate = on_choose_addition},
        {.name = "choose-export", .activate = on_choose_export, .parameter_type = "s"},
        {.name = "choose-layers-export", .activate = on_choose_layers_export, .parameter_type = "s"},
        {.name = "open-sample", .activate = on_open_sample, .parameter_type = "s"},
        {.name = "open-recent", .activate = on_open_recent, .parameter_type = "s"},
        {.name = "choose-preset", .activate = on_choose_preset},
        {.name = "format", .parameter_type = "s", .state = "'stl'"},
        {.name = "save", .activate = on_save},
        {.name = "save-as", .activate = on_save_as},
        {.name = "close", .activate = on_close},
        {.name = "restore", .activate = on_restore},
        {.name = "discard-leftover", .activate = on_discard_leftover},
        {.name = "undo", .activate = on_undo},
        {.name = "redo", .activate = on_redo},
        {.name = "unit", .activate = on_unit, .parameter_type = "s"},
        {.name = "turn", .activate = on_turn, .parameter_type = "s"},
        {.name = "page", .activate = on_page, .parameter_type = "s"},
        {.name = "put-tool-down", .activate = on_put_tool_down},
        {.name = "show-layers", .state = "false", .change_state = on_show_layers},
        {.name = "stop", .activate = on_stop},
        {.name = "run-again", .activate = on_run_again},
        {.name = "fit", .activate = on_fit},
        {.name = "leave-out-sealed", .activate = on_leave_out_sealed},
        {.name = "change-settings", .activate = on_change_settings, .parameter_type = "s"},
        {.name = "reset-settings", .activate = on_reset_settings},
        {.name = "laboratory", .activate = on_laboratory, .parameter_type = "s"},
        {.name = "pin-run", .activate = on_pin_run},
        {.name = "about", .activate = on_about},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    add_visibility_action(self, "show-history", self->history_panel);
    add_visibility_action(self, "show-sidebar", self->sidebar);
}

/* A property action holds a reference to its widget, which would otherwise outlive the window. */
static void remove_property_actions(EspalierWindow *self) {
    g_action_map_remove_action(G_ACTION_MAP(self), "show-history");
    g_action_map_remove_action(G_ACTION_MAP(self), "show-sidebar");
}

static void enable(EspalierWindow *self, const char *name, bool enabled) {
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), name)),
                                enabled);
}

static void update_actions(EspalierWindow *self) {
    Status status = espalier_document_get_status(self->document);
    bool working = status.state == STATE_READING || status.state == STATE_RUNNING;
    bool can_export = status.state == STATE_RUNNING || status.state == STATE_DONE ||
                      espalier_document_get_model(self->document);
    enable(self, "stop", working && !status.stopping);
    enable(self, "run-again", status.state == STATE_DONE || status.state == STATE_REFUSED);
    enable(self, "choose-export", can_export);
    enable(self, "choose-layers-export", can_export);
    enable(self, "fit", status.state != STATE_EMPTY);
    enable(self, "reset-settings", status.state != STATE_EMPTY);
    enable(self, "pin-run", status.state == STATE_DONE);
    enable(self, "undo", status.can_undo);
    enable(self, "redo", status.can_redo);
    enable(self, "restore", self->leftover != NULL);
    enable(self, "discard-leftover", self->leftover != NULL);
    const char *const with_a_part[] = {"laboratory", "save", "save-as",     "unit",
                                       "turn",       "page", "show-layers", "choose-addition"};
    for (size_t i = 0; i < G_N_ELEMENTS(with_a_part); i++)
        enable(self, with_a_part[i], espalier_document_get_part(self->document) != NULL);
}

/* The widget. */

/* Puts the part's size, as it stands on the plate, into the subtitle; or of several parts, which is selected.
 */
static void show_size(EspalierWindow *self) {
    const Scene *scene = espalier_document_get_scene(self->document);
    Mesh *mesh = scene ? scene->job->placed : espalier_document_get_part(self->document)->mesh;
    const BuildRequest *request = espalier_document_get_request(self->document);
    size_t count = request->build.count;
    if (count > 1) {
        g_autofree char *subtitle =
            g_strdup_printf(ngettext("%zu part · %s is selected", "%zu parts · %s is selected", count), count,
                            build_part_name(&request->build.parts[request->selected]));
        adw_window_title_set_subtitle(self->title, subtitle);
        g_clear_pointer(&self->measured, mesh_unref);
    }
    if (count > 1 || mesh == self->measured)
        return;
    mesh_unref(self->measured);
    self->measured = mesh_ref(mesh);
    Vec3 size = box_size(mesh_bounds(mesh));
    g_autofree char *subtitle =
        g_strdup_printf(_("%.1f × %.1f × %.1f mm · %zu triangles"), size.x, size.y, size.z, mesh->face_count);
    adw_window_title_set_subtitle(self->title, subtitle);
}

static void show_title(EspalierWindow *self, bool modified) {
    g_autofree char *name = espalier_document_get_name(self->document);
    g_autofree char *marked = g_strconcat(modified ? "• " : "", name, NULL);
    adw_window_title_set_title(self->title, marked);
    if (g_strcmp0(gtk_window_get_title(GTK_WINDOW(self)), name) != 0)
        gtk_window_set_title(GTK_WINDOW(self), name);
    if (espalier_document_get_model(self->document)) {
        g_clear_pointer(&self->measured, mesh_unref);
        adw_window_title_set_subtitle(self->title, _("Layered model"));
    } else {
        show_size(self);
    }
}

static void on_changed(EspalierWindow *self) {
    Status status = espalier_document_get_status(self->document);
    bool has_model = espalier_document_get_model(self->document);
    bool empty = status.state == STATE_EMPTY;
    bool leaves_start = !empty && !gtk_widget_get_visible(self->open_button);
    gtk_stack_set_visible_child_name(self->pages, empty ? "start" : "workbench");
    gtk_widget_set_visible(self->open_button, !empty);
    gtk_widget_set_visible(self->start_tools, !empty && !has_model);
    gtk_widget_set_visible(self->end_tools, !empty);
    gtk_widget_set_visible(self->layers_button, !has_model);
    gtk_widget_set_visible(self->switcher, !has_model);
    espalier_settings_page_set_for_model(self->settings_page, has_model);
    gtk_widget_set_visible(GTK_WIDGET(self->summary_bar), !has_model);
    if (leaves_start)
        gtk_widget_grab_focus(GTK_WIDGET(self->view));
    if (espalier_document_get_part(self->document) || has_model)
        show_title(self, status.modified);
    update_actions(self);
}

static void show_layers(EspalierWindow *self, bool shown) {
    g_action_group_change_action_state(G_ACTION_GROUP(self), "show-layers", g_variant_new_boolean(shown));
}

static void add_recent(EspalierWindow *self, GFile *file) {
    memory_add_recent(self->memory, file);
}

static void fill_recent_menu(EspalierWindow *self) {
    memory_fill_recent_menu(self->memory, self->recent_menu);
}

static void on_read(EspalierWindow *self) {
    bool has_model = espalier_document_get_model(self->document);
    if (has_model && self->laboratory)
        gtk_window_destroy(self->laboratory);
    show_layers(self, has_model);
    /* The file that was read may be a recovery copy, so the source is what to remember. */
    add_recent(self, espalier_document_get_source(self->document));
}

/* The tools of the other pages work in the 3D view, so choosing one leaves the layer view. */
static void on_page_changed(EspalierWindow *self) {
    if (g_strcmp0(gtk_stack_get_visible_child_name(self->sidebar_pages), "settings") != 0)
        show_layers(self, false);
}

static void follow_animation_setting(EspalierWindow *self) {
    espalier_document_set_animated(self->document, adw_get_enable_animations(GTK_WIDGET(self)));
}

static gboolean on_drop(EspalierWindow *self, const GValue *value) {
    GSList *files = g_value_get_boxed(value);
    g_autoptr(GPtrArray) list = g_ptr_array_new();
    for (GSList *link = files; link; link = link->next)
        g_ptr_array_add(list, link->data);
    if (files)
        espalier_window_open(self, (GFile **)list->pdata, list->len);
    return files != NULL;
}

/* The state is stored here since every way of closing passes through unmap with the widgets still whole. */
static void unmap(GtkWidget *widget) {
    EspalierWindow *self = ESPALIER_WINDOW(widget);
    memory_store_window(self->memory, GTK_APPLICATION_WINDOW(self), self->settings_page);
    GTK_WIDGET_CLASS(espalier_window_parent_class)->unmap(widget);
}

static void dispose(GObject *object) {
    EspalierWindow *self = ESPALIER_WINDOW(object);
    if (self->document) {
        /* The child widgets, which are disposed next, may still change the document or turn a page. */
        g_signal_handlers_disconnect_by_data(self->document, self);
        g_signal_handlers_disconnect_by_data(self->sidebar_pages, self);
        messages_unfollow(&self->messages);
    }
    remove_property_actions(self);
    g_clear_object(&self->chooser);
    if (self->laboratory)
        gtk_window_destroy(self->laboratory);
    g_clear_weak_pointer(&self->laboratory);
    g_clear_weak_pointer(&self->question);
    g_clear_pointer(&self->recovery, recovery_free);
    g_clear_pointer(&self->leftover, leftover_free);
    g_clear_pointer(&self->measured, mesh_unref);
    g_clear_pointer(&self->next_files, g_ptr_array_unref);
    g_clear_object(&self->memory);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(espalier_window_parent_class)->dispose(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierWindow, member)

static void espalier_window_class_init(EspalierWindowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    widget_class->unmap = unmap;
    g_type_ensure(ESPALIER_TYPE_BANNER);
    g_type_ensure(ESPALIER_TYPE_FINDINGS);
    g_type_ensure(ESPALIER_TYPE_HISTORY_PANEL);
    g_type_ensure(ESPALIER_TYPE_SUMMARY_BAR);
    g_type_ensure(ESPALIER_TYPE_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "window.ui");
    BIND(title);
    BIND(open_button);
    BIND(start_tools);
    BIND(end_tools);
    BIND(recent_menu);
    BIND(recovery_banner);
    BIND(unit_banner);
    BIND(repair_banner);
    BIND(banner);
    BIND(toasts);
    BIND(pages);
    BIND(views);
    BIND(sidebar);
    BIND(switcher);
    BIND(layers_button);
    BIND(sidebar_pages);
    BIND(start_slot);
    BIND(layers_slot);
    BIND(settings_slot);
    BIND(parts_slot);
    BIND(place_slot);
    BIND(paint_slot);
    BIND(contacts_slot);
    BIND(view);
    BIND(history_panel);
    BIND(findings);
    BIND(summary_bar);
    gtk_widget_class_bind_template_callback(widget_class, on_drop);
}

/* The list of recent files is filled only once, since the window never goes back to this page. */
static void add_start_page(EspalierWindow *self) {
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(RESOURCE_FOLDER "start-page.ui");
    adw_bin_set_child(self->start_slot, GTK_WIDGET(gtk_builder_get_object(builder, "start_page")));
    GtkListBox *list = GTK_LIST_BOX(gtk_builder_get_object(builder, "recent_list"));
    memory_fill_recent_list(self->memory, list);
    gtk_widget_set_visible(GTK_WIDGET(gtk_builder_get_object(builder, "recent_group")),
                           gtk_list_box_get_row_at_index(list, 0) != NULL);
}

static void espalier_window_init(EspalierWindow *self) {
    g_type_ensure(GDK_TYPE_FILE_LIST);
    gtk_widget_init_template(GTK_WIDGET(self));
    self->memory = memory_new();
    self->next_files = g_ptr_array_new_with_free_func(g_object_unref);
    self->messages = (Messages){self->unit_banner, self->repair_banner, self->banner, .toasts = self->toasts};
    add_start_page(self);
    add_actions(self);
    /* The menu is filled as it opens, so that it lists no file that has gone meanwhile. */
    g_signal_connect_object(adw_split_button_get_popover(ADW_SPLIT_BUTTON(self->open_button)), "show",
                            G_CALLBACK(fill_recent_menu), self, G_CONNECT_SWAPPED);
}

static void attach_widgets(EspalierWindow *self, EspalierDocument *document) {
    espalier_view_follow(self->view, document);
    espalier_history_panel_follow(self->history_panel, document);
    espalier_findings_follow(self->findings, self->view, document);
    espalier_summary_bar_follow(self->summary_bar, document);
    self->layer_view = espalier_layer_view_new(document);
    adw_bin_set_child(self->layers_slot, GTK_WIDGET(self->layer_view));
    g_signal_connect_object(self->sidebar_pages, "notify::visible-child", G_CALLBACK(on_page_changed), self,
                            G_CONNECT_SWAPPED);
    self->settings_page = espalier_settings_page_new(document);
    adw_bin_set_child(self->settings_slot, GTK_WIDGET(self->settings_page));
    part_actions_add(G_ACTION_MAP(self), document);
    adw_bin_set_child(self->parts_slot, espalier_parts_page_new(document, self->view));
    adw_bin_set_child(self->place_slot, espalier_place_page_new(document, self->view));
    adw_bin_set_child(self->paint_slot, espalier_paint_page_new(document, self->view));
    adw_bin_set_child(self->contacts_slot, espalier_contacts_page_new(document, self->view));
}

EspalierWindow *espalier_window_new(GtkApplication *application, EspalierDocument *document) {
    EspalierWindow *self = g_object_new(ESPALIER_TYPE_WINDOW, "application", application, NULL);
    self->document = g_object_ref(document);
    memory_follow_preset(self->memory, document);
    g_signal_connect_object(document, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(gtk_widget_get_settings(GTK_WIDGET(self)), "notify::gtk-enable-animations",
                            G_CALLBACK(follow_animation_setting), self, G_CONNECT_SWAPPED);
    follow_animation_setting(self);
    attach_widgets(self, document);
    g_signal_connect_object(document, "read", G_CALLBACK(on_read), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "saved", G_CALLBACK(add_recent), self, G_CONNECT_SWAPPED);
    memory_recall_window(self->memory, GTK_APPLICATION_WINDOW(self), self->settings_page);
    messages_follow(&self->messages, document);
    guard_work(self);
    on_changed(self);
    /* Measuring the workbench for the first time shapes all its text. Doing that now keeps it from holding
     * up the first part. */
    GtkRequisition size;
    gtk_widget_get_preferred_size(gtk_stack_get_child_by_name(self->pages, "workbench"), &size, NULL);
    return self;
}
