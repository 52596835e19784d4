#include "io/export/studies.h"

#include "io/preset.h"
#include "model/settings.h"

static void add_value(cJSON *object, const char *key, const SettingInfo *info, double value) {
    g_autofree char *text = setting_value_text(info, value);
    (info->kind == SETTING_CHOICE ? cJSON_AddStringToObject : cJSON_AddRawToObject)(object, key, text);
}

static cJSON *study_object(const char *part_name, const Settings *settings) {
    cJSON *study = cJSON_CreateObject();
    cJSON_AddStringToObject(study, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(study, "part", part_name);
    cJSON_AddItemToObject(study, "settings", preset_json(settings));
    return study;
}

static cJSON *add_row(cJSON *array) {
    cJSON *row = cJSON_CreateObject();
    cJSON_AddItemToArray(array, row);
    return row;
}

static void add_response(cJSON *object, Response response) {
    json_add_measure(object, "length_mm", response.length_mm);
    json_add_measure(object, "time_s", response.time_s);
}

char *studies_tuning_csv(const Tuning *tuning) {
    GString *text = g_string_new("factor,level,length_effect,time_effect,best\n");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        const Effects *effects = &tuning->effects[k];
        for (int level = 0; level < factor->level_count; level++) {
            g_autofree char *name = setting_value_text(factor->info, factor->values[level]);
            g_string_append_printf(text, "%s,%s,%s,%s,%s\n", factor->info->key, name,
                                   json_measure_text(effects->length[level]).text,
                                   json_measure_text(effects->time[level]).text,
                                   level == effects->best_level ? "true" : "false");
        }
    }
    return g_string_free(text, FALSE);
}

char *studies_tuning_json(const Tuning *tuning, const char *part_name) {
    g_autoptr(cJSON) study = study_object(part_name, &tuning->settings);
    json_add_measure(study, "lower_bound_mm", tuning->lower_bound_mm);
    json_add_measure(study, "cpu_time_s", tuning->cpu_time_s);
    add_response(cJSON_AddObjectToObject(study, "before"), tuning->before);
    add_response(cJSON_AddObjectToObject(study, "after"), tuning->after);
    cJSON *best = cJSON_AddObjectToObject(study, "best");
    cJSON *all_effects = cJSON_AddObjectToObject(study, "effects");
    for (int k = 0; k < FACTORS; k++) {
        const Factor *factor = &tuning->factors[k];
        add_value(best, factor->info->key, factor->info, factor->values[tuning->effects[k].best_level]);
        cJSON *levels = cJSON_AddArrayToObject(all_effects, factor->info->key);
        for (int level = 0; level < factor->level_count; level++) {
            cJSON *row = add_row(levels);
            add_value(row, "level", factor->info, factor->values[level]);
            json_add_measure(row, "length", tuning->effects[k].length[level]);
            json_add_measure(row, "time", tuning->effects[k].time[level]);
        }
    }
    cJSON *experiments = cJSON_AddArrayToObject(study, "experiments");
    for (int i = 0; i < EXPERIMENTS; i++) {
        cJSON *row = add_row(experiments);
        for (const Factor *factor = tuning->factors; factor < tuning->factors + FACTORS; factor++)
            add_value(row, factor->info->key, factor->info, factor->values[design_level(factor, i)]);
        add_response(row, tuning->responses[i]);
    }
    return json_text(study);
}

char *studies_tuning_preset(const Tuning *tuning) {
    Settings tuned = tuning_apply(tuning, &tuning->settings);
    g_autoptr(cJSON) preset = preset_json(&tuned);
    return json_text(preset);
}

char *studies_sweeps_csv(const Sweeps *sweeps) {
    GString *text = g_string_new("setting,value,volume_mm3,contacts,verified\n");
    for (const Sweep *sweep = sweeps->sweeps; sweep < sweeps->sweeps + SWEEPS; sweep++)
        for (const SweepPoint *point = sweep->points; point < sweep->points + SWEEP_POINTS; point++)
            g_string_append_printf(text, "%s,%s,%s,%zu,%s\n", sweep->info->key,
                                   number_text(point->value).text, json_measure_text(point->volume_mm3).text,
                                   point->contacts, point->verified ? "true" : "false");
    return g_string_free(text, FALSE);
}

char *studies_sweeps_json(const Sweeps *sweeps, const char *part_name) {
    g_autoptr(cJSON) study = study_object(part_name, &sweeps->settings);
    for (const Sweep *sweep = sweeps->sweeps; sweep < sweeps->sweeps + SWEEPS; sweep++) {
        cJSON *points = cJSON_AddArrayToObject(study, sweep->info->key);
        for (const SweepPoint *point = sweep->points; point < sweep->points + SWEEP_POINTS; point++) {
            cJSON *row = add_row(points);
            json_add_measure(row, "value", point->value);
            json_add_measure(row, "volume_mm3", point->volume_mm3);
            json_add_count(row, "contacts", point->contacts);
            cJSON_AddBoolToObject(row, "verified", point->verified);
        }
    }
    return json_text(study);
}

char *studies_trade_csv(const Trade *trade) {
    GString *text = g_string_new("anchoring,max_warp,volume_mm3,warp_mm,worst_pull,torn_beams,clear\n");
    for (const TradeDesign *design = trade->designs; design < trade->designs + trade->count; design++)
        g_string_append_printf(
            text, "%s,%s,%s,%s,%s,%zu,%s\n", design->anchoring ? "true" : "false",
            number_text(design->max_warp_mm).text, json_measure_text(design->volume_mm3).text,
            json_measure_text(design->warp_mm).text, json_measure_text(design->worst_pull).text,
            design->torn_beams, design->is_clear ? "true" : "false");
    return g_string_free(text, FALSE);
}

char *studies_trade_json(const Trade *trade, const char *part_name) {
    g_autoptr(cJSON) study = study_object(part_name, &trade->settings);
    cJSON *designs = cJSON_AddArrayToObject(study, "designs");
    for (const TradeDesign *design = trade->designs; design < trade->designs + trade->count; design++) {
        cJSON *row = add_row(designs);
        cJSON_AddBoolToObject(row, "anchoring", design->anchoring);
        json_add_measure(row, "max_warp", design->max_warp_mm);
        json_add_measure(row, "volume_mm3", design->volume_mm3);
        json_add_measure(row, "warp_mm", design->warp_mm);
        json_add_measure(row, "worst_pull", design->worst_pull);
        json_add_count(row, "torn_beams", design->torn_beams);
        cJSON_AddBoolToObject(row, "clear", design->is_clear);
    }
    return json_text(study);
}
