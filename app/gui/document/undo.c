/* The part, the settings and the edits, and the steps by which they came to be. */
#include "gui/document/private.h"

#include <glib/gi18n.h>

#define MOST_UNDO_STEPS 200

JobRequest request_with_result(const JobRequest *request, const Job *result) {
    JobRequest borrowed = *request;
    borrowed.earlier = result;
    return job_request_copy(&borrowed);
}

static bool same_edits(const Edits *a, const Edits *b) {
    return edits_same_surface(a, b) && edits_contacts(a) == edits_contacts(b);
}

bool orders_agree(const JobRequest *a, const JobRequest *b) {
    BuildPart one = job_request_target(a), other = job_request_target(b);
    return one.part == other.part && settings_equal(&a->settings, &b->settings) &&
           same_edits(one.edits, other.edits);
}

static void step_free(void *step) {
    job_request_clear(step);
    g_free(step);
}

/* The nearest step keeps its result, so that one slip never costs a long run. More would be heavy. */
static void push_present(EspalierDocument *self, GQueue *steps) {
    JobRequest *nearest = g_queue_peek_head(steps);
    if (nearest)
        job_free((Job *)g_steal_pointer(&nearest->earlier));
    JobRequest step =
        request_with_result(&self->present, self->finished ? self->scene->job : self->present.earlier);
    g_queue_push_head(steps, g_memdup2(&step, sizeof step));
    if (steps->length > MOST_UNDO_STEPS)
        step_free(g_queue_pop_tail(steps));
}

void document_adopt(EspalierDocument *self, JobRequest next) {
    g_auto(JobRequest) before = self->present;
    self->present = next;
    BuildPart was = job_request_target(&before), now = job_request_target(&next);
    bool part_differs = was.part != now.part;
    bool edits_differ = part_differs || !same_edits(was.edits, now.edits);
    if (part_differs) {
        g_clear_pointer(&self->scene, scene_unref);
        document_forget_history(self);
    }
    if (now.part && (edits_differ || settings_first_change(&before.settings, &next.settings) != STAGE_DONE))
        document_restart(self, part_differs ? TEMPO_PACED : TEMPO_PLAIN, false);
    else
        document_changed(self);
    if (!settings_equal(&before.settings, &next.settings))
        g_signal_emit_by_name(self, "settings-changed");
    if (edits_differ)
        g_signal_emit_by_name(self, "edits-changed");
    if (part_differs && now.part)
        g_signal_emit_by_name(self, "opened");
}

static void choose(EspalierDocument *self, const JobRequest *next) {
    if (orders_agree(&self->present, next))
        return;
    if (self->gesture != GESTURE_UNDER_WAY)
        push_present(self, &self->undo_steps);
    if (self->gesture == GESTURE_BEGUN)
        self->gesture = GESTURE_UNDER_WAY;
    g_queue_clear_full(&self->redo_steps, step_free);
    document_adopt(self, request_with_result(next, NULL));
}

void espalier_document_set_settings(EspalierDocument *self, const Settings *settings) {
    JobRequest next = self->present;
    next.settings = *settings;
    choose(self, &next);
}

void espalier_document_set_edits(EspalierDocument *self, Edits *edits) {
    g_return_if_fail(job_request_target(&self->present).part);
    g_auto(JobRequest) next = job_request_with_edits(&self->present, edits);
    choose(self, &next);
}

void espalier_document_set_pose(EspalierDocument *self, const Pose *pose) {
    g_autoptr(Edits) edits = edits_with_pose(job_request_target(&self->present).edits, pose);
    bool drops_contacts = edits_contacts(job_request_target(&self->present).edits) && !edits->contacts;
    espalier_document_set_edits(self, edits);
    if (drops_contacts)
        espalier_document_remark(self, _("The new pose has automatic contacts"));
}

void espalier_document_set_unit(EspalierDocument *self, Unit unit) {
    g_return_if_fail(job_request_target(&self->present).part);
    if (unit == job_request_target(&self->present).part->unit)
        return;
    const Edits *before = job_request_target(&self->present).edits;
    bool drops_work = before && (before->stroke_count || before->contacts);
    Pose pose = edits_pose(before);
    g_autoptr(Edits) edits = edits_with_pose(NULL, &pose);
    g_autoptr(Part) part = part_in_unit(job_request_target(&self->present).part, unit);
    choose(self,
           &(JobRequest){BUILD_OF_ONE(.part = part, .edits = edits), .settings = self->present.settings});
    if (drops_work)
        espalier_document_remark(self, _("The new unit cleared the paint and the contacts"));
}

void espalier_document_begin_gesture(EspalierDocument *self) {
    self->gesture = GESTURE_BEGUN;
}

void espalier_document_end_gesture(EspalierDocument *self) {
    self->gesture = GESTURE_NONE;
}

static void step(EspalierDocument *self, GQueue *from, GQueue *to) {
    g_autofree JobRequest *next = g_queue_pop_head(from);
    if (!next)
        return;
    if (self->gesture == GESTURE_UNDER_WAY)
        self->gesture = GESTURE_BEGUN;
    push_present(self, to);
    document_adopt(self, *next);
}

void espalier_document_undo(EspalierDocument *self) {
    step(self, &self->undo_steps, &self->redo_steps);
}

void espalier_document_redo(EspalierDocument *self) {
    step(self, &self->redo_steps, &self->undo_steps);
}

void document_forget_steps(EspalierDocument *self) {
    g_queue_clear_full(&self->undo_steps, step_free);
    g_queue_clear_full(&self->redo_steps, step_free);
    self->gesture = GESTURE_NONE;
}
