#include "io/layers/formats.h"

#include "io/export/report.h"
#include "io/json.h"
#include "io/layers/writers.h"
#include "io/output.h"
#include "io/preset.h"

#include <errno.h>
#include <string.h>

static const struct {
    const char *name, *extension;
    bool (*write)(FILE *stream, const Writing *writing);
} formats[LAYER_FORMAT_COUNT] = {
    [LAYER_FORMAT_CLI] = {"cli", ".cli", cli_write_binary},
    [LAYER_FORMAT_CLI_ASCII] = {"cli-ascii", ".cli", cli_write_ascii},
    [LAYER_FORMAT_OVF] = {"ovf", ".ovf", ovf_write},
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

bool bytes_write(FILE *stream, const GString *bytes) {
    return fwrite(bytes->str, 1, bytes->len, stream) == bytes->len;
}

void text_add_decimal(GString *text, char before, double value) {
    char digits[32], *end = digits + sizeof digits, *at = end;
    uint64_t units = (uint64_t)llround(fabs(value) * 1e4);
    bool is_negative = value < 0 && units > 0;
    for (int place = 0; place < 5 || units > 0; place++, units /= 10) {
        if (place == 4)
            *--at = '.';
        *--at = (char)('0' + units % 10);
    }
    if (is_negative)
        *--at = '-';
    *--at = before;
    g_string_append_len(text, at, end - at);
}

typedef struct {
    LayerFormat format;
    Writing writing;
} FormatWriting;

static bool write_format(FILE *stream, const void *data) {
    const FormatWriting *job = data;
    if (formats[job->format].write(stream, &job->writing))
        return true;
    if (*job->writing.error)
        errno = ECANCELED;
    return false;
}

bool layers_write(const Slicer *slicer, LayerFormat format, size_t svg_index, const char *path,
                  const Control *control, Tally *tally, GError **error) {
    GError *cause = NULL;
    g_autoptr(GError) refusal = NULL;
    if (output_write(path, write_format,
                     &(FormatWriting){format, {slicer, svg_index, control, tally, &cause}}, &refusal))
        return true;
    g_propagate_error(error, cause ? cause : g_steal_pointer(&refusal));
    return false;
}

static void add_tally(cJSON *report, const Tally *tally) {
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

bool layers_write_report(const Slicer *slicer, const Job *job, const Tally *tally, const char *path,
                         GError **error) {
    g_autoptr(cJSON) report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "version", ESPALIER_VERSION);
    cJSON_AddStringToObject(report, "part", slicer->name);
    if (job)
        cJSON_AddBoolToObject(report, "verified", job_verified(job));
    else
        json_add_count(report, "channels", slicer->model->centres.count);
    add_tally(report, tally);
    json_add_measure(report, "curve_tolerance_mm", slicer->settings.curve_tolerance_mm);
    cJSON_AddItemToObject(report, "settings", preset_json(&slicer->settings));
    if (job)
        cJSON_AddItemToObject(report, "supports", report_json(job));
    return json_write(report, path, error);
}
