#include "gui/view/view.h"

#include "gui/view/legend.h"
#include "gui/view/marks.h"
#include "gui/view/simulation-bar.h"

#include <glib/gi18n.h>
#include <string.h>

struct _EspalierView {
    AdwBin parent_instance;
    GSimpleActionGroup *actions;
    bool updating; /* the controls are being set from the view options, not by the user */

    EspalierDocument *document; /* a weak pointer */

    EspalierViewport *viewport;
    EspalierSimulationBar *simulation_bar;
    EspalierMarks *marks;
    EspalierLegend *legend;
    GtkDrawingArea *compass;
    GtkWidget *controls, *legend_holder, *section_bar;
    GtkAdjustment *section_position;
    AdwStatusPage *no_picture;
};

G_DEFINE_FINAL_TYPE(EspalierView, espalier_view, ADW_TYPE_BIN)

static Navigation *navigation_of(EspalierView *self) {
    return espalier_viewport_get_navigation(self->viewport);
}

/* The compass: the plate's axes as the camera sees them. A click on the end of one looks along it. */

#define KNOB_RADIUS_PT 9.0

enum {
    KNOB_COUNT = 6
};

/* The end of an axis. */
typedef struct {
    int axis;
    bool is_positive;
    Vec3 spot; /* in the area's points; z runs toward the eye */
} Knob;

static int farthest_first(const void *one, const void *other) {
    const Knob *a = one, *b = other;
    return (a->spot.z > b->spot.z) - (a->spot.z < b->spot.z);
}

static void place_knobs(GtkWidget *area, EspalierViewport *viewport, Knob *knobs) {
    Axes axes = camera_axes(&espalier_viewport_get_navigation(viewport)->camera);
    double middle = gtk_widget_get_width(area) / 2.0, arm = middle - KNOB_RADIUS_PT - 1;
    for (int i = 0; i < KNOB_COUNT; i++) {
        Vec3 end = vec_scale(axis_direction(i / 2), i % 2 ? arm : -arm);
        knobs[i] = (Knob){
            i / 2,
            i % 2,
            {middle + vec_dot(end, axes.right), middle - vec_dot(end, axes.up), vec_dot(end, axes.back)}};
    }
    qsort(knobs, KNOB_COUNT, sizeof *knobs, farthest_first);
}

static void draw_letter(GtkWidget *area, cairo_t *cairo, const Knob *knob) {
    static const char *const letters[] = {"X", "Y", "Z"};
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(area, letters[knob->axis]);
    PangoRectangle ink;
    pango_layout_get_pixel_extents(layout, &ink, NULL);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_move_to(cairo, knob->spot.x - ink.x - ink.width / 2.0, knob->spot.y - ink.y - ink.height / 2.0);
    pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
}

static void draw_compass(GtkDrawingArea *area, cairo_t *cairo, int width, int height, void *viewport) {
    Knob knobs[KNOB_COUNT];
    place_knobs(GTK_WIDGET(area), viewport, knobs);
    for (const Knob *knob = knobs; knob < knobs + KNOB_COUNT; knob++) {
        Colour colour = palette_axis(knob->axis);
        cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, knob->is_positive ? 1 : 0.4);
        if (knob->is_positive) {
            cairo_move_to(cairo, width / 2.0, height / 2.0);
            cairo_line_to(cairo, knob->spot.x, knob->spot.y);
            cairo_stroke(cairo);
        }
        cairo_arc(cairo, knob->spot.x, knob->spot.y, KNOB_RADIUS_PT * (knob->is_positive ? 1 : 0.7), 0,
                  2 * M_PI);
        cairo_fill(cairo);
        if (knob->is_positive)
            draw_letter(GTK_WIDGET(area), cairo, knob);
    }
}

static void on_compass_pressed(GtkGestureClick *click, int presses G_GNUC_UNUSED, double x_pt, double y_pt,
                               EspalierViewport *viewport) {
    static const Viewpoint viewpoints[3][2] = {{VIEWPOINT_LEFT, VIEWPOINT_RIGHT},
                                               {VIEWPOINT_FRONT, VIEWPOINT_BACK},
                                               {VIEWPOINT_BOTTOM, VIEWPOINT_TOP}};
    GtkWidget *area = gtk_event_controller_get_widget(GTK_EVENT_CONTROLLER(click));
    double middle = gtk_widget_get_width(area) / 2.0;
    Knob knobs[KNOB_COUNT];
    place_knobs(area, viewport, knobs);
    for (int i = KNOB_COUNT - 1; i >= 0; i--) {
        if (plan_distance(knobs[i].spot, (Vec3){x_pt, y_pt, 0}) > KNOB_RADIUS_PT + 1)
            continue;
        /* A knob that already faces the eye hides the opposite knob, so a click on it means that one. */
        bool faces_eye = plan_distance(knobs[i].spot, (Vec3){middle, middle, 0}) < 0.5;
        navigation_look_from(espalier_viewport_get_navigation(viewport),
                             viewpoints[knobs[i].axis][knobs[i].is_positive != faces_eye]);
        return;
    }
}

static void compass_attach(GtkDrawingArea *area, EspalierViewport *viewport) {
    gtk_drawing_area_set_draw_func(area, draw_compass, g_object_ref(viewport), g_object_unref);
    g_signal_connect_object(viewport, "moved", G_CALLBACK(gtk_widget_queue_draw), area, G_CONNECT_SWAPPED);
    GtkGesture *click = gtk_gesture_click_new();
    g_signal_connect_object(click, "pressed", G_CALLBACK(on_compass_pressed), viewport, 0);
    gtk_widget_add_controller(GTK_WIDGET(area), GTK_EVENT_CONTROLLER(click));
}

/* The actions and their keys. */

#define SHOW_PREFIX "show-"

static ViewOptions options_of(EspalierView *view) {
    return *espalier_viewport_get_options(view->viewport);
}

static void set_options(EspalierView *view, ViewOptions options) {
    espalier_viewport_set_options(view->viewport, &options);
}

/* The flag in the options that an action toggles. */
static bool *switch_of(ViewOptions *options, const char *action) {
    if (g_str_has_prefix(action, SHOW_PREFIX))
        return &options->shown[view_options_find_key(show_keys, action + strlen(SHOW_PREFIX))];
    return g_str_equal(action, "see-through") ? &options->see_through : &options->section.keeps_high_side;
}

static void on_switch(GSimpleAction *action, GVariant *state, void *view) {
    ViewOptions options = options_of(view);
    *switch_of(&options, g_action_get_name(G_ACTION(action))) = g_variant_get_boolean(state);
    set_options(view, options);
}

static void on_choice(GSimpleAction *action, GVariant *state, void *view) {
    const char *name = g_action_get_name(G_ACTION(action)), *key = g_variant_get_string(state, NULL);
    ViewOptions options = options_of(view);
    if (g_str_equal(name, "overhang-colours")) {
        options.overhang_colours = MAX(view_options_find_key(overhang_colour_keys, key), 0);
        options.shown[SHOW_OVERHANGS] = true;
    } else if (g_str_equal(name, "support-colours")) {
        options.support_colours = MAX(view_options_find_key(support_colour_keys, key), 0);
        options.shown[SHOW_SUPPORTS] = true;
    } else if (g_str_equal(name, "simulated-field")) {
        options.simulated.field = MAX(view_options_find_key(simulated_field_keys, key), 0);
    } else {
        options.section =
            section_facing(&navigation_of(view)->camera, MAX(view_options_find_key(axis_keys, key), 0));
    }
    set_options(view, options);
}

static void on_toggle_distance(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED,
                               void *data) {
    EspalierView *view = data;
    const char *other = overhang_colour_keys[!options_of(view).overhang_colours];
    g_action_group_activate_action(G_ACTION_GROUP(view->actions), "overhang-colours",
                                   g_variant_new_string(other));
}

static void on_section(GSimpleAction *action G_GNUC_UNUSED, GVariant *state, void *view) {
    const Camera *camera = &navigation_of(view)->camera;
    Vec3 back = camera_axes(camera).back;
    int most_facing = 0;
    for (int axis = 1; axis < 3; axis++)
        if (fabs(along_axis(back, axis)) > fabs(along_axis(back, most_facing)))
            most_facing = axis;
    ViewOptions options = options_of(view);
    options.section = section_facing(camera, most_facing);
    options.section.cuts = g_variant_get_boolean(state);
    set_options(view, options);
}

static void on_simulate(GSimpleAction *action G_GNUC_UNUSED, GVariant *state, void *data) {
    EspalierView *view = data;
    ViewOptions options = options_of(view);
    options.simulated.field = g_variant_get_boolean(state) ? SIMULATED_WARP : SIMULATED_NOTHING;
    set_options(view, options);
    const Settings *settings = view->document ? espalier_document_get_settings(view->document) : NULL;
    if (g_variant_get_boolean(state) && settings && !settings_resolved(settings).simulate &&
        !simulation_refusal(settings))
        espalier_document_set_value(view->document, settings_find("simulate"), true);
}

/* The slider shows the plate's coordinates, and the section is in those of the selected part. */
static double shift_along(EspalierView *self, int axis) {
    const Surroundings *around = espalier_viewport_get_surroundings(self->viewport);
    return around ? along_axis(around->shift, axis) : 0;
}

static void on_section_moved(EspalierView *self) {
    if (self->updating)
        return;
    ViewOptions options = options_of(self);
    options.section.position_mm =
        gtk_adjustment_get_value(self->section_position) - shift_along(self, options.section.axis);
    navigation_draw_quickly(navigation_of(self));
    set_options(self, options);
}

static void on_orthographic(GSimpleAction *action G_GNUC_UNUSED, GVariant *state, void *view) {
    navigation_set_orthographic(navigation_of(view), g_variant_get_boolean(state));
}

static void on_look_from(GSimpleAction *action G_GNUC_UNUSED, GVariant *key, void *view) {
    navigation_look_from(navigation_of(view),
                         MAX(view_options_find_key(viewpoint_keys, g_variant_get_string(key, NULL)), 0));
}

static void on_fit(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED, void *view) {
    espalier_view_fit(view);
}

static const char *const switches[] = {"show-part",    "show-overhangs", "show-contacts", "show-lattice",
                                       "show-pruning", "show-supports",  "see-through",   "flip-section"};

static void add_shortcut(GtkShortcutController *controller, const char *keys, const char *action,
                         const char *argument) {
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(action));
    gtk_shortcut_set_arguments(shortcut, argument ? g_variant_new_string(argument) : NULL);
    gtk_shortcut_controller_add_shortcut(controller, shortcut);
}

/* The keys work anywhere in the window, unless an entry that has the focus takes them first. */
static void add_shortcuts(EspalierView *self) {
    static const char *const keys[][2] = {
        {"p", "view.show-part"},    {"o", "view.show-overhangs"}, {"t", "view.show-contacts"},
        {"l", "view.show-lattice"}, {"s", "view.show-supports"},  {"x", "view.see-through"},
        {"c", "view.section"},      {"k", "view.orthographic"},   {"d", "view.toggle-distance"},
        {"z", "view.fit"},          {"b", "view.simulate"},
    };
    GtkShortcutController *controller = GTK_SHORTCUT_CONTROLLER(gtk_shortcut_controller_new());
    gtk_shortcut_controller_set_scope(controller, GTK_SHORTCUT_SCOPE_MANAGED);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        add_shortcut(controller, keys[i][0], keys[i][1], NULL);
    for (Viewpoint viewpoint = 0; viewpoint < VIEWPOINT_COUNT; viewpoint++) {
        g_autofree char *digit = g_strdup_printf("%u|KP_%u", viewpoint, viewpoint);
        add_shortcut(controller, digit, "view.look-from", viewpoint_keys[viewpoint]);
    }
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(controller));
}

static void add_actions(EspalierView *self) {
    static const GActionEntry actions[] = {
        {.name = "overhang-colours", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "support-colours", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "section-axis", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "simulated-field", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "simulate", .state = "false", .change_state = on_simulate},
        {.name = "toggle-distance", .activate = on_toggle_distance},
        {.name = "section", .state = "false", .change_state = on_section},
        {.name = "orthographic", .state = "false", .change_state = on_orthographic},
        {.name = "look-from", .activate = on_look_from, .parameter_type = "s"},
        {.name = "fit", .activate = on_fit},
    };
    self->actions = g_simple_action_group_new();
    GActionMap *map = G_ACTION_MAP(self->actions);
    g_action_map_add_action_entries(map, actions, G_N_ELEMENTS(actions), self);
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
        g_action_map_add_action_entries(
            map, &(GActionEntry){.name = switches[i], .state = "false", .change_state = on_switch}, 1, self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "view", G_ACTION_GROUP(self->actions));
    g_signal_connect_object(self->section_position, "value-changed", G_CALLBACK(on_section_moved), self,
                            G_CONNECT_SWAPPED);
    add_shortcuts(self);
}

static GSimpleAction *action_named(EspalierView *self, const char *name) {
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name));
}

static void update_section_bar(EspalierView *self, Section section) {
    Box subject = navigation_of(self)->camera.subject;
    double shift_mm = shift_along(self, section.axis);
    double low_mm = along_axis(subject.low, section.axis) + shift_mm,
           high_mm = along_axis(subject.high, section.axis) + shift_mm;
    section.position_mm += shift_mm;
    double step_mm = pow(10, floor(log10(greater(high_mm - low_mm, 1) / 30)));
    self->updating = true;
    gtk_adjustment_configure(self->section_position, section.position_mm, lesser(low_mm, section.position_mm),
                             greater(high_mm, section.position_mm), step_mm, 10 * step_mm, 0);
    self->updating = false;
    gtk_widget_set_visible(self->section_bar, section.cuts && gtk_widget_get_visible(self->controls));
}

static void update_actions(EspalierView *self) {
    ViewOptions options = options_of(self);
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
        g_simple_action_set_state(action_named(self, switches[i]),
                                  g_variant_new_boolean(*switch_of(&options, switches[i])));
    const struct {
        const char *action;
        GVariant *state;
    } states[] = {
        {"overhang-colours", g_variant_new_string(overhang_colour_keys[options.overhang_colours])},
        {"support-colours", g_variant_new_string(support_colour_keys[options.support_colours])},
        {"section-axis", g_variant_new_string(axis_keys[options.section.axis])},
        {"simulated-field", g_variant_new_string(simulated_field_keys[options.simulated.field])},
        {"simulate", g_variant_new_boolean(options.simulated.field != SIMULATED_NOTHING)},
        {"section", g_variant_new_boolean(options.section.cuts)},
        {"orthographic", g_variant_new_boolean(navigation_of(self)->camera.orthographic)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        g_simple_action_set_state(action_named(self, states[i].action), states[i].state);
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    bool has_beams = !scene || !scene->supports || supports_count_columns(scene->supports) == 0;
    const char *const need_beams[] = {"overhang-colours", "toggle-distance", "support-colours"};
    for (size_t i = 0; i < G_N_ELEMENTS(need_beams); i++)
        g_simple_action_set_enabled(action_named(self, need_beams[i]), has_beams);
    update_section_bar(self, options.section);
}

/* The widget. */

/* A visit to a finding shows a sphere round it. The radius is the greater of these multiples of the part's
 * diagonal and of the place's. */
#define CONTEXT_SHARE_OF_PART 0.1
#define CONTEXT_IN_PLACES 1.4

#define PROVIDER_KEY "espalier-view-style"

void espalier_view_load_style(void) {
    GdkDisplay *display = gdk_display_get_default();
    if (g_object_get_data(G_OBJECT(display), PROVIDER_KEY))
        return;
    GtkCssProvider *provider = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(provider, VIEW_RESOURCE_FOLDER "view.css");
    gtk_style_context_add_provider_for_display(display, GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    g_object_set_data_full(G_OBJECT(display), PROVIDER_KEY, provider, g_object_unref);
}

bool espalier_view_select_at(EspalierView *self, double x_pt, double y_pt) {
    Vec3 at;
    const Neighbour *neighbour = espalier_viewport_pick_neighbour(self->viewport, x_pt, y_pt, &at);
    if (neighbour && self->document)
        espalier_document_select(self->document, neighbour->index);
    return neighbour != NULL;
}

static void on_clicked(EspalierView *self, double x_pt, double y_pt) {
    espalier_view_select_at(self, x_pt, y_pt);
}

EspalierViewport *espalier_view_get_viewport(EspalierView *self) {
    return self->viewport;
}

void espalier_view_follow(EspalierView *self, EspalierDocument *document) {
    g_set_weak_pointer(&self->document, document);
    espalier_viewport_follow(self->viewport, document);
    espalier_simulation_bar_follow(self->simulation_bar, self->viewport, document);
}

void espalier_view_show_simulated(EspalierView *self, SimulatedField field) {
    ViewOptions options = options_of(self);
    if (field == SIMULATED_NOTHING)
        options.simulated.field = field;
    else
        options.simulated = (SimulatedView){field, .exaggeration = 1, .built_share = 1};
    set_options(self, options);
}

void espalier_view_fit(EspalierView *self) {
    navigation_fit(navigation_of(self));
}

void espalier_view_reveal(EspalierView *self, Show show) {
    ViewOptions options = *espalier_viewport_get_options(self->viewport);
    if (options.shown[show])
        return;
    options.shown[show] = true;
    espalier_viewport_set_options(self->viewport, &options);
}

void espalier_view_visit(EspalierView *self, const FindingPlace *place) {
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    if (!scene || !scene->job->solid)
        return;
    ViewOptions options = *espalier_viewport_get_options(self->viewport);
    Camera camera = navigation_of(self)->camera;
    options.section.cuts &= section_keeps(&options.section, place->at);
    if (options.shown[SHOW_PART] && !options.see_through)
        options.see_through = !pick_clear_view(scene->job, &options.section, place->at, &camera);
    espalier_viewport_set_options(self->viewport, &options);

    double radius_mm = greater(CONTEXT_IN_PLACES * vec_length(box_size(place->bounds)),
                               CONTEXT_SHARE_OF_PART * vec_length(box_size(scene->bounds)));
    camera_frame(&camera, place->at, radius_mm);
    navigation_go_to(navigation_of(self), &camera);
    espalier_marks_point_out(self->marks, place->at);
}

bool espalier_view_pick(EspalierView *self, double x_pt, double y_pt, Pick *pick) {
    return espalier_viewport_pick(self->viewport, x_pt, y_pt, pick);
}

bool espalier_view_pick_contact(EspalierView *self, double x_pt, double y_pt, Vec3 *at) {
    const Rod *contact = espalier_viewport_pick_contact(self->viewport, x_pt, y_pt);
    if (contact)
        *at = rod_end_at(contact->upper);
    return contact != NULL;
}

bool espalier_view_locate(EspalierView *self, Vec3 at, double *x_pt, double *y_pt) {
    return navigation_locate(navigation_of(self), at, x_pt, y_pt);
}

void espalier_view_set_tool(EspalierView *self, const ViewTool *tool) {
    navigation_set_tool(navigation_of(self), tool);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self->viewport),
                                    tool && !tool->has_handles ? "crosshair" : NULL);
    espalier_viewport_set_frames_plate(self->viewport, tool && tool->has_handles);
}

void espalier_view_set_brush(EspalierView *self, double radius_mm, Paint paint) {
    espalier_marks_set_brush(self->marks, radius_mm, paint);
}

void espalier_view_show_edits(EspalierView *self, Edits *edits) {
    espalier_viewport_show_edits(self->viewport, edits);
}

static void on_changed(EspalierView *self) {
    const GError *error = gtk_gl_area_get_error(GTK_GL_AREA(self->viewport));
    bool has_picture = !error && espalier_viewport_get_scene(self->viewport);
    gtk_widget_set_visible(self->controls, has_picture);
    gtk_widget_set_visible(GTK_WIDGET(self->compass), has_picture);
    gtk_widget_set_visible(self->legend_holder, has_picture);
    gtk_widget_set_visible(GTK_WIDGET(self->no_picture), error != NULL);
    if (error) {
        g_autofree char *text = g_markup_printf_escaped(
            "%s\n\n<small>%s</small>",
            _("It needs OpenGL 3.3 or OpenGL ES 3.0. Supports are still made, verified and exported."),
            error->message);
        adw_status_page_set_description(self->no_picture, text);
    }
    update_actions(self);
}

static gboolean grab_focus(GtkWidget *widget) {
    return gtk_widget_grab_focus(GTK_WIDGET(ESPALIER_VIEW(widget)->viewport));
}

static void finalize(GObject *object) {
    g_clear_weak_pointer(&ESPALIER_VIEW(object)->document);
    g_object_unref(ESPALIER_VIEW(object)->actions);
    G_OBJECT_CLASS(espalier_view_parent_class)->finalize(object);
}

static void espalier_view_class_init(EspalierViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget_class->grab_focus = grab_focus;
    g_type_ensure(ESPALIER_TYPE_LEGEND);
    g_type_ensure(ESPALIER_TYPE_MARKS);
    g_type_ensure(ESPALIER_TYPE_SIMULATION_BAR);
    g_type_ensure(ESPALIER_TYPE_VIEWPORT);
    gtk_widget_class_set_template_from_resource(widget_class, VIEW_RESOURCE_FOLDER "view.ui");
    gtk_widget_class_bind_template_child(widget_class, EspalierView, viewport);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, simulation_bar);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, marks);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, legend);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, compass);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, controls);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, legend_holder);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, section_bar);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, section_position);
    gtk_widget_class_bind_template_child(widget_class, EspalierView, no_picture);
}

static void espalier_view_init(EspalierView *self) {
    espalier_view_load_style();
    gtk_widget_init_template(GTK_WIDGET(self));
    add_actions(self);
    espalier_marks_follow(self->marks, self->viewport);
    espalier_legend_follow(self->legend, self->viewport);
    compass_attach(self->compass, self->viewport);
    g_signal_connect_object(self->viewport, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->viewport, "clicked", G_CALLBACK(on_clicked), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->viewport, "realize", G_CALLBACK(on_changed), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    on_changed(self);
}
