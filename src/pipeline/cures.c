#include "pipeline/cures.h"

#include "base/number.h"

#include <glib/gi18n.h>

/* Beyond these, a larger tip or a greater lift is no longer offered. */
#define LARGEST_ANCHOR_MM 4.0
#define HIGHEST_LIFT_MM 12.0

/* Raising the part lengthens a torn beam by much only if that lies within this many lifts of the plate. */
#define LOW_LIFTS 2.0

static const Cure other_pose = {CURE_POSE, N_("Try Another Pose"), ""};

static Cure change(const char *label, const char *changes) {
    Cure cure = {CURE_SETTINGS, label, ""};
    g_strlcpy(cure.changes, changes, sizeof cure.changes);
    return cure;
}

static Cure change_number(const char *label, const char *key, double value) {
    g_autofree char *changes = g_strdup_printf("%s=%s", key, number_text(value).text);
    return change(label, changes);
}

Cure cure_for_unreachable(const Job *job) {
    if (job->settings.plate_only)
        return change(N_("Allow Feet on the Part"), "plate_only=false");
    return other_pose;
}

Cure cure_for_fault(const Job *job, FaultKind kind) {
    if (kind == FAULT_OPEN_PART)
        return (Cure){.kind = CURE_NONE};
    if (kind == FAULT_TOO_TALL)
        return other_pose;
    if (kind >= FAULT_PARTS_COLLIDE || (job->build.count > 1 && kind == FAULT_UNSUPPORTED))
        return (Cure){CURE_ARRANGE, N_("Arrange the Parts"), ""};
    if (job->settings.method == METHOD_PUBLISHED)
        return change(N_("Use the Default Method"), "method=tree");
    if (kind == FAULT_UNSUPPORTED || kind == FAULT_ISLAND)
        return cure_for_unreachable(job);
    if (job->settings.method != METHOD_TREE)
        return other_pose;
    return change_number(N_("Search Again"), "seed",
                         fmod(job->settings.seed + 1.0, settings_find("seed")->maximum));
}

Cure cure_for_trapped(const Job *job) {
    return job->settings.cavity_supports ? change(N_("Leave Out"), "cavity_supports=false") : other_pose;
}

static bool can_anchor(const Job *job) {
    return !job->settings.anchoring && setting_is_used(&job->settings, settings_find("anchoring")) &&
           !simulation_refusal(&job->settings) && job->supports->beams.count > 0;
}

static Cure anchor(void) {
    return change(N_("Anchor the Part"), "anchoring=true sturdiness=true");
}

Cure cure_for_risk(const Job *job, const Risk *risk) {
    const Settings *settings = &job->settings;
    if (risk->kind != RISK_UNHELD && can_anchor(job))
        return anchor();
    if (risk->kind == RISK_UNHELD || !settings->anchoring)
        return other_pose;
    bool tears = risk->kind == RISK_TORN_BEAM || risk->kind == RISK_TORN_JOINT;
    if (tears && risk->at.z < LOW_LIFTS * settings->lift_mm && settings->lift_mm < HIGHEST_LIFT_MM)
        return change_number(N_("Raise the Part"), "lift",
                             lesser(2 * settings->lift_mm + 1, HIGHEST_LIFT_MM));
    if (!tears && settings->anchor_diameter_mm < LARGEST_ANCHOR_MM)
        return change_number(N_("Allow Larger Anchors"), "anchor_diameter",
                             lesser(settings->anchor_diameter_mm + 1, LARGEST_ANCHOR_MM));
    return other_pose;
}

Cure cure_for_weak_trees(const Job *job) {
    if (!job->settings.sturdiness)
        return change(N_("Strengthen the Trees"), "sturdiness=true");
    return job->settings.plate_only ? cure_for_unreachable(job) : other_pose;
}

Cure cure_for_overloads(void) {
    return other_pose;
}
