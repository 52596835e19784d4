#include "gui/application.h"

#include "gui/names.h"
#include "gui/window/window.h"

#include <glib/gi18n.h>

struct _EspalierApplication {
    AdwApplication parent_instance;
    /* Both are set, or neither. */
    GtkWindow *window;
    EspalierDocument *document;
};

G_DEFINE_FINAL_TYPE(EspalierApplication, espalier_application, ADW_TYPE_APPLICATION)

EspalierDocument *espalier_application_get_document(EspalierApplication *self) {
    if (!self->window) {
        self->document = espalier_document_new();
        self->window = GTK_WINDOW(espalier_window_new(GTK_APPLICATION(self), self->document));
        gtk_window_present(self->window);
    }
    return self->document;
}

static void activate(GApplication *application) {
    EspalierApplication *self = ESPALIER_APPLICATION(application);
    if (self->window)
        gtk_window_present(self->window);
    else
        espalier_application_get_document(self);
}

static void open_files(GApplication *application, GFile **files, int count, const char *hint G_GNUC_UNUSED) {
    activate(application);
    espalier_window_open(ESPALIER_WINDOW(ESPALIER_APPLICATION(application)->window), files, count);
}

static void window_removed(GtkApplication *application, GtkWindow *window) {
    EspalierApplication *self = ESPALIER_APPLICATION(application);
    GTK_APPLICATION_CLASS(espalier_application_parent_class)->window_removed(application, window);
    if (window != self->window)
        return;
    self->window = NULL;
    espalier_document_close(self->document);
    g_clear_object(&self->document);
}

static EspalierWindow *window_of(EspalierApplication *self) {
    espalier_application_get_document(self);
    return ESPALIER_WINDOW(self->window);
}

static void on_open(GSimpleAction *action G_GNUC_UNUSED, GVariant *path, void *self) {
    g_autoptr(GFile) file = g_file_new_for_commandline_arg(g_variant_get_string(path, NULL));
    espalier_window_set_work_aside(window_of(self));
    espalier_document_open(espalier_application_get_document(self), file);
}

static void on_export(GSimpleAction *action G_GNUC_UNUSED, GVariant *path, void *self) {
    g_autoptr(GFile) file = g_file_new_for_commandline_arg(g_variant_get_string(path, NULL));
    espalier_window_export(window_of(self), file, (Target){.output = OUTPUT_BOTH});
}

static void on_quit(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED, void *data) {
    EspalierApplication *self = data;
    if (!self->window)
        return;
    espalier_window_set_work_aside(ESPALIER_WINDOW(self->window));
    gtk_window_destroy(self->window);
}

static void startup(GApplication *application) {
    static const GActionEntry actions[] = {
        {.name = "open", .activate = on_open, .parameter_type = "s"},
        {.name = "export", .activate = on_export, .parameter_type = "s"},
        {.name = "quit", .activate = on_quit},
    };
    static const struct {
        const char *action, *keys[3];
    } shortcuts[] = {
        {"win.choose-part", {"<Control>o"}},
        {"win.choose-export::both", {"<Control>e"}},
        {"win.stop", {"<Control>period"}},
        {"win.run-again", {"<Control>r"}},
        {"win.fit", {"<Control>0"}},
        {"win.close", {"<Control>q", "<Control>w"}},
        {"win.save", {"<Control>s"}},
        {"win.save-as", {"<Control><Shift>s"}},
        {"win.undo", {"<Control>z"}},
        {"win.redo", {"<Control><Shift>z", "<Control>y"}},
        {"win.page::settings", {"<Alt>1"}},
        {"win.page::place", {"<Alt>2"}},
        {"win.page::paint", {"<Alt>3"}},
        {"win.page::contacts", {"<Alt>4"}},
        {"win.show-layers", {"<Control>l"}},
        {"win.show-sidebar", {"F8"}},
        {"win.show-history", {"F9"}},
        {"win.laboratory::tuning", {"<Control>t"}},
        {"win.page::parts", {"<Alt>5"}},
        {"win.choose-addition", {"<Control>i"}},
        {"win.duplicate-part", {"<Control>d"}},
        {"win.reload", {"F5"}},
    };
    G_APPLICATION_CLASS(espalier_application_parent_class)->startup(application);
    gtk_window_set_default_icon_name(APPLICATION_ID);
    g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions), application);
    for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), shortcuts[i].action,
                                              shortcuts[i].keys);
}

static void espalier_application_class_init(EspalierApplicationClass *class) {
    G_APPLICATION_CLASS(class)->startup = startup;
    G_APPLICATION_CLASS(class)->activate = activate;
    G_APPLICATION_CLASS(class)->open = open_files;
    GTK_APPLICATION_CLASS(class)->window_removed = window_removed;
}

static void espalier_application_init(EspalierApplication *self) {
    g_application_set_option_context_parameter_string(G_APPLICATION(self), _("[FILE…]"));
    g_application_set_option_context_summary(
        G_APPLICATION(self), _("Give a 3D-printed part the least support that holds every overhang."));
}

EspalierApplication *espalier_application_new(void) {
    g_set_application_name("Espalier");
    return g_object_new(ESPALIER_TYPE_APPLICATION, "application-id", APPLICATION_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN, NULL);
}
