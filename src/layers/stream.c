/* Each worker takes the next layer, plans and encodes it, then waits for its turn to write. */
#include "layers/stream.h"

#include "base/headroom.h"
#include "base/parallel.h"

#include <errno.h>
#include <pthread.h>

/* Each worker holds a whole layer in memory. */
#define MAX_WORKERS 6

typedef struct {
    const Slicer *slicer;
    size_t count; /* the number of layers to plan, which are spread evenly over the build */
    const LayerSink *sink;
    const Control *control;
    pthread_t caller;
    atomic_size_t next;
    pthread_mutex_t lock;
    pthread_cond_t turn_passed;
    /* Guarded by the lock: */
    size_t turn;
    bool has_failed;
    int failure_number;
    GError *failure;
    ScanTotals tally;
} Stream;

void planned_layer_clear(PlannedLayer *planned) {
    slice_clear(&planned->layer);
    toolpaths_clear(&planned->toolpaths);
}

static bool plan_alone(const Slicer *slicer, size_t index, PlannedLayer *planned, GError **error) {
    if (slicer_cut(slicer, index, &planned->layer, error) &&
        toolpaths_plan(&planned->layer, &slicer->settings, &planned->toolpaths, error))
        return true;
    g_prefix_error(error, "In layer %zu of %s: ", index + 1, slicer->name);
    return false;
}

/* Scans the parts one after the other. Copies are planned once. */
static bool plan_plate(const Slicer *plate, size_t index, PlannedLayer *planned, GError **error) {
    const SlicedPart *parts = plate->parts.items;
    g_autofree PlannedLayer *own = g_new0(PlannedLayer, plate->parts.count);
    bool is_planned = true;
    planned->layer.index = index;
    planned->layer.top_mm = (double)(index + 1) * plate->settings.layer_height_mm;
    for (uint32_t i = 0; is_planned && i < plate->parts.count; i++) {
        size_t original = 0;
        while (parts[original].slicer != parts[i].slicer)
            original++;
        if (original == i && index < parts[i].slicer->layer_count)
            is_planned = plan_alone(parts[i].slicer, index, &own[i], error);
        for (Body body = 0; body < BODY_COUNT; body++)
            drawing_append_shifted(&planned->layer.bodies[body], &own[original].layer.bodies[body],
                                   parts[i].shift);
        toolpaths_append(&planned->toolpaths, &own[original].toolpaths, parts[i].shift, i);
    }
    toolpaths_measure(&planned->toolpaths, &plate->settings);
    planned->layer.widest_gap_mm = planned->toolpaths.tally.widest_gap_mm;
    for (size_t i = 0; i < plate->parts.count; i++)
        planned_layer_clear(&own[i]);
    return is_planned;
}

bool layers_plan_one(const Slicer *slicer, size_t index, PlannedLayer *planned, GError **error) {
    g_assert(index < slicer->layer_count);
    return (slicer->parts.count > 0 ? plan_plate : plan_alone)(slicer, index, planned, error);
}

/* Waits for the layer's turn and writes it. Returns whether to go on. A failure also waits for its turn, so
 * the one reported is always that of the lowest layer. */
static bool take_turn(Stream *stream, size_t turn, const EncodedLayer *encoded, const ScanTotals *tally,
                      GError *error) {
    pthread_mutex_lock(&stream->lock);
    while (stream->turn != turn)
        pthread_cond_wait(&stream->turn_passed, &stream->lock);
    if (!stream->has_failed) {
        stream->failure = error ? g_error_copy(error) : NULL;
        stream->has_failed = error || (stream->sink && !stream->sink->write(encoded, stream->sink->data));
        stream->failure_number = errno;
        scan_totals_add(&stream->tally, tally);
    }
    bool goes_on = !stream->has_failed;
    stream->turn++;
    pthread_cond_broadcast(&stream->turn_passed);
    pthread_mutex_unlock(&stream->lock);
    return goes_on;
}

static bool make_layer(Stream *stream, size_t turn, EncodedLayer *encoded) {
    size_t index = (2 * turn + 1) * stream->slicer->layer_count / (2 * stream->count);
    g_autoptr(GError) error = NULL;
    g_auto(PlannedLayer) planned = {0};
    g_string_truncate(encoded->bytes, 0);
    encoded->offsets.count = 0;
    if (control_proceed(stream->control, &error) &&
        layers_plan_one(stream->slicer, index, &planned, &error) && stream->sink)
        stream->sink->encode(stream->slicer, &planned, encoded);
    return take_turn(stream, turn, encoded, &planned.toolpaths.tally, error);
}

static void work(G_GNUC_UNUSED size_t worker, void *data) {
    Stream *stream = data;
    EncodedLayer encoded = {.bytes = g_string_new(NULL)};
    for (size_t turn; (turn = atomic_fetch_add(&stream->next, 1)) < stream->count;) {
        if (!make_layer(stream, turn, &encoded))
            break;
        if (pthread_equal(pthread_self(), stream->caller))
            control_report(stream->control,
                           (Progress){.stage = STAGE_DONE, .fraction = (double)turn / (double)stream->count});
    }
    g_string_free(encoded.bytes, TRUE);
    g_free(encoded.offsets.items);
}

static bool run(const Slicer *slicer, size_t count, const LayerSink *sink, const Control *control,
                ScanTotals *tally, GError **error) {
    Stream stream = {
        .slicer = slicer, .count = count, .sink = sink, .control = control, .caller = pthread_self()};
    pthread_mutex_init(&stream.lock, NULL);
    pthread_cond_init(&stream.turn_passed, NULL);
    /* Start no more workers than threads, so that the caller's thread, which reports the progress, runs
     * one. */
    unsigned threads = control->threads ? control->threads : g_get_num_processors();
    parallel_for(control, headroom_tasks(slicer->layer_bytes, MIN(threads, MAX_WORKERS)), work, &stream);
    pthread_mutex_destroy(&stream.lock);
    pthread_cond_destroy(&stream.turn_passed);
    *tally = stream.tally;
    if (stream.failure)
        g_propagate_error(error, stream.failure);
    errno = stream.failure_number;
    return !stream.has_failed;
}

bool layers_stream(const Slicer *slicer, const LayerSink *sink, const Control *control, ScanTotals *tally,
                   GError **error) {
    return run(slicer, slicer->layer_count, sink, control, tally, error);
}

bool layers_estimate_time(const Slicer *slicer, size_t samples, const Control *control, double *time_s,
                          GError **error) {
    g_assert(samples > 0);
    ScanTotals tally;
    if (!run(slicer, MIN(samples, slicer->layer_count), NULL, control, &tally, error))
        return false;
    *time_s = tally.time_s * (double)slicer->layer_count / (double)tally.layers;
    return true;
}
