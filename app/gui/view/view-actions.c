/* The actions and their keys. */
#include "gui/view/view-private.h"

#include <string.h>

#define SHOW_PREFIX "show-"

static Look look_of(EspalierView *view) {
    return *espalier_viewport_get_look(view->viewport);
}

static Navigation *navigation_of(EspalierView *view) {
    return espalier_viewport_get_navigation(view->viewport);
}

static void set_look(EspalierView *view, Look look) {
    espalier_viewport_set_look(view->viewport, &look);
}

/* The flag in the options that an action toggles. */
static bool *switch_of(Look *look, const char *action) {
    if (g_str_has_prefix(action, SHOW_PREFIX))
        return &look->shown[key_index(show_keys, action + strlen(SHOW_PREFIX))];
    return g_str_equal(action, "see-through") ? &look->see_through : &look->section.keeps_high_side;
}

static void on_switch(GSimpleAction *action, GVariant *state, void *view) {
    Look look = look_of(view);
    *switch_of(&look, g_action_get_name(G_ACTION(action))) = g_variant_get_boolean(state);
    set_look(view, look);
}

static void on_choice(GSimpleAction *action, GVariant *state, void *view) {
    const char *name = g_action_get_name(G_ACTION(action)), *key = g_variant_get_string(state, NULL);
    Look look = look_of(view);
    if (g_str_equal(name, "overhang-colours")) {
        look.overhang_colours = MAX(key_index(overhang_colour_keys, key), 0);
        look.shown[SHOW_OVERHANGS] = true;
    } else if (g_str_equal(name, "support-colours")) {
        look.support_colours = MAX(key_index(support_colour_keys, key), 0);
        look.shown[SHOW_SUPPORTS] = true;
    } else {
        look.section = section_facing(&navigation_of(view)->camera, MAX(key_index(axis_keys, key), 0));
    }
    set_look(view, look);
}

static void on_toggle_distance(GSimpleAction *action G_GNUC_UNUSED, GVariant *nothing G_GNUC_UNUSED,
                               void *data) {
    EspalierView *view = data;
    const char *other = overhang_colour_keys[!look_of(view).overhang_colours];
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
    Look look = look_of(view);
    look.section = section_facing(camera, most_facing);
    look.section.cuts = g_variant_get_boolean(state);
    set_look(view, look);
}

static void on_section_moved(EspalierView *self) {
    if (self->updating)
        return;
    Look look = look_of(self);
    look.section.position_mm = gtk_adjustment_get_value(self->section_position);
    navigation_hurry(navigation_of(self));
    set_look(self, look);
}

static void on_orthographic(GSimpleAction *action G_GNUC_UNUSED, GVariant *state, void *view) {
    navigation_set_orthographic(navigation_of(view), g_variant_get_boolean(state));
}

static void on_look_from(GSimpleAction *action G_GNUC_UNUSED, GVariant *key, void *view) {
    navigation_look_from(navigation_of(view),
                         MAX(key_index(viewpoint_keys, g_variant_get_string(key, NULL)), 0));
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
        {"z", "view.fit"},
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

void view_add_actions(EspalierView *self) {
    static const GActionEntry actions[] = {
        {.name = "overhang-colours", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "support-colours", .parameter_type = "s", .state = "''", .change_state = on_choice},
        {.name = "section-axis", .parameter_type = "s", .state = "''", .change_state = on_choice},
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
    double low_mm = along_axis(subject.low, section.axis), high_mm = along_axis(subject.high, section.axis);
    double step_mm = pow(10, floor(log10(greater(high_mm - low_mm, 1) / 30)));
    self->updating = true;
    gtk_adjustment_configure(self->section_position, section.position_mm, lesser(low_mm, section.position_mm),
                             greater(high_mm, section.position_mm), step_mm, 10 * step_mm, 0);
    self->updating = false;
    gtk_widget_set_visible(self->section_bar, section.cuts && gtk_widget_get_visible(self->controls));
}

void view_update_actions(EspalierView *self) {
    Look look = look_of(self);
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
        g_simple_action_set_state(action_named(self, switches[i]),
                                  g_variant_new_boolean(*switch_of(&look, switches[i])));
    const struct {
        const char *action;
        GVariant *state;
    } states[] = {
        {"overhang-colours", g_variant_new_string(overhang_colour_keys[look.overhang_colours])},
        {"support-colours", g_variant_new_string(support_colour_keys[look.support_colours])},
        {"section-axis", g_variant_new_string(axis_keys[look.section.axis])},
        {"section", g_variant_new_boolean(look.section.cuts)},
        {"orthographic", g_variant_new_boolean(navigation_of(self)->camera.orthographic)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        g_simple_action_set_state(action_named(self, states[i].action), states[i].state);
    const Scene *scene = espalier_viewport_get_scene(self->viewport);
    bool has_beams = !scene || !scene->supports || supports_count_columns(scene->supports) == 0;
    const char *const need_beams[] = {"overhang-colours", "toggle-distance", "support-colours"};
    for (size_t i = 0; i < G_N_ELEMENTS(need_beams); i++)
        g_simple_action_set_enabled(action_named(self, need_beams[i]), has_beams);
    update_section_bar(self, look.section);
}
