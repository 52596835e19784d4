/* The format of a project's JSON. Files depend on every key here: add to them, but change none. */
#include "io/project/saved.h"

#include "model/edits.h"

#include <string.h>

#define THICKEST_RADIUS_MM 100.0

#define MEMBER(Type, member) .offset = offsetof(Type, member), .size = sizeof((Type *)0)->member
#define PLAIN(key, kind, Type, member)                                                                       \
    { key, FIELD_##kind, MEMBER(Type, member) }
#define CHOICE(key, Type, member, keys)                                                                      \
    { key, FIELD_CHOICE, MEMBER(Type, member), .choice_key = (keys) }
#define RECORD(key, Type, member, members)                                                                   \
    { key, FIELD_RECORD, MEMBER(Type, member), .inner = (members) }
#define LIST_OF(key, Type, member, item)                                                                     \
    { key, FIELD_LIST, MEMBER(Type, member), .inner = &(item) }

static const char *paint_keys(int paint) {
    return paint < PAINT_COUNT ? paint_key((Paint)paint) : NULL;
}

static const char *unit_keys(int unit) {
    return unit < UNIT_COUNT ? unit_key((Unit)unit) : NULL;
}

static const char *node_keys(int kind) {
    static const char *const keys[] = {[NODE_TIP] = "tip",
                                       [NODE_JOINT] = "joint",
                                       [NODE_PLATE_FOOT] = "plate_foot",
                                       [NODE_PART_FOOT] = "part_foot",
                                       [SAVED_BRACE] = "brace"};
    return kind < (int)G_N_ELEMENTS(keys) ? keys[kind] : NULL;
}

static const Field sentence = {.kind = FIELD_TEXT, .size = sizeof(char *)};
static const Field face = {.kind = FIELD_INDEX, .size = sizeof(uint32_t)};

static const Field repairs_members[] = {
    PLAIN("welded_vertices", COUNT, Repairs, welded_vertices),
    PLAIN("degenerate_triangles", COUNT, Repairs, degenerate_triangles),
    PLAIN("doubled_triangles", COUNT, Repairs, doubled_triangles),
    PLAIN("turned_triangles", COUNT, Repairs, turned_triangles),
    PLAIN("closed_holes", COUNT, Repairs, closed_holes),
    {0},
};

static const Field part_members[] = {
    PLAIN("name", TEXT, SavedPart, name),
    PLAIN("vertices", COUNT, SavedPart, vertices),
    PLAIN("triangles", COUNT, SavedPart, triangles),
    PLAIN("triangles_read", COUNT, SavedPart, triangles_read),
    CHOICE("units", SavedPart, unit, unit_keys),
    PLAIN("units_settled", SWITCH, SavedPart, unit_settled),
    RECORD("repairs", SavedPart, repairs, repairs_members),
    LIST_OF("notes", SavedPart, notes, sentence),
    LIST_OF("warnings", SavedPart, warnings, sentence),
    {0},
};

static const Field stroke_members[] = {
    CHOICE("paint", Stroke, paint, paint_keys),
    PLAIN("face", INDEX, Stroke, face),
    PLAIN("fill", SWITCH, Stroke, is_fill),
    PLAIN("crease_deg", REAL, Stroke, crease_deg),
    PLAIN("at", POINT, Stroke, at),
    PLAIN("radius", REAL, Stroke, radius),
    PLAIN("toward_eye", POINT, Stroke, toward_eye),
    {0},
};
static const Field stroke = {.kind = FIELD_RECORD, .size = sizeof(Stroke), .inner = stroke_members};

static const Field contact_members[] = {
    PLAIN("at", POINT, Contact, at),
    PLAIN("normal", POINT, Contact, normal),
    {0},
};
static const Field contact = {.kind = FIELD_RECORD, .size = sizeof(Contact), .inner = contact_members};

static const Field edits_members[] = {
    PLAIN("x_row", POINT, SavedEdits, x_row),
    PLAIN("y_row", POINT, SavedEdits, y_row),
    PLAIN("z_row", POINT, SavedEdits, z_row),
    PLAIN("scale", REAL, SavedEdits, scale),
    PLAIN("contacts_by_hand", SWITCH, SavedEdits, has_contacts),
    LIST_OF("contacts", SavedEdits, contacts, contact),
    LIST_OF("strokes", SavedEdits, strokes, stroke),
    {0},
};

static const Field node_members[] = {
    CHOICE("kind", SavedNode, kind, node_keys),
    PLAIN("at", POINT, SavedNode, at),
    PLAIN("normal", POINT, SavedNode, normal),
    PLAIN("below", INDEX, SavedNode, below),
    PLAIN("contact", INDEX, SavedNode, contact),
    PLAIN("held", INDEX, SavedNode, held),
    PLAIN("radius_mm", REAL, SavedNode, radius_mm),
    PLAIN("sealed", SWITCH, SavedNode, sealed),
    {0},
};
static const Field node = {.kind = FIELD_RECORD, .size = sizeof(SavedNode), .inner = node_members};

static const Field column_members[] = {
    PLAIN("first_face", INDEX, SavedColumn, solid.faces.first),
    PLAIN("face_count", INDEX, SavedColumn, solid.faces.count),
    PLAIN("foot", POINT, SavedColumn, solid.foot),
    PLAIN("volume_mm3", REAL, SavedColumn, solid.volume_mm3),
    PLAIN("block_mm3", REAL, SavedColumn, solid.block_mm3),
    PLAIN("area_mm2", REAL, SavedColumn, solid.area_mm2),
    PLAIN("post", SWITCH, SavedColumn, is_post),
    PLAIN("on_part", SWITCH, SavedColumn, solid.on_part),
    PLAIN("sealed", SWITCH, SavedColumn, solid.sealed),
    PLAIN("too_low", SWITCH, SavedColumn, solid.too_low),
    {0},
};
static const Field column = {.kind = FIELD_RECORD, .size = sizeof(SavedColumn), .inner = column_members};

static const Field generation_members[] = {
    PLAIN("best_mm", REAL, Generation, best_mm),
    PLAIN("mean_mm", REAL, Generation, mean_mm),
    PLAIN("worst_mm", REAL, Generation, worst_mm),
    {0},
};
static const Field generation = {
    .kind = FIELD_RECORD, .size = sizeof(Generation), .inner = generation_members};

static const Field space_members[] = {
    PLAIN("activation", REAL, SearchSpace, activation_log10),
    PLAIN("switch_node", REAL, SearchSpace, switch_node_log10),
    {0},
};

static const Field evolution_members[] = {
    PLAIN("cost_mm", REAL, SavedEvolution, cost_mm),
    PLAIN("lower_bound_mm", REAL, SavedEvolution, lower_bound_mm),
    RECORD("whole_space_log10", SavedEvolution, whole_space, space_members),
    RECORD("reduced_space_log10", SavedEvolution, reduced_space, space_members),
    LIST_OF("history", SavedEvolution, history, generation),
    {0},
};

static const Field result_members[] = {
    PLAIN("finished", SWITCH, SavedResult, finished),
    PLAIN("stopped_early", SWITCH, SavedResult, stopped_early),
    PLAIN("triangles", COUNT, SavedResult, triangles),
    PLAIN("unreachable_contacts", COUNT, SavedResult, unreachable_contacts),
    PLAIN("evolved", SWITCH, SavedResult, has_evolution),
    PLAIN("column_level", INDEX, SavedResult, column_level),
    RECORD("evolution", SavedResult, evolution, evolution_members),
    LIST_OF("contacts", SavedResult, contacts, contact),
    LIST_OF("nodes", SavedResult, nodes, node),
    LIST_OF("first_faces", SavedResult, first_faces, face),
    LIST_OF("plain_nodes", SavedResult, plain_nodes, node),
    LIST_OF("columns", SavedResult, columns, column),
    {0},
};

static const Field members[] = {
    PLAIN("version", COUNT, Saved, version),
    PLAIN("release", TEXT, Saved, release),
    RECORD("part", Saved, part, part_members),
    PLAIN("settings", SETTINGS, Saved, settings),
    RECORD("edits", Saved, edits, edits_members),
    RECORD("result", Saved, result, result_members),
    {0},
};

const Field *saved_field(void) {
    static const Field whole = {SAVED_ENTRY, FIELD_RECORD, .size = sizeof(Saved), .inner = members};
    return &whole;
}

Contacts *saved_contacts(Items contacts) {
    Contacts *list = contacts_new(contacts.count);
    for (size_t i = 0; i < contacts.count; i++)
        list->items[i] = ((const Contact *)contacts.items)[i];
    return list;
}

typedef struct {
    LIST(SavedNode) nodes;
    Indices first_faces;
    double plain_radius_mm;
} NodeList;

/* Until list_nodes renumbers them, `below` and `held` are the supports' own node numbers. */
static void list_node(NodeList *list, const Node *from, const Beam *down, bool is_extra) {
    SavedNode saved = {.at = from->at, .below = down ? down->bottom : NO_NODE, .sealed = from->sealed};
    if (down && down->radius_mm != list->plain_radius_mm)
        saved.radius_mm = down->radius_mm;
    if (down && is_extra) {
        saved.kind = SAVED_BRACE;
        saved.held = down->top;
    } else {
        saved.kind = (int)from->kind;
        saved.normal = from->normal;
        saved.contact = from->contact;
    }
    LIST_ADD(&list->nodes, saved);
    uint32_t end = list->first_faces.items[list->first_faces.count - 1] + (down ? down->faces.count : 0);
    LIST_ADD(&list->first_faces, end);
}

/* A beam's twist is not saved: it is read back from the beam's place in the list. So each brace is listed at
 * the place that its twist names. */
static NodeList list_nodes(const Supports *supports, double plain_radius_mm) {
    NodeList list = {LIST_WITH_ROOM(SavedNode, supports->nodes.count), {0}, plain_radius_mm};
    LIST_ADD(&list.first_faces, 0);
    const Beam *beams = supports->beams.items;
    g_autofree int32_t *place = g_new0(int32_t, supports->nodes.count + 1);
    size_t next_beam = 0, next_brace = 0;
    while (next_brace < supports->beams.count && !beams[next_brace].is_brace)
        next_brace++;
    for (size_t index = 0; index <= supports->nodes.count; index++) {
        bool is_past_end = index == supports->nodes.count;
        for (; next_brace < supports->beams.count &&
               (is_past_end || beams[next_brace].twist <= list.nodes.count);
             next_brace++) {
            /* The format has room only for trees in the order of their nodes, followed by braces. */
            g_assert(beams[next_brace].is_brace);
            list_node(&list, supports_top(supports, &beams[next_brace]), &beams[next_brace], true);
        }
        if (is_past_end)
            break;
        bool has_beam = next_beam < supports->beams.count && !beams[next_beam].is_brace &&
                        (size_t)beams[next_beam].top == index;
        place[index] = (int32_t)list.nodes.count;
        list_node(&list, &supports->nodes.items[index], has_beam ? &beams[next_beam++] : NULL, false);
    }
    g_assert(next_beam == supports->beams.count || beams[next_beam].is_brace);
    for (size_t i = 0; i < list.nodes.count; i++) {
        SavedNode *saved = &list.nodes.items[i];
        saved->below = saved->below == NO_NODE ? NO_NODE : place[saved->below];
        saved->held = saved->kind == SAVED_BRACE ? place[saved->held] : 0;
    }
    return list;
}

static Items pooled(void *items, size_t count, GPtrArray *pool) {
    g_ptr_array_add(pool, items);
    return (Items){items, count};
}

void saved_describe_supports(SavedResult *result, const Supports *supports, const Supports *plain,
                             double plain_radius_mm, GPtrArray *pool) {
    LIST(SavedColumn) columns = {0};
    for (size_t i = 0; i < supports->solids.count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        if (solid->kind != SOLID_FOOTING)
            LIST_ADD(&columns, (SavedColumn){*solid, solid->kind == SOLID_POST});
    }
    g_assert(columns.count == 0 || supports->beams.count == 0); /* the format holds one or the other */
    result->columns = pooled(columns.items, columns.count, pool);

    NodeList list = list_nodes(supports, plain_radius_mm);
    result->nodes = pooled(list.nodes.items, list.nodes.count, pool);
    result->first_faces = pooled(list.first_faces.items, columns.count ? 0 : list.first_faces.count, pool);
    if (plain) {
        list = list_nodes(plain, plain_radius_mm);
        result->plain_nodes = pooled(list.nodes.items, list.nodes.count, pool);
        g_free(list.first_faces.items);
    }
    result->triangles = supports->mesh->face_count;
    result->unreachable_contacts = supports->unreachable;
}

static bool is_within(Box room, Vec3 point) {
    return boxes_overlap(room, (Box){point, point});
}

static bool is_index(int32_t index, size_t count) {
    return index >= 0 && (size_t)index < count;
}

static bool node_is_sound(const SavedNode *saved, Items list, size_t contact_count, Box room) {
    const SavedNode *nodes = list.items;
    if (!is_within(room, saved->at) || !(vec_length(saved->normal) < 2) ||
        !(saved->radius_mm >= 0 && saved->radius_mm <= THICKEST_RADIUS_MM))
        return false;
    if (saved->kind == NODE_PLATE_FOOT || saved->kind == NODE_PART_FOOT)
        return saved->below == NO_NODE;
    if (!is_index(saved->below, list.count) || nodes[saved->below].kind == SAVED_BRACE ||
        nodes[saved->below].kind == NODE_TIP)
        return false;
    if (saved->kind == SAVED_BRACE)
        return is_index(saved->held, list.count) && nodes[saved->held].kind == NODE_JOINT &&
               vec_equal(saved->at, nodes[saved->held].at);
    return saved->kind != NODE_TIP || is_index(saved->contact, contact_count);
}

static bool has_circle(const SavedNode *nodes, size_t count) {
    g_autofree size_t *walk =
        g_new0(size_t, count + 1); /* for each node, the first walk through it, counted from 1 */
    for (size_t start = 0; start < count; start++) {
        int32_t at = (int32_t)start;
        for (; at != NO_NODE && !walk[at]; at = nodes[at].below)
            walk[at] = start + 1;
        if (at != NO_NODE && walk[at] == start + 1)
            return true;
    }
    return false;
}

static bool trees_are_sound(Items list, size_t contact_count, Box room) {
    const SavedNode *nodes = list.items;
    for (size_t i = 0; i < list.count; i++)
        if (!node_is_sound(&nodes[i], list, contact_count, room))
            return false;
    return !has_circle(nodes, list.count);
}

/* A foot has no faces, and every beam has some. */
static bool beams_share_out_faces(const SavedResult *result) {
    const uint32_t *first = result->first_faces.items;
    const SavedNode *nodes = result->nodes.items;
    if (result->nodes.count == 0)
        return true;
    if (result->first_faces.count != result->nodes.count + 1 || first[0] != 0)
        return false;
    for (size_t i = 0; i < result->nodes.count; i++)
        if (nodes[i].below == NO_NODE ? first[i + 1] != first[i] : first[i + 1] <= first[i])
            return false;
    return first[result->nodes.count] <= result->triangles;
}

static bool columns_share_out_faces(const SavedResult *result, Box room) {
    const SavedColumn *columns = result->columns.items;
    size_t next = 0;
    for (size_t i = 0; i < result->columns.count; i++) {
        const SupportSolid *solid = &columns[i].solid;
        if (solid->faces.first != next || solid->faces.count == 0 || !is_within(room, solid->foot))
            return false;
        next += solid->faces.count;
    }
    return next <= result->triangles && (next == 0 || result->nodes.count + result->plain_nodes.count == 0);
}

bool saved_result_is_sound(const SavedResult *result, const Mesh *mesh, Box room) {
    bool sound = mesh->face_count == result->triangles;
    for (size_t vertex = 0; sound && vertex < mesh->vertex_count; vertex++)
        sound = is_within(room, mesh_vertex(mesh, vertex));
    const Contact *contacts = result->contacts.items;
    for (size_t i = 0; sound && i < result->contacts.count; i++)
        sound = is_within(room, contacts[i].at);
    return sound && columns_share_out_faces(result, room) &&
           trees_are_sound(result->nodes, result->contacts.count, room) &&
           trees_are_sound(result->plain_nodes, result->contacts.count, room) &&
           beams_share_out_faces(result);
}

static Mesh *leading_faces(const Mesh *mesh, size_t face_count) {
    size_t vertex_count = 0;
    for (size_t corner = 0; corner < 3 * face_count; corner++)
        vertex_count = MAX(vertex_count, mesh->faces[corner / 3][corner % 3] + 1);
    Mesh *start = mesh_new(vertex_count, face_count);
    if (face_count == 0)
        return start;
    memcpy(start->vertices, mesh->vertices, vertex_count * sizeof *mesh->vertices);
    memcpy(start->faces, mesh->faces, face_count * sizeof *mesh->faces);
    return start;
}

/* Adds the beams of the braces, or those of all other nodes. */
static void add_beams(Supports *supports, Items list, const int32_t *renumbered, bool of_braces,
                      double plain_radius_mm) {
    const SavedNode *nodes = list.items;
    for (uint32_t i = 0; i < list.count; i++) {
        if (nodes[i].below == NO_NODE || (nodes[i].kind == SAVED_BRACE) != of_braces)
            continue;
        int32_t beam = supports_add_beam(supports, renumbered[of_braces ? (uint32_t)nodes[i].held : i],
                                         renumbered[nodes[i].below],
                                         nodes[i].radius_mm > 0 ? nodes[i].radius_mm : plain_radius_mm);
        supports->beams.items[beam].is_brace = of_braces;
        supports->beams.items[beam].twist = i;
    }
}

Supports *saved_unmeshed_supports(const SavedResult *result, Items nodes, const Mesh *mesh,
                                  double plain_radius_mm) {
    Supports *supports = supports_new();
    supports->unreachable = result->unreachable_contacts;
    g_autofree int32_t *renumbered = g_new0(int32_t, nodes.count + 1);
    for (size_t i = 0; i < nodes.count; i++) {
        const SavedNode *saved = (const SavedNode *)nodes.items + i;
        if (saved->kind != SAVED_BRACE)
            renumbered[i] = supports_add_node(supports, (Node){saved->at, saved->normal, saved->contact,
                                                               (NodeKind)saved->kind, saved->sealed});
    }
    add_beams(supports, nodes, renumbered, false, plain_radius_mm);
    add_beams(supports, nodes, renumbered, true, plain_radius_mm);

    size_t column_faces = 0;
    for (size_t i = 0; i < result->columns.count; i++) {
        SavedColumn saved = ((const SavedColumn *)result->columns.items)[i];
        saved.solid.kind = saved.is_post ? SOLID_POST : SOLID_COLUMN;
        LIST_ADD(&supports->solids, saved.solid);
        column_faces += saved.solid.faces.count;
    }
    mesh_unref(supports->mesh);
    supports->mesh = leading_faces(mesh, column_faces);
    return supports;
}

/* The footings come last in the mesh, and the format does not list them. Each ends with the last face that
 * any of its own faces borders on. */
static void find_footings(Supports *supports, uint32_t first_face) {
    const Mesh *mesh = supports->mesh;
    g_autofree uint32_t *opposite = first_face < mesh->face_count ? mesh_opposite_edges(mesh) : NULL;
    uint32_t end = first_face;
    for (uint32_t index = first_face; index < mesh->face_count; index++) {
        if (index >= end)
            LIST_ADD(&supports->solids, (SupportSolid){.kind = SOLID_FOOTING, .faces = {index, 0}});
        supports->solids.items[supports->solids.count - 1].faces.count++;
        for (uint32_t edge = 3 * index; edge < 3 * index + 3; edge++)
            end = MAX(end, (opposite[edge] == NO_EDGE ? edge : opposite[edge]) / 3 + 1);
    }
}

void saved_attach_mesh(Supports *supports, const SavedResult *result, Mesh *mesh) {
    const uint32_t *first = result->first_faces.items;
    size_t claimed = supports->mesh->face_count;
    for (size_t i = 0; i < supports->beams.count; i++) {
        Beam *beam = &supports->beams.items[i];
        beam->faces = (FaceRange){first[beam->twist], first[beam->twist + 1] - first[beam->twist]};
        claimed += beam->faces.count;
    }
    mesh_unref(supports->mesh);
    supports->mesh = mesh_ref(mesh);
    find_footings(supports, (uint32_t)claimed);
}
