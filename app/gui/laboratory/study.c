#include "gui/laboratory/study.h"

#include "gui/mailbox.h"

struct Study {
    GThread *thread;
    Control control;
    Mailbox *mailbox;
    StudyWork work;
    GDestroyNotify outcome_free;
    JobRequest request;

    double posted_fraction;
};

static void news_free(void *data) {
    StudyNews *news = data;
    g_clear_error(&news->error);
    if (news->outcome)
        news->outcome_free(news->outcome);
    g_free(news);
}

static void on_progress(const Progress *progress, void *data) {
    Study *self = data;
    if (progress->fraction == self->posted_fraction)
        return;
    self->posted_fraction = progress->fraction;
    mailbox_post(self->mailbox, g_memdup2(&(StudyNews){.fraction = progress->fraction}, sizeof(StudyNews)));
}

static void *run(void *data) {
    Study *self = data;
    StudyNews *news = g_new0(StudyNews, 1);
    news->last = true;
    news->outcome = self->work(&self->request, &self->control, &news->error);
    news->outcome_free = self->outcome_free;
    mailbox_post(self->mailbox, news);
    return NULL;
}

Study *study_start(StudyWork work, GDestroyNotify outcome_free, const JobRequest *request, GFunc receive,
                   void *data) {
    Study *self = g_new0(Study, 1);
    self->work = work;
    self->outcome_free = outcome_free;
    self->request = job_request_copy(request);
    self->mailbox = mailbox_new(receive, data, news_free);
    self->control.on_progress = on_progress;
    self->control.data = self;
    self->thread = g_thread_new("study", run, self);
    return self;
}

void study_cancel(Study *self) {
    control_request(&self->control, REQUEST_CANCEL);
}

bool study_cancelled(const Study *self) {
    return control_cancelled(&self->control);
}

void study_free(Study *self) {
    study_cancel(self);
    g_thread_join(self->thread);
    mailbox_free(self->mailbox);
    job_request_clear(&self->request);
    g_free(self);
}
