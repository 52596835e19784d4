#include "geometry/volumes.h"

#include "base/parallel.h"
#include "base/random.h"
#include "geometry/triangle.h"

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* A comb is a grid of vertical lines that no regular pattern can fall in step with. It is turned by an odd
 * angle, and each row is moved at random, along and across itself, by less than the pitch. */

typedef struct {
    double pitch_mm;
    Vec3 origin;
    Vec3 along, across; /* the rows, in columns and in rows a millimetre */
    int32_t rows, columns;
} Comb;

/* The lines of one row that pass through a triangle. */
typedef struct {
    int32_t row;
    int32_t first, end; /* columns; equal if no line does */
    double z_at_first, z_per_column;
    int8_t step; /* 1 if the triangle faces down, -1 if up */
} Span;

/* x in columns, y in rows, and z as it was. */
static inline Vec3 comb_point(const Comb *comb, Vec3 at) {
    double x = at.x - comb->origin.x, y = at.y - comb->origin.y;
    return (Vec3){x * comb->along.x + y * comb->along.y, x * comb->across.x + y * comb->across.y, at.z};
}

/* Where the row's first line stands. */
static inline Vec3 comb_row_start(int32_t row) {
    Random random = {(uint64_t)row};
    uint64_t bits = random_bits(&random);
    return (Vec3){(double)(bits >> 40) * 0x1p-24, row + (double)(bits & 0xffffff) * 0x1p-24, 0};
}

/* The first row at or beyond y. */
static inline int32_t comb_row_from(const Comb *comb, double y) {
    int32_t row = (int32_t)clamped(y, 0, comb->rows - 1);
    return row + (comb_row_start(row).y < y);
}

/* Always taken from the lower end, so that both faces of an edge get the very same point. */
static inline Vec3 comb_edge_at(Vec3 lower, Vec3 upper, double y) {
    return vec_mix(lower, upper, (y - lower.y) / (upper.y - lower.y));
}

static inline int32_t comb_column_from(const Comb *comb, double x) {
    return (int32_t)(clamped(x, -0.5, comb->columns - 0.5) + 1);
}

/* The triangle is in comb points, and the row passes through it. Neighbours share no line and miss none.
 * It has no branch, since most triangles are so small that each would be a toss-up. */
static inline Span comb_span(const Comb *comb, const Triangle *triangle, int32_t row) {
    /* For each set of corners beyond the row, the sides on which the outline passes it and comes back. */
    static const uint8_t out_side[8] = {0, 2, 0, 2, 1, 1, 0, 0}, back_side[8] = {0, 0, 1, 1, 2, 0, 2, 0};
    static const uint8_t next[3] = {1, 2, 0};
    const Vec3 *corner = triangle->corner;
    Vec3 start = comb_row_start(row);
    int beyond = (corner[0].y > start.y) + 2 * (corner[1].y > start.y) + 4 * (corner[2].y > start.y);
    Vec3 out = comb_edge_at(corner[out_side[beyond]], corner[next[out_side[beyond]]], start.y);
    Vec3 back = comb_edge_at(corner[next[back_side[beyond]]], corner[back_side[beyond]], start.y);
    Span span = {
        .row = row,
        .first = comb_column_from(comb, lesser(out.x, back.x) - start.x),
        .end = comb_column_from(comb, greater(out.x, back.x) - start.x),
        .z_per_column = (back.z - out.z) / (back.x - out.x),
        .step = (int8_t)(2 * (out.x < back.x) - 1),
    };
    span.z_at_first = out.z + (span.first + start.x - out.x) * span.z_per_column;
    return span;
}

#define MAX_ROWS 1e6
#define TURN_SINE 0.5257311121191336 /* the tangent is the golden ratio's inverse */
#define TURN_COSINE 0.8506508083520399

/* Covers the box in plan. The pitch is widened if there would be more than a million rows. */
static Comb comb_over(Box box, double pitch_mm) {
    Vec3 size = box_size(box), along = {TURN_COSINE, TURN_SINE, 0}, across = {-TURN_SINE, TURN_COSINE, 0};
    pitch_mm = greater(pitch_mm, (size.x + size.y) / MAX_ROWS);
    return (Comb){
        .pitch_mm = pitch_mm,
        .origin = vec_step(box.low, across, -size.x * TURN_SINE),
        .along = vec_scale(along, 1 / pitch_mm),
        .across = vec_scale(across, 1 / pitch_mm),
        .rows = (int32_t)((size.x * TURN_SINE + size.y * TURN_COSINE) / pitch_mm) + 1,
        .columns = (int32_t)((size.x * TURN_COSINE + size.y * TURN_SINE) / pitch_mm) + 1,
    };
}

/* Where vertical lines pass through faces, and lists of such places. */

typedef struct {
    uint64_t line; /* numbers the vertical line */
    float z;
    int8_t step; /* of the winding number, going up */
    bool on_subject;
} Crossing;

typedef struct {
    Crossing *items;
    size_t count, capacity;
} Crossings;

enum {
    DIGIT_BITS = 8,
    DIGIT_VALUES = 1 << DIGIT_BITS,
    FEW_CROSSINGS = 48,
};

/* Makes room for this many more. */
static void crossings_reserve(Crossings *crossings, size_t more) {
    if (crossings->count + more <= crossings->capacity)
        return;
    crossings->capacity = MAX(2 * (crossings->count + more), 4096);
    crossings->items = g_renew(Crossing, crossings->items, crossings->capacity);
}

/* A radix sort: qsort would take longer than all the rest of the measurement. */
/* No line's number may need more than `line_bits`. */
static void crossings_sort_by_line(Crossings *crossings, unsigned line_bits) {
    Crossing *from = crossings->items, *to = g_new(Crossing, crossings->capacity);
    for (unsigned shift = 0; shift < line_bits; shift += DIGIT_BITS) {
        size_t starts[DIGIT_VALUES + 1] = {0};
        for (size_t i = 0; i < crossings->count; i++)
            starts[(from[i].line >> shift) % DIGIT_VALUES + 1]++;
        for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < crossings->count; i++)
            to[starts[(from[i].line >> shift) % DIGIT_VALUES]++] = from[i];
        Crossing *sorted = to;
        to = from;
        from = sorted;
    }
    crossings->items = from;
    g_free(to);
}

static int compare_heights(const void *first, const void *second) {
    const Crossing *a = first, *b = second;
    return (a->z > b->z) - (a->z < b->z);
}

static void crossings_sort_by_height(Crossing *items, size_t count) {
    if (count > FEW_CROSSINGS) {
        qsort(items, count, sizeof *items, compare_heights);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        Crossing moved = items[i];
        size_t place = i;
        for (; place > 0 && items[place - 1].z > moved.z; place--)
            items[place] = items[place - 1];
        items[place] = moved;
    }
}

/* Volumes as sums over vertical lines. Only lines that meet the subject are ever made, band by band, so
 * neither time nor memory grows with the empty plan area. */

typedef struct {
    const Mesh *mesh;
    const bool *marks; /* NULL for every face; otherwise only those whose mark equals `marked` */
    bool marked;
} FaceSet;

/* Lengths in mm along a line, and volumes in mm3 once they are summed. */
typedef struct {
    double wanted, reference;
} ProbeSums;

typedef struct {
    FaceSet subject, surroundings;
    Box bounds; /* of the subject */
    double pitch_mm;
    ProbeSums (*measure_line)(const Crossing *upwards, size_t count);
} Probe;

enum {
    FACES_PER_BAND = 2048,
    MIN_BANDS = 16,
    MAX_BANDS = 1024,
    CANCEL_CHECK_FACES = 65536,
};

/* The comb, cut into bands of a power of two rows. */
typedef struct {
    Comb comb;
    unsigned row_bits, column_bits; /* a line's number is its row in the band, then its column */
    size_t count;
} Bands;

/* The faces of a set, listed under each band in which a row passes through them. */
typedef struct {
    FaceSet set;
    int32_t *vertex_rows;
    size_t *band_starts;
    uint32_t *faces;
} Listing;

typedef struct {
    const Probe *probe;
    const Control *control;
    Bands bands;
    Listing listings[2]; /* the subject, then its surroundings */
    ProbeSums *band_sums;
} Run;

typedef struct {
    int32_t first, end;
} Rows;

static inline Rows rows_of_face(const Listing *listing, size_t face) {
    if (listing->set.marks && listing->set.marks[face] != listing->set.marked)
        return (Rows){0, 0};
    const uint32_t *corners = listing->set.mesh->faces[face];
    int32_t a = listing->vertex_rows[corners[0]], b = listing->vertex_rows[corners[1]],
            c = listing->vertex_rows[corners[2]];
    return (Rows){MIN(a, MIN(b, c)), MAX(a, MAX(b, c))};
}

/* Advances each band's cursor for each of its faces, and writes the face there if there is a list. */
static void deal_faces(const Run *run, Listing *listing, size_t *cursors) {
    unsigned row_bits = run->bands.row_bits;
    for (size_t face = 0; face < listing->set.mesh->face_count; face++) {
        if (face % CANCEL_CHECK_FACES == 0 && control_cancelled(run->control))
            return;
        Rows rows = rows_of_face(listing, face);
        if (rows.first == rows.end)
            continue;
        for (int32_t band = rows.first >> row_bits; band <= (rows.end - 1) >> row_bits; band++) {
            size_t place = cursors[band]++;
            if (listing->faces)
                listing->faces[place] = (uint32_t)face;
        }
    }
}

static void list_faces(size_t index, void *data) {
    Run *run = data;
    Listing *listing = &run->listings[index];
    const Mesh *mesh = listing->set.mesh;
    const Comb *comb = &run->bands.comb;
    listing->vertex_rows = g_new(int32_t, mesh->vertex_count + 1);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        listing->vertex_rows[vertex] = comb_row_from(comb, comb_point(comb, mesh_vertex(mesh, vertex)).y);

    size_t *starts = listing->band_starts = g_new0(size_t, run->bands.count + 2);
    deal_faces(run, listing, starts + 2);
    for (size_t band = 0; band < run->bands.count; band++)
        starts[band + 2] += starts[band + 1];
    listing->faces = g_new(uint32_t, starts[run->bands.count + 1] + 1);
    deal_faces(run, listing, starts + 1);
}

/* The lines of a band that meet the subject: their columns, row after row. */
typedef struct {
    int32_t *columns;
    size_t *row_starts;
} Lines;

static Lines lines_of(const Bands *bands, const Crossings *sorted) {
    size_t row_count = (size_t)1 << bands->row_bits, count = 0;
    Lines lines = {g_new(int32_t, sorted->count), g_new0(size_t, row_count + 1)};
    for (size_t i = 0; i < sorted->count; i++) {
        uint64_t line = sorted->items[i].line;
        if (i > 0 && line == sorted->items[i - 1].line)
            continue;
        lines.columns[count++] = (int32_t)(line % ((uint64_t)1 << bands->column_bits));
        lines.row_starts[(line >> bands->column_bits) + 1]++;
    }
    for (size_t row = 0; row < row_count; row++)
        lines.row_starts[row + 1] += lines.row_starts[row];
    return lines;
}

static const int32_t *first_from(const int32_t *columns, size_t count, int32_t column) {
    for (; count > 1; count -= count / 2)
        columns += (columns[count / 2 - 1] < column) * (count / 2);
    return columns + (*columns < column);
}

/* The spans of a band's faces that hold a line, with rows counted from the band's first.
 * If there are `lines`, only in their rows. */
static Span *collect_spans(const Bands *bands, const Listing *listing, size_t band, const Lines *lines,
                           size_t *span_count) {
    const Mesh *mesh = listing->set.mesh;
    const Comb comb = bands->comb;
    int32_t first_row = (int32_t)(band << bands->row_bits), row_count = 1 << bands->row_bits;
    size_t count = 0, capacity = (size_t)row_count + 1024;
    Span *spans = g_new(Span, capacity);
    for (size_t i = listing->band_starts[band]; i < listing->band_starts[band + 1]; i++) {
        uint32_t face = listing->faces[i];
        Triangle triangle;
        for (int k = 0; k < 3; k++)
            triangle.corner[k] = comb_point(&comb, mesh_vertex(mesh, mesh->faces[face][k]));
        if (count + (size_t)row_count > capacity) {
            capacity *= 2;
            spans = g_renew(Span, spans, capacity);
        }
        Rows rows = rows_of_face(listing, face);
        for (int32_t row = MAX(rows.first - first_row, 0); row < MIN(rows.end - first_row, row_count);
             row++) {
            if (lines && lines->row_starts[row] == lines->row_starts[row + 1])
                continue;
            spans[count] = comb_span(&comb, &triangle, first_row + row);
            spans[count].row = row;
            count += spans[count].first < spans[count].end;
        }
    }
    *span_count = count;
    return spans;
}

static inline Crossing crossing_at(const Bands *bands, const Span *span, int32_t column, bool on_subject) {
    uint64_t line = (uint64_t)span->row << bands->column_bits | (uint64_t)column;
    double z = span->z_at_first + (column - span->first) * span->z_per_column;
    return (Crossing){line, (float)z, span->step, on_subject};
}

static void cross_subject(const Bands *bands, const Listing *listing, size_t band, Crossings *crossings) {
    size_t span_count;
    g_autofree Span *spans = collect_spans(bands, listing, band, NULL, &span_count);
    for (size_t i = 0; i < span_count; i++) {
        crossings_reserve(crossings, (size_t)(spans[i].end - spans[i].first));
        for (int32_t column = spans[i].first; column < spans[i].end; column++)
            crossings->items[crossings->count++] = crossing_at(bands, &spans[i], column, true);
    }
}

static void cross_surroundings(const Bands *bands, const Listing *listing, size_t band,
                               Crossings *crossings) {
    Lines lines = lines_of(bands, crossings);
    size_t span_count;
    g_autofree Span *spans = collect_spans(bands, listing, band, &lines, &span_count);
    for (size_t i = 0; i < span_count; i++) {
        const Span *span = &spans[i];
        const int32_t *columns = lines.columns + lines.row_starts[span->row];
        size_t count = lines.row_starts[span->row + 1] - lines.row_starts[span->row];
        if (span->end <= columns[0] || span->first > columns[count - 1])
            continue;
        crossings_reserve(crossings, count);
        const int32_t *end = columns + count;
        for (const int32_t *at = first_from(columns, count, span->first); at < end && *at < span->end; at++)
            crossings->items[crossings->count++] = crossing_at(bands, span, *at, false);
    }
    g_free(lines.columns);
    g_free(lines.row_starts);
}

static void measure_band(size_t band, void *data) {
    Run *run = data;
    if (control_cancelled(run->control))
        return;
    unsigned line_bits = run->bands.row_bits + run->bands.column_bits;
    Crossings crossings = {0};
    cross_subject(&run->bands, &run->listings[0], band, &crossings);
    if (crossings.count == 0)
        return;
    crossings_sort_by_line(&crossings, line_bits);
    cross_surroundings(&run->bands, &run->listings[1], band, &crossings);
    crossings_sort_by_line(&crossings, line_bits);

    ProbeSums sums = {0};
    for (size_t from = 0, to = 0; from < crossings.count; from = to) {
        while (to < crossings.count && crossings.items[to].line == crossings.items[from].line)
            to++;
        crossings_sort_by_height(crossings.items + from, to - from);
        ProbeSums line = run->probe->measure_line(crossings.items + from, to - from);
        sums.wanted += line.wanted;
        sums.reference += line.reference;
    }
    run->band_sums[band] = sums;
    g_free(crossings.items);
}

static Bands bands_for(const Probe *probe) {
    Bands bands = {.comb = comb_over(probe->bounds, probe->pitch_mm)};
    size_t most = CLAMP(probe->subject.mesh->face_count / FACES_PER_BAND, MIN_BANDS, MAX_BANDS);
    bands.row_bits = g_bit_storage((size_t)bands.comb.rows / most);
    bands.column_bits = g_bit_storage((size_t)bands.comb.columns);
    bands.count = ((size_t)bands.comb.rows >> bands.row_bits) + 1;
    return bands;
}

/* The same on any number of threads. Incomplete if cancelled. */
static ProbeSums probe_run(const Probe *probe, const Control *control) {
    Run run = {
        probe, control, bands_for(probe), {{.set = probe->subject}, {.set = probe->surroundings}}, NULL};
    run.band_sums = g_new0(ProbeSums, run.bands.count);
    parallel_for(control, G_N_ELEMENTS(run.listings), list_faces, &run);
    parallel_for(control, run.bands.count, measure_band, &run);

    ProbeSums total = {0};
    double cell_mm2 = squared(run.bands.comb.pitch_mm);
    for (size_t band = 0; band < run.bands.count; band++) {
        total.wanted += run.band_sums[band].wanted * cell_mm2;
        total.reference += run.band_sums[band].reference * cell_mm2;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(run.listings); i++) {
        g_free(run.listings[i].vertex_rows);
        g_free(run.listings[i].band_starts);
        g_free(run.listings[i].faces);
    }
    g_free(run.band_sums);
    return total;
}

/* The summed volume of the support shells is known exactly. Sampling only has to find which share of it
 * is left once overlaps and the part are taken off, and that takes far fewer lines than the volume would. */

#define MIN_SUPPORT_CROSSINGS 30000.0
#define MAX_CROSSINGS_PER_FACE 8.0
#define LINES_ACROSS_A_BEAM 2.0
#define BLOCK_LINES 10000.0

enum {
    SURVEY_BATCH = 8192
};

static int winding_beyond(const Crossing *crossings, size_t count, bool with_subject) {
    int winding = 0;
    for (size_t i = 0; i < count; i++)
        winding += with_subject || !crossings[i].on_subject ? crossings[i].step : 0;
    return winding;
}

static ProbeSums measure_supports_line(const Crossing *upwards, size_t count) {
    /* A line through a hole in the part cannot tell its inside from its outside. */
    bool part_is_whole = winding_beyond(upwards, count, false) == 0;
    ProbeSums sums = {0};
    int in_supports = 0, in_part = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        in_supports += upwards[i].on_subject ? upwards[i].step : 0;
        in_part += part_is_whole && !upwards[i].on_subject ? upwards[i].step : 0;
        double length = (double)upwards[i + 1].z - upwards[i].z;
        sums.wanted += length * ((in_supports > 0) & (in_part <= 0));
        sums.reference += length * in_supports;
    }
    return sums;
}

static ProbeSums measure_block_line(const Crossing *upwards, size_t count) {
    bool part_is_whole = winding_beyond(upwards, count, true) == 0;
    ProbeSums sums = {0};
    double floor_z = 0;
    int in_part = 0;
    for (size_t i = 0; i < count; i++) {
        if (upwards[i].on_subject && (in_part <= 0 || !part_is_whole))
            sums.wanted += greater(upwards[i].z - floor_z, 0);
        in_part += upwards[i].step;
        floor_z = greater(upwards[i].z, 0);
    }
    return sums;
}

typedef struct {
    double plan_mm2; /* of the faces, whichever way they look */
    double volume_mm3;
} Totals;

typedef struct {
    const Mesh *mesh;
    const Control *control;
    bool *overhangs; /* if not NULL, it is filled in and only those faces count */
    double overhang_cosine;
    Totals *batches;
} Survey;

static void survey_faces(size_t from, size_t to, void *data) {
    const Survey *survey = data;
    if (control_cancelled(survey->control))
        return;
    Totals totals = {0};
    for (size_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(survey->mesh, face);
        Vec3 area = triangle_area_vector(&triangle);
        if (survey->overhangs) {
            survey->overhangs[face] = -area.z > survey->overhang_cosine * vec_length(area);
            area.z *= survey->overhangs[face];
        }
        totals.plan_mm2 += fabs(area.z);
        totals.volume_mm3 += area.z * triangle_centre(&triangle).z;
    }
    survey->batches[from / SURVEY_BATCH] = totals;
}

static Totals survey_mesh(Survey survey) {
    size_t batch_count = survey.mesh->face_count / SURVEY_BATCH + 1;
    g_autofree Totals *batches = g_new0(Totals, batch_count);
    survey.batches = batches;
    parallel_ranges(survey.control, survey.mesh->face_count, SURVEY_BATCH, survey_faces, &survey);
    Totals totals = {0};
    for (size_t i = 0; i < batch_count; i++) {
        totals.plan_mm2 += batches[i].plan_mm2;
        totals.volume_mm3 += batches[i].volume_mm3;
    }
    return totals;
}

static double supports_volume(const Mesh *part, const Mesh *supports, double beam_diameter_mm,
                              const Control *control) {
    Totals exact = survey_mesh((Survey){.mesh = supports, .control = control});
    if (exact.plan_mm2 == 0 || control_cancelled(control))
        return 0;
    double most_crossings = MIN_SUPPORT_CROSSINGS + MAX_CROSSINGS_PER_FACE * (double)supports->face_count;
    Probe probe = {
        .subject = {.mesh = supports},
        .surroundings = {.mesh = part},
        .bounds = mesh_bounds(supports),
        .pitch_mm = clamped(beam_diameter_mm / LINES_ACROSS_A_BEAM, sqrt(exact.plan_mm2 / most_crossings),
                            sqrt(exact.plan_mm2 / MIN_SUPPORT_CROSSINGS)),
        .measure_line = measure_supports_line,
    };
    ProbeSums sampled = probe_run(&probe, control);
    /* The two sums part ways only if shells are open or inverted; their ratio then means nothing. */
    bool comparable = fabs(sampled.reference - exact.volume_mm3) < 0.25 * exact.volume_mm3;
    return comparable ? sampled.wanted * exact.volume_mm3 / sampled.reference : sampled.wanted;
}

static double block_volume(const Mesh *part, double angle_deg, const Control *control) {
    g_autofree bool *overhangs = g_new(bool, part->face_count + 1);
    /* A face drawn at the very angle holds itself, however its corners were rounded. */
    double cosine = cos(radians(angle_deg - 1e-3));
    Totals exact = survey_mesh(
        (Survey){.mesh = part, .control = control, .overhangs = overhangs, .overhang_cosine = cosine});
    if (exact.plan_mm2 == 0 || control_cancelled(control))
        return 0;
    Probe probe = {
        .subject = {part, overhangs, true},
        .surroundings = {part, overhangs, false},
        .bounds = mesh_bounds(part),
        .pitch_mm = sqrt(exact.plan_mm2 / BLOCK_LINES),
        .measure_line = measure_block_line,
    };
    return probe_run(&probe, control).wanted;
}

Volumes volumes_measure(const Mesh *part, const Mesh *supports, double angle_deg, double beam_diameter_mm,
                        const Control *control) {
    return (Volumes){supports_volume(part, supports, beam_diameter_mm, control),
                     block_volume(part, angle_deg, control)};
}
