#include "measure/probe.h"

#include "base/parallel.h"
#include "measure/comb.h"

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

ProbeSums probe_run(const Probe *probe, const Control *control) {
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
