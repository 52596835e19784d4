#include "pipeline/answers.h"

#include <glib/gi18n.h>

static Answer is_held(const Job *job) {
    if (job->verdict_alone)
        return (Answer){REPLY_NO, N_("The part does not fit where it lies.")};
    if (!job_verified(job))
        return (Answer){REPLY_NO, N_("The verifier finds faults.")};
    if (job->verdict->waived_count > 0 && job->summary.left_out_contacts > 0)
        return (Answer){REPLY_YES, N_("All is held but where you have left supports out.")};
    if (job->verdict->waived_count > 0)
        return (Answer){REPLY_YES, N_("All is held but what you have blocked.")};
    return (Answer){REPLY_YES, N_("That is measured on the exported mesh.")};
}

static Answer holds(const Job *job) {
    static const char *const risks[RISK_KIND_COUNT] = {
        [RISK_UNHELD] = N_("In the simulation, a body is not held down."),
        [RISK_WARP] = N_("In the simulation, the part warps beyond its limit."),
        [RISK_TORN_BEAM] = N_("In the simulation, beams tear."),
        [RISK_TORN_JOINT] = N_("In the simulation, tips or feet pull off."),
        [RISK_RECOATER] = N_("In the simulation, the part rises into the recoater."),
        [RISK_HOT_SPOT] = N_("In the simulation, the part overheats.")};
    bool is_simulated = simulation_has_figures(job->simulation);
    if (is_simulated && job->simulation->risks.count > 0)
        return (Answer){REPLY_NO, risks[job->simulation->risks.items[0].kind]};
    if (job->holding->overloads.count > 0)
        return (Answer){REPLY_NO, N_("By a rough estimate, too little holds a section of the part.")};
    if (job->strength->weak_trees > 0)
        return (Answer){REPLY_NO, N_("By a rough estimate, some trees are too weak.")};
    if (is_simulated)
        return (Answer){REPLY_YES, N_("That is a simulation’s estimate.")};
    if (answers_lack_simulation(job))
        return (Answer){REPLY_UNKNOWN, N_("The simulation gave no figures.")};
    if (material_of(job->settings.material)->is_metal)
        return (Answer){REPLY_UNKNOWN, N_("The metal’s shrinkage has not been simulated.")};
    if (supports_count_columns(job->supports) > 0)
        return (Answer){REPLY_UNKNOWN, N_("Columns get no estimate.")};
    return (Answer){REPLY_YES, N_("That is a rough estimate.")};
}

static Answer comes_off(const Job *job) {
    if (job->summary.sealed_contacts > 0)
        return (Answer){REPLY_NO, N_("Some are sealed in a cavity.")};
    if (job->access->any_trapped)
        return (Answer){REPLY_NO, N_("Some are trapped where the tool does not reach.")};
    if (job->supports->mesh->face_count == 0)
        return (Answer){REPLY_YES, N_("There are none.")};
    return (Answer){REPLY_YES, N_("A straight tool reaches every tip and foot.")};
}

static const struct {
    Answer (*answer)(const Job *job);
    const char *key, *text, *headline_if_no;
} questions[QUESTION_COUNT] = {
    [QUESTION_HELD] = {is_held, "overhangs_held", N_("Is every overhang held?"), N_("Not verified")},
    [QUESTION_HOLDS] = {holds, "supports_hold", N_("Will the supports hold?"), N_("May not hold")},
    [QUESTION_COMES_OFF] = {comes_off, "supports_come_off", N_("Can they be taken off?"),
                            N_("Cannot be removed")},
};

Answer answer_to(Question question, const Job *job) {
    return questions[question].answer(job);
}

const char *question_text(Question question) {
    return questions[question].text;
}

const char *question_key(Question question) {
    return questions[question].key;
}

const char *reply_text(Reply reply) {
    static const char *const texts[] = {
        [REPLY_YES] = N_("Yes"), [REPLY_UNKNOWN] = N_("Not known"), [REPLY_NO] = N_("No")};
    return texts[reply];
}

const char *reply_key(Reply reply) {
    static const char *const keys[] = {[REPLY_YES] = "yes", [REPLY_UNKNOWN] = "unknown", [REPLY_NO] = "no"};
    return keys[reply];
}

Question answers_first_no(const Job *job) {
    Question question = 0;
    while (question < QUESTION_COUNT && answer_to(question, job).reply != REPLY_NO)
        question++;
    return question;
}

const char *answers_headline(const Job *job) {
    Question question = answers_first_no(job);
    if (question < QUESTION_COUNT)
        return questions[question].headline_if_no;
    return answers_lack_simulation(job) ? N_("Not simulated") : N_("Verified");
}
