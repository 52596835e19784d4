#include "io/layers/formats.h"

#include "io/export/build_report.h"
#include "io/json.h"
#include "io/layers/writers.h"
#include "io/output.h"
#include "io/preset.h"

#include <errno.h>
#include <string.h>

static const struct {
    const char *name, *extension;
    bool (*write)(FILE *stream, const LayerRequest *request);
} formats[LAYER_FORMAT_COUNT] = {
    [LAYER_FORMAT_CLI] = {"cli", ".cli", cli_write_binary},
    [LAYER_FORMAT_CLI_ASCII] = {"cli-ascii", ".cli", cli_write_ascii},
    [LAYER_FORMAT_OVF] = {"ovf", ".ovf", ovf_write_arcs},
    [LAYER_FORMAT_OVF_LINES] = {"ovf-lines", ".ovf", ovf_write_lines},
    [LAYER_FORMAT_SVG] = {"svg", ".svg", svg_write_layer},
};

const char *layer_format_name(LayerFormat format) {
    return formats[format].name;
}

const char *layer_format_extension(LayerFormat format) {
    return formats[format].extension;
}

bool layer_format_of_path(const char *path, LayerFormat *format) {
    const char *dot = strrchr(path, '.');
    for (*format = 0; dot && *format < LAYER_FORMAT_COUNT; (*format)++)
        if (g_ascii_strcasecmp(dot, formats[*format].extension) == 0)
            return true;
    return false;
}

typedef struct {
    LayerFormat format;
    LayerRequest request;
} FormatRequest;

static bool write_format(FILE *stream, const void *data) {
    const FormatRequest *job = data;
    if (formats[job->format].write(stream, &job->request))
        return true;
    if (*job->request.error)
        errno = ECANCELED; /* only to abandon the file; layers_write reports the writer's own error */
    return false;
}

bool layers_write(const Slicer *slicer, LayerFormat format, size_t svg_index, const char *path,
                  const Control *control, ScanTotals *tally, GError **error) {
    g_assert(format < LAYER_FORMAT_COUNT);
    GError *cause = NULL;
    g_autoptr(GError) refusal = NULL;
    if (output_write(path, write_format,
                     &(FormatRequest){format, {slicer, svg_index, control, tally, &cause}}, &refusal))
        return true;
    g_propagate_error(error, cause ? cause : g_steal_pointer(&refusal));
    return false;
}

static void add_tally(cJSON *report, const ScanTotals *tally) {
    json_add_count(report, "layers", tally->layers);
    json_add_measure(report, "volume_mm3", tally->volumes_mm3[BODY_PART] + tally->volumes_mm3[BODY_SUPPORTS]);
    json_add_measure(report, "part_volume_mm3", tally->volumes_mm3[BODY_PART]);
    json_add_measure(report, "support_volume_mm3", tally->volumes_mm3[BODY_SUPPORTS]);
    json_add_measure(report, "scan_mm", tally->scan_mm);
    json_add_measure(report, "jump_mm", tally->jump_mm);
    json_add_measure(report, "region_jump_mm", tally->region_jump_mm);
    json_add_measure(report, "build_time_s", tally->time_s);
    json_add_count(report, "regions", tally->regions);
    json_add_count(report, "part_thin_features", tally->thin_features[BODY_PART]);
    json_add_count(report, "support_thin_features", tally->thin_features[BODY_SUPPORTS]);
    json_add_measure(report, "widest_gap_mm", tally->widest_gap_mm);
}

bool layers_write_report(const Slicer *slicer, const BuildResult *result, const ScanTotals *tally,
                         const char *path, GError **error) {
    g_autoptr(cJSON) report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(report, "part", slicer->name);
    if (result)
        cJSON_AddBoolToObject(report, "verified", build_result_count_faults(result) == 0);
    else
        json_add_count(report, "channels", slicer->model->centres.count);
    add_tally(report, tally);
    json_add_measure(report, "curve_tolerance_mm", slicer->settings.curve_tolerance_mm);
    cJSON_AddItemToObject(report, "settings", preset_json(&slicer->settings));
    if (result)
        cJSON_AddItemToObject(report, "supports", build_report_json(result));
    return json_write(report, path, error);
}
