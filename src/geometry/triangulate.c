/* A flat outline is triangulated as a fan if possible, and otherwise by ear clipping. The triangulation of
 * least area is found by dynamic programming over the outline's chords. */
#include "geometry/triangulate.h"

#include "geometry/triangle.h"

typedef struct {
    const Vec3 *at;
    Vec3 normal;
    uint32_t *next;
} Outline;

static void set_triangle(uint32_t triangle[3], uint32_t a, uint32_t b, uint32_t c) {
    triangle[0] = a;
    triangle[1] = b;
    triangle[2] = c;
}

static Vec3 area_vector(const Vec3 *at, uint32_t a, uint32_t b, uint32_t c) {
    return triangle_area_vector(&(Triangle){{at[a], at[b], at[c]}});
}

/* Positive if the three corners turn the way the whole outline does. */
static double turn(const Outline *outline, uint32_t a, uint32_t b, uint32_t c) {
    return vec_dot(area_vector(outline->at, a, b, c), outline->normal);
}

static bool is_ear(const Outline *outline, uint32_t a, uint32_t b, uint32_t c) {
    const Vec3 *at = outline->at;
    if (turn(outline, a, b, c) <= 0)
        return false;
    for (uint32_t other = outline->next[c]; other != a; other = outline->next[other]) {
        /* An outline that is bridged to a hole visits the bridge's corners twice. */
        if (vec_equal(at[other], at[a]) || vec_equal(at[other], at[b]) || vec_equal(at[other], at[c]))
            continue;
        if (turn(outline, c, a, other) >= 0 && turn(outline, a, b, other) >= 0 &&
            turn(outline, b, c, other) >= 0)
            return false;
    }
    return true;
}

static void clip_ears(Outline outline, uint32_t count, uint32_t (*triangles)[3], const Control *control) {
    g_autofree uint32_t *next = outline.next = g_new(uint32_t, count);
    for (uint32_t corner = 0; corner < count; corner++)
        next[corner] = (corner + 1) % count;
    bool tangled = false; /* once no ear can be found, the rest becomes a fan */
    for (uint32_t a = 0, left = count, misses = 0; left >= 3;) {
        uint32_t b = next[a], c = next[b];
        tangled |= misses == left || control_cancelled(control);
        if (tangled || left == 3 || is_ear(&outline, a, b, c)) {
            set_triangle(*triangles++, a, b, c);
            next[a] = c;
            left--;
            misses = 0;
        } else {
            a = b;
            misses++;
        }
    }
}

void triangulate_flat(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3], const Control *control) {
    g_assert(count >= 3);
    Outline flat = {.at = outline};
    for (uint32_t corner = 2; corner < count; corner++)
        flat.normal = vec_add(flat.normal, area_vector(outline, 0, corner - 1, corner));
    for (uint32_t corner = 2; corner < count; corner++) {
        set_triangle(triangles[corner - 2], 0, corner - 1, corner);
        if (turn(&flat, 0, corner - 1, corner) <= 0) {
            clip_ears(flat, count, triangles, control);
            return;
        }
    }
}

/* The best triangulation of the corners between the ends of a chord: its area, and the corner that makes a
 * triangle with the chord. */
typedef struct {
    double area;
    uint32_t apex;
} Span;

static size_t list_span(const Span *spans, uint32_t count, uint32_t from, uint32_t to,
                        uint32_t (*triangles)[3]) {
    if (to - from < 2)
        return 0;
    uint32_t apex = spans[from * count + to].apex;
    set_triangle(*triangles, from, apex, to);
    size_t listed = 1 + list_span(spans, count, from, apex, triangles + 1);
    return listed + list_span(spans, count, apex, to, triangles + listed);
}

void triangulate_least_area(const Vec3 *outline, uint32_t count, uint32_t (*triangles)[3]) {
    g_assert(count >= 3);
    g_autofree Span *spans = g_new0(Span, (size_t)count * count);
    for (uint32_t length = 2; length < count; length++) {
        for (uint32_t from = 0, to = length; to < count; from++, to++) {
            Span best = {INFINITY, from + 1};
            for (uint32_t apex = from + 1; apex < to; apex++) {
                double area = spans[from * count + apex].area + spans[apex * count + to].area +
                              vec_length(area_vector(outline, from, apex, to));
                if (area < best.area)
                    best = (Span){area, apex};
            }
            spans[from * count + to] = best;
        }
    }
    list_span(spans, count, 0, count - 1, triangles);
}
