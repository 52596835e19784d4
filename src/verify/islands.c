/* Raises a level through the part, as the build does. Each lowest point starts a body, which must
 * meet a bearing or an older body within one layer. */
#include "verify/checks.h"

#include "base/ranking.h"
#include "base/sets.h"

/* Each vertex slides down edges to a lowest point; ties go to the lesser number. */
static bool is_below(const Mesh *mesh, uint32_t a, uint32_t b) {
    float difference = mesh->vertices[a][2] - mesh->vertices[b][2];
    return difference < 0 || (difference == 0 && a < b);
}

static uint32_t *slide_down(const Mesh *mesh) {
    uint32_t *body = sets_new(mesh->vertex_count);
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        const uint32_t *face = mesh->faces[corner / 3];
        uint32_t vertex = face[corner % 3];
        for (int k = 0; k < 3; k++)
            if (is_below(mesh, face[k], body[vertex]))
                body[vertex] = face[k];
    }
    return body;
}

typedef struct {
    uint32_t a, b; /* equal where a bearing holds the body */
} Meeting;

typedef struct {
    LIST(Meeting) meetings;
    LIST(Ranked) heights;
} Events;

static void add_event(Events *events, double z, uint32_t a, uint32_t b) {
    LIST_ADD(&events->heights, (Ranked){z, (uint32_t)events->meetings.count});
    LIST_ADD(&events->meetings, (Meeting){a, b});
}

static Events list_events(const Mesh *mesh, const Bearings *bearings, uint32_t *body) {
    Events events = {0};
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        uint32_t from = mesh->faces[corner / 3][corner % 3], to = mesh->faces[corner / 3][(corner + 1) % 3];
        uint32_t a = sets_find(body, from), b = sets_find(body, to);
        if (a != b)
            add_event(&events, greater(mesh->vertices[from][2], mesh->vertices[to][2]), a, b);
    }
    for (size_t i = 0; i < bearings->count; i++) {
        if (bearings->items[i].by == BY_LOBE)
            continue;
        const uint32_t *face = mesh->faces[bearings->items[i].face];
        uint32_t bottom = is_below(mesh, face[0], face[1]) ? face[0] : face[1];
        bottom = is_below(mesh, face[2], bottom) ? face[2] : bottom;
        add_event(&events, greater(bearings->items[i].at.z, mesh->vertices[bottom][2]),
                  sets_find(body, bottom), sets_find(body, bottom));
    }
    ranked_sort(events.heights.items, events.heights.count);
    return events;
}

void check_islands(const Subject *subject, const Bearings *bearings, Findings *findings) {
    const Mesh *mesh = subject->solid->mesh;
    g_autofree uint32_t *body = slide_down(mesh);
    g_autofree double *held_at = g_new0(double, mesh->vertex_count); /* the height; -inf for none to check */
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        held_at[vertex] = -INFINITY;
    for (size_t corner = 0; corner < 3 * mesh->face_count; corner++)
        held_at[sets_find(body, mesh->faces[corner / 3][corner % 3])] = INFINITY;

    Events events = list_events(mesh, bearings, body);
    for (size_t i = 0; i < events.heights.count; i++) {
        const Meeting meeting = events.meetings.items[events.heights.items[i].index];
        uint32_t a = sets_find(body, meeting.a), b = sets_find(body, meeting.b);
        uint32_t older = is_below(mesh, a, b) ? a : b, younger = a + b - older;
        double z = events.heights.items[i].key;
        if (meeting.a == meeting.b || held_at[younger] <= z)
            held_at[older] = lesser(held_at[older], z);
        if (older != younger) {
            held_at[younger] = lesser(held_at[younger], z);
            body[younger] = older;
        }
    }
    g_free(events.meetings.items);
    g_free(events.heights.items);

    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Vec3 at = mesh_vertex(mesh, vertex);
        if (held_at[vertex] > at.z + subject->rules->layer_mm + 1e-4 && at.z > RESTING_MM &&
            !solid_touches(subject->solid, vec_step(at, VEC_DOWN, RESTING_MM)))
            findings_add(findings, FAULT_ISLAND, at);
    }
}
