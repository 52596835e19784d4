#include "tables.h"

#include "model/settings.h"

char *tuning_table(const Tuning *tuning) {
    GString *text =
        g_string_new("Main effects, as shares of the mean of all experiments; * marks the best level.\n\n");
    g_string_append_printf(text, "%-23s%-14s%9s%9s\n", "Factor", "Level", "Length", "Time");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *name = setting_value_text(factor->info, factor->values[level]);
            g_string_append_printf(text, "%-23s%-14s%8.2f%%%8.0f%%%s\n", level ? "" : factor->info->key, name,
                                   100 * effects->length[level], 100 * effects->time[level],
                                   level == effects->best_level ? " *" : "");
        }
    }
    g_string_append_printf(text,
                           "\nAs given:     %.1f mm in %.3f s\nBest levels:  %.1f mm in %.3f s\n"
                           "Lower bound:  %.1f mm\nAll runs took %.1f s of CPU time.\n",
                           tuning->before.length_mm, tuning->before.time_s, tuning->after.length_mm,
                           tuning->after.time_s, tuning->lower_bound_mm, tuning->cpu_time_s);
    if (tuning->after.length_mm > tuning->before.length_mm)
        g_string_append(text, "Together, the best levels did worse than the settings as given.\n");
    return g_string_free(text, FALSE);
}

char *sweeps_table(const Sweeps *sweeps) {
    GString *text = g_string_new("");
    for (const Sweep *sweep = sweeps->sweeps; sweep < sweeps->sweeps + SWEEPS; sweep++) {
        g_string_append_printf(text, "%s%13s  Volume (mm3)  Contacts  Verified\n", text->len ? "\n" : "",
                               sweep->info->key);
        for (const SweepPoint *point = sweep->points; point < sweep->points + SWEEP_POINTS; point++)
            g_string_append_printf(text, "%13g%14.1f%10zu  %s\n", point->value, point->volume_mm3,
                                   point->contacts, point->verified ? "yes" : "no");
    }
    return g_string_free(text, FALSE);
}
