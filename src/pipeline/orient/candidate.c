#include "pipeline/orient/candidate.h"

/* Another seed moves a volume by about as much, so a smaller gain is not worth turning the part for. */
#define LEAST_GAIN_FOR_TURNING 0.02

Candidate candidate_of(const Job *finished, Origin origin) {
    const Summary *summary = &finished->summary;
    const Verdict *verdict = finished->verdict;
    return (Candidate){
        .origin = origin,
        .placement = finished->placement,
        .effort = (Effort)finished->settings.effort,
        .figures = {.volume_mm3 = summary->volume_mm3,
                    .marks_mm2 = summary->marks_mm2,
                    .height_mm = mesh_bounds(finished->placed).high.z,
                    .touches = (double)(summary->contacts + summary->feet_on_part),
                    .trapped = (double)(summary->trapped_contacts + summary->trapped_feet)},
        .comes_off = !finished->access->any_trapped,
        .verified = job_verified(finished),
        .waives = verdict->waived_count > 0,
        .unheld_mm2 = verdict->unsupported_mm2 + verdict->blocked_mm2 + verdict->left_out_mm2,
        .seat_load = finished->holding->worst_mpa / finished->holding->limit_mpa,
        .simulated_load = finished->simulation ? simulation_worst_risk(finished->simulation) : 1,
        .supports = mesh_ref(finished->supports->mesh),
    };
}

void candidate_clear(Candidate *candidate) {
    mesh_unref(g_steal_pointer(&candidate->supports));
}

double figures_weights_total(const Settings *weights) {
    return weights->weight_volume + weights->weight_contacts + weights->weight_height;
}

/* One unit is added to both figures, since the reference may need no supports at all. */
static double share(double figure, double reference) {
    return (figure + 1) / (reference + 1);
}

double figures_score(Figures figures, Figures reference, const Settings *weights) {
    return (weights->weight_volume * share(figures.volume_mm3, reference.volume_mm3) +
            weights->weight_contacts * share(figures.marks_mm2, reference.marks_mm2) +
            weights->weight_height * share(figures.height_mm, reference.height_mm)) /
           figures_weights_total(weights);
}

static double score_to_beat(const Candidate *candidate) {
    return candidate->score * candidate->simulated_load * figures_trapping_factor(candidate->figures) *
           (candidate->origin == ORIGIN_GIVEN ? 1 - LEAST_GAIN_FOR_TURNING : 1);
}

bool candidate_beats(const Candidate *a, const Candidate *b) {
    if (a->verified != b->verified)
        return a->verified;
    if (a->waives != b->waives)
        return b->waives;
    if (round(a->unheld_mm2) != round(b->unheld_mm2))
        return a->unheld_mm2 < b->unheld_mm2;
    if (greater(a->seat_load, b->seat_load) > 1 && a->seat_load != b->seat_load)
        return a->seat_load < b->seat_load;
    if (a->comes_off != b->comes_off)
        return a->comes_off;
    if (candidate_holds(a) != candidate_holds(b))
        return candidate_holds(a);
    if (score_to_beat(a) != score_to_beat(b))
        return score_to_beat(a) < score_to_beat(b);
    return a->figures.height_mm < b->figures.height_mm;
}

const char *origin_key(Origin origin) {
    static const char *const keys[] = {
        [ORIGIN_GIVEN] = "given", [ORIGIN_AXIS] = "axis", [ORIGIN_FLAT] = "flat", [ORIGIN_TILTED] = "tilted"};
    return keys[origin];
}
