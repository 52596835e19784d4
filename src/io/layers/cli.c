/* Writes Common Layer Interface 2.0, in millimetres. The binary form uses only the long records. The format
 * has no arcs and no laser settings, so a machine tells paths apart by their record type and label. */
#include "io/layers/writers.h"
#include "io/text.h"

#include <string.h>

enum {
    RECORD_LAYER = 127,
    RECORD_POLYLINE = 130,
    RECORD_HATCHES = 132,
};

enum {
    DIRECTION_CLOCKWISE,
    DIRECTION_ANTICLOCKWISE,
    DIRECTION_OPEN,
};

static const char *const labels[] = {"part", "supports", "part extra contours", "supports extra contours"};

static uint32_t label_of(const Path *path) {
    return 1 + path->part * (uint32_t)G_N_ELEMENTS(labels) + path->body +
           (path->kind == PATH_EXTRA_CONTOUR ? BODY_COUNT : 0);
}

static uint32_t direction_of(const Path *path) {
    if (path->kind == PATH_MIDDLE)
        return DIRECTION_OPEN;
    return path->is_clockwise ? DIRECTION_CLOCKWISE : DIRECTION_ANTICLOCKWISE;
}

/* One command of the format. Its integer parameters come before its real ones. */
typedef struct {
    uint16_t code;
    const char *name;
    uint32_t integers[3];
    size_t integer_count;
    const double *reals;
    size_t real_count;
} Command;

typedef void (*CommandEncoder)(const Command *command, GString *bytes);

static char *put_little_endian(char *at, uint32_t value, int size) {
    for (int i = 0; i < size; i++)
        *at++ = (char)(value >> 8 * i);
    return at;
}

static void encode_binary(const Command *command, GString *bytes) {
    size_t start = bytes->len;
    g_string_set_size(bytes, start + 2 + 4 * (command->integer_count + command->real_count));
    char *at = put_little_endian(bytes->str + start, command->code, 2);
    for (size_t i = 0; i < command->integer_count; i++)
        at = put_little_endian(at, command->integers[i], 4);
    for (size_t i = 0; i < command->real_count; i++) {
        float real = (float)command->reals[i];
        uint32_t bits;
        memcpy(&bits, &real, sizeof bits);
        at = put_little_endian(at, bits, 4);
    }
}

static void encode_ascii(const Command *command, GString *text) {
    g_string_append(text, command->name);
    for (size_t i = 0; i < command->integer_count; i++)
        g_string_append_printf(text, "%c%u", i ? ',' : '/', command->integers[i]);
    for (size_t i = 0; i < command->real_count; i++)
        text_add_decimal(text, i || command->integer_count ? ',' : '/', command->reals[i]);
    g_string_append_c(text, '\n');
}

static void encode_layer(const Slicer *slicer, const PlannedLayer *planned, CommandEncoder encode,
                         GString *bytes) {
    const Toolpaths *toolpaths = &planned->toolpaths;
    encode(&(Command){RECORD_LAYER, "$$LAYER", .reals = &planned->layer.top_mm, .real_count = 1}, bytes);
    Vec2List points = {0};
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        Command command = {.integers = {label_of(path)}};
        if (path->kind == PATH_HATCHES) {
            command.code = RECORD_HATCHES;
            command.name = "$$HATCHES";
            command.integers[1] = path->count;
            command.integer_count = 2;
            command.reals = (const double *)&toolpaths->hatches.items[path->first];
            command.real_count = 4 * (size_t)path->count;
        } else {
            toolpaths_flatten(toolpaths, path, &slicer->settings, &points);
            command.code = RECORD_POLYLINE;
            command.name = "$$POLYLINE";
            command.integers[1] = direction_of(path);
            command.integers[2] = (uint32_t)points.count;
            command.integer_count = 3;
            command.reals = (const double *)points.items;
            command.real_count = 2 * points.count;
        }
        encode(&command, bytes);
    }
    g_free(points.items);
}

static void encode_binary_layer(const Slicer *slicer, const PlannedLayer *planned, EncodedLayer *encoded) {
    encode_layer(slicer, planned, encode_binary, encoded->bytes);
}

static void encode_ascii_layer(const Slicer *slicer, const PlannedLayer *planned, EncodedLayer *encoded) {
    encode_layer(slicer, planned, encode_ascii, encoded->bytes);
}

static bool write_layer(const EncodedLayer *encoded, void *stream) {
    return output_put(stream, encoded->bytes);
}

/* The header is ASCII, and has no way to quote what would start a command, a comment or another field. */
static char *label_text(const char *name) {
    char *text = g_str_to_ascii(name, "C");
    for (char *at = text; *at; at++)
        if (!g_ascii_isprint(*at) || strchr("$/,\"", *at))
            *at = '_';
    return text;
}

static void add_labels(GString *text, const Slicer *slicer) {
    for (size_t part = 0, number = 1; part < MAX(slicer->parts.count, 1); part++) {
        g_autofree char *name = slicer->parts.count ? label_text(slicer->parts.items[part].name) : NULL;
        for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
            g_string_append_printf(text, "$$LABEL/%zu,%s%s%s\n", number++, name ? name : "", name ? ": " : "",
                                   labels[i]);
    }
}

/* The header ends without a line break, since binary records start right after its last word. */
static bool write_header(FILE *stream, const Slicer *slicer, const char *encoding) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "$$HEADERSTART\n$$%s\n$$UNITS/1.0\n$$VERSION/200\n", encoding);
    add_labels(text, slicer);
    Vec3 low = slicer->bounds.low, high = slicer->bounds.high;
    double corners[] = {low.x, low.y, low.z, high.x, high.y, high.z};
    encode_ascii(&(Command){.name = "$$DIMENSION", .reals = corners, .real_count = 6}, text);
    g_string_append_printf(text, "$$LAYERS/%zu\n$$HEADEREND", slicer->layer_count + 1);
    return output_put(stream, text);
}

/* A layer states only its top, so an empty layer at height 0 gives the first real one its thickness. The
 * header counts it. */
static bool write_zero_layer(FILE *stream, CommandEncoder encode) {
    g_autoptr(GString) bytes = g_string_new(NULL);
    encode(&(Command){RECORD_LAYER, "$$LAYER", .reals = &(double){0}, .real_count = 1}, bytes);
    return output_put(stream, bytes);
}

bool cli_write_binary(FILE *stream, const LayerRequest *request) {
    LayerSink sink = {encode_binary_layer, write_layer, stream};
    return write_header(stream, request->slicer, "BINARY") && write_zero_layer(stream, encode_binary) &&
           layers_stream(request->slicer, &sink, request->control, request->tally, request->error);
}

bool cli_write_ascii(FILE *stream, const LayerRequest *request) {
    LayerSink sink = {encode_ascii_layer, write_layer, stream};
    return write_header(stream, request->slicer, "ASCII") && fputs("\n$$GEOMETRYSTART\n", stream) >= 0 &&
           write_zero_layer(stream, encode_ascii) &&
           layers_stream(request->slicer, &sink, request->control, request->tally, request->error) &&
           fputs("$$GEOMETRYEND\n", stream) >= 0;
}
