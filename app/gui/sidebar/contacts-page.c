#include "gui/sidebar/contacts-page.h"

#include "generate/contacts/enforcers.h"
#include "gui/names.h"
#include "render/pending-edits.h"

#include <glib/gi18n.h>

#define DRAG_THRESHOLD_PT 3.0 /* a click on a contact must not nudge it */
#define PICKED_FACE_MM 0.01   /* a picked point is this close to its face of the solid */

struct _EspalierContactsPage {
    EspalierToolPage parent_instance;
    /* The drag that is under way. */
    Edits *draft;
    Edits
        *without_held; /* the draft without the contact that is being put down; NULL until it is picked up */
    bool is_dragging, deletes;
    Vec3 held; /* where that contact was, on the plate */
    Pointer pressed;

    GtkWidget *tools;
    GtkToggleButton *remove;
    GtkLabel *contacts_hint;
};

G_DEFINE_FINAL_TYPE(EspalierContactsPage, espalier_contacts_page, ESPALIER_TYPE_TOOL_PAGE)

static Edits *edits_of(EspalierContactsPage *self) {
    return espalier_document_get_edits(tool_page_document(self));
}

static bool method_takes_contacts(EspalierContactsPage *self) {
    int method = espalier_document_get_settings(tool_page_document(self))->method;
    return method != METHOD_PUBLISHED && method != METHOD_COLUMN;
}

static void refresh(EspalierContactsPage *self) {
    const char *hint =
        gtk_toggle_button_get_active(self->remove)
            ? _("Click a contact, or drag over several, to delete them. Drag elsewhere to turn the view.")
            : _("Click the part to add a contact, drag one to move it, and Shift-click one to delete it. "
                "Drag beside the part to turn the view.");
    gtk_label_set_text(
        self->contacts_hint,
        method_takes_contacts(self)
            ? hint
            : _("This method has no single contacts to edit. Choose another under Settings, or use paint."));
    gtk_widget_set_sensitive(self->tools, method_takes_contacts(self));
    tool_page_set_armed(self, method_takes_contacts(self));
}

/* Takes over the edits. */
static void change_draft(EspalierContactsPage *self, Edits *edits) {
    edits_unref(self->draft);
    self->draft = edits;
    espalier_view_show_edits(tool_page_view(self), edits);
}

static Edits *without_contact(EspalierContactsPage *self, Vec3 on_plate) {
    return pending_edits_delete_marker(self->draft ? self->draft : edits_of(self),
                                       espalier_document_get_scene(tool_page_document(self)), on_plate);
}

/* Returns the reason why no contact can be placed there, or NULL if one can. */
static const char *objection_to(EspalierContactsPage *self, const Pick *pick) {
    const Solid *solid = espalier_document_get_scene(tool_page_document(self))->job->solid;
    Hit hit;
    if (pick->normal.z > UPWARD_NZ)
        return _("No support can reach a face that points up");
    if (solid && solid_nearest(solid, pick->at, PICKED_FACE_MM, &hit) && solid_is_blocked(solid, hit.face))
        return _("That place is painted “No supports here”");
    return NULL;
}

static void put_held(EspalierContactsPage *self, const Pick *pick) {
    if (!self->without_held)
        self->without_held = without_contact(self, self->held);
    change_draft(self,
                 edits_adding_contact(self->without_held, placement_to_part(&pick->placement, pick->at)));
}

static bool contact_under(EspalierContactsPage *self, Pointer pointer) {
    return espalier_view_pick_contact(tool_page_view(self), pointer.x_pt, pointer.y_pt, &self->held);
}

static void end_drag(EspalierContactsPage *self) {
    if (self->draft)
        espalier_view_show_edits(tool_page_view(self), edits_of(self));
    g_clear_pointer(&self->draft, edits_unref);
    g_clear_pointer(&self->without_held, edits_unref);
    self->is_dragging = false;
}

static bool press(Pointer pointer, void *data) {
    EspalierContactsPage *self = data;
    EspalierDocument *document = tool_page_document(self);
    end_drag(self);
    if (!espalier_document_get_scene(document))
        return false;
    Pick pick;
    self->pressed = pointer;
    self->deletes = gtk_toggle_button_get_active(self->remove) || pointer.held & GDK_SHIFT_MASK;
    bool on_contact = contact_under(self, pointer);
    if (!on_contact && (self->deletes || !tool_page_pick(self, pointer, &pick)))
        return false;
    const char *objection = on_contact ? NULL : objection_to(self, &pick);
    if (objection) {
        espalier_document_remark(document, objection);
        return false;
    }
    self->is_dragging = true;
    if (!on_contact) {
        Pose pose = edits_pose(edits_of(self));
        self->without_held = edits_with_pose(edits_of(self), &pose); /* a copy that is never NULL */
        put_held(self, &pick);
    } else if (self->deletes) {
        change_draft(self, without_contact(self, self->held));
    }
    return true;
}

static void drag(Pointer pointer, void *data) {
    EspalierContactsPage *self = data;
    Pick pick;
    if (!self->is_dragging ||
        hypot(pointer.x_pt - self->pressed.x_pt, pointer.y_pt - self->pressed.y_pt) < DRAG_THRESHOLD_PT)
        return;
    if (self->deletes && contact_under(self, pointer))
        change_draft(self, without_contact(self, self->held));
    else if (!self->deletes && tool_page_pick(self, pointer, &pick) && !objection_to(self, &pick))
        put_held(self, &pick);
}

static void release(Pointer pointer G_GNUC_UNUSED, void *data) {
    EspalierContactsPage *self = data;
    g_autoptr(Edits) edits = edits_ref(self->draft);
    if (edits)
        espalier_document_set_edits(tool_page_document(self), edits);
    end_drag(self);
}

static void on_map(EspalierContactsPage *self) {
    espalier_view_reveal(tool_page_view(self), SHOW_CONTACTS);
    refresh(self);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierContactsPage, member)

static void espalier_contacts_page_class_init(EspalierContactsPageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    ESPALIER_TOOL_PAGE_CLASS(class)->tool =
        (ViewTool){.press = press, .drag = drag, .release = release, .takes_contacts = true};
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "contacts-page.ui");
    BIND(tools);
    BIND(remove);
    BIND(contacts_hint);
    gtk_widget_class_bind_template_callback(widget_class, refresh);
    gtk_widget_class_bind_template_callback(widget_class, on_map);
    gtk_widget_class_bind_template_callback(widget_class, end_drag);
}

static void espalier_contacts_page_init(EspalierContactsPage *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void refresh_note(AdwActionRow *row, EspalierDocument *document) {
    const Edits *edits = espalier_document_get_edits(document);
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(row)), edits_change_contacts(edits));
    if (!edits_change_contacts(edits))
        return;
    g_autofree char *title =
        g_strdup_printf(_("Contacts: %zu added, %zu deleted"), edits->added ? edits->added->count : 0,
                        edits->deleted ? edits->deleted->count : 0);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row),
                                  edits->added || edits->deleted ? title : _("The contacts are given"));
    adw_action_row_set_subtitle(row, edits->contacts ? _("They do not follow the settings")
                                                     : _("The others follow the settings"));
}

static void on_automatic(EspalierDocument *document) {
    g_autoptr(Edits) edits = edits_with_automatic_contacts(espalier_document_get_edits(document));
    espalier_document_set_edits(document, edits);
}

GtkWidget *espalier_contacts_page_new_note(EspalierDocument *document) {
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "label", _("Use Automatic"), "valign", GTK_ALIGN_CENTER, NULL);
    g_signal_connect_object(button, "clicked", G_CALLBACK(on_automatic), document, G_CONNECT_SWAPPED);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, NULL);
    adw_action_row_add_suffix(row, button);
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
    gtk_widget_add_css_class(list, "boxed-list");
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(refresh_note), row, G_CONNECT_SWAPPED);
    refresh_note(row, document);
    return list;
}

GtkWidget *espalier_contacts_page_new(EspalierDocument *document, EspalierView *view) {
    EspalierContactsPage *self = tool_page_new(ESPALIER_TYPE_CONTACTS_PAGE, document, view);
    gtk_box_append(GTK_BOX(self), espalier_contacts_page_new_note(document));
    g_signal_connect_object(document, "settings-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    /* An undo or a new part in the middle of a drag makes the draft invalid. */
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(end_drag), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
