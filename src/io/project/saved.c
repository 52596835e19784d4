/* The format of a project's JSON. Files depend on every key here: add to them, but change none. */
#include "io/project/saved.h"

#include "base/headroom.h"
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
static const Field place = {.kind = FIELD_POINT, .size = sizeof(Vec3)};
static const Field face = {.kind = FIELD_INDEX, .size = sizeof(uint32_t)};

static const Field repairs_members[] = {
    PLAIN("welded_vertices", COUNT, Repairs, welded_vertices),
    PLAIN("degenerate_triangles", COUNT, Repairs, degenerate_triangles),
    PLAIN("doubled_triangles", COUNT, Repairs, doubled_triangles),
    PLAIN("turned_triangles", COUNT, Repairs, turned_triangles),
    PLAIN("closed_holes", COUNT, Repairs, closed_holes),
    {0},
};

static const Field body_members[] = {
    PLAIN("name", TEXT, PartBody, name),
    PLAIN("low", POINT, PartBody, bounds.low),
    PLAIN("high", POINT, PartBody, bounds.high),
    {0},
};
static const Field body = {.kind = FIELD_RECORD, .size = sizeof(PartBody), .inner = body_members};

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
    LIST_OF("bodies", SavedPart, bodies, body),
    PLAIN("step_tolerance_mm", REAL, SavedPart, step_tolerance_mm),
    PLAIN("cad_faces", TEXT, SavedPart, cad_faces),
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
    PLAIN("deleted", SWITCH, Contact, is_deleted),
    PLAIN("left_out", SWITCH, Contact, is_left_out),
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
    LIST_OF("added_contacts", SavedEdits, added, contact),
    LIST_OF("deleted_contacts", SavedEdits, deleted, contact),
    LIST_OF("strokes", SavedEdits, strokes, stroke),
    {0},
};

static const Field node_members[] = {
    CHOICE("kind", SavedNode, kind, node_keys),     PLAIN("at", POINT, SavedNode, at),
    PLAIN("normal", POINT, SavedNode, normal),      PLAIN("below", INDEX, SavedNode, below),
    PLAIN("contact", INDEX, SavedNode, contact),    PLAIN("held", INDEX, SavedNode, held),
    PLAIN("radius_mm", REAL, SavedNode, radius_mm), {0},
};
static const Field node = {.kind = FIELD_RECORD, .size = sizeof(SavedNode), .inner = node_members};

static const Field beam_members[] = {
    PLAIN("top", INDEX, Beam, top),
    PLAIN("bottom", INDEX, Beam, bottom),
    PLAIN("radius_mm", REAL, Beam, radius_mm),
    PLAIN("brace", SWITCH, Beam, is_brace),
    PLAIN("twist", INDEX, Beam, twist),
    PLAIN("first_face", INDEX, Beam, faces.first),
    PLAIN("face_count", INDEX, Beam, faces.count),
    {0},
};
static const Field one_beam = {.kind = FIELD_RECORD, .size = sizeof(Beam), .inner = beam_members};

static const Field column_members[] = {
    PLAIN("first_face", INDEX, SavedColumn, solid.faces.first),
    PLAIN("face_count", INDEX, SavedColumn, solid.faces.count),
    PLAIN("foot", POINT, SavedColumn, solid.foot),
    PLAIN("volume_mm3", REAL, SavedColumn, solid.volume_mm3),
    PLAIN("block_mm3", REAL, SavedColumn, solid.block_mm3),
    PLAIN("area_mm2", REAL, SavedColumn, solid.area_mm2),
    PLAIN("post", SWITCH, SavedColumn, is_post),
    PLAIN("on_part", SWITCH, SavedColumn, solid.on_part),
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
    PLAIN("left_out_contacts", COUNT, SavedResult, left_out_contacts),
    LIST_OF("left_out", SavedResult, left_out, place),
    PLAIN("evolved", SWITCH, SavedResult, has_evolution),
    PLAIN("column_level", INDEX, SavedResult, column_level),
    RECORD("evolution", SavedResult, evolution, evolution_members),
    LIST_OF("contacts", SavedResult, contacts, contact),
    LIST_OF("nodes", SavedResult, nodes, node),
    LIST_OF("beams", SavedResult, beams, one_beam),
    LIST_OF("first_faces", SavedResult, first_faces, face),
    LIST_OF("plain_nodes", SavedResult, plain_nodes, node),
    LIST_OF("plain_beams", SavedResult, plain_beams, one_beam),
    LIST_OF("columns", SavedResult, columns, column),
    {0},
};

static const Field place_members[] = {
    PLAIN("name", TEXT, SavedPlace, name),
    PLAIN("source", TEXT, SavedPlace, source),
    PLAIN("overrides", TEXT, SavedPlace, overrides),
    PLAIN("offset_mm", POINT, SavedPlace, offset_mm),
    PLAIN("copy_of", COUNT, SavedPlace, copy_of),
    PLAIN("same_result_as", COUNT, SavedPlace, same_result_as),
    PLAIN("part_mesh", COUNT, SavedPlace, part_mesh),
    PLAIN("supports_mesh", COUNT, SavedPlace, supports_mesh),
    PLAIN("crowded", SWITCH, SavedPlace, is_crowded),
    {0},
};

static const Field further_members[] = {
    RECORD("part", SavedMember, part, part_members),
    RECORD("edits", SavedMember, edits, edits_members),
    RECORD("result", SavedMember, result, result_members),
    RECORD("place", SavedMember, place, place_members),
    {0},
};
static const Field further_part = {
    .kind = FIELD_RECORD, .size = sizeof(SavedMember), .inner = further_members};

static const Field members[] = {
    PLAIN("version", COUNT, Saved, version),
    PLAIN("release", TEXT, Saved, release),
    RECORD("part", Saved, first.part, part_members),
    PLAIN("settings", SETTINGS, Saved, settings),
    RECORD("edits", Saved, first.edits, edits_members),
    RECORD("result", Saved, first.result, result_members),
    RECORD("place", Saved, first.place, place_members),
    LIST_OF("more_parts", Saved, more, further_part),
    PLAIN("plate_fixed", SWITCH, Saved, plate_is_fixed),
    PLAIN("plate_centre", POINT, Saved, plate_centre),
    {0},
};

const Field *saved_field(void) {
    static const Field whole = {SAVED_ENTRY, FIELD_RECORD, .size = sizeof(Saved), .inner = members};
    return &whole;
}

G_STATIC_ASSERT(sizeof(CadFace) == 4 * sizeof(uint32_t));

/* Between the machine's byte order and little-endian, either way. */
static void reorder_words(uint32_t *words, size_t size) {
    for (size_t i = 0; i < size / sizeof *words; i++)
        words[i] = GUINT32_TO_LE(words[i]);
}

char *saved_cad_faces_text(const Mesh *mesh) {
    if (!mesh->cad_faces)
        return NULL;
    size_t size = mesh->face_count * sizeof(CadFace);
    g_autofree void *words = g_memdup2(mesh->cad_faces, size);
    reorder_words(words, size);
    return g_base64_encode(words, size);
}

bool saved_attach_cad_faces(Mesh *mesh, const char *text) {
    gsize size = 0;
    g_autofree void *words = g_base64_decode(text, &size);
    if (size != mesh->face_count * sizeof(CadFace))
        return false;
    reorder_words(words, size);
    mesh->cad_faces = g_memdup2(words, size);
    for (size_t i = 0; i < mesh->face_count; i++) {
        const float *normal = mesh->cad_faces[i].normal;
        if (!(vec_length((Vec3){normal[0], normal[1], normal[2]}) < 2))
            return false;
    }
    return true;
}

bool saved_check_memory(const char *name, const char *activity, double bytes, GError **error) {
    if (headroom_check(
            (MemoryNeed){bytes, .activity = activity, .remedy = "work with fewer triangles or supports"},
            error))
        return true;
    g_prefix_error(error, "%s: ", name);
    return false;
}

Contacts *saved_contacts(Items contacts) {
    Contacts *list = contacts_new(contacts.count);
    for (size_t i = 0; i < contacts.count; i++)
        list->items[i] = ((const Contact *)contacts.items)[i];
    return list;
}

Items saved_pooled(void *items, size_t count, GPtrArray *pool) {
    g_ptr_array_add(pool, items);
    return (Items){items, count};
}

static Items list_nodes(const Supports *supports, GPtrArray *pool) {
    SavedNode *nodes = g_new0(SavedNode, supports->nodes.count + 1);
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *own = &supports->nodes.items[i];
        nodes[i] = (SavedNode){own->at, own->normal, own->contact, .kind = (int)own->kind};
    }
    return saved_pooled(nodes, supports->nodes.count, pool);
}

void saved_describe_supports(SavedResult *result, const Supports *supports, const Supports *plain,
                             GPtrArray *pool) {
    LIST(SavedColumn) columns = {0};
    for (size_t i = 0; i < supports->solids.count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        if (solid->kind != SOLID_FOOTING)
            LIST_ADD(&columns, (SavedColumn){*solid, solid->kind == SOLID_POST});
    }
    result->columns = saved_pooled(columns.items, columns.count, pool);
    result->nodes = list_nodes(supports, pool);
    result->beams = (Items){supports->beams.items, supports->beams.count};
    if (plain) {
        result->plain_nodes = list_nodes(plain, pool);
        result->plain_beams = (Items){plain->beams.items, plain->beams.count};
    }
    result->triangles = supports->mesh->face_count;
    result->unreachable_contacts = supports->unreachable;
    result->left_out_contacts = supports->left_out_contacts;
    result->left_out = (Items){supports->left_out.items, supports->left_out.count};
}

static bool is_within(Box room, Vec3 point) {
    return boxes_overlap(room, (Box){point, point});
}

static bool is_index(int32_t index, size_t count) {
    return index >= 0 && (size_t)index < count;
}

static bool beam_is_sound(const Beam *beam, Items list) {
    const SavedNode *nodes = list.items;
    if (!is_index(beam->top, list.count) || !is_index(beam->bottom, list.count))
        return false;
    int top = nodes[beam->top].kind;
    return (top == NODE_JOINT || (top == NODE_TIP && !beam->is_brace)) &&
           nodes[beam->bottom].kind != NODE_TIP && beam->radius_mm > 0 &&
           beam->radius_mm <= THICKEST_RADIUS_MM;
}

/* `ways_down` counts the node's beams that are not braces. */
static bool node_is_sound(const SavedNode *saved, uint32_t ways_down, size_t contact_count, Box room) {
    if (!is_within(room, saved->at) || !(vec_length(saved->normal) < 2) || saved->kind == SAVED_BRACE)
        return false;
    if (saved->kind == NODE_TIP)
        return ways_down == 1 && is_index(saved->contact, contact_count);
    return saved->kind != NODE_JOINT || ways_down > 0;
}

/* Takes away nodes that have nothing above them, for as long as there are any. A circle is left over. */
static bool has_circle(size_t node_count, Items list) {
    const Beam *beams = list.items;
    Supports graph = {.nodes.count = node_count, .beams = {.items = (Beam *)beams, .count = list.count}};
    g_auto(BeamLinks) links = beam_links_make(&graph);
    g_autofree uint32_t *above = g_new0(uint32_t, node_count + 1), *taken = g_new0(uint32_t, node_count + 1);
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++)
        above[beams[i].bottom]++;
    for (uint32_t i = 0; i < node_count; i++)
        if (above[i] == 0)
            taken[count++] = i;
    for (size_t next = 0; next < count; next++)
        for (int32_t i = links.first_down[taken[next]]; i != NO_BEAM; i = links.next_down[i])
            if (--above[beams[i].bottom] == 0)
                taken[count++] = (uint32_t)beams[i].bottom;
    return count < node_count;
}

static bool graph_is_sound(Items nodes, Items beams, size_t contact_count, Box room) {
    g_autofree uint32_t *ways_down = g_new0(uint32_t, nodes.count + 1);
    for (size_t i = 0; i < beams.count; i++) {
        const Beam *beam = (const Beam *)beams.items + i;
        if (!beam_is_sound(beam, nodes))
            return false;
        ways_down[beam->top] += !beam->is_brace;
    }
    for (size_t i = 0; i < nodes.count; i++)
        if (!node_is_sound((const SavedNode *)nodes.items + i, ways_down[i], contact_count, room))
            return false;
    return !has_circle(nodes.count, beams);
}

/* The columns come first in the mesh, in their order. The beams follow in any order, with no face left out
 * and none claimed twice. */
static bool faces_are_shared_out(const SavedResult *result, Box room) {
    const SavedColumn *columns = result->columns.items;
    const Beam *beams = result->beams.items;
    size_t first = 0;
    for (size_t i = 0; i < result->columns.count; i++) {
        const SupportSolid *solid = &columns[i].solid;
        if (solid->faces.first != first || solid->faces.count == 0 || !is_within(room, solid->foot))
            return false;
        first += solid->faces.count;
    }
    size_t end = first;
    for (size_t i = 0; i < result->beams.count; i++)
        end += beams[i].faces.count;
    if (end > result->triangles)
        return false;
    g_autofree bool *is_claimed = g_new0(bool, end + 1);
    for (size_t i = 0; i < result->beams.count; i++) {
        FaceRange faces = beams[i].faces;
        if (faces.count == 0 || faces.first < first || (size_t)faces.first + faces.count > end)
            return false;
        for (size_t k = faces.first; k < (size_t)faces.first + faces.count; k++) {
            if (is_claimed[k])
                return false;
            is_claimed[k] = true;
        }
    }
    return true;
}

bool saved_result_is_sound(const SavedResult *result, const Mesh *mesh, Box room) {
    bool sound = mesh->face_count == result->triangles;
    for (size_t vertex = 0; sound && vertex < mesh->vertex_count; vertex++)
        sound = is_within(room, mesh_vertex(mesh, vertex));
    const Contact *contacts = result->contacts.items;
    for (size_t i = 0; sound && i < result->contacts.count; i++)
        sound = is_within(room, contacts[i].at);
    for (size_t i = 0; sound && i < result->left_out.count; i++)
        sound = is_within(room, ((const Vec3 *)result->left_out.items)[i]);
    return sound && faces_are_shared_out(result, room) &&
           graph_is_sound(result->nodes, result->beams, result->contacts.count, room) &&
           graph_is_sound(result->plain_nodes, result->plain_beams, result->contacts.count, room);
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

/* Plain trees still have the beams that were left out later. */
static void restore_left_out(Supports *supports, const SavedResult *result, bool plain) {
    const Contact *contacts = result->contacts.items;
    for (size_t i = 0; plain && i < result->contacts.count; i++)
        if (contacts[i].is_left_out)
            supports_leave_out(supports, contacts[i].at);
    if (plain)
        return;
    for (size_t i = 0; i < result->left_out.count; i++)
        LIST_ADD(&supports->left_out, ((const Vec3 *)result->left_out.items)[i]);
    supports->left_out_contacts = result->left_out_contacts;
}

Supports *saved_unmeshed_supports(const SavedResult *result, bool plain, const Mesh *mesh) {
    plain &= result->plain_nodes.count > 0;
    Items nodes = plain ? result->plain_nodes : result->nodes,
          beams = plain ? result->plain_beams : result->beams;
    Supports *supports = supports_new();
    supports->unreachable = result->unreachable_contacts;
    restore_left_out(supports, result, plain);
    for (size_t i = 0; i < nodes.count; i++) {
        const SavedNode *saved = (const SavedNode *)nodes.items + i;
        supports_add_node(supports, (Node){saved->at, saved->normal, saved->contact, (NodeKind)saved->kind});
    }
    for (size_t i = 0; i < beams.count; i++) {
        LIST_ADD(&supports->beams, ((const Beam *)beams.items)[i]);
        supports->beams.items[i].faces = (FaceRange){0};
    }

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
    size_t claimed = supports->mesh->face_count;
    for (size_t i = 0; i < supports->beams.count; i++) {
        Beam *beam = &supports->beams.items[i];
        beam->faces = ((const Beam *)result->beams.items)[i].faces;
        claimed += beam->faces.count;
    }
    mesh_unref(supports->mesh);
    supports->mesh = mesh_ref(mesh);
    find_footings(supports, (uint32_t)claimed);
}
