#include "io/export/report.h"

#include "generate/lattice/evolve.h"
#include "io/output.h"
#include "io/preset.h"
#include "pipeline/answers.h"

enum {
    RISKS_LISTED_OF_A_KIND = 20
};

static void add_sentences(cJSON *object, const char *key, char *const *sentences) {
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (; *sentences; sentences++)
        cJSON_AddItemToArray(array, cJSON_CreateString(*sentences));
}

void report_add_reading(cJSON *object, const Part *part) {
    cJSON_AddStringToObject(object, "units", unit_key(part->unit));
    Unit likely;
    cJSON_AddItemToObject(object, "likely_units",
                          part_doubts_unit(part, &likely) ? cJSON_CreateString(unit_key(likely))
                                                          : cJSON_CreateNull());
    cJSON *repairs = cJSON_AddObjectToObject(object, "repairs");
    json_add_count(repairs, "welded_vertices", part->repairs.welded_vertices);
    json_add_count(repairs, "degenerate_triangles", part->repairs.degenerate_triangles);
    json_add_count(repairs, "doubled_triangles", part->repairs.doubled_triangles);
    json_add_count(repairs, "turned_triangles", part->repairs.turned_triangles);
    json_add_count(repairs, "closed_holes", part->repairs.closed_holes);
    json_add_count(object, "open_edges", part->repairs.open_edges);
    add_sentences(object, "notes", part->notes);
    add_sentences(object, "warnings", part->warnings);
}

bool report_write_history(const Job *job, const char *path, GError **error) {
    const Evolution *evolution = job->evolution;
    g_autoptr(GString) text = g_string_new("generation,best_mm,mean_mm,worst_mm,lower_bound_mm\n");
    for (size_t i = 0; evolution && i < evolution->history.count; i++) {
        const Generation *row = &evolution->history.items[i];
        g_string_append_printf(text, "%zu,%s,%s,%s,%s\n", i + 1, json_measure_text(row->best_mm).text,
                               json_measure_text(row->mean_mm).text, json_measure_text(row->worst_mm).text,
                               json_measure_text(evolution->lower_bound_mm).text);
    }
    return output_write_text(path, text->str, error);
}

static void add_space(cJSON *spaces, const char *key, SearchSpace space) {
    cJSON *object = cJSON_AddObjectToObject(spaces, key);
    json_add_measure(object, "activation", space.activation_log10);
    json_add_measure(object, "switch_node", space.switch_node_log10);
}

static void add_summary(cJSON *report, const Summary *summary) {
    json_add_measure(report, "volume_mm3", summary->volume_mm3);
    json_add_measure(report, "block_volume_mm3", summary->block_volume_mm3);
    json_add_measure(report, "mass_g", summary->mass_g);
    json_add_measure(report, "cost", summary->cost);
    json_add_measure(report, "length_mm", summary->length_mm);
    json_add_measure(report, "lattice_length_mm", summary->lattice_length_mm);
    json_add_measure(report, "lower_bound_mm", summary->lower_bound_mm);
    json_add_count(report, "contacts", summary->contacts);
    json_add_count(report, "beams", summary->beams);
    json_add_measure(report, "thickest_beam_mm", summary->thickest_beam_mm);
    json_add_count(report, "braces", summary->braces);
    json_add_count(report, "feet_on_part", summary->feet_on_part);
    json_add_count(report, "sealed_contacts", summary->sealed_contacts);
    json_add_count(report, "unreachable_contacts",
                   summary->unreachable_contacts + summary->left_out_contacts);
    json_add_count(report, "left_out_contacts", summary->left_out_contacts);
    json_add_count(report, "trapped_contacts", summary->trapped_contacts);
    json_add_count(report, "trapped_feet", summary->trapped_feet);
    json_add_measure(report, "trapped_volume_mm3", summary->trapped_mm3);
    json_add_measure(report, "marks_mm2", summary->marks_mm2);
    json_add_measure(report, "self_supporting_mm2", summary->self_supporting_mm2);
    json_add_count(report, "generations", summary->generations);
    cJSON *spaces = cJSON_AddObjectToObject(report, "search_space_log10");
    add_space(spaces, "before_preoptimization", summary->whole_space);
    add_space(spaces, "after_preoptimization", summary->reduced_space);
}

static void add_columns(cJSON *report, const Job *job) {
    const Summary *summary = &job->summary;
    double share = summary->block_volume_mm3 > 0 ? summary->volume_mm3 / summary->block_volume_mm3 : 1;
    json_add_measure(report, "saving", 1 - share);
    json_add_measure(report, "too_low_mm2", summary->too_low_mm2);
    json_add_count(report, "posts", summary->posts);
    json_add_count(report, "octree_level", (size_t)job->octree_level);
    cJSON *list = cJSON_AddArrayToObject(report, "columns");
    for (size_t i = 0; i < job->supports->solids.count; i++) {
        const SupportSolid *column = &job->supports->solids.items[i];
        if (column->kind != SOLID_COLUMN)
            continue;
        cJSON *item = cJSON_CreateObject();
        json_add_point(item, "foot_mm", column->foot);
        json_add_measure(item, "area_mm2", column->area_mm2);
        json_add_measure(item, "volume_mm3", column->volume_mm3);
        json_add_measure(item, "block_volume_mm3", column->block_mm3);
        cJSON_AddBoolToObject(item, "too_low", column->too_low);
        cJSON_AddItemToArray(list, item);
    }
}

static void add_faults(cJSON *report, const char *key, const Fault *faults, size_t count) {
    cJSON *list = cJSON_AddArrayToObject(report, key);
    for (size_t i = 0; i < count; i++) {
        cJSON *fault = cJSON_CreateObject();
        cJSON_AddStringToObject(fault, "kind", fault_key(faults[i].kind));
        json_add_point(fault, "at_mm", faults[i].at);
        cJSON_AddItemToArray(list, fault);
    }
}

static void add_verdict(cJSON *report, const Verdict *verdict) {
    json_add_measure(report, "unsupported_mm2", verdict->unsupported_mm2);
    json_add_measure(report, "blocked_mm2", verdict->blocked_mm2);
    json_add_measure(report, "left_out_mm2", verdict->left_out_mm2);
    add_faults(report, "faults", verdict->faults, verdict->count);
    add_faults(report, "blocked", verdict->waived, verdict->waived_count);
}

static void add_over_limit(cJSON *list, const char *kind, Vec3 at, double estimate, double limit) {
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "kind", kind);
    json_add_point(item, "at_mm", at);
    json_add_measure(item, "estimate", estimate);
    json_add_measure(item, "limit", limit);
    cJSON_AddItemToArray(list, item);
}

static void add_warnings(cJSON *report, const Strength *strength) {
    cJSON *list = cJSON_AddArrayToObject(report, "warnings");
    for (const Warning *warning = strength->warnings; warning < strength->warnings + strength->warning_count;
         warning++)
        add_over_limit(list, strength_measure_key(warning->measure), warning->at, warning->value,
                       warning->limit);
}

static void add_estimates(cJSON *report, const Strength *strength) {
    json_add_count(report, "weak_trees", strength->weak_trees);
    cJSON *worst = cJSON_AddObjectToObject(report, "worst_estimates");
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++)
        json_add_measure(worst, strength_measure_key(measure), strength->worst.of[measure]);
}

static void add_holding(cJSON *report, const Holding *holding) {
    cJSON *object = cJSON_AddObjectToObject(report, "holding");
    json_add_measure(object, "worst_stress_mpa", holding->worst_mpa);
    json_add_count(object, "overloaded", holding->overloads.count);
    cJSON *list = cJSON_AddArrayToObject(object, "overloads");
    for (size_t i = 0; i < MIN(holding->overloads.count, RISKS_LISTED_OF_A_KIND); i++)
        add_over_limit(list, "stress_mpa", holding->overloads.items[i].at,
                       holding->overloads.items[i].stress_mpa, holding->limit_mpa);
}

static void add_answers(cJSON *report, const Job *job) {
    cJSON *answers = cJSON_AddObjectToObject(report, "answers");
    for (Question question = 0; question < QUESTION_COUNT; question++)
        cJSON_AddStringToObject(answers, question_key(question), reply_key(answer_to(question, job).reply));
}

static void add_risks(cJSON *object, const Simulation *simulation) {
    cJSON *list = cJSON_AddArrayToObject(object, "risks");
    size_t listed[RISK_KIND_COUNT] = {0};
    for (size_t i = 0; i < simulation->risks.count; i++) {
        const Risk *risk = &simulation->risks.items[i];
        if (listed[risk->kind]++ < RISKS_LISTED_OF_A_KIND)
            add_over_limit(list, risk_key(risk->kind), risk->at, risk->value, risk->limit);
    }
}

static void add_simulation(cJSON *report, const Simulation *simulation) {
    cJSON *object = cJSON_AddObjectToObject(report, "simulation");
    if (!simulation_has_figures(simulation)) {
        cJSON_AddStringToObject(object, "failure",
                                simulation ? simulation->failure : "The simulation was stopped.");
        return;
    }
    const SimulatedFigures *figures = &simulation->figures;
    json_add_measure(object, "warp_mm", figures->warp_mm);
    json_add_measure(object, "warp_limit_mm", figures->warp_limit_mm);
    json_add_measure(object, "most_moved_mm", figures->most_moved_mm);
    json_add_measure(object, "cut_warp_mm", figures->cut_warp_mm);
    json_add_measure(object, "worst_pull", figures->worst_pull);
    json_add_measure(object, "worst_push", figures->worst_push);
    json_add_measure(object, "worst_joint_pull", figures->worst_joint_pull);
    json_add_measure(object, "recoater_rise_mm", figures->recoater_rise_mm);
    json_add_measure(object, "overheating", figures->overheating);
    json_add_count(object, "unheld_bodies", figures->risks[RISK_UNHELD]);
    json_add_count(object, "torn_beams", figures->risks[RISK_TORN_BEAM]);
    json_add_count(object, "torn_joints", figures->risks[RISK_TORN_JOINT]);
    json_add_count(object, "rising_voxels", figures->risks[RISK_RECOATER]);
    json_add_count(object, "hot_voxels", figures->risks[RISK_HOT_SPOT]);
    json_add_measure(object, "voxel_mm", simulation->voxels->size_mm);
    json_add_count(object, "voxels", simulation->voxels->list.count);
    json_add_measure(object, "inherent_strain", simulation->strain);
    add_risks(object, simulation);
}

cJSON *report_json(const Job *job) {
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(report, "part", job_part(job)->name);
    cJSON_AddBoolToObject(report, "part_closed", job_part(job)->closed);
    report_add_reading(cJSON_AddObjectToObject(report, "reading"), job_part(job));
    cJSON_AddBoolToObject(report, "verified", job_verified(job));
    add_answers(report, job);
    cJSON_AddBoolToObject(report, "stopped_early", job->stopped_in != STAGE_DONE);
    add_summary(report, &job->summary);
    /* Which fields there are depends on the settings alone, so that a script can rely on them. */
    bool is_of_columns = job->settings.method == METHOD_COLUMN;
    if (is_of_columns)
        add_columns(report, job);
    add_verdict(report, job->verdict);
    add_warnings(report, job->strength);
    if (!is_of_columns) {
        add_estimates(report, job->strength);
        add_holding(report, job->holding);
    }
    if (job->settings.simulate)
        add_simulation(report, job->simulation);
    cJSON_AddItemToObject(report, "settings", preset_json(&job->settings));
    return report;
}

static cJSON *candidate_json(const Candidate *candidate) {
    const Pose *pose = &candidate->placement.pose;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "origin", origin_key(candidate->origin));
    json_add_point(object, "turn_deg", pose_turns_deg(&candidate->placement.pose));
    json_add_point(object, "up", pose_turn_back(pose, VEC_UP));
    cJSON_AddStringToObject(object, "effort", settings_find("effort")->choices[candidate->effort]);
    cJSON_AddBoolToObject(object, "verified", candidate->verified);
    cJSON_AddBoolToObject(object, "holds", candidate_holds(candidate));
    cJSON_AddBoolToObject(object, "comes_off", candidate->comes_off);
    json_add_measure(object, "unheld_mm2", candidate->unheld_mm2);
    json_add_measure(object, "volume_mm3", candidate->figures.volume_mm3);
    json_add_measure(object, "contacts_on_part", candidate->figures.touches);
    json_add_measure(object, "marks_mm2", candidate->figures.marks_mm2);
    json_add_measure(object, "trapped_on_part", candidate->figures.trapped);
    json_add_measure(object, "height_mm", candidate->figures.height_mm);
    json_add_measure(object, "score", candidate->score);
    return object;
}

cJSON *report_orientation_json(const Orientation *orientation) {
    const Settings *settings = &orientation->job->settings;
    const Candidate *given = orientation_given(orientation);
    cJSON *report = cJSON_CreateObject(), *weights = cJSON_AddObjectToObject(report, "weights");
    json_add_measure(weights, "volume", settings->weight_volume);
    json_add_measure(weights, "contacts", settings->weight_contacts);
    json_add_measure(weights, "height", settings->weight_height);
    json_add_count(report, "directions", orientation->directions);
    if (given)
        json_add_measure(report, "saved_mm3",
                         given->figures.volume_mm3 - orientation->candidates[0].figures.volume_mm3);
    else
        cJSON_AddNullToObject(report, "saved_mm3");
    cJSON *candidates = cJSON_AddArrayToObject(report, "candidates");
    for (size_t i = 0; i < orientation->count; i++)
        cJSON_AddItemToArray(candidates, candidate_json(&orientation->candidates[i]));
    return report;
}

static const char *shortfall(const Candidate *given) {
    if (!given->verified)
        return " that were not verified";
    if (given->waives)
        return " that left blocked overhangs unheld";
    if (!given->comes_off)
        return " that could not all be removed";
    return candidate_holds(given) ? "" : " that may not hold";
}

char *report_orientation_text(const Orientation *orientation) {
    const Candidate *chosen = &orientation->candidates[0], *given = orientation_given(orientation);
    if (chosen == given)
        return g_strdup("The part stays as given: no better orientation was found.");
    Vec3 turn = pose_turns_deg(&chosen->placement.pose);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "Turned by %.1f, %.1f and %.1f degrees about x, y and z: ", turn.x, turn.y, turn.z);
    if (given)
        g_string_append_printf(text, "%.1f mm3 of supports in place of %.1f%s.", chosen->figures.volume_mm3,
                               given->figures.volume_mm3, shortfall(given));
    else
        g_string_append(text, "as given, the part cannot be built.");
    return g_string_free(text, FALSE);
}
