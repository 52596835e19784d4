#include "gui/widgets/banner.h"

#include "gui/names.h"

struct _EspalierBanner {
    AdwBin parent_instance;
    GtkRevealer *revealer;
    GtkWidget *bar, *buttons;
    GtkImage *icon;
    GtkLabel *message;
};

G_DEFINE_FINAL_TYPE(EspalierBanner, espalier_banner, ADW_TYPE_BIN)

void espalier_banner_show(EspalierBanner *self, const char *message, bool is_warning) {
    for (GtkWidget *button; (button = gtk_widget_get_first_child(self->buttons));)
        gtk_box_remove(GTK_BOX(self->buttons), button);
    gtk_label_set_text(self->message, message);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->message), message); /* the label cuts a long message short */
    gtk_image_set_from_icon_name(self->icon,
                                 is_warning ? "dialog-warning-symbolic" : "dialog-information-symbolic");
    (is_warning ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->bar, "alarming");
    gtk_revealer_set_reveal_child(self->revealer, TRUE);
}

void espalier_banner_add_button(EspalierBanner *self, const char *label, const char *detailed_action) {
    GtkWidget *button = gtk_button_new_with_label(label);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), detailed_action);
    gtk_box_append(GTK_BOX(self->buttons), button);
}

void espalier_banner_hide(EspalierBanner *self) {
    gtk_revealer_set_reveal_child(self->revealer, FALSE);
}

const char *espalier_banner_get_message(EspalierBanner *self) {
    return gtk_revealer_get_reveal_child(self->revealer) ? gtk_label_get_text(self->message) : "";
}

static void espalier_banner_class_init(EspalierBannerClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "banner.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierBanner, revealer);
    gtk_widget_class_bind_template_child(widget_class, EspalierBanner, bar);
    gtk_widget_class_bind_template_child(widget_class, EspalierBanner, buttons);
    gtk_widget_class_bind_template_child(widget_class, EspalierBanner, icon);
    gtk_widget_class_bind_template_child(widget_class, EspalierBanner, message);
    gtk_widget_class_bind_template_callback(widget_class, espalier_banner_hide);
}

static void espalier_banner_init(EspalierBanner *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
