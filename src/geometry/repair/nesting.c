/* Tells cavities from shells that are inside out. Both face inward, but a cavity lies within a body.
 *
 * Each shell gets probes: a few points just inside its surface. A vertical ray through each probe finds the
 * shells that enclose it. The shells are then classified from the largest down, so that those around a shell
 * are decided before it. */
#include "geometry/repair/nesting.h"

#include "base/grid.h"
#include "base/list.h"

#include <stdlib.h>

/* How far inside its shell a probe lies, as a share of the shell's volume divided by its area. */
#define PROBE_DEPTH 0.01

/* A shell whose volume over its area is below this share of its diagonal encloses nothing. */
#define FLAT_SHELL_SHARE 1e-7

/* A shell has a probe at each of its extremes along these axes, and more spread over its faces. */
static const Vec3 axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {-1, 1, 1}};

enum {
    OUTERMOST_PROBES = 2 * G_N_ELEMENTS(axes),
    SPREAD_PROBES = 8,
    PROBES_PER_SHELL = OUTERMOST_PROBES + SPREAD_PROBES,
};

typedef struct {
    Vec3 origin;
    double volume, area;
    Vec3 opening; /* the sum of the area vectors, which is zero for a closed shell */
    Box bounds;
    uint32_t face_count;
    bool is_open;
    /* Orientation in the file and as decided: 1 outward, -1 inward, 0 if it encloses nothing. */
    int given, sign;
} Shell;

/* A face of another shell, straight above or below a probe. */
typedef struct {
    uint32_t probe, shell;
    int8_t above, below; /* 1 if the probe is behind the face, -1 if in front; 0 for the other direction */
} Crossing;

typedef struct {
    const Mesh *mesh;
    const uint32_t *shell_of;
    Shell *shells;
    size_t count;
    Vec3 *probes; /* PROBES_PER_SHELL for each shell */
    LIST(Crossing) crossings;
    size_t *first_crossing; /* for each probe, its first index in `crossings` */
} Nesting;

static int sign_of(const Shell *shell) {
    double diagonal = vec_length(box_size(shell->bounds));
    /* An open shell's volume depends on the origin. The shell counts as facing inward only if the volume is
     * negative for any origin within its bounds. */
    double doubt = vec_length(shell->opening) * diagonal / 3 + FLAT_SHELL_SHARE * shell->area * diagonal;
    if (shell->volume < -doubt)
        return -1;
    return shell->volume > (shell->is_open ? 0 : doubt);
}

/* Returns whether any shell faces inward. */
static bool measure_shells(Nesting *nesting, const uint32_t *opposite) {
    for (size_t face = 0; face < nesting->mesh->face_count; face++) {
        Shell *shell = &nesting->shells[nesting->shell_of[face]];
        Triangle triangle = mesh_triangle(nesting->mesh, face);
        if (shell->face_count++ == 0) {
            shell->origin = triangle.corner[0];
            shell->bounds = BOX_EMPTY;
        }
        Vec3 area = triangle_area_vector(&triangle);
        shell->volume += vec_dot(vec_sub(triangle.corner[0], shell->origin), area) / 3;
        shell->area += vec_length(area);
        shell->opening = vec_add(shell->opening, area);
        for (size_t k = 0; k < 3; k++) {
            shell->bounds = box_with(shell->bounds, triangle.corner[k]);
            shell->is_open |= opposite[3 * face + k] == NO_EDGE;
        }
    }
    bool any = false;
    for (Shell *shell = nesting->shells; shell < nesting->shells + nesting->count; shell++) {
        shell->given = sign_of(shell);
        any |= shell->given < 0;
    }
    return any;
}

/* A point near a corner of the face. The odd shares make it unlikely to line up with another shell's edge. */
static Vec3 point_on_face(const Triangle *triangle, int corner) {
    Vec3 on_side = vec_mix(triangle->corner[corner], triangle->corner[(corner + 1) % 3], 0.0617);
    return vec_mix(on_side, triangle->corner[(corner + 2) % 3], 0.0431);
}

static void offer_outermost(Vec3 *probes, Vec3 point) {
    for (size_t i = 0; i < OUTERMOST_PROBES; i++)
        if (vec_dot(vec_sub(point, probes[i]), axes[i / 2]) * (i % 2 ? 1 : -1) > 0)
            probes[i] = point;
}

static void place_probes(Nesting *nesting) {
    g_autofree uint32_t *faces_seen = g_new0(uint32_t, nesting->count);
    for (size_t face = 0; face < nesting->mesh->face_count; face++) {
        size_t index = nesting->shell_of[face];
        const Shell *shell = &nesting->shells[index];
        Triangle triangle = mesh_triangle(nesting->mesh, face);
        Vec3 normal = triangle_normal(&triangle), *probes = &nesting->probes[PROBES_PER_SHELL * index];
        if (!shell->given || vec_equal(normal, (Vec3){0}))
            continue;
        Vec3 inward = vec_scale(normal, -PROBE_DEPTH * shell->volume / shell->area);
        Vec3 middle = vec_add(vec_mix(point_on_face(&triangle, 0), triangle_centre(&triangle), 0.83), inward);
        for (size_t i = 0; faces_seen[index] == 0 && i < PROBES_PER_SHELL; i++)
            probes[i] = middle;
        probes[OUTERMOST_PROBES + (size_t)faces_seen[index]++ * SPREAD_PROBES / shell->face_count] = middle;
        for (int k = 0; k < 3; k++)
            offer_outermost(probes, vec_add(point_on_face(&triangle, k), inward));
    }
}

/* Which side of the edge the origin is on, in plan. An origin exactly on the edge is given to just one of the
 * edge's two faces. */
static int side_of(Vec3 from, Vec3 to, double *weight) {
    *weight = from.x * to.y - from.y * to.x;
    if (*weight != 0)
        return *weight > 0 ? 1 : -1;
    return (from.y != to.y ? from.y > to.y : from.x < to.x) ? 1 : -1;
}

static void try_crossing(Nesting *nesting, const Triangle *triangle, uint32_t shell, uint32_t probe) {
    Vec3 at = nesting->probes[probe];
    if (probe / PROBES_PER_SHELL == shell || !boxes_overlap(nesting->shells[shell].bounds, (Box){at, at}))
        return;
    int sides = 0;
    double height = 0;
    for (int k = 0; k < 3; k++) {
        double weight;
        sides +=
            side_of(vec_sub(triangle->corner[k], at), vec_sub(triangle->corner[(k + 1) % 3], at), &weight);
        height += fabs(weight) * (triangle->corner[(k + 2) % 3].z - at.z);
    }
    if (abs(sides) == 3 && height != 0)
        LIST_ADD(&nesting->crossings, (Crossing){probe, shell, (int8_t)(height > 0 ? sides / 3 : 0),
                                                 (int8_t)(height < 0 ? -sides / 3 : 0)});
}

static int compare_crossings(const void *first, const void *second) {
    const Crossing *a = first, *b = second;
    if (a->probe != b->probe)
        return a->probe < b->probe ? -1 : 1;
    return (a->shell > b->shell) - (a->shell < b->shell);
}

static void find_crossings(Nesting *nesting, const Control *control) {
    size_t probe_count = PROBES_PER_SHELL * nesting->count;
    Box bounds = mesh_bounds(nesting->mesh);
    Grid grid = grid_make(plan_distance(bounds.low, bounds.high) / sqrt((double)probe_count), probe_count);
    for (uint32_t probe = 0; probe < probe_count; probe++)
        if (nesting->shells[probe / PROBES_PER_SHELL].given)
            grid_add(&grid, probe, vec_sub(nesting->probes[probe], bounds.low));
    for (size_t face = 0; face < nesting->mesh->face_count && !control_cancelled(control); face++) {
        Triangle triangle = mesh_triangle(nesting->mesh, face);
        Box box = triangle_bounds(&triangle);
        Vec3 size = box_size(box), middle = vec_step(vec_sub(box.low, bounds.low), size, 0.5);
        for (GridScan scan = grid_scan(&grid, middle, 0.501 * greater(size.x, size.y)); grid_next(&scan);)
            try_crossing(nesting, &triangle, nesting->shell_of[face], scan.point);
    }
    grid_clear(&grid);
    if (nesting->crossings.count)
        qsort(nesting->crossings.items, nesting->crossings.count, sizeof(Crossing), compare_crossings);
    for (size_t probe = 0, i = 0; probe <= probe_count; probe++) {
        while (i < nesting->crossings.count && nesting->crossings.items[i].probe < probe)
            i++;
        nesting->first_crossing[probe] = i;
    }
}

typedef struct {
    int given, decided; /* the summed orientations of the shells around a probe */
    bool in_body;       /* the probe is in a body's material or in one of its cavities */
} Enclosure;

static Enclosure enclosure_at(const Nesting *nesting, size_t probe) {
    Enclosure enclosure = {0};
    const Crossing *crossings = nesting->crossings.items;
    for (size_t i = nesting->first_crossing[probe], end = nesting->first_crossing[probe + 1];
         crossings && i < end;) {
        const Shell *around = &nesting->shells[crossings[i].shell];
        int above = 0, below = 0;
        for (; i < end && &nesting->shells[crossings[i].shell] == around; i++) {
            above += crossings[i].above;
            below += crossings[i].below;
        }
        /* One direction is enough, since the other may lead out through a hole. */
        if (above * around->given > 0 || below * around->given > 0) {
            enclosure.given += around->given;
            enclosure.decided += around->sign;
            enclosure.in_body |= around->sign > 0;
        }
    }
    return enclosure;
}

typedef enum {
    SHELL_BODY,
    SHELL_CAVITY,
    SHELL_AMBIGUOUS, /* faces inward within a body that did too; a cavity if that body alone was inside out */
} ShellKind;

static ShellKind classify(const Nesting *nesting, size_t shell) {
    size_t buried = 0;
    bool body_was_inverted = false;
    for (size_t probe = PROBES_PER_SHELL * shell; probe < PROBES_PER_SHELL * (shell + 1); probe++) {
        Enclosure enclosure = enclosure_at(nesting, probe);
        if (!enclosure.in_body)
            return SHELL_BODY;
        buried += enclosure.decided > 0;
        body_was_inverted |= enclosure.decided > 0 && enclosure.given < 0;
    }
    if (nesting->shells[shell].given > 0)
        return body_was_inverted ? SHELL_CAVITY : SHELL_BODY;
    if (!body_was_inverted)
        return buried ? SHELL_CAVITY : SHELL_BODY;
    return buried == PROBES_PER_SHELL ? SHELL_AMBIGUOUS : SHELL_BODY;
}

static int compare_sizes(const void *first, const void *second) {
    const Shell *a = *(const Shell *const *)first, *b = *(const Shell *const *)second;
    if (fabs(a->volume) != fabs(b->volume))
        return fabs(a->volume) > fabs(b->volume) ? -1 : 1;
    return (a > b) - (a < b);
}

typedef struct {
    size_t turned, kept, guessed;
} Decisions;

static Decisions decide_signs(Nesting *nesting, int sign_if_ambiguous) {
    g_autofree Shell **by_size = g_new(Shell *, nesting->count);
    for (size_t i = 0; i < nesting->count; i++) {
        by_size[i] = &nesting->shells[i];
        by_size[i]->sign = MAX(by_size[i]->given, 0);
    }
    qsort(by_size, nesting->count, sizeof *by_size, compare_sizes);
    Decisions decisions = {0};
    for (size_t i = 0; i < nesting->count; i++) {
        Shell *shell = by_size[i];
        if (!shell->given)
            continue;
        ShellKind kind = classify(nesting, (size_t)(shell - nesting->shells));
        shell->sign =
            (int[]){[SHELL_BODY] = 1, [SHELL_CAVITY] = -1, [SHELL_AMBIGUOUS] = sign_if_ambiguous}[kind];
        if (kind == SHELL_AMBIGUOUS)
            decisions.guessed++;
        else if (shell->sign == shell->given)
            decisions.kept++;
        else
            decisions.turned++;
    }
    return decisions;
}

size_t nesting_find_inverted(const Mesh *mesh, const uint32_t *opposite, bool *inverted,
                             const Control *control) {
    /* An open piece may rightly face inward, as the wall of a bore does, so all open pieces are judged as one
     * shell. */
    g_auto(MeshShells) pieces = mesh_shells(mesh, opposite, true);
    g_autofree Shell *shells = g_new0(Shell, pieces.count + 1);
    Nesting nesting = {.mesh = mesh, .shell_of = pieces.of_face, .shells = shells, .count = pieces.count};
    if (!measure_shells(&nesting, opposite))
        return 0;
    nesting.probes = g_new0(Vec3, PROBES_PER_SHELL * pieces.count);
    nesting.first_crossing = g_new0(size_t, PROBES_PER_SHELL * pieces.count + 1);
    if (pieces.count > 1) {
        place_probes(&nesting);
        find_crossings(&nesting, control);
    }
    Decisions decisions = decide_signs(&nesting, -1);
    if (decisions.guessed && decisions.kept == 0 && decisions.turned > 1) {
        decide_signs(&nesting, 1); /* the whole file is inside out, as after a mirror */
        decisions.guessed = 0;
    }
    g_free(nesting.probes);
    g_free(nesting.first_crossing);
    g_free(nesting.crossings.items);
    for (size_t face = 0; face < mesh->face_count; face++)
        inverted[face] = shells[pieces.of_face[face]].sign != shells[pieces.of_face[face]].given;
    return decisions.guessed;
}
