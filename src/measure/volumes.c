/* The summed volume of the support shells is known exactly. Sampling only has to find which share of it
 * is left once overlaps and the part are taken off, and that takes far fewer lines than the volume would. */
#include "measure/volumes.h"

#include "base/parallel.h"
#include "measure/probe.h"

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

Volumes measure_volumes(const Mesh *part, const Mesh *supports, double angle_deg, double beam_diameter_mm,
                        const Control *control) {
    return (Volumes){supports_volume(part, supports, beam_diameter_mm, control),
                     block_volume(part, angle_deg, control)};
}
