#include "gui/sidebar/number-row.h"

#include "gui/document/wording.h"
#include "gui/names.h"
#include "gui/sidebar/slider-scale.h"
#include "model/settings.h"

#include <glib/gi18n.h>

#define LONGEST_UNIT_BESIDE 2 /* in characters; a longer one goes under the title */

struct _EspalierNumberRow {
    AdwPreferencesRow parent_instance;
    EspalierDocument *document;
    const SettingInfo *info;
    NumberChosen chosen;
    void *data;
    double value, default_value;
    double shown; /* `value`, or what it resolves to if it is a zero that means automatic */
    bool refreshing, is_dragged;
    GtkBox *line;
    GtkLabel *title, *long_unit, *unit, *outweighed;
    GtkCheckButton *automatic;
    GtkRange *slider;
    GtkEditable *entry;
    GtkWidget *reset;
};

G_DEFINE_FINAL_TYPE(EspalierNumberRow, espalier_number_row, ADW_TYPE_PREFERENCES_ROW)

GtkWidget *number_row_reset_button_new(const char *label) {
    g_autofree char *name = g_strdup_printf(_("Reset %s"), label);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "name", "reset", "icon-name", "edit-undo-symbolic", "valign",
                     GTK_ALIGN_CENTER, "has-frame", FALSE, "focus-on-click", FALSE, NULL);
    gtk_widget_add_css_class(button, "reset");
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
    return button;
}

void number_row_reset_button_update(GtkWidget *button, bool differs, const char *default_text) {
    g_autofree char *tooltip = differs ? g_strdup_printf(_("Reset to %s"), default_text) : NULL;
    gtk_widget_set_sensitive(button, differs);
    gtk_widget_set_tooltip_text(button, tooltip);
}

static char *text_of(double value) {
    return g_strdup_printf("%.10g", value);
}

static void refresh(EspalierNumberRow *self) {
    g_autofree char *text = text_of(self->shown);
    g_autofree char *default_value = text_of(self->default_value);
    bool may_be_automatic = self->info->zero_is_automatic;
    self->refreshing = true;
    gtk_range_set_value(self->slider, slider_scale_position(self->info, self->shown));
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, text,
                                   -1);
    if (!g_str_equal(text, gtk_editable_get_text(self->entry)))
        gtk_editable_set_text(self->entry, text);
    gtk_check_button_set_active(self->automatic, may_be_automatic && self->value == 0);
    number_row_reset_button_update(self->reset, self->value != self->default_value,
                                   may_be_automatic && self->default_value == 0 ? _("Automatic")
                                                                                : default_value);
    self->refreshing = false;
}

static void choose(EspalierNumberRow *self, double value) {
    if (!self->refreshing)
        self->chosen(self->info, value, self->data);
}

static void on_slid(EspalierNumberRow *self) {
    choose(self, slider_scale_value(self->info, gtk_range_get_value(self->slider)));
}

static void end_drag(EspalierNumberRow *self) {
    if (self->is_dragged)
        espalier_document_end_gesture(self->document);
    self->is_dragged = false;
}

/* Watches raw events, because GtkRange has no signal for the start or the end of a drag. */
static gboolean on_slider_event(EspalierNumberRow *self, GdkEvent *event) {
    GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) {
        self->is_dragged = true;
        espalier_document_begin_gesture(self->document);
    } else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
               type == GDK_GRAB_BROKEN) {
        end_drag(self);
    }
    return GDK_EVENT_PROPAGATE;
}

/* Makes an arrow key move by one step of the setting, even on a logarithmic slider. */
static gboolean on_change_value(EspalierNumberRow *self, GtkScrollType scroll) {
    int steps = (scroll == GTK_SCROLL_STEP_FORWARD) - (scroll == GTK_SCROLL_STEP_BACKWARD);
    if (steps != 0)
        gtk_range_set_value(self->slider,
                            slider_scale_position(self->info, self->shown + steps * self->info->step));
    return steps != 0;
}

static void on_typed(EspalierNumberRow *self) {
    g_autofree char *shown = text_of(self->shown);
    g_autofree char *typed = g_strdup(gtk_editable_get_text(self->entry));
    double value = 0;
    if (g_str_equal(typed, shown))
        return;
    if (setting_parse(self->info, typed, &value)) {
        choose(self, value);
    } else {
        g_autofree char *refusal = wording_refusal(self->info, typed);
        espalier_document_fail(self->document, refusal);
    }
    refresh(self);
}

static void on_automatic_toggled(EspalierNumberRow *self) {
    if (gtk_check_button_get_active(self->automatic))
        choose(self, 0);
    else
        on_slid(self);
}

static void on_reset(EspalierNumberRow *self) {
    choose(self, self->default_value);
}

/* Without this, scrolling the sidebar would change whichever setting passed under the pointer. */
static void ignore_wheel(GtkWidget *widget) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller), GTK_PHASE_NONE);
    }
}

static void finalize(GObject *object) {
    g_object_unref(ESPALIER_NUMBER_ROW(object)->document);
    G_OBJECT_CLASS(espalier_number_row_parent_class)->finalize(object);
}

static void espalier_number_row_class_init(EspalierNumberRowClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "number-row.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, line);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, title);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, long_unit);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, unit);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, outweighed);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, automatic);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, slider);
    gtk_widget_class_bind_template_child(widget_class, EspalierNumberRow, entry);
    gtk_widget_class_bind_template_callback(widget_class, end_drag);
    gtk_widget_class_bind_template_callback(widget_class, on_slid);
    gtk_widget_class_bind_template_callback(widget_class, on_slider_event);
    gtk_widget_class_bind_template_callback(widget_class, on_change_value);
    gtk_widget_class_bind_template_callback(widget_class, on_typed);
    gtk_widget_class_bind_template_callback(widget_class, on_automatic_toggled);
}

static void espalier_number_row_init(EspalierNumberRow *self) {
    self->refreshing = true;
    gtk_widget_init_template(GTK_WIDGET(self));
    ignore_wheel(GTK_WIDGET(self->slider));
}

void espalier_number_row_show(EspalierNumberRow *self, double value, double default_value) {
    self->value = self->shown = value;
    self->default_value = default_value;
    refresh(self);
}

EspalierNumberRow *espalier_number_row_new_custom(EspalierDocument *document, const SettingInfo *info,
                                                  NumberChosen chosen, void *data) {
    const char *label = _(info->label);
    const char *unit = translated(info->unit);
    EspalierNumberRow *self = g_object_new(ESPALIER_TYPE_NUMBER_ROW, "name", info->key, "title", label,
                                           "tooltip-text", _(info->help), NULL);
    self->document = g_object_ref(document);
    self->info = info;
    self->chosen = chosen;
    self->data = data;

    bool unit_is_long = g_utf8_strlen(unit, -1) > LONGEST_UNIT_BESIDE;
    gtk_label_set_text(self->title, label);
    gtk_label_set_text(unit_is_long ? self->long_unit : self->unit, unit);
    gtk_widget_set_visible(GTK_WIDGET(self->long_unit), unit_is_long);
    gtk_widget_set_visible(GTK_WIDGET(self->automatic), info->zero_is_automatic);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
    self->reset = number_row_reset_button_new(label);
    g_signal_connect_swapped(self->reset, "clicked", G_CALLBACK(on_reset), self);
    gtk_box_append(self->line, self->reset);

    double low = slider_scale_position(info, info->minimum);
    double high = slider_scale_position(info, info->maximum);
    gtk_scale_set_has_origin(GTK_SCALE(self->slider), info->minimum >= 0);
    gtk_range_set_range(self->slider, low, high);
    gtk_range_set_increments(self->slider, (high - low) / 100, (high - low) / 10);
    espalier_number_row_show(self, info->default_value, info->default_value);
    return self;
}

static void set_setting(const SettingInfo *info, double value, void *document) {
    espalier_document_set_value(document, info, value);
}

static void follow_setting(EspalierNumberRow *self) {
    const Settings *settings = espalier_document_get_settings(self->document);
    Settings resolved = settings_resolved(settings);
    self->value = settings_get(settings, self->info);
    self->shown =
        self->value == 0 && self->info->zero_is_automatic ? settings_get(&resolved, self->info) : self->value;
    self->default_value = settings_get(espalier_document_get_baseline(self->document), self->info);
    const char *note = wording_outweighed(settings, self->info);
    gtk_label_set_text(self->outweighed, note);
    gtk_widget_set_visible(GTK_WIDGET(self->outweighed), *note);
    refresh(self);
}

GtkWidget *espalier_number_row_new(EspalierDocument *document, const SettingInfo *info) {
    EspalierNumberRow *self = espalier_number_row_new_custom(document, info, set_setting, document);
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(follow_setting), self,
                            G_CONNECT_SWAPPED);
    follow_setting(self);
    return GTK_WIDGET(self);
}
