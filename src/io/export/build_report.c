/* The totals are merged from the reports of the parts, so that a new field needs no second place. A number is
 * summed unless it is listed here as a worst case, and lists are joined. */
#include "io/export/build_report.h"

#include "io/export/report.h"
#include "io/preset.h"

static bool is_worst_case(const char *key) {
    static const char *const keys[] = {"thickest_beam_mm", "generations",      "octree_level",
                                       "warp_mm",          "warp_limit_mm",    "most_moved_mm",
                                       "cut_warp_mm",      "recoater_rise_mm", "overheating",
                                       "voxel_mm",         "inherent_strain",  NULL};
    return g_str_has_prefix(key, "worst_") || g_strv_contains(keys, key);
}

static void append_all(cJSON *list, const cJSON *more) {
    for (const cJSON *item = more->child; item; item = item->next) {
        const cJSON *known = cJSON_IsString(item) ? list->child : NULL;
        while (known && !cJSON_Compare(known, item, true))
            known = known->next;
        if (!known)
            cJSON_AddItemToArray(list, cJSON_Duplicate(item, true));
    }
}

static void merge(cJSON *totals, const cJSON *part, bool takes_worst) {
    for (const cJSON *own = part->child; own; own = own->next) {
        cJSON *total = cJSON_GetObjectItemCaseSensitive(totals, own->string);
        bool is_worst = takes_worst || is_worst_case(own->string);
        if (!total) {
            cJSON_AddItemToObject(totals, own->string, cJSON_Duplicate(own, true));
        } else if (cJSON_IsObject(own)) {
            merge(total, own, is_worst);
        } else if (cJSON_IsArray(own)) {
            append_all(total, own);
        } else if (cJSON_IsNumber(own)) {
            double value = is_worst ? greater(total->valuedouble, own->valuedouble)
                                    : total->valuedouble + own->valuedouble;
            cJSON_SetNumberHelper(total, json_measure(value));
        } else if (cJSON_IsNull(total) ||
                   (g_str_equal(own->string, "stopped_early") ? cJSON_IsTrue(own) : cJSON_IsFalse(own))) {
            cJSON_ReplaceItemInObjectCaseSensitive(totals, own->string, cJSON_Duplicate(own, true));
        }
    }
}

/* Moves every point from the part's home coordinates to the plate's, and names the part beside it. */
static void locate(cJSON *json, const BuildPart *part, bool is_named) {
    for (cJSON *item = json->child; item; item = item->next) {
        if (g_strcmp0(item->string, "at_mm") != 0 && g_strcmp0(item->string, "foot_mm") != 0) {
            locate(item, part, is_named);
            continue;
        }
        cJSON *x = item->child, *y = x->next;
        cJSON_SetNumberHelper(x, json_measure(x->valuedouble + part->offset_mm.x));
        cJSON_SetNumberHelper(y, json_measure(y->valuedouble + part->offset_mm.y));
        if (is_named)
            cJSON_AddStringToObject(json, "part", build_part_name(part));
    }
}

static cJSON *figures_of(const BuildResult *result, size_t index) {
    cJSON *figures = report_json(result->jobs[index]);
    cJSON_DeleteItemFromObjectCaseSensitive(figures, "settings");
    locate(figures, &result->build.parts[index], result->build.count > 1);
    return figures;
}

static void add_place(cJSON *figures, const BuildResult *result, size_t index) {
    const BuildPart *part = &result->build.parts[index];
    Box bounds = box_shifted(job_bounds(result->jobs[index]), build_part_shift(part));
    cJSON_DeleteItemFromObjectCaseSensitive(figures, "version");
    cJSON_ReplaceItemInObjectCaseSensitive(figures, "part", cJSON_CreateString(build_part_name(part)));
    cJSON_AddStringToObject(figures, "name", build_part_name(part));
    cJSON_AddBoolToObject(figures, "fits", !build_result_is_misplaced(result, index));
    json_add_point(figures, "offset_mm", part->offset_mm);
    json_add_point(figures, "low_mm", bounds.low);
    json_add_point(figures, "high_mm", bounds.high);
    cJSON_AddStringToObject(figures, "overrides", part->overrides ? part->overrides : "");
}

/* These follow from the parts in another way than by merging. */
static void correct_totals(cJSON *report, const BuildResult *result) {
    cJSON *answers = cJSON_GetObjectItemCaseSensitive(report, "answers");
    for (Question question = 0; question < QUESTION_COUNT; question++) {
        Reply reply = answer_to(question, result->jobs[build_result_worst_for(result, question)]).reply;
        cJSON_ReplaceItemInObjectCaseSensitive(answers, question_key(question),
                                               cJSON_CreateString(reply_key(reply)));
    }
    cJSON *saving = cJSON_GetObjectItemCaseSensitive(report, "saving");
    Summary totals = build_result_totals(result);
    if (saving && totals.block_volume_mm3 > 0)
        cJSON_SetNumberHelper(saving, json_measure(1 - totals.volume_mm3 / totals.block_volume_mm3));
}

cJSON *build_report_json(const BuildResult *result) {
    cJSON *report = cJSON_CreateObject(), *parts = cJSON_CreateArray();
    for (size_t i = 0; i < result->build.count; i++) {
        cJSON *figures = figures_of(result, i);
        merge(report, figures, false);
        add_place(figures, result, i);
        cJSON_AddItemToArray(parts, figures);
    }
    correct_totals(report, result);
    Settings resolved = settings_resolved(&result->settings);
    cJSON_AddItemToObject(report, "settings", preset_json(&resolved));
    cJSON_AddItemToObject(report, "parts", parts);
    return report;
}

bool build_report_write(const BuildResult *result, const char *path, GError **error) {
    g_autoptr(cJSON) report = build_report_json(result);
    return json_write(report, path, error);
}
