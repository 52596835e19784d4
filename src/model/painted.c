/* Applies the strokes in order. Each floods outward from its face over neighbouring faces. The border of a
 * brush stroke is then refined by longest-edge bisection: from a face that is too coarse, follow ever longer
 * edges, and halve the last of them in both its faces. That leaves no vertex in the middle of an edge and
 * makes no new sliver. */
#include "model/painted.h"

#include "base/error.h"
#include "base/list.h"
#include "geometry/mesh.h"

/* Edges along a border are halved until they are no longer than this share of the brush's radius. */
#define BORDER_EDGE_SHARE 0.2
/* An edge this short is not halved, since rounding would start to tilt the new faces. */
#define SHORTEST_EDGE_MM 0.15

#define NO_PIECE UINT32_MAX

enum {
    MAX_ADDED_FACES = 4000000
};

static void painted_clear(Painted *painted) {
    mesh_unref(painted->mesh);
    g_bytes_unref(painted->paint);
    g_free(painted->part_face);
}

DEFINE_SHARED(Painted, painted, painted_clear)

/* A triangle of the refined mesh. Edge k of piece p has the number 3 * p + k. */
typedef struct {
    uint32_t corner[3], opposite[3]; /* edge k runs from corner k to the next */
    uint32_t part_face;
    uint32_t next_piece; /* the next piece of the same part face, or NO_PIECE */
    uint32_t visit;      /* the number of the last stroke that reached the piece */
    uint8_t paint;
} Piece;

/* The mesh while it is being painted. `reached` lists the pieces that stroke number `visit` has spread to. */
typedef struct {
    const Mesh *placed;
    LIST(Vec3) vertices;
    LIST(Piece) pieces;
    Indices reached;
    uint32_t visit;
} Canvas;

static Canvas canvas_make(const Mesh *placed) {
    Canvas canvas = {.placed = placed,
                     .vertices = LIST_WITH_ROOM(Vec3, placed->vertex_count),
                     .pieces = LIST_WITH_ROOM(Piece, placed->face_count)};
    g_autofree uint32_t *opposite = mesh_opposite_edges(placed);
    for (size_t vertex = 0; vertex < placed->vertex_count; vertex++)
        LIST_ADD(&canvas.vertices, mesh_vertex(placed, vertex));
    for (uint32_t face = 0; face < placed->face_count; face++) {
        const uint32_t *corners = placed->faces[face], *across = &opposite[3 * (size_t)face];
        LIST_ADD(&canvas.pieces, (Piece){.corner = {corners[0], corners[1], corners[2]},
                                         .opposite = {across[0], across[1], across[2]},
                                         .part_face = face,
                                         .next_piece = NO_PIECE});
    }
    return canvas;
}

static void canvas_clear(Canvas *canvas) {
    g_free(canvas->vertices.items);
    g_free(canvas->pieces.items);
    g_free(canvas->reached.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Canvas, canvas_clear)

static Triangle shape_of(const Canvas *canvas, uint32_t piece) {
    const uint32_t *corner = canvas->pieces.items[piece].corner;
    const Vec3 *at = canvas->vertices.items;
    return (Triangle){{at[corner[0]], at[corner[1]], at[corner[2]]}};
}

static Vec3 normal_of(const Canvas *canvas, uint32_t piece) {
    Triangle face = mesh_triangle(canvas->placed, canvas->pieces.items[piece].part_face);
    return triangle_normal(&face);
}

static uint32_t *across(const Canvas *canvas, uint32_t edge) {
    return &canvas->pieces.items[edge / 3].opposite[edge % 3];
}

static double edge_length(const Canvas *canvas, uint32_t edge) {
    Triangle shape = shape_of(canvas, edge / 3);
    return vec_distance(shape.corner[edge % 3], shape.corner[(edge + 1) % 3]);
}

static uint32_t longest_edge(const Canvas *canvas, uint32_t piece) {
    uint32_t longest = 3 * piece;
    for (uint32_t edge = longest + 1; edge < 3 * piece + 3; edge++)
        if (edge_length(canvas, edge) > edge_length(canvas, longest))
            longest = edge;
    return longest;
}

static void join(const Canvas *canvas, uint32_t edge, uint32_t other) {
    *across(canvas, edge) = other;
    if (other != NO_EDGE)
        *across(canvas, other) = edge;
}

/* Splits a piece at the vertex `middle` of one edge. The piece keeps the first half of that edge. Returns the
 * second half, which belongs to a new piece. */
static uint32_t halve_piece(Canvas *canvas, uint32_t edge, uint32_t middle) {
    uint32_t piece = edge / 3, added = (uint32_t)canvas->pieces.count;
    uint32_t side = edge % 3, next = (side + 1) % 3, last = (side + 2) % 3;
    Piece half = canvas->pieces.items[piece];
    half.corner[side] = middle;
    half.opposite[side] = NO_EDGE;
    LIST_ADD(&canvas->pieces, half);
    canvas->pieces.items[piece].corner[next] = middle;
    canvas->pieces.items[piece].next_piece = added;
    join(canvas, 3 * added + next, half.opposite[next]);
    join(canvas, 3 * added + last, 3 * piece + next);
    if (half.visit == canvas->visit)
        LIST_ADD(&canvas->reached, added);
    return 3 * added + side;
}

static void halve_edge(Canvas *canvas, uint32_t edge) {
    Triangle shape = shape_of(canvas, edge / 3);
    uint32_t middle = (uint32_t)canvas->vertices.count, other = *across(canvas, edge);
    LIST_ADD(&canvas->vertices, vec_mix(shape.corner[edge % 3], shape.corner[(edge + 1) % 3], 0.5));
    uint32_t second = halve_piece(canvas, edge, middle);
    if (other == NO_EDGE)
        return;
    join(canvas, edge, halve_piece(canvas, other, middle));
    join(canvas, second, other);
}

/* Follows ever longer edges from the piece, and halves the last of them. */
static void refine_toward(Canvas *canvas, uint32_t piece) {
    uint32_t edge = longest_edge(canvas, piece);
    while (*across(canvas, edge) != NO_EDGE) {
        uint32_t beyond = longest_edge(canvas, *across(canvas, edge) / 3);
        if (edge_length(canvas, beyond) <= edge_length(canvas, edge))
            break;
        edge = beyond;
    }
    halve_edge(canvas, edge);
}

static bool brush_touches(const Canvas *canvas, const Stroke *stroke, uint32_t piece) {
    Triangle shape = shape_of(canvas, piece);
    return stroke_touches(stroke, &shape);
}

static bool spreads(const Canvas *canvas, const Stroke *stroke, uint32_t from, uint32_t to) {
    const Piece *pieces = canvas->pieces.items;
    if (stroke->is_fill && canvas->placed->cad_faces &&
        canvas->placed->cad_faces[pieces[from].part_face].number != NO_CAD_FACE)
        return mesh_same_cad_face(canvas->placed, pieces[from].part_face, pieces[to].part_face);
    Vec3 normal = normal_of(canvas, to);
    if (stroke->is_fill) /* a face without area has no normal, and stops nothing */
        return vec_dot(normal, normal_of(canvas, from)) >= cos(radians(stroke->crease_deg)) - EPSILON ||
               vec_length(normal) == 0;
    bool from_any_side = vec_length(stroke->toward_eye) == 0;
    return (from_any_side || vec_dot(normal, stroke->toward_eye) > ROUNDING_RATIO) &&
           brush_touches(canvas, stroke, to);
}

static void reach(Canvas *canvas, uint32_t piece) {
    canvas->pieces.items[piece].visit = canvas->visit;
    LIST_ADD(&canvas->reached, piece);
}

static void spread(Canvas *canvas, const Stroke *stroke) {
    canvas->visit++;
    canvas->reached.count = 0;
    for (uint32_t piece = stroke->face; piece != NO_PIECE; piece = canvas->pieces.items[piece].next_piece)
        if (stroke->is_fill || brush_touches(canvas, stroke, piece))
            reach(canvas, piece);
    for (size_t i = 0; i < canvas->reached.count; i++) {
        uint32_t piece = canvas->reached.items[i];
        for (uint32_t edge = 3 * piece; edge < 3 * piece + 3; edge++) {
            uint32_t other = *across(canvas, edge);
            if (other != NO_EDGE && canvas->pieces.items[other / 3].visit != canvas->visit &&
                spreads(canvas, stroke, piece, other / 3))
                reach(canvas, other / 3);
        }
    }
}

static bool is_too_coarse(const Canvas *canvas, const Stroke *stroke, uint32_t piece) {
    if (canvas->pieces.items[piece].paint == stroke->paint ||
        edge_length(canvas, longest_edge(canvas, piece)) <=
            greater(BORDER_EDGE_SHARE * stroke->radius, SHORTEST_EDGE_MM))
        return false;
    Triangle shape = shape_of(canvas, piece);
    return !stroke_contains(stroke, &shape) && stroke_touches(stroke, &shape);
}

static bool is_full(const Canvas *canvas) {
    return canvas->pieces.count > canvas->placed->face_count + MAX_ADDED_FACES;
}

static void paint(Canvas *canvas, const Stroke *stroke) {
    spread(canvas, stroke);
    for (size_t i = 0; i < canvas->reached.count && !stroke->is_fill; i++)
        while (is_too_coarse(canvas, stroke, canvas->reached.items[i]) && !is_full(canvas))
            refine_toward(canvas, canvas->reached.items[i]);
    for (size_t i = 0; i < canvas->reached.count; i++) {
        Triangle shape = shape_of(canvas, canvas->reached.items[i]);
        if (stroke->is_fill || vec_distance(triangle_centre(&shape), stroke->at) <= stroke->radius)
            canvas->pieces.items[canvas->reached.items[i]].paint = (uint8_t)stroke->paint;
    }
}

static Painted *painted_of(const Canvas *canvas) {
    size_t count = canvas->pieces.count;
    uint8_t *paints = g_new(uint8_t, count);
    Painted *painted = g_atomic_rc_box_new0(Painted);
    *painted = (Painted){mesh_new(canvas->vertices.count, count), NULL, g_new(uint32_t, count)};
    painted->mesh->cad_faces = canvas->placed->cad_faces ? g_new(CadFace, count) : NULL;
    for (size_t vertex = 0; vertex < canvas->vertices.count; vertex++)
        mesh_set_vertex(painted->mesh, vertex, canvas->vertices.items[vertex]);
    for (size_t face = 0; face < count; face++) {
        const Piece *piece = &canvas->pieces.items[face];
        for (int k = 0; k < 3; k++)
            painted->mesh->faces[face][k] = piece->corner[k];
        paints[face] = piece->paint;
        if (canvas->placed->cad_faces)
            painted->mesh->cad_faces[face] = canvas->placed->cad_faces[piece->part_face];
        painted->part_face[face] = piece->part_face;
    }
    painted->paint = g_bytes_new_take(paints, count);
    return painted;
}

Painted *painted_new(const Mesh *placed, const Placement *placement, const Edits *edits,
                     const Control *control, GError **error) {
    g_auto(Canvas) canvas = canvas_make(placed);
    for (size_t i = 0; i < edits->stroke_count; i++) {
        Stroke stroke = stroke_on_plate(&edits->strokes[i], placement);
        if (!control_proceed(control, error))
            return NULL;
        if (stroke.face >= placed->face_count) {
            g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_INPUT,
                        "Stroke %zu of the paint is on a face that the part does not have.", i + 1);
            return NULL;
        }
        paint(&canvas, &stroke);
        if (is_full(&canvas)) {
            g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                        "The paint needs more than the limit of %d further triangles. Use a larger brush.",
                        MAX_ADDED_FACES);
            return NULL;
        }
    }
    return painted_of(&canvas);
}
