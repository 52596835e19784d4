#include "gui/sidebar/paint-page.h"

#include "base/list.h"
#include "gui/names.h"
#include "gui/sidebar/number-row.h"
#include "gui/view/legend.h"

#include <glib/gi18n.h>

/* The path of a drag is sampled this finely, so that a quick one leaves no gaps. */
#define PROBE_SPACING_PT 2.0

#define STROKE_SPACING 0.4 /* the least distance between the strokes of a drag, in radii */
#define RADIUS_PER_NOTCH 1.25
#define RADII_PER_PART 25 /* the brush starts at the part's diagonal divided by this */

static const SettingInfo radius = {
    "radius",
    N_("Radius"),
    "mm",
    N_("The size of the brush, which [ and ] and Ctrl with the wheel also change."),
    SETTING_REAL,
    .minimum = 0.1,
    .maximum = 100,
    .step = 0.1,
    .default_value = 2};
static const SettingInfo crease = {"crease",
                                   N_("Crease angle"),
                                   "°",
                                   N_("A fill stops at an edge that bends more than this."),
                                   SETTING_REAL,
                                   .minimum = 0,
                                   .maximum = 90,
                                   .step = 2,
                                   .default_value = 20};

struct _EspalierPaintPage {
    EspalierToolPage parent_instance;
    double radius_mm, first_radius_mm, crease_deg;
    LIST(Stroke) strokes; /* those of the drag that is under way */
    Pointer last;
    EspalierNumberRow *radius_row, *crease_row;
    GtkCheckButton *support, *no_support, *no_feet, *machined;
    AdwBin *support_swatch, *no_support_swatch, *no_feet_swatch, *machined_swatch;
    AdwPreferencesGroup *tool;
    GtkToggleButton *fill;
    GtkLabel *paint_hint;
    GtkWidget *clear_paint;
};

G_DEFINE_FINAL_TYPE(EspalierPaintPage, espalier_paint_page, ESPALIER_TYPE_TOOL_PAGE)

static Edits *edits_of(EspalierPaintPage *self) {
    return espalier_document_get_edits(tool_page_document(self));
}

static Paint chosen_paint(EspalierPaintPage *self) {
    if (gtk_check_button_get_active(self->support))
        return PAINT_SUPPORT;
    if (gtk_check_button_get_active(self->no_support))
        return PAINT_NO_SUPPORT;
    if (gtk_check_button_get_active(self->machined))
        return PAINT_MACHINED;
    return gtk_check_button_get_active(self->no_feet) ? PAINT_NO_FEET : PAINT_NONE;
}

static void refresh(EspalierPaintPage *self) {
    bool fills = gtk_toggle_button_get_active(self->fill);
    bool shows_brush = !fills && gtk_widget_get_mapped(GTK_WIDGET(self));
    espalier_view_set_brush(tool_page_view(self), shows_brush ? self->radius_mm : 0, chosen_paint(self));
    espalier_number_row_show(self->radius_row, self->radius_mm, self->first_radius_mm);
    espalier_number_row_show(self->crease_row, self->crease_deg, crease.default_value);
    gtk_widget_set_visible(GTK_WIDGET(self->radius_row), !fills);
    gtk_widget_set_visible(GTK_WIDGET(self->crease_row), fills);
    gtk_label_set_text(
        self->paint_hint,
        fills ? _("Click a face to fill it as far as its creases. Drag beside the part to turn the view.")
              : _("Drag over the part to paint it. Drag beside the part to turn the view."));
    gtk_widget_set_sensitive(self->clear_paint, edits_of(self) && edits_of(self)->stroke_count > 0);
}

static Stroke stroke_at(EspalierPaintPage *self, const Pick *pick, GdkModifierType held) {
    Stroke stroke = {.paint = held & GDK_SHIFT_MASK ? PAINT_NONE : chosen_paint(self), .face = pick->face};
    if (gtk_toggle_button_get_active(self->fill)) {
        stroke.is_fill = true;
        stroke.crease_deg = self->crease_deg;
    } else {
        stroke.at = placement_to_part(&pick->placement, pick->at);
        stroke.radius = self->radius_mm / pick->placement.pose.scale;
        stroke.toward_eye = pose_turn_back(&pick->placement.pose, pick->toward_eye);
    }
    return stroke;
}

static Edits *edits_with_drag(EspalierPaintPage *self) {
    return edits_with_strokes(edits_of(self), self->strokes.items, self->strokes.count);
}

static void show_drag(EspalierPaintPage *self) {
    g_autoptr(Edits) draft = edits_with_drag(self);
    espalier_view_show_edits(tool_page_view(self), draft);
}

static bool press(Pointer pointer, void *data) {
    EspalierPaintPage *self = data;
    Pick pick;
    if (!tool_page_pick(self, pointer, &pick))
        return false;
    self->strokes.count = 0;
    LIST_ADD(&self->strokes, stroke_at(self, &pick, pointer.held));
    self->last = pointer;
    show_drag(self);
    return true;
}

static void drag(Pointer pointer, void *data) {
    EspalierPaintPage *self = data;
    size_t before = self->strokes.count;
    if (before == 0 || self->strokes.items[0].is_fill)
        return;
    double across = pointer.x_pt - self->last.x_pt;
    double down = pointer.y_pt - self->last.y_pt;
    int probes = (int)ceil(hypot(across, down) / PROBE_SPACING_PT);
    for (int i = 1; i <= probes; i++) {
        Pointer probe = {self->last.x_pt + across * i / probes, self->last.y_pt + down * i / probes,
                         pointer.held};
        Pick pick;
        if (!tool_page_pick(self, probe, &pick))
            continue;
        Stroke stroke = stroke_at(self, &pick, pointer.held);
        if (vec_distance(stroke.at, self->strokes.items[self->strokes.count - 1].at) >=
            STROKE_SPACING * stroke.radius)
            LIST_ADD(&self->strokes, stroke);
    }
    self->last = pointer;
    if (self->strokes.count > before)
        show_drag(self);
}

/* The job restarts only on release, so that painting never waits for it. */
static void release(Pointer pointer G_GNUC_UNUSED, void *data) {
    EspalierPaintPage *self = data;
    if (self->strokes.count == 0)
        return;
    g_autoptr(Edits) edits = edits_with_drag(self);
    self->strokes.count = 0;
    espalier_document_set_edits(tool_page_document(self), edits);
}

static void on_unmap(EspalierPaintPage *self) {
    if (self->strokes.count)
        espalier_view_show_edits(tool_page_view(self), edits_of(self));
    self->strokes.count = 0;
    espalier_view_set_brush(tool_page_view(self), 0, PAINT_NONE);
}

static void on_clear(EspalierPaintPage *self) {
    g_autoptr(Edits) edits = edits_without_paint(edits_of(self));
    espalier_document_set_edits(tool_page_document(self), edits);
}

static void on_number(const SettingInfo *info, double value, void *data) {
    EspalierPaintPage *self = data;
    *(info == &radius ? &self->radius_mm : &self->crease_deg) = value;
    refresh(self);
}

static double allowed_radius_mm(double radius_mm) {
    return clamped(round(radius_mm * 10) / 10, radius.minimum, radius.maximum);
}

static void resize_brush(EspalierPaintPage *self, double notches) {
    double change_mm = self->radius_mm * (pow(RADIUS_PER_NOTCH, notches) - 1);
    on_number(&radius,
              allowed_radius_mm(self->radius_mm + copysign(greater(fabs(change_mm), radius.step), notches)),
              self);
}

static void on_resize(GtkWidget *page, const char *action, GVariant *nothing G_GNUC_UNUSED) {
    resize_brush(ESPALIER_PAINT_PAGE(page), g_str_equal(action, "brush.grow") ? 1 : -1);
}

static gboolean on_scroll(EspalierPaintPage *self, double across G_GNUC_UNUSED, double down,
                          GtkEventController *scroll) {
    bool resizes = gtk_widget_get_mapped(GTK_WIDGET(self)) &&
                   gtk_event_controller_get_current_event_state(scroll) & (GDK_CONTROL_MASK | GDK_ALT_MASK);
    if (resizes && down != 0)
        resize_brush(self, -down);
    return resizes;
}

static void on_selected(EspalierPaintPage *self, EspalierDocument *document) {
    double diagonal_mm = vec_length(box_size(mesh_bounds(espalier_document_get_part(document)->mesh))) *
                         edits_pose(edits_of(self)).scale;
    self->radius_mm = self->first_radius_mm = allowed_radius_mm(diagonal_mm / RADII_PER_PART);
    self->strokes.count = 0;
    refresh(self);
}

static void finalize(GObject *object) {
    g_free(ESPALIER_PAINT_PAGE(object)->strokes.items);
    G_OBJECT_CLASS(espalier_paint_page_parent_class)->finalize(object);
}

#define BIND(member) gtk_widget_class_bind_template_child(widget_class, EspalierPaintPage, member)

static void espalier_paint_page_class_init(EspalierPaintPageClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    ESPALIER_TOOL_PAGE_CLASS(class)->tool = (ViewTool){.press = press, .drag = drag, .release = release};
    gtk_widget_class_install_action(widget_class, "brush.grow", NULL, on_resize);
    gtk_widget_class_install_action(widget_class, "brush.shrink", NULL, on_resize);
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_FOLDER "paint-page.ui");
    BIND(support);
    BIND(no_support);
    BIND(no_feet);
    BIND(machined);
    BIND(support_swatch);
    BIND(no_support_swatch);
    BIND(no_feet_swatch);
    BIND(machined_swatch);
    BIND(tool);
    BIND(fill);
    BIND(paint_hint);
    BIND(clear_paint);
    gtk_widget_class_bind_template_callback(widget_class, refresh);
    gtk_widget_class_bind_template_callback(widget_class, on_unmap);
    gtk_widget_class_bind_template_callback(widget_class, on_clear);
}

static void espalier_paint_page_init(EspalierPaintPage *self) {
    static const Swatch swatches[] = {
        SWATCH(SWATCH_DISC, paint[PAINT_SUPPORT]), SWATCH(SWATCH_STRIPED, paint[PAINT_NO_SUPPORT]),
        SWATCH(SWATCH_DISC, paint[PAINT_NO_FEET]), SWATCH(SWATCH_DISC, paint[PAINT_MACHINED])};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->radius_mm = self->first_radius_mm = radius.default_value;
    self->crease_deg = crease.default_value;
    adw_bin_set_child(self->support_swatch, swatch_new(&swatches[0]));
    adw_bin_set_child(self->no_support_swatch, swatch_new(&swatches[1]));
    adw_bin_set_child(self->no_feet_swatch, swatch_new(&swatches[2]));
    adw_bin_set_child(self->machined_swatch, swatch_new(&swatches[3]));
}

GtkWidget *espalier_paint_page_new(EspalierDocument *document, EspalierView *view) {
    EspalierPaintPage *self = tool_page_new(ESPALIER_TYPE_PAINT_PAGE, document, view);
    self->radius_row = espalier_number_row_new_custom(document, &radius, on_number, self);
    self->crease_row = espalier_number_row_new_custom(document, &crease, on_number, self);
    adw_preferences_group_add(self->tool, GTK_WIDGET(self->radius_row));
    adw_preferences_group_add(self->tool, GTK_WIDGET(self->crease_row));

    GtkEventController *scroll = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL |
                                                                 GTK_EVENT_CONTROLLER_SCROLL_DISCRETE);
    gtk_event_controller_set_propagation_phase(scroll, GTK_PHASE_CAPTURE);
    g_signal_connect_object(scroll, "scroll", G_CALLBACK(on_scroll), self, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(GTK_WIDGET(view), scroll);
    g_signal_connect_object(document, "edits-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "selected", G_CALLBACK(on_selected), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
