/* layer-times FILE STRIDE: supports a part, and prints as JSON the processor time and the jumps of every
 * STRIDE-th layer. layer-times COUNT: the same for one tour of that many scattered regions. */
#include "io/json.h"
#include "layers/stream.h"
#include "layers/toolpaths/tour.h"
#include "pipeline/pipeline.h"
#include "support/one-part.h"

#include <stdio.h>
#include <time.h>

static double cpu_s(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

/* The time for outlines includes the time to prepare the solids, spread over all layers. */
static bool add_run(cJSON *figures, const char *key, Solids solids, const Settings *settings, size_t stride,
                    GError **error) {
    double start = cpu_s();
    g_autoptr(Slicer) slicer = slicer_for_solids(key, solids, settings, error);
    if (!slicer)
        return false;
    double outlines_s = (cpu_s() - start) / (double)stride, paths_s = 0;
    ScanTotals tally = {0};
    for (size_t index = stride / 2; index < slicer->layer_count; index += stride) {
        g_auto(PlannedLayer) planned = {0};
        start = cpu_s();
        if (!slicer_cut(slicer, index, &planned.layer, error))
            return false;
        double cut = cpu_s();
        if (!toolpaths_plan(&planned.layer, settings, &planned.toolpaths, error))
            return false;
        outlines_s += cut - start;
        paths_s += cpu_s() - cut;
        scan_totals_add(&tally, &planned.toolpaths.tally);
    }
    cJSON *run = cJSON_AddObjectToObject(figures, key);
    json_add_measure(run, "outlines_s", outlines_s);
    json_add_measure(run, "paths_s", paths_s);
    json_add_measure(run, "support_volume_mm3", tally.volumes_mm3[BODY_SUPPORTS]);
    json_add_measure(run, "region_jump_mm", tally.region_jump_mm);
    json_add_count(run, "regions", tally.regions);
    return true;
}

static bool add_part(cJSON *figures, const char *path, size_t stride, GError **error) {
    Control control = {0};
    g_autoptr(PartProject) project = part_project_open_file(path, &control, error);
    g_autoptr(Job) job = project ? pipeline_run(&project->request, &control, error) : NULL;
    if (!job)
        return false;
    Settings nearest = job->settings;
    nearest.scan_order = SCAN_ORDER_NEAREST;
    Solids all = {job->placed, job->supports->mesh, job->supports->struts};
    return add_run(figures, "tour", all, &job->settings, stride, error) &&
           add_run(figures, "nearest", all, &nearest, stride, error) &&
           (job->supports->mesh->face_count == 0 ||
            (add_run(figures, "beams", (Solids){NULL, job->supports->mesh, job->supports->struts},
                     &job->settings, stride, error) &&
             add_run(figures, "mesh", (Solids){NULL, job->supports->mesh, NULL}, &job->settings, stride,
                     error)));
}

static void add_tour(cJSON *figures, size_t count) {
    Random random = random_stream(1, 0);
    g_autofree Vec2 *ends = g_new(Vec2, 2 * count);
    for (size_t i = 0; i < count; i++) {
        ends[2 * i].x = 1.5 * sqrt((double)count) * random_unit(&random);
        ends[2 * i].y = 1.5 * sqrt((double)count) * random_unit(&random);
        ends[2 * i + 1] = vec2_step(ends[2 * i], vec2_heading(1), 0.2);
    }
    g_autofree uint32_t *order = g_new(uint32_t, count);
    double start = cpu_s();
    tour_nearest(ends, count, (Vec2){0, 0}, order);
    json_add_measure(figures, "nearest_mm", tour_jumps_mm(ends, count, order));
    tour_evolve(ends, count, EFFORT_NORMAL, &random, order);
    json_add_measure(figures, "seconds", cpu_s() - start);
    json_add_measure(figures, "tour_mm", tour_jumps_mm(ends, count, order));
}

int main(int argc, char **argv) {
    guint64 number;
    if (argc < 2 || argc > 3 || !g_ascii_string_to_unsigned(argv[argc - 1], 10, 1, 10000000, &number, NULL)) {
        fputs("Usage: layer-times FILE STRIDE, or layer-times COUNT\n", stderr);
        return 2;
    }
    g_autoptr(cJSON) figures = cJSON_CreateObject();
    g_autoptr(GError) error = NULL;
    if (argc == 2) {
        add_tour(figures, number);
    } else if (!add_part(figures, argv[1], number, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    g_autofree char *text = json_text(figures);
    fputs(text, stdout);
    return 0;
}
