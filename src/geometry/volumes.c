/* Measures volumes by casting a grid of vertical rays and summing the lengths that lie inside, as the winding
 * number along each ray tells.
 *
 * The faces are rasterized onto the grid, row by row, which gives the heights at which each ray crosses them.
 * The rows are processed in parallel bands. Only the rays that meet the subject (the faces being measured)
 * are ever made, so neither time nor memory grows with the empty area in plan. */
#include "geometry/volumes.h"

#include "base/parallel.h"
#include "base/random.h"

#include <stdlib.h>

/* The ray grid. So that no regular pattern of supports can line up with it, the grid is rotated by an odd
 * angle, and each row is shifted at random, along and across itself, by less than the pitch. */

typedef struct {
    double pitch_mm;
    Vec3 origin;
    Vec3 along, across; /* the directions along and across the rows, divided by the pitch */
    int32_t rows, columns;
} RayGrid;

/* The rays of one row that pass through a triangle. */
typedef struct {
    int32_t row;
    int32_t first, end; /* a range of columns, which may be empty */
    double z_at_first, z_per_column;
    int8_t step; /* 1 if the triangle faces down, -1 if up */
} Span;

/* Converts a point to grid coordinates: x in columns, y in rows, and z unchanged. */
static inline Vec3 ray_grid_point(const RayGrid *grid, Vec3 at) {
    double x = at.x - grid->origin.x, y = at.y - grid->origin.y;
    return (Vec3){x * grid->along.x + y * grid->along.y, x * grid->across.x + y * grid->across.y, at.z};
}

/* The position of a row's first ray, in grid coordinates. */
static inline Vec3 ray_grid_row_start(int32_t row) {
    Random random = {(uint64_t)row};
    uint64_t bits = random_bits(&random);
    return (Vec3){(double)(bits >> 40) * 0x1p-24, row + (double)(bits & 0xffffff) * 0x1p-24, 0};
}

/* The first row at or beyond y. */
static inline int32_t ray_grid_row_from(const RayGrid *grid, double y) {
    int32_t row = (int32_t)clamped(y, 0, grid->rows - 1);
    return row + (ray_grid_row_start(row).y < y);
}

/* The point of an edge at y. It is always interpolated from the lower end, so that both faces of the edge get
 * exactly the same point. */
static inline Vec3 ray_grid_edge_at(Vec3 lower, Vec3 upper, double y) {
    return vec_mix(lower, upper, (y - lower.y) / (upper.y - lower.y));
}

static inline int32_t ray_grid_column_from(const RayGrid *grid, double x) {
    return (int32_t)(clamped(x, -0.5, grid->columns - 0.5) + 1);
}

/* The triangle is in grid coordinates, and the row must pass through it. Neighbouring triangles neither share
 * a ray nor miss one. The code has no branches, since most triangles are so small that a branch could not be
 * predicted. */
static inline Span ray_grid_span(const RayGrid *grid, const Triangle *triangle, int32_t row) {
    /* Indexed by the set of corners beyond the row: the side on which the outline crosses the row outward,
     * and the side on which it comes back. */
    static const uint8_t out_side[8] = {0, 2, 0, 2, 1, 1, 0, 0}, back_side[8] = {0, 0, 1, 1, 2, 0, 2, 0};
    static const uint8_t next[3] = {1, 2, 0};
    const Vec3 *corner = triangle->corner;
    Vec3 start = ray_grid_row_start(row);
    int beyond = (corner[0].y > start.y) + 2 * (corner[1].y > start.y) + 4 * (corner[2].y > start.y);
    Vec3 out = ray_grid_edge_at(corner[out_side[beyond]], corner[next[out_side[beyond]]], start.y);
    Vec3 back = ray_grid_edge_at(corner[next[back_side[beyond]]], corner[back_side[beyond]], start.y);
    Span span = {
        .row = row,
        .first = ray_grid_column_from(grid, lesser(out.x, back.x) - start.x),
        .end = ray_grid_column_from(grid, greater(out.x, back.x) - start.x),
        .z_per_column = (back.z - out.z) / (back.x - out.x),
        .step = (int8_t)(2 * (out.x < back.x) - 1),
    };
    span.z_at_first = out.z + (span.first + start.x - out.x) * span.z_per_column;
    return span;
}

#define MAX_RAY_ROWS 1e6
#define TURN_SINE 0.5257311121191336 /* the angle's tangent is the inverse of the golden ratio */
#define TURN_COSINE 0.8506508083520399

/* Makes a grid that covers the box in plan. The pitch is widened if there would be more than MAX_RAY_ROWS
 * rows. */
static RayGrid ray_grid_over(Box box, double pitch_mm) {
    Vec3 size = box_size(box), along = {TURN_COSINE, TURN_SINE, 0}, across = {-TURN_SINE, TURN_COSINE, 0};
    pitch_mm = greater(pitch_mm, (size.x + size.y) / MAX_RAY_ROWS);
    return (RayGrid){
        .pitch_mm = pitch_mm,
        .origin = vec_step(box.low, across, -size.x * TURN_SINE),
        .along = vec_scale(along, 1 / pitch_mm),
        .across = vec_scale(across, 1 / pitch_mm),
        .rows = (int32_t)((size.x * TURN_SINE + size.y * TURN_COSINE) / pitch_mm) + 1,
        .columns = (int32_t)((size.x * TURN_COSINE + size.y * TURN_SINE) / pitch_mm) + 1,
    };
}

/* The points at which rays cross faces. */

typedef struct {
    uint64_t ray; /* the ray's number within its band */
    float z;
    int8_t step; /* the change in the winding number, going up */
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

/* Makes room for `more` further crossings. */
static void crossings_reserve(Crossings *crossings, size_t more) {
    if (crossings->items && crossings->count + more <= crossings->capacity)
        return;
    crossings->capacity = MAX(2 * (crossings->count + more), 4096);
    crossings->items = g_renew(Crossing, crossings->items, crossings->capacity);
}

/* Sorts by the low `ray_bits` bits of the ray's number. This is a radix sort, since qsort would take longer
 * than all the rest of the measurement. */
static void crossings_sort_by_ray(Crossings *crossings, unsigned ray_bits) {
    Crossing *from = crossings->items, *to = g_new(Crossing, crossings->capacity);
    for (unsigned shift = 0; shift < ray_bits; shift += DIGIT_BITS) {
        size_t starts[DIGIT_VALUES + 1] = {0};
        for (size_t i = 0; i < crossings->count; i++)
            starts[(from[i].ray >> shift) % DIGIT_VALUES + 1]++;
        for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < crossings->count; i++)
            to[starts[(from[i].ray >> shift) % DIGIT_VALUES]++] = from[i];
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

/* Summing over the rays, band by band. */

typedef struct {
    const Mesh *mesh;
    const bool *marks; /* NULL to take every face; otherwise those whose mark equals `marked` */
    bool marked;
} FaceSet;

/* The quantity being measured, and one whose exact value is known. They are lengths in mm for one ray, and
 * volumes in mm3 once summed. */
typedef struct {
    double wanted, reference;
} RaySums;

typedef struct {
    FaceSet subject, surroundings;
    Box bounds; /* the subject's bounding box */
    double pitch_mm;
    RaySums (*measure_ray)(const Crossing *upwards, size_t count);
} Measurement;

enum {
    FACES_PER_BAND = 2048,
    MIN_RAY_BANDS = 16,
    MAX_RAY_BANDS = 1024,
    CANCEL_CHECK_FACES = 65536,
};

/* The ray grid, cut into bands. The number of rows in a band is a power of two. */
typedef struct {
    RayGrid grid;
    unsigned row_bits, column_bits; /* a ray's number is its row in the band, then its column */
    size_t count;
} Bands;

/* The faces of a set, listed under each band in which a row passes through them. */
typedef struct {
    FaceSet set;
    int32_t *vertex_rows;
    size_t *band_starts;
    uint32_t *faces;
} BandedFaces;

typedef struct {
    const Measurement *measurement;
    const Control *control;
    Bands bands;
    BandedFaces banded_faces[2]; /* the subject, then its surroundings */
    RaySums *band_sums;
} Run;

typedef struct {
    int32_t first, end;
} Rows;

static inline Rows rows_of_face(const BandedFaces *banded, size_t face) {
    if (banded->set.marks && banded->set.marks[face] != banded->set.marked)
        return (Rows){0, 0};
    const uint32_t *corners = banded->set.mesh->faces[face];
    int32_t a = banded->vertex_rows[corners[0]], b = banded->vertex_rows[corners[1]],
            c = banded->vertex_rows[corners[2]];
    return (Rows){MIN(a, MIN(b, c)), MAX(a, MAX(b, c))};
}

/* One pass of a counting sort. Advances a band's cursor for each face in the band and, once `faces` is
 * allocated, stores the face at the cursor. */
static void distribute_faces(const Run *run, BandedFaces *banded, size_t *cursors) {
    unsigned row_bits = run->bands.row_bits;
    for (size_t face = 0; face < banded->set.mesh->face_count; face++) {
        if (face % CANCEL_CHECK_FACES == 0 && control_cancelled(run->control))
            return;
        Rows rows = rows_of_face(banded, face);
        if (rows.first == rows.end)
            continue;
        for (int32_t band = rows.first >> row_bits; band <= (rows.end - 1) >> row_bits; band++) {
            size_t place = cursors[band]++;
            if (banded->faces)
                banded->faces[place] = (uint32_t)face;
        }
    }
}

static void list_faces(size_t index, void *data) {
    Run *run = data;
    BandedFaces *banded = &run->banded_faces[index];
    const Mesh *mesh = banded->set.mesh;
    const RayGrid *grid = &run->bands.grid;
    banded->vertex_rows = g_new(int32_t, mesh->vertex_count + 1);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        banded->vertex_rows[vertex] =
            ray_grid_row_from(grid, ray_grid_point(grid, mesh_vertex(mesh, vertex)).y);

    size_t *starts = banded->band_starts = g_new0(size_t, run->bands.count + 2);
    distribute_faces(run, banded, starts + 2);
    for (size_t band = 0; band < run->bands.count; band++)
        starts[band + 2] += starts[band + 1];
    banded->faces = g_new(uint32_t, starts[run->bands.count + 1] + 1);
    distribute_faces(run, banded, starts + 1);
}

/* The rays of a band that meet the subject, as their columns, row after row. */
typedef struct {
    int32_t *columns;
    size_t *row_starts;
} Rays;

static Rays rays_of(const Bands *bands, const Crossings *sorted) {
    size_t row_count = (size_t)1 << bands->row_bits, count = 0;
    Rays rays = {g_new(int32_t, sorted->count), g_new0(size_t, row_count + 1)};
    for (size_t i = 0; i < sorted->count; i++) {
        uint64_t ray = sorted->items[i].ray;
        if (i > 0 && ray == sorted->items[i - 1].ray)
            continue;
        rays.columns[count++] = (int32_t)(ray % ((uint64_t)1 << bands->column_bits));
        rays.row_starts[(ray >> bands->column_bits) + 1]++;
    }
    for (size_t row = 0; row < row_count; row++)
        rays.row_starts[row + 1] += rays.row_starts[row];
    return rays;
}

/* A branchless binary search for the first of the sorted columns that is at least `column`. */
static const int32_t *first_from(const int32_t *columns, size_t count, int32_t column) {
    for (; count > 1; count -= count / 2)
        columns += (columns[count / 2 - 1] < column) * (count / 2);
    return columns + (*columns < column);
}

/* Returns the spans of a band's faces that are not empty, with rows counted from the band's first. If `rays`
 * is not NULL, skips the rows that hold none of those rays. */
static Span *collect_spans(const Bands *bands, const BandedFaces *banded, size_t band, const Rays *rays,
                           size_t *span_count) {
    const Mesh *mesh = banded->set.mesh;
    const RayGrid grid = bands->grid;
    int32_t first_row = (int32_t)(band << bands->row_bits), row_count = 1 << bands->row_bits;
    size_t count = 0, capacity = (size_t)row_count + 1024;
    Span *spans = g_new(Span, capacity);
    for (size_t i = banded->band_starts[band]; i < banded->band_starts[band + 1]; i++) {
        uint32_t face = banded->faces[i];
        Triangle triangle;
        for (int k = 0; k < 3; k++)
            triangle.corner[k] = ray_grid_point(&grid, mesh_vertex(mesh, mesh->faces[face][k]));
        if (count + (size_t)row_count > capacity) {
            capacity *= 2;
            spans = g_renew(Span, spans, capacity);
        }
        Rows rows = rows_of_face(banded, face);
        for (int32_t row = MAX(rows.first - first_row, 0); row < MIN(rows.end - first_row, row_count);
             row++) {
            if (rays && rays->row_starts[row] == rays->row_starts[row + 1])
                continue;
            spans[count] = ray_grid_span(&grid, &triangle, first_row + row);
            spans[count].row = row;
            count += spans[count].first < spans[count].end;
        }
    }
    *span_count = count;
    return spans;
}

static inline Crossing crossing_at(const Bands *bands, const Span *span, int32_t column, bool on_subject) {
    uint64_t ray = (uint64_t)span->row << bands->column_bits | (uint64_t)column;
    double z = span->z_at_first + (column - span->first) * span->z_per_column;
    return (Crossing){ray, (float)z, span->step, on_subject};
}

static void cross_subject(const Bands *bands, const BandedFaces *banded, size_t band, Crossings *crossings) {
    size_t span_count;
    g_autofree Span *spans = collect_spans(bands, banded, band, NULL, &span_count);
    for (size_t i = 0; i < span_count; i++) {
        crossings_reserve(crossings, (size_t)(spans[i].end - spans[i].first));
        for (int32_t column = spans[i].first; column < spans[i].end; column++)
            crossings->items[crossings->count++] = crossing_at(bands, &spans[i], column, true);
    }
}

static void cross_surroundings(const Bands *bands, const BandedFaces *banded, size_t band,
                               Crossings *crossings) {
    Rays rays = rays_of(bands, crossings);
    size_t span_count;
    g_autofree Span *spans = collect_spans(bands, banded, band, &rays, &span_count);
    for (size_t i = 0; i < span_count; i++) {
        const Span *span = &spans[i];
        const int32_t *columns = rays.columns + rays.row_starts[span->row];
        size_t count = rays.row_starts[span->row + 1] - rays.row_starts[span->row];
        if (span->end <= columns[0] || span->first > columns[count - 1])
            continue;
        crossings_reserve(crossings, count);
        const int32_t *end = columns + count;
        for (const int32_t *at = first_from(columns, count, span->first); at < end && *at < span->end; at++)
            crossings->items[crossings->count++] = crossing_at(bands, span, *at, false);
    }
    g_free(rays.columns);
    g_free(rays.row_starts);
}

static void measure_band(size_t band, void *data) {
    Run *run = data;
    if (control_cancelled(run->control))
        return;
    unsigned ray_bits = run->bands.row_bits + run->bands.column_bits;
    Crossings crossings = {0};
    cross_subject(&run->bands, &run->banded_faces[0], band, &crossings);
    if (crossings.count == 0)
        return;
    crossings_sort_by_ray(&crossings, ray_bits);
    cross_surroundings(&run->bands, &run->banded_faces[1], band, &crossings);
    crossings_sort_by_ray(&crossings, ray_bits);

    RaySums sums = {0};
    for (size_t from = 0, to = 0; from < crossings.count; from = to) {
        while (to < crossings.count && crossings.items[to].ray == crossings.items[from].ray)
            to++;
        crossings_sort_by_height(crossings.items + from, to - from);
        RaySums ray = run->measurement->measure_ray(crossings.items + from, to - from);
        sums.wanted += ray.wanted;
        sums.reference += ray.reference;
    }
    run->band_sums[band] = sums;
    g_free(crossings.items);
}

static Bands bands_for(const Measurement *measurement) {
    Bands bands = {.grid = ray_grid_over(measurement->bounds, measurement->pitch_mm)};
    size_t most = CLAMP(measurement->subject.mesh->face_count / FACES_PER_BAND, MIN_RAY_BANDS, MAX_RAY_BANDS);
    bands.row_bits = g_bit_storage((size_t)bands.grid.rows / most);
    bands.column_bits = g_bit_storage((size_t)bands.grid.columns);
    bands.count = ((size_t)bands.grid.rows >> bands.row_bits) + 1;
    return bands;
}

/* The bands are summed in order, so the result is the same on any number of threads. */
static RaySums measure(const Measurement *measurement, const Control *control) {
    Run run = {measurement,
               control,
               bands_for(measurement),
               {{.set = measurement->subject}, {.set = measurement->surroundings}},
               NULL};
    run.band_sums = g_new0(RaySums, run.bands.count);
    parallel_for(control, G_N_ELEMENTS(run.banded_faces), list_faces, &run);
    parallel_for(control, run.bands.count, measure_band, &run);

    RaySums total = {0};
    double cell_mm2 = squared(run.bands.grid.pitch_mm);
    for (size_t band = 0; band < run.bands.count; band++) {
        total.wanted += run.band_sums[band].wanted * cell_mm2;
        total.reference += run.band_sums[band].reference * cell_mm2;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(run.banded_faces); i++) {
        g_free(run.banded_faces[i].vertex_rows);
        g_free(run.banded_faces[i].band_starts);
        g_free(run.banded_faces[i].faces);
    }
    g_free(run.band_sums);
    return total;
}

/* The two measurements. */

/* The pitch follows the beam's diameter, within these bounds on the number of crossings. */
#define MIN_SUPPORT_CROSSINGS 30000.0
#define MAX_CROSSINGS_PER_FACE 8.0
#define RAYS_ACROSS_A_BEAM 2.0

#define BLOCK_RAYS 10000.0

/* A face drawn at exactly the overhang angle must not overhang, however its corners were rounded. */
#define ANGLE_ROUNDING_DEG 1e-3

enum {
    SUM_BATCH_FACES = 8192
};

/* The winding number above all the crossings, which is zero unless the ray passed through a hole. */
static int winding_beyond(const Crossing *crossings, size_t count, bool with_subject) {
    int winding = 0;
    for (size_t i = 0; i < count; i++)
        winding += with_subject || !crossings[i].on_subject ? crossings[i].step : 0;
    return winding;
}

static RaySums measure_supports_ray(const Crossing *upwards, size_t count) {
    /* A ray that passes through a hole in the part's mesh cannot tell inside from outside. */
    bool part_is_whole = winding_beyond(upwards, count, false) == 0;
    RaySums sums = {0};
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

static RaySums measure_block_ray(const Crossing *upwards, size_t count) {
    bool part_is_whole = winding_beyond(upwards, count, true) == 0;
    RaySums sums = {0};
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
    double plan_mm2; /* the faces' area in plan, whether they face up or down */
    double volume_mm3;
} Totals;

typedef struct {
    const Mesh *mesh;
    const Control *control;
    bool *overhangs; /* if not NULL, receives which faces overhang, and only those are summed */
    double overhang_cosine;
    Totals *batches;
} FaceSum;

static void sum_faces(size_t from, size_t to, void *data) {
    const FaceSum *sum = data;
    if (control_cancelled(sum->control))
        return;
    Totals totals = {0};
    for (size_t face = from; face < to; face++) {
        Triangle triangle = mesh_triangle(sum->mesh, face);
        Vec3 area = triangle_area_vector(&triangle);
        if (sum->overhangs) {
            sum->overhangs[face] = -area.z > sum->overhang_cosine * vec_length(area);
            area.z *= sum->overhangs[face];
        }
        totals.plan_mm2 += fabs(area.z);
        totals.volume_mm3 += area.z * triangle_centre(&triangle).z;
    }
    sum->batches[from / SUM_BATCH_FACES] = totals;
}

static Totals sum_mesh(FaceSum sum) {
    size_t batch_count = sum.mesh->face_count / SUM_BATCH_FACES + 1;
    g_autofree Totals *batches = g_new0(Totals, batch_count);
    sum.batches = batches;
    parallel_ranges(sum.control, sum.mesh->face_count, SUM_BATCH_FACES, sum_faces, &sum);
    Totals totals = {0};
    for (size_t i = 0; i < batch_count; i++) {
        totals.plan_mm2 += batches[i].plan_mm2;
        totals.volume_mm3 += batches[i].volume_mm3;
    }
    return totals;
}

/* The summed volume of the support shells is known exactly. Sampling only has to find the share that is left
 * once overlaps and the part are subtracted, which takes far fewer rays than sampling the volume itself. */
static double supports_volume(const Mesh *part, const Mesh *supports, double beam_diameter_mm,
                              const Control *control) {
    Totals exact = sum_mesh((FaceSum){.mesh = supports, .control = control});
    if (exact.plan_mm2 == 0 || control_cancelled(control))
        return 0;
    double most_crossings = MIN_SUPPORT_CROSSINGS + MAX_CROSSINGS_PER_FACE * (double)supports->face_count;
    Measurement measurement = {
        .subject = {.mesh = supports},
        .surroundings = {.mesh = part},
        .bounds = mesh_bounds(supports),
        .pitch_mm = clamped(beam_diameter_mm / RAYS_ACROSS_A_BEAM, sqrt(exact.plan_mm2 / most_crossings),
                            sqrt(exact.plan_mm2 / MIN_SUPPORT_CROSSINGS)),
        .measure_ray = measure_supports_ray,
    };
    RaySums sampled = measure(&measurement, control);
    /* The sampled and the exact sum disagree only if shells are open or inverted. Their ratio is then
     * meaningless. */
    bool comparable = fabs(sampled.reference - exact.volume_mm3) < 0.25 * exact.volume_mm3;
    return comparable ? sampled.wanted * exact.volume_mm3 / sampled.reference : sampled.wanted;
}

static double block_volume(const Mesh *part, double angle_deg, const Control *control) {
    g_autofree bool *overhangs = g_new(bool, part->face_count + 1);
    double cosine = cos(radians(angle_deg - ANGLE_ROUNDING_DEG));
    Totals exact = sum_mesh(
        (FaceSum){.mesh = part, .control = control, .overhangs = overhangs, .overhang_cosine = cosine});
    if (exact.plan_mm2 == 0 || control_cancelled(control))
        return 0;
    Measurement measurement = {
        .subject = {part, overhangs, true},
        .surroundings = {part, overhangs, false},
        .bounds = mesh_bounds(part),
        .pitch_mm = sqrt(exact.plan_mm2 / BLOCK_RAYS),
        .measure_ray = measure_block_ray,
    };
    return measure(&measurement, control).wanted;
}

Volumes volumes_measure(const Mesh *part, const Mesh *supports, double angle_deg, double beam_diameter_mm,
                        const Control *control) {
    g_assert(beam_diameter_mm > 0);
    return (Volumes){supports_volume(part, supports, beam_diameter_mm, control),
                     block_volume(part, angle_deg, control)};
}
