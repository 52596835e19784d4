/* Writes OpenVectorFormat. The file starts with "LVF!" and the offset of the job's table. Each layer follows
 * as the offset of its own table, its blocks, its plane and that table. The job and its table come last.
 * Every protocol buffer message is preceded by its length. */
#include "base/error.h"
#include "io/layers/ovf_messages.h"
#include "io/layers/writers.h"

#include <fcntl.h>

#define MAGIC "LVF!"

enum {
    FIRST_PART_KEY = 1,
    NO_CONTOUR = -1, /* the planes list no closed contours, and the default of 0 would name the first */
    MARKING_COUNT = BODY_COUNT * PATH_KIND_COUNT,
};

typedef LIST(float) Floats;
typedef LIST(int64_t) Offsets;

/* The block being gathered: a polyline, hatches, or arcs that differ in their centres only. */
typedef struct {
    EncodedLayer *encoded;
    const Path *path;
    Floats xy;
    Ovf__Arcs arcs; /* its sweep is 0 unless the block is arcs */
} Blocks;

static int32_t marking_key(Body body, PathKind kind) {
    return (int32_t)(1 + body * PATH_KIND_COUNT + kind);
}

static void add_message(GString *bytes, const ProtobufCMessage *message) {
    size_t size = protobuf_c_message_get_packed_size(message), rest = size;
    for (; rest >= 0x80; rest >>= 7)
        g_string_append_c(bytes, (char)(rest | 0x80));
    g_string_append_c(bytes, (char)rest);
    size_t start = bytes->len;
    g_string_set_size(bytes, start + size);
    protobuf_c_message_pack(message, (uint8_t *)bytes->str + start);
}

static void end_block(Blocks *blocks) {
    static const int32_t areas[PATH_KIND_COUNT] = {
        [PATH_CONTOUR] = 1, [PATH_EXTRA_CONTOUR] = 2, [PATH_MIDDLE] = 1};
    if (blocks->xy.count == 0)
        return;
    const Path *path = blocks->path;
    Ovf__Block block = OVF__BLOCK__INIT;
    Ovf__Points points = OVF__POINTS__INIT;
    Ovf__BlockNotes notes = OVF__BLOCK_NOTES__INIT;
    Ovf__PowderBedNotes powder_bed = OVF__POWDER_BED_NOTES__INIT;
    points.xy = blocks->arcs.centres = blocks->xy.items;
    points.n_xy = blocks->arcs.n_centres = blocks->xy.count;
    if (blocks->arcs.clockwise_deg != 0)
        block.arcs = &blocks->arcs;
    else
        *(path->kind == PATH_HATCHES ? &block.hatches : &block.polyline) = &points;
    notes.part_key = FIRST_PART_KEY + (int32_t)path->part;
    notes.contour_index = NO_CONTOUR;
    powder_bed.area = areas[path->kind];
    powder_bed.structure = path->body == BODY_SUPPORTS;
    block.marking_key = marking_key(path->body, path->kind);
    block.notes = &notes;
    block.powder_bed = &powder_bed;
    LIST_ADD(&blocks->encoded->offsets, (uint32_t)blocks->encoded->bytes->len);
    add_message(blocks->encoded->bytes, &block.base);
    blocks->xy.count = 0;
    blocks->arcs.clockwise_deg = 0;
}

static void add_point(Blocks *blocks, Vec2 point) {
    LIST_ADD(&blocks->xy, (float)point.x);
    LIST_ADD(&blocks->xy, (float)point.y);
}

static void add_arc(Blocks *blocks, const Path *path, const Curve *curve) {
    Vec2 start = vec2_turned(vec2_scale(vec2_heading(curve->start), curve->ellipse.a), curve->ellipse.axis);
    Ovf__Arcs arcs = OVF__ARCS__INIT;
    arcs.clockwise_deg = -360 * (curve->sweep / FULL_TURN);
    arcs.start_x = (float)start.x;
    arcs.start_y = (float)start.y;
    if (arcs.clockwise_deg != blocks->arcs.clockwise_deg || arcs.start_x != blocks->arcs.start_x ||
        arcs.start_y != blocks->arcs.start_y || path->kind != blocks->path->kind ||
        path->body != blocks->path->body || path->part != blocks->path->part)
        end_block(blocks);
    blocks->path = path;
    blocks->arcs = arcs;
    add_point(blocks, curve->ellipse.centre);
}

static void start_lines(Blocks *blocks, const Path *path) {
    end_block(blocks);
    blocks->path = path;
}

static void add_path(Blocks *blocks, const Toolpaths *toolpaths, const Path *path) {
    if (path->kind == PATH_HATCHES) {
        start_lines(blocks, path);
        for (size_t k = path->first; k < path->first + path->count; k++) {
            add_point(blocks, toolpaths->hatches.items[k].from);
            add_point(blocks, toolpaths->hatches.items[k].to);
        }
        return;
    }
    const Curve *curves = &toolpaths->curves.items[path->first];
    for (size_t k = 0; k < path->count; k++) {
        if (!curve_is_line(&curves[k])) {
            add_arc(blocks, path, &curves[k]);
            continue;
        }
        if (k == 0 || !curve_is_line(&curves[k - 1])) {
            start_lines(blocks, path);
            add_point(blocks, curves[k].from);
        }
        add_point(blocks, curves[k].to);
    }
}

static void add_flattened(Blocks *blocks, const Toolpaths *toolpaths, const Path *path,
                          const Settings *settings) {
    Vec2List points = {0};
    toolpaths_flatten(toolpaths, path, settings, &points);
    start_lines(blocks, path);
    for (size_t k = 0; k < points.count; k++)
        add_point(blocks, points.items[k]);
    g_free(points.items);
}

/* Records the offset of each block, and then that of the plane. */
static void encode_layer(const Slicer *slicer, const PlannedLayer *planned, bool with_arcs,
                         EncodedLayer *encoded) {
    Blocks blocks = {.encoded = encoded, .path = planned->toolpaths.paths.items, .arcs = OVF__ARCS__INIT};
    for (size_t i = 0; i < planned->toolpaths.paths.count; i++) {
        const Path *path = &planned->toolpaths.paths.items[i];
        if (with_arcs || path->kind == PATH_HATCHES)
            add_path(&blocks, &planned->toolpaths, path);
        else
            add_flattened(&blocks, &planned->toolpaths, path, &slicer->settings);
    }
    end_block(&blocks);
    g_free(blocks.xy.items);

    Ovf__Plane plane = OVF__PLANE__INIT;
    plane.z_mm = (float)planned->layer.top_mm;
    plane.block_count = (int32_t)encoded->offsets.count;
    plane.number = (int32_t)planned->layer.index;
    LIST_ADD(&encoded->offsets, (uint32_t)encoded->bytes->len);
    add_message(encoded->bytes, &plane.base);
}

static void encode_arcs(const Slicer *slicer, const PlannedLayer *planned, EncodedLayer *encoded) {
    encode_layer(slicer, planned, true, encoded);
}

static void encode_lines(const Slicer *slicer, const PlannedLayer *planned, EncodedLayer *encoded) {
    encode_layer(slicer, planned, false, encoded);
}

typedef struct {
    FILE *stream;
    int64_t size;
    Offsets layers;
} OvfFile;

static bool write_offset(OvfFile *file, int64_t offset) {
    int64_t bytes = GINT64_TO_LE(offset);
    file->size += (int64_t)sizeof bytes;
    return fwrite(&bytes, sizeof bytes, 1, file->stream) == 1;
}

static bool write_bytes(OvfFile *file, const GString *bytes) {
    file->size += (int64_t)bytes->len;
    return output_put(file->stream, bytes);
}

static bool write_message(OvfFile *file, const ProtobufCMessage *message) {
    g_autoptr(GString) bytes = g_string_new(NULL);
    add_message(bytes, message);
    return write_bytes(file, bytes);
}

static bool write_layer(const EncodedLayer *encoded, void *data) {
    OvfFile *file = data;
    LIST_ADD(&file->layers, file->size);
    int64_t start = file->size + (int64_t)sizeof start;
    g_autofree int64_t *offsets = g_new0(int64_t, encoded->offsets.count);
    for (size_t i = 0; i < encoded->offsets.count; i++)
        offsets[i] = start + encoded->offsets.items[i];
    Ovf__Table table = OVF__TABLE__INIT;
    table.offsets = offsets;
    table.n_offsets = encoded->offsets.count - 1;
    table.shell_offset = offsets[table.n_offsets];
    return write_offset(file, start + (int64_t)encoded->bytes->len) && write_bytes(file, encoded->bytes) &&
           write_message(file, &table.base);
}

static Ovf__Marking marking_of(const Settings *settings, Body body, PathKind kind) {
    static char *const names[BODY_COUNT][PATH_KIND_COUNT] = {
        {"part contour", "part extra contour", "part middle line", "part hatch"},
        {"support contour", "support extra contour", "support middle line", "support hatch"},
    };
    Exposure exposure = path_exposure(settings, body, kind);
    Ovf__Marking marking = OVF__MARKING__INIT;
    marking.power_w = (float)exposure.power_w;
    marking.speed_mm_s = (float)exposure.speed_mm_s;
    marking.jump_speed_mm_s = (float)settings->jump_speed_mm_s;
    marking.name = names[body][kind];
    return marking;
}

static Ovf__Strategy strategy_of(const Settings *settings) {
    Ovf__Strategy strategy = OVF__STRATEGY__INIT;
    strategy.hatch_angle_deg = (float)settings->hatch_angle_deg;
    strategy.hatch_rotation_deg = (float)settings->hatch_rotation_deg;
    strategy.layer_height_mm = (float)settings->layer_height_mm;
    strategy.hatch_distance_mm = (float)settings->hatch_distance_mm;
    strategy.hatch_offset_mm = (float)settings->hatch_offset_mm;
    strategy.spot_compensation_mm = (float)settings->spot_compensation_mm;
    strategy.contour_count = 1 + settings->extra_contours;
    strategy.contour_distance_mm = (float)settings->contour_distance_mm;
    strategy.hatch_pattern = 1;
    return strategy;
}

static bool write_job(OvfFile *file, const Slicer *slicer) {
    Ovf__Marking markings[MARKING_COUNT];
    Ovf__MarkingEntry entries[MARKING_COUNT], *entry_list[MARKING_COUNT];
    for (int i = 0; i < MARKING_COUNT; i++) {
        Body body = i / PATH_KIND_COUNT;
        PathKind kind = i % PATH_KIND_COUNT;
        markings[i] = marking_of(&slicer->settings, body, kind);
        ovf__marking_entry__init(&entries[i]);
        entries[i].key = marking_key(body, kind);
        entries[i].marking = &markings[i];
        entry_list[i] = &entries[i];
    }
    Ovf__Strategy strategy = strategy_of(&slicer->settings);
    size_t count = MAX(slicer->parts.count, 1);
    g_autofree Ovf__Part *parts = g_new0(Ovf__Part, count);
    g_autofree Ovf__PartEntry *part_entries = g_new0(Ovf__PartEntry, count);
    g_autofree Ovf__PartEntry **part_list = g_new0(Ovf__PartEntry *, count);
    for (size_t i = 0; i < count; i++) {
        ovf__part__init(&parts[i]);
        parts[i].name = slicer->parts.count ? slicer->parts.items[i].name : slicer->name;
        parts[i].strategy = &strategy;
        ovf__part_entry__init(&part_entries[i]);
        part_entries[i].key = FIRST_PART_KEY + (int32_t)i;
        part_entries[i].part = &parts[i];
        part_list[i] = &part_entries[i];
    }
    Ovf__JobNotes notes = OVF__JOB_NOTES__INIT;
    notes.name = slicer->name;
    notes.description = "Made by Espalier " ESPALIER_VERSION;

    Ovf__Job job = OVF__JOB__INIT;
    job.notes = &notes;
    job.markings = entry_list;
    job.n_markings = MARKING_COUNT;
    job.parts = part_list;
    job.n_parts = count;
    job.plane_count = (int32_t)slicer->layer_count;
    return write_message(file, &job.base);
}

static bool write_end(OvfFile *file, const Slicer *slicer) {
    Ovf__Table table = OVF__TABLE__INIT;
    table.shell_offset = file->size;
    table.offsets = file->layers.items;
    table.n_offsets = file->layers.count;
    if (!write_job(file, slicer))
        return false;
    int64_t table_offset = file->size;
    return write_message(file, &table.base) && fseek(file->stream, sizeof MAGIC - 1, SEEK_SET) == 0 &&
           write_offset(file, table_offset);
}

static bool write_file(FILE *stream, const LayerRequest *request, bool with_arcs) {
    if (ftell(stream) != 0 || (fcntl(fileno(stream), F_GETFL) & O_APPEND)) {
        g_set_error_literal(request->error, ESPALIER_ERROR, ESPALIER_ERROR_WRITE,
                            "Cannot write OpenVectorFormat to a pipe or append it to a file, since its start "
                            "is written last.");
        return false;
    }
    OvfFile file = {.stream = stream, .size = sizeof MAGIC - 1};
    bool written = fputs(MAGIC, stream) >= 0 && write_offset(&file, 0) &&
                   layers_stream(request->slicer,
                                 &(LayerSink){with_arcs ? encode_arcs : encode_lines, write_layer, &file},
                                 request->control, request->tally, request->error) &&
                   write_end(&file, request->slicer);
    g_free(file.layers.items);
    return written;
}

bool ovf_write_arcs(FILE *stream, const LayerRequest *request) {
    return write_file(stream, request, true);
}

bool ovf_write_lines(FILE *stream, const LayerRequest *request) {
    return write_file(stream, request, false);
}
