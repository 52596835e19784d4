#include "measure/probe.h"

#include "base/parallel.h"
#include "measure/comb.h"

enum {
    FACES_PER_BAND = 2048,
    MIN_BANDS = 32,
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

/* The face in comb points, and its rows within the band, counted from the band's first. */
static inline Rows face_in_band(const Bands *bands, const Listing *listing, uint32_t face, int32_t first_row,
                                Triangle *triangle) {
    const Mesh *mesh = listing->set.mesh;
    for (int k = 0; k < 3; k++)
        triangle->corner[k] = comb_point(&bands->comb, mesh_vertex(mesh, mesh->faces[face][k]));
    Rows rows = rows_of_face(listing, face);
    return (Rows){MAX(rows.first - first_row, 0), MIN(rows.end - first_row, 1 << bands->row_bits)};
}

static inline Crossing crossing_at(const Span *span, uint64_t row_line, int32_t column, bool on_subject) {
    double z = span->z_at_first + (column - span->first) * span->z_per_column;
    return (Crossing){row_line + (uint64_t)column, (float)z, span->step, on_subject};
}

static void cross_subject(const Bands *bands, const Listing *listing, size_t band, Crossings *crossings) {
    int32_t first_row = (int32_t)(band << bands->row_bits);
    for (size_t i = listing->band_starts[band]; i < listing->band_starts[band + 1]; i++) {
        Triangle triangle;
        Rows rows = face_in_band(bands, listing, listing->faces[i], first_row, &triangle);
        for (int32_t row = rows.first; row < rows.end; row++) {
            Span span;
            if (!comb_span(&bands->comb, &triangle, first_row + row, &span))
                continue;
            crossings_reserve(crossings, (size_t)(span.end - span.first));
            for (int32_t column = span.first; column < span.end; column++)
                crossings->items[crossings->count++] =
                    crossing_at(&span, (uint64_t)row << bands->column_bits, column, true);
        }
    }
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
        columns += columns[count / 2 - 1] < column ? count / 2 : 0;
    return columns + (*columns < column);
}

static void cross_surroundings(const Bands *bands, const Listing *listing, size_t band,
                               Crossings *crossings) {
    int32_t first_row = (int32_t)(band << bands->row_bits);
    Lines lines = lines_of(bands, crossings);
    for (size_t i = listing->band_starts[band]; i < listing->band_starts[band + 1]; i++) {
        Triangle triangle;
        Rows rows = face_in_band(bands, listing, listing->faces[i], first_row, &triangle);
        for (int32_t row = rows.first; row < rows.end; row++) {
            const int32_t *columns = lines.columns + lines.row_starts[row];
            size_t count = lines.row_starts[row + 1] - lines.row_starts[row];
            Span span;
            if (count == 0 || !comb_span(&bands->comb, &triangle, first_row + row, &span))
                continue;
            crossings_reserve(crossings, count);
            const int32_t *end = columns + count;
            for (const int32_t *at = first_from(columns, count, span.first); at < end && *at < span.end; at++)
                crossings->items[crossings->count++] =
                    crossing_at(&span, (uint64_t)row << bands->column_bits, *at, false);
        }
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
