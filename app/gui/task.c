/* Tasks share one pool whose threads never retire. Embree keeps state for each thread that has ever called
 * it and never frees that, so a new thread for each task would leak. */
#include "gui/task.h"

#include "gui/mailbox.h"

#include <gio/gio.h>

#define MOST_IDLE_THREADS 8

struct Task {
    const TaskKind *kind;
    void *work, *owner;
    Task **slot; /* NULL once detached */
    GApplication *application;
    Mailbox *mailbox;
    Control control;
    double posted_fraction; /* used by the thread only */

    GMutex lock;
    GCond requested, returned;
    bool has_returned;
};

/* What the thread posts to the main loop. */
typedef struct {
    double fraction;
    bool is_last;
} Message;

static void post(Task *task, Message message) {
    mailbox_post(task->mailbox, g_memdup2(&message, sizeof message));
}

static void on_progress(const Progress *progress, void *data) {
    Task *task = data;
    if (task_cancelled(task))
        return;
    if (task->kind->observe)
        task->kind->observe(task->work, progress, task);
    if (task->kind->show_fraction && progress->fraction != task->posted_fraction) {
        task->posted_fraction = progress->fraction;
        post(task, (Message){.fraction = progress->fraction});
    }
}

static void run_in_thread(void *data, void *pool_data G_GNUC_UNUSED) {
    Task *task = data;
    task->kind->run(task->work, &task->control);
    post(task, (Message){.is_last = true});
    g_mutex_lock(&task->lock);
    task->has_returned = true;
    g_cond_signal(&task->returned);
    g_mutex_unlock(&task->lock);
}

static void join_and_free(Task *task) {
    g_mutex_lock(&task->lock);
    while (!task->has_returned)
        g_cond_wait(&task->returned, &task->lock);
    g_mutex_unlock(&task->lock);
    task->kind->free_work(task->work);
    mailbox_free(task->mailbox);
    g_mutex_clear(&task->lock);
    g_cond_clear(&task->requested);
    g_cond_clear(&task->returned);
    if (task->application)
        g_application_release(task->application);
    g_free(task);
}

static void deliver(void *letter, void *data) {
    const Message *message = letter;
    Task *task = data;
    if (!message->is_last) {
        if (task->slot && !task_cancelled(task))
            task->kind->show_fraction(task->owner, message->fraction);
        return;
    }
    if (task->slot) {
        *task->slot = NULL;
        task->kind->finish(task->owner, task->work, task_cancelled(task));
    }
    join_and_free(task);
}

static GThreadPool *shared_pool(void) {
    static GThreadPool *pool;
    if (!pool) {
        pool = g_thread_pool_new(run_in_thread, NULL, -1, FALSE, NULL);
        g_thread_pool_set_max_unused_threads(MOST_IDLE_THREADS);
        g_thread_pool_set_max_idle_time(0);
    }
    return pool;
}

static void interrupt(Task *task, ControlRequest request) {
    if (!task)
        return;
    g_mutex_lock(&task->lock);
    control_request(&task->control, request);
    g_cond_signal(&task->requested);
    g_mutex_unlock(&task->lock);
}

void task_start(Task **slot, const TaskKind *kind, void *work, void *owner) {
    g_assert(!*slot);
    Task *task = g_new(Task, 1);
    *task = (Task){kind, work, owner, slot, .application = g_application_get_default()};
    task->mailbox = mailbox_new(deliver, task, g_free);
    if (kind->observe || kind->show_fraction) {
        task->control.on_progress = on_progress;
        task->control.data = task;
    }
    g_mutex_init(&task->lock);
    g_cond_init(&task->requested);
    g_cond_init(&task->returned);
    if (task->application)
        g_application_hold(task->application);
    *slot = task;
    g_thread_pool_push(shared_pool(), task, NULL);
}

void task_stop(Task *task) {
    interrupt(task, REQUEST_STOP);
}

void task_cancel(Task *task) {
    interrupt(task, REQUEST_CANCEL);
}

bool task_cancelled(const Task *task) {
    return task && control_cancelled(&task->control);
}

void task_pause(Task *task, int64_t pause_us) {
    int64_t until_us = g_get_monotonic_time() + pause_us;
    g_mutex_lock(&task->lock);
    while (!control_stopped(&task->control) && g_cond_wait_until(&task->requested, &task->lock, until_us)) {
    }
    g_mutex_unlock(&task->lock);
}

void task_end(Task **slot) {
    task_cancel(*slot);
    g_clear_pointer(slot, join_and_free);
}

void task_detach(Task **slot) {
    if (*slot)
        (*slot)->slot = NULL;
    *slot = NULL;
}
