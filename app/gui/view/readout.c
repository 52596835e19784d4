#include "gui/view/readout.h"

#include <glib/gi18n.h>

/* Appends a line. The first one is set in bold as the heading. */
G_GNUC_PRINTF(2, 3) static void add_line(GString *markup, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append_printf(markup, markup->len ? "\n%s" : "<b>%s</b>", line);
}

static double degrees(double angle_rad) {
    return angle_rad * 180 / M_PI;
}

static uint8_t byte_at(GBytes *bytes, size_t index) {
    return bytes ? ((const uint8_t *)g_bytes_get_data(bytes, NULL))[index] : 0;
}

static void describe_face(GString *markup, const Job *job, Sight sight) {
    static const char *const paints[PAINT_COUNT] = {
        [PAINT_SUPPORT] = N_("Painted: support here"),
        [PAINT_NO_SUPPORT] = N_("Painted: no supports here"),
        [PAINT_NO_FEET] = N_("Painted: no feet here"),
    };
    Triangle face = mesh_triangle(job_surface(job), sight.item);
    double upward = triangle_normal(&face).z, slope_deg = degrees(acos(lesser(fabs(upward), 1)));
    if (byte_at(job->overhangs ? job->overhangs->face_flags : NULL, sight.item))
        add_line(markup, "%s", _("Overhang"));
    else if (slope_deg > 89.95)
        add_line(markup, "%s", _("Wall"));
    else
        add_line(markup, "%s", upward > 0 ? _("Upward face") : _("Downward face"));
    add_line(markup, _("%.1f° from the horizontal"), slope_deg);
    add_line(markup, _("%.2f mm above the plate"), sight.at.z);
    Paint paint = byte_at(job->painted ? job->painted->paint : NULL, sight.item);
    if (paint != PAINT_NONE)
        add_line(markup, "%s", _(paints[paint]));
}

static size_t contacts_carried(const Scene *scene, const Beam *beam) {
    g_auto(Structure) structure = structure_make(scene->supports, &scene->job->settings);
    return structure.paths[beam->top].tips;
}

static void describe_strain(GString *markup, const Measures *estimate) {
    add_line(markup, _("Estimated slenderness %.0f"), estimate->of[MEASURE_SLENDERNESS]);
    add_line(markup, _("Estimated bending %.1f MPa"), estimate->of[MEASURE_BENDING]);
    add_line(markup, _("Estimated heat path %.0f K/W"), estimate->of[MEASURE_HEAT]);
}

static void describe_beam(GString *markup, const Scene *scene, size_t index) {
    const Job *job = scene->job;
    const Beam *beam = &scene->supports->beams.items[index];
    const Node *top = supports_top(scene->supports, beam), *bottom = supports_bottom(scene->supports, beam);
    double length_mm = vec_distance(top->at, bottom->at);
    if (beam->is_brace) {
        add_line(markup, _("Brace, %.2f mm long"), length_mm);
    } else {
        size_t carried = contacts_carried(scene, beam);
        add_line(markup, _("Beam, %.2f mm long"), length_mm);
        add_line(markup, ngettext("Carries %zu contact", "Carries %zu contacts", carried), carried);
    }
    add_line(markup, _("%.2f mm thick, %.1f° from the horizontal"), 2 * beam->radius_mm,
             degrees(atan2(top->at.z - bottom->at.z, plan_distance(top->at, bottom->at))));
    if (job->strength)
        describe_strain(markup, &job->strength->beams[index]);
    if (top->sealed)
        add_line(markup, "%s", _("Sealed in a cavity"));
}

static void describe_column(GString *markup, const Scene *scene, size_t index) {
    const SupportSolid *column = &scene->supports->solids.items[index];
    double height_mm = box_size(scene->solid_bounds[index]).z;
    if (column->kind == SOLID_POST) {
        add_line(markup, _("Post, %.2f mm high"), height_mm);
    } else {
        add_line(markup, _("Column, %.2f mm high"), height_mm);
        add_line(markup, _("Holds %.1f mm² with %.1f mm³"), column->area_mm2, column->volume_mm3);
    }
    add_line(markup, "%s", column->on_part ? _("Stands on the part") : _("Stands on the plate"));
    if (column->sealed)
        add_line(markup, "%s", _("Sealed in a cavity"));
}

char *readout_markup(const Scene *scene, Sight sight) {
    GString *markup = g_string_new(NULL);
    if (sight.kind == SIGHT_FACE)
        describe_face(markup, scene->job, sight);
    else if (sight.kind == SIGHT_BEAM)
        describe_beam(markup, scene, sight.item);
    else if (sight.kind == SIGHT_COLUMN)
        describe_column(markup, scene, sight.item);
    return g_string_free(markup, markup->len == 0);
}
