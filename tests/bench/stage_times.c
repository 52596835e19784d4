/* stage-times FILE THREADS: runs a normal job as the window does, and prints as JSON the seconds that each
 * stage took the seconds until the first supports could be shown, and those of a draft for another angle. */
#include "io/json.h"
#include "io/preset.h"
#include "pipeline/draft.h"
#include "pipeline/pipeline.h"
#include "support/one-part.h"

#include <stdio.h>

typedef struct {
    gint64 start_us;
    Stage stage;
    double stage_start_s, stages_s[STAGE_DONE + 1];
    double preview_s; /* negative until there is one */
} Clock;

static void note_progress(const Progress *progress, void *data) {
    Clock *clock = data;
    double now_s = (double)(g_get_monotonic_time() - clock->start_us) / G_USEC_PER_SEC;
    clock->stages_s[clock->stage] += now_s - clock->stage_start_s;
    clock->stage = progress->stage;
    clock->stage_start_s = now_s;
    if (progress->forest && clock->preview_s < 0)
        clock->preview_s = now_s;
}

/* The angle is the slider that leaves a draft the least to build on. The rules are those of a new window. */
static double draft_seconds(JobRequest request, const Job *earlier, unsigned threads) {
    preset_load("lpbf-anchored", &request.settings, NULL);
    request.settings.angle_deg++;
    request.earlier = earlier;
    JobRequest draft = draft_request(&request);
    gint64 start_us = g_get_monotonic_time();
    job_free(pipeline_run(&draft, &(Control){.threads = threads}, NULL));
    return (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC;
}

static void print_times(const Clock *clock, double draft_s) {
    g_autoptr(cJSON) times = cJSON_CreateObject();
    json_add_measure(times, "total", clock->stage_start_s);
    json_add_measure(times, "preview", clock->preview_s < 0 ? clock->stage_start_s : clock->preview_s);
    json_add_measure(times, "draft", draft_s);
    cJSON *stages = cJSON_AddObjectToObject(times, "stages");
    for (Stage stage = STAGE_READ; stage < STAGE_DONE; stage++)
        json_add_measure(stages, stage_activity(stage), clock->stages_s[stage]);
    g_autofree char *text = json_text(times);
    fputs(text, stdout);
}

int main(int argc, char **argv) {
    guint64 threads;
    if (argc != 3 || !g_ascii_string_to_unsigned(argv[2], 10, 0, G_MAXUINT, &threads, NULL)) {
        fputs("Usage: stage-times FILE THREADS\n", stderr);
        return 2;
    }
    Clock clock = {.start_us = g_get_monotonic_time(), .preview_s = -1};
    Control control = {
        .threads = (unsigned)threads, .wants_previews = true, .on_progress = note_progress, .data = &clock};
    g_autoptr(GError) error = NULL;
    g_autoptr(Part) part = read_part_file(argv[1], &control, &error);
    JobRequest request = {BUILD_OF_ONE(.part = part), .settings = settings_defaults()};
    g_autoptr(Job) job = part ? pipeline_run(&request, &control, &error) : NULL;
    if (!job) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    note_progress(&(Progress){.stage = STAGE_DONE}, &clock);
    print_times(&clock, draft_seconds(request, job, control.threads));
    return 0;
}
