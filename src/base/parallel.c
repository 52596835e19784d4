/* Each loop starts its own threads, which take indices from a shared counter. They are pthreads because
 * ThreadSanitizer understands those, and cannot see into GLib's locks. */
#include "base/parallel.h"

#include "base/headroom.h"

#include <math.h>
#include <pthread.h>

enum {
    MAX_THREADS = 64
};

/* Under a cap on mappings, each further thread must find this much room: several times its stack of 8 MB, so
 * that the stacks never take what was forecast for the work. */
#define ROOM_FOR_A_THREAD_BYTES 96e6

typedef struct {
    atomic_size_t next;
    size_t count;
    ParallelTask task;
    void *data;
} Queue;

static void *drain(void *data) {
    Queue *queue = data;
    for (size_t index; (index = atomic_fetch_add(&queue->next, 1)) < queue->count;)
        queue->task(index, queue->data);
    return NULL;
}

void parallel_for(const Control *control, size_t count, ParallelTask task, void *data) {
    Queue queue = {.count = count, .task = task, .data = data};
    size_t wanted = control->threads ? control->threads : g_get_num_processors();
    wanted = MIN(wanted, count);
    if (wanted > 1)
        wanted =
            (size_t)fmin((double)wanted, 1 + fmax(headroom_mappable_bytes(), 0) / ROOM_FOR_A_THREAD_BYTES);
    pthread_t workers[MAX_THREADS];
    size_t started = 0;
    /* If a thread cannot be started, the others do its share. */
    while (started + 1 < MIN(wanted, MAX_THREADS) && !pthread_create(&workers[started], NULL, drain, &queue))
        started++;
    drain(&queue);
    for (size_t i = 0; i < started; i++)
        pthread_join(workers[i], NULL);
}

typedef struct {
    size_t count, batch;
    ParallelRange task;
    void *data;
} Batches;

static void run_batch(size_t index, void *data) {
    const Batches *batches = data;
    size_t from = index * batches->batch;
    batches->task(from, MIN(from + batches->batch, batches->count), batches->data);
}

void parallel_ranges(const Control *control, size_t count, size_t batch, ParallelRange task, void *data) {
    g_assert(batch > 0);
    Batches batches = {count, batch, task, data};
    parallel_for(control, (count + batch - 1) / batch, run_batch, &batches);
}
