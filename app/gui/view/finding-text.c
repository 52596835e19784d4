#include "gui/view/finding-text.h"

#include "base/number.h"

#include <glib/gi18n.h>

Gravity finding_gravity(const Finding *finding) {
    if (finding->kind == FINDING_FAULT)
        return GRAVITY_FAULT;
    return finding->kind <= FINDING_WEAK ? GRAVITY_WARNING : GRAVITY_NOTE;
}

static char *fault_title(const Finding *finding, const Job *job) {
    size_t count = finding->count;
    if (finding->variety == FAULT_UNSUPPORTED && job->verdict->unsupported_mm2 >= 0.005)
        return g_strdup_printf(_("%.2f mm² of overhang is unsupported"), job->verdict->unsupported_mm2);
    if (finding->variety == FAULT_UNSUPPORTED)
        return g_strdup(_("An edge or a sliver is unsupported"));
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

static char *sealed_title(size_t count, const Job *job) {
    return g_strdup_printf(
        supports_count_columns(job->supports)
            ? ngettext("%zu column is sealed in a cavity", "%zu columns are sealed in a cavity", count)
            : ngettext("%zu contact is sealed in a cavity", "%zu contacts are sealed in a cavity", count),
        count);
}

char *finding_title(const Finding *finding, const Job *job) {
    size_t count = finding->count, places = finding->places.count;
    switch (finding->kind) {
    case FINDING_FAULT:
        return fault_title(finding, job);
    case FINDING_UNREACHABLE:
        return g_strdup_printf(ngettext("%zu contact is unreachable", "%zu contacts are unreachable", count),
                               count);
    case FINDING_SEALED:
        return sealed_title(count, job);
    case FINDING_WEAK:
        return weakness_title(finding->variety, count);
    case FINDING_BLOCKED:
        return job->verdict->blocked_mm2 >= 0.005
                   ? g_strdup_printf(_("%.2f mm² is left unheld by your choice"), job->verdict->blocked_mm2)
                   : g_strdup(_("An edge or a point is left unheld by your choice"));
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

char *finding_place_text(const Finding *finding, size_t place, const Job *job) {
    static const char *const explanations[] = {
        [FINDING_UNREACHABLE] = N_("The settings or the paint bar every way down"),
        [FINDING_SEALED] = N_("These supports cannot be removed"),
        [FINDING_BLOCKED] = N_("Painted “no supports here”"),
        [FINDING_TOO_LOW] = N_("There is no room for a narrower pillar"),
        [FINDING_ISLANDS] = N_("A lowest point, which needs a contact of its own"),
        [FINDING_EDGES] = N_("A ridge, which needs a row of contacts"),
    };
    const Place *here = &finding->places.items[place];
    if (finding->kind == FINDING_FAULT)
        return fault_describe(&job->verdict->faults[here->first]);
    if (finding->kind == FINDING_WEAK)
        return strength_describe_warning(&job->strength->warnings[here->first]);
    g_autofree char *point = number_point_text(here->at);
    /* Translators: an explanation, then coordinates such as (1.00, 2.00, 3.00). */
    return g_strdup_printf(_("%s, at %s"), _(explanations[finding->kind]), point);
}
