/* Turns a job's outputs into vertex arrays. The supports are drawn from Supports alone: a beam as the rods of
 * its struts, a column as its faces of the mesh, and the raft from its pads. A search's trees are first made
 * into Supports too. */
#include "render/scene.h"

#include "base/grid.h"
#include "model/placement.h"
#include "model/plate.h"
#include "render/palette.h"
#include "render/simulated.h"
#include "render/surface.h"

#include <string.h>

GBytes *scene_bytes_or_null(GByteArray *array) {
    if (array->len > 0)
        return g_byte_array_free_to_bytes(array);
    g_byte_array_unref(array);
    return NULL;
}

/* Rods: beams, contacts and overhanging edges. */

/* The size of a contact's marker in tip diameters, and of a previewed taper in beam diameters. */
#define CONTACT_WIDTH_IN_TIPS 1.3
#define TAPER_LENGTH_IN_BEAMS 1.5

/* Keeps a ramp from having no length when every estimate is 0. */
#define LEAST_RAMP_TOP 1e-9

G_STATIC_ASSERT(MEASURE_COUNT == 3); /* rod.vert reads the tints and `domed` as one vec4 */

typedef enum {
    BEAMS_OPEN,
    BEAMS_BRACES,
    BEAMS_TRAPPED,
} BeamGroup;

static RodEnd rod_end(Vec3 at, double radius_mm) {
    return (RodEnd){{(float)at.x, (float)at.y, (float)at.z}, (float)radius_mm};
}

static Rod domed_rod(RodEnd upper, RodEnd lower, size_t item) {
    return (Rod){upper, lower, .domed = ROD_UPPER_DOMED | ROD_LOWER_DOMED, .item = (uint32_t)item};
}

Rod scene_domed_rod(Vec3 upper, Vec3 lower, double radius_mm, size_t item) {
    return domed_rod(rod_end(upper, radius_mm), rod_end(lower, radius_mm), item);
}

static void add_rod(GByteArray *rods, Rod rod) {
    g_byte_array_append(rods, (const guint8 *)&rod, sizeof rod);
}

static void add_contact(GByteArray *rods, size_t index, Vec3 at, Vec3 normal, const Settings *settings) {
    double radius_mm = CONTACT_WIDTH_IN_TIPS * settings->tip_diameter_mm / 2;
    /* A contact that was set by hand has no normal until a job has adopted it. */
    Vec3 rim = vec_step(at, vec_length(normal) > 0 ? normal : VEC_DOWN, 0.4 * radius_mm);
    add_rod(rods, domed_rod(rod_end(at, radius_mm), rod_end(rim, radius_mm), index));
}

GBytes *scene_contact_rods(const Contacts *contacts, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; contacts && i < contacts->count; i++)
        if (!contact_is_absent(&contacts->items[i]))
            add_contact(rods, i, contacts->items[i].at, contacts->items[i].normal, settings);
    return scene_bytes_or_null(rods);
}

static GBytes *tip_rods(const Supports *supports, const Settings *settings) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; i < supports->nodes.count; i++) {
        const Node *node = &supports->nodes.items[i];
        if (node->kind == NODE_TIP)
            add_contact(rods, node->contact, node->at, node->normal, settings);
    }
    return scene_bytes_or_null(rods);
}

static BeamGroup group_of(const Supports *supports, const Access *access, size_t index) {
    const Beam *beam = &supports->beams.items[index];
    if (access && access->beam_is_trapped[index])
        return BEAMS_TRAPPED;
    return beam->is_brace ? BEAMS_BRACES : BEAMS_OPEN;
}

double scene_ramp_top(const Strength *strength, Measure measure) {
    double limit = strength->limit.of[measure];
    return isfinite(limit) ? limit : greater(strength->worst.of[measure], LEAST_RAMP_TOP);
}

static Rod rod_of_strut(const Strut *strut, const Strength *strength) {
    Rod rod = {rod_end(strut->upper.at, strut->upper.radius_mm),
               rod_end(strut->lower.at, strut->lower.radius_mm),
               .domed = (int8_t)((strut->upper.kind == END_JOINT ? ROD_UPPER_DOMED : 0) |
                                 (strut->lower.kind == END_JOINT ? ROD_LOWER_DOMED : 0)),
               .item = strut->beam};
    for (Measure measure = 0; strength && measure < MEASURE_COUNT; measure++) {
        double share = strength->beams[strut->beam].of[measure] / scene_ramp_top(strength, measure);
        rod.tints[measure] = surface_tint_of_share(share > 1 ? INFINITY : share);
    }
    return rod;
}

/* Draws a beam that has not been meshed yet, and so has no struts, with a plain taper at its tip. */
static void add_unmeshed_beam(GByteArray *rods, const Supports *supports, size_t beam,
                              const Settings *settings) {
    const Beam *own = &supports->beams.items[beam];
    const Node *node = supports_top(supports, own);
    double radius_mm = own->radius_mm;
    double tip_radius_mm = settings->tip_diameter_mm / 2;
    Vec3 upper = node->at, lower = supports_bottom(supports, own)->at;
    if (node->kind == NODE_TIP && tip_radius_mm < radius_mm) {
        upper = vec_mix(upper, lower,
                        lesser(TAPER_LENGTH_IN_BEAMS * 2 * radius_mm / vec_distance(upper, lower), 0.5));
        add_rod(rods, domed_rod(rod_end(node->at, tip_radius_mm), rod_end(upper, radius_mm), beam));
    }
    add_rod(rods, domed_rod(rod_end(upper, radius_mm), rod_end(lower, radius_mm), beam));
}

static GBytes *beam_rods(const Supports *supports, const Job *job, BeamGroup group) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = 0; supports->struts && i < supports->struts->list.count; i++) {
        const Strut *strut = &supports->struts->list.items[i];
        if (group_of(supports, job->access, (size_t)strut->beam) == group)
            add_rod(rods, rod_of_strut(strut, job->strength));
    }
    for (size_t i = 0; !supports->struts && i < supports->beams.count; i++)
        if (group_of(supports, job->access, i) == group)
            add_unmeshed_beam(rods, supports, i, &job->settings);
    return scene_bytes_or_null(rods);
}

static GBytes *edge_rods(const Overhangs *overhangs) {
    GByteArray *rods = g_byte_array_new();
    for (size_t i = overhangs->face_count; i < overhangs->facets.count; i++) {
        const Vec3 *ends = overhangs->facets.items[i].shape.corner;
        add_rod(rods, domed_rod(rod_end(ends[0], 0), rod_end(ends[1], 0), i));
    }
    return scene_bytes_or_null(rods);
}

/* The triangles of the supports that are not beams: columns, posts and the raft. */

/* Columns whose bounds come this close should differ in colour. */
#define TOUCHING_MM 0.5

static void add_triangle(GByteArray *vertices, Triangle shape, Vec3 normal, int8_t tint) {
    for (int k = 0; k < 3; k++) {
        SurfaceVertex vertex = surface_vertex(shape.corner[k], normal, tint);
        g_byte_array_append(vertices, (const guint8 *)&vertex, sizeof vertex);
    }
}

static void add_face(GByteArray *vertices, Triangle face, int8_t tint) {
    add_triangle(vertices, face, triangle_normal(&face), tint);
}

/* Returns the bounds of each solid. Free the array with g_free. */
static Box *bound_solids(const Supports *supports) {
    Box *bounds = g_new0(Box, supports->solids.count + 1);
    for (size_t i = 0; i < supports->solids.count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        bounds[i] = BOX_EMPTY;
        for (size_t face = solid->faces.first; face < solid->faces.first + solid->faces.count; face++)
            for (int k = 0; k < 3; k++)
                bounds[i] = box_with(bounds[i], mesh_vertex(supports->mesh, supports->mesh->faces[face][k]));
    }
    return bounds;
}

/* Greedy colouring: each column takes the next colour, in rotation, that none of its neighbours has. */
static int8_t *colour_columns(const Box *bounds, size_t count) {
    double widest_mm = TOUCHING_MM;
    for (size_t i = 0; i < count; i++)
        widest_mm = greater(widest_mm, plan_distance(bounds[i].low, bounds[i].high) + TOUCHING_MM);
    Grid grid = grid_make(widest_mm, count);
    int8_t *colours = g_new0(int8_t, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        bool taken[COLUMN_COLOURS] = {false};
        for (GridScan scan = grid_scan(&grid, bounds[i].low, widest_mm); grid_next(&scan);)
            if (boxes_overlap(box_grown(bounds[i], TOUCHING_MM), bounds[scan.point]))
                taken[colours[scan.point]] = true;
        uint32_t turn = i;
        while (turn < i + COLUMN_COLOURS && taken[turn % COLUMN_COLOURS])
            turn++;
        colours[i] = (int8_t)(turn % COLUMN_COLOURS);
        grid_add(&grid, i, bounds[i].low);
    }
    grid_clear(&grid);
    return colours;
}

static GBytes *self_supporting_vertices(const Overhangs *overhangs, const Mesh *surface) {
    GByteArray *vertices = g_byte_array_new();
    for (size_t i = 0; i < overhangs->self_supporting.count; i++) {
        const SelfSupportingPiece *piece = &overhangs->self_supporting.items[i];
        Triangle face = mesh_triangle(surface, piece->face);
        const Vec3 *corners = piece->shape.corner;
        for (int k = 2; k < piece->shape.count; k++)
            add_triangle(vertices, (Triangle){{corners[0], corners[k - 1], corners[k]}},
                         triangle_normal(&face), TINT_PLAIN);
    }
    return scene_bytes_or_null(vertices);
}

/* The columns and posts that are trapped, or those that are not. Each one's tint is an index into
 * the palette's column colours. */
static GBytes *column_vertices(const Supports *supports, const Box *bounds, const Access *access,
                               bool trapped) {
    size_t count = supports_count_columns(supports); /* the footings come after them */
    g_autofree int8_t *colours = colour_columns(bounds, count);
    GByteArray *vertices = g_byte_array_new();
    for (size_t i = 0; i < count; i++) {
        const SupportSolid *solid = &supports->solids.items[i];
        for (size_t k = 0; k < solid->faces.count && (access && access->solid_is_trapped[i]) == trapped; k++)
            add_face(vertices, mesh_triangle(supports->mesh, solid->faces.first + k), colours[i]);
    }
    return scene_bytes_or_null(vertices);
}

static GBytes *raft_vertices(const Struts *struts) {
    GByteArray *vertices = g_byte_array_new();
    Vec3 rise = {0, 0, struts->raft_thickness_mm};
    for (size_t i = 0; i < struts->raft.count; i++) {
        const Pad *pad = &struts->raft.items[i];
        for (size_t k = 0; k < pad->count; k++) {
            Vec3 hub = pad->items[0], from = pad->items[k], to = pad->items[(k + 1) % pad->count];
            add_face(vertices, (Triangle){{from, to, vec_add(to, rise)}}, TINT_PLAIN);
            add_face(vertices, (Triangle){{from, vec_add(to, rise), vec_add(from, rise)}}, TINT_PLAIN);
            if (k == 0 || k + 1 == pad->count)
                continue;
            add_face(vertices, (Triangle){{hub, to, from}}, TINT_PLAIN);
            add_face(vertices, (Triangle){{vec_add(hub, rise), vec_add(from, rise), vec_add(to, rise)}},
                     TINT_PLAIN);
        }
    }
    return scene_bytes_or_null(vertices);
}

/* The scene as a whole. */

/* More lines would be only a haze, and slow to draw. */
#define MOST_LATTICE_LINES 60000

/* A plate with no set size is drawn this share of the part's diagonal beyond the part. */
#define PLATE_MARGIN_SHARE 0.12

static void scene_clear(Scene *scene) {
    job_free(scene->job);
    supports_unref(scene->supports);
    g_free(scene->solid_bounds);
    for (int array = 0; array < ARRAY_COUNT; array++)
        g_bytes_unref(scene->arrays[array]);
    g_bytes_unref(scene->open_faces);
    finding_list_clear(&scene->findings);
}

DEFINE_SHARED(Scene, scene, scene_clear)

/* Fibonacci hashing spreads the indices evenly from 0 to 1, so that a thinned lattice has no stripes and does
 * not flicker. */
static double scattered(size_t index) {
    return (uint32_t)(index * 2654435769U) / (double)UINT32_MAX;
}

/* The beams whose byte in `alive_bytes` is from `least` to `most`. Without those, every beam counts as fully
 * alive. */
static GBytes *lattice_lines(GBytes *beams, GBytes *alive_bytes, int least, int most) {
    const size_t beam_size = 6 * sizeof(float);
    size_t count = g_bytes_get_size(beams) / beam_size;
    const guint8 *ends = g_bytes_get_data(beams, NULL);
    const guint8 *alive = alive_bytes ? g_bytes_get_data(alive_bytes, NULL) : NULL;
    double share_drawn = MOST_LATTICE_LINES / greater((double)count, 1);
    GByteArray *lines = g_byte_array_new();
    for (size_t beam = 0; beam < count; beam++) {
        int use = alive ? alive[beam] : UINT8_MAX;
        if (use >= least && use <= most && scattered(beam) <= share_drawn)
            g_byte_array_append(lines, ends + beam * beam_size, beam_size);
    }
    return scene_bytes_or_null(lines);
}

static void add_point(GByteArray *points, Vec3 at) {
    const float point[] = {(float)at.x, (float)at.y, (float)at.z};
    g_byte_array_append(points, (const guint8 *)point, sizeof point);
}

static GBytes *fault_points(const Verdict *verdict) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; verdict && i < verdict->count; i++)
        add_point(points, verdict->faults[i].at);
    return scene_bytes_or_null(points);
}

static GBytes *weak_points(const Strength *strength) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; strength && i < strength->warning_count; i++)
        add_point(points, strength->warnings[i].at);
    return scene_bytes_or_null(points);
}

static GBytes *island_points(const Overhangs *overhangs) {
    GByteArray *points = g_byte_array_new();
    for (size_t i = 0; i < overhangs->islands.count; i++)
        add_point(points, overhangs->islands.items[i].at);
    return scene_bytes_or_null(points);
}

static int8_t *tint_part(Scene *scene) {
    const Job *job = scene->job;
    const Mesh *mesh = job_surface(job);
    const uint8_t *overhangs = job->overhangs ? g_bytes_get_data(job->overhangs->face_flags, NULL) : NULL;
    const uint8_t *paints = job->painted ? g_bytes_get_data(job->painted->paint, NULL) : NULL;
    int8_t *tints = g_new0(int8_t, mesh->face_count);
    for (size_t face = 0; face < mesh->face_count; face++) {
        if (paints && paints[face] != PAINT_NONE) {
            tints[face] = surface_tint_of_paint(paints[face]);
            scene->painted[paints[face]] = true;
        } else if (overhangs && overhangs[face]) {
            double slope_rad = acos(clamped(-mesh_surface_normal(mesh, face).z, -1, 1));
            tints[face] = surface_tint_of_share(lesser(slope_rad / radians(job->settings.angle_deg), 1));
        }
    }
    return tints;
}

static void share(Scene *scene, const Scene *earlier, SceneArray array) {
    if (earlier->arrays[array])
        scene->arrays[array] = g_bytes_ref(earlier->arrays[array]);
}

static void add_part(Scene *scene, const Scene *earlier) {
    const Job *job = scene->job;
    bool same_mesh = earlier && job_surface(earlier->job) == job_surface(job);
    if (same_mesh || (earlier && scene_same_place(scene, earlier))) {
        scene->part_bounds = earlier->part_bounds;
        share(scene, earlier, ARRAY_CREASES);
    } else {
        scene->part_bounds = mesh_bounds(job->placed);
        scene->arrays[ARRAY_CREASES] = surface_creases(job->placed);
    }
    if (same_mesh && earlier->job->overhangs == job->overhangs) {
        const SceneArray unchanged[] = {ARRAY_PART, ARRAY_COARSE_PART, ARRAY_SELF_SUPPORTING, ARRAY_EDGES,
                                        ARRAY_ISLANDS};
        for (size_t i = 0; i < G_N_ELEMENTS(unchanged); i++)
            share(scene, earlier, unchanged[i]);
        memcpy(scene->painted, earlier->painted, sizeof scene->painted);
        return;
    }
    g_autofree int8_t *tints = tint_part(scene);
    scene->arrays[ARRAY_PART] = same_mesh ? surface_tinted(earlier->arrays[ARRAY_PART], tints)
                                          : surface_vertices(job_surface(job), tints);
    scene->arrays[ARRAY_COARSE_PART] = surface_coarse(scene->arrays[ARRAY_PART]);
    if (job->overhangs) {
        scene->arrays[ARRAY_SELF_SUPPORTING] = self_supporting_vertices(job->overhangs, job_surface(job));
        scene->arrays[ARRAY_EDGES] = edge_rods(job->overhangs);
        scene->arrays[ARRAY_ISLANDS] = island_points(job->overhangs);
    }
}

static double set_or(double set_mm, double otherwise_mm) {
    return isfinite(set_mm) ? set_mm : otherwise_mm;
}

Box scene_plate_under(Box part, Box set, const Settings *settings) {
    double span_mm = vec_length(box_size(part)), tile_mm = span_mm > 30 ? 10 : 1;
    double spread_mm = settings->foot_diameter_mm / 2 + (settings->raft ? settings->raft_margin_mm : 0);
    Box round = box_grown(part, PLATE_MARGIN_SHARE * span_mm + spread_mm);
    return (Box){{set_or(set.low.x, floor(round.low.x / tile_mm) * tile_mm),
                  set_or(set.low.y, floor(round.low.y / tile_mm) * tile_mm), 0},
                 {set_or(set.high.x, ceil(round.high.x / tile_mm) * tile_mm),
                  set_or(set.high.y, ceil(round.high.y / tile_mm) * tile_mm), 0}};
}

static Scene *scene_of_part(const Job *job, const Scene *earlier) {
    Scene *scene = g_atomic_rc_box_new0(Scene);
    scene->job = job_copy(job);
    add_part(scene, earlier);
    scene->bounds = scene->part_bounds;
    scene->bounds.low.z = 0;
    scene->plate =
        scene_plate_under(scene->bounds, plate_bounds(&job->settings, scene->bounds), &job->settings);
    return scene;
}

static Supports *best_supports(const Job *job, Preview preview) {
    if (preview.supports && !job->supports)
        return supports_ref(preview.supports);
    if (job->generated)
        return supports_ref(job->supports ? job->supports : job->generated);
    const Forest *forest = preview.forest ? preview.forest : job->straightened;
    return forest ? forest_supports(forest, job->settings.beam_diameter_mm / 2) : NULL;
}

static void add_lattice(Scene *scene, Preview preview, const Scene *earlier) {
    const Job *job = scene->job;
    if (!job->lattice_beams)
        return;
    if (earlier && earlier->job->lattice_beams == job->lattice_beams && earlier->arrays[ARRAY_WHOLE_LATTICE])
        share(scene, earlier, ARRAY_WHOLE_LATTICE);
    else
        scene->arrays[ARRAY_WHOLE_LATTICE] = lattice_lines(job->lattice_beams, NULL, 0, UINT8_MAX);
    /* Once the trees are straightened they no longer lie on the lattice, so its remains are not drawn. */
    for (int tier = 0; !job->straightened && tier < LATTICE_TIERS; tier++) {
        int most = UINT8_MAX - tier * UINT8_MAX / LATTICE_TIERS, least = most - UINT8_MAX / LATTICE_TIERS + 1;
        scene->arrays[ARRAY_LATTICE + tier] = lattice_lines(job->lattice_beams, preview.alive, least, most);
    }
}

static void add_supports(Scene *scene) {
    const Job *job = scene->job;
    const Supports *supports = scene->supports;
    scene->arrays[ARRAY_SUPPORTS] = beam_rods(supports, job, BEAMS_OPEN);
    scene->arrays[ARRAY_BRACES] = beam_rods(supports, job, BEAMS_BRACES);
    scene->arrays[ARRAY_TRAPPED] = beam_rods(supports, job, BEAMS_TRAPPED);
    if (supports->struts)
        scene->arrays[ARRAY_RAFT] = raft_vertices(supports->struts);
    scene->solid_bounds = bound_solids(supports);
    scene->arrays[ARRAY_COLUMNS] = column_vertices(supports, scene->solid_bounds, job->access, false);
    scene->arrays[ARRAY_TRAPPED_COLUMNS] = column_vertices(supports, scene->solid_bounds, job->access, true);
}

Scene *scene_new(const Job *job, Preview preview, const Scene *earlier) {
    g_assert(job->placed);
    Scene *scene = scene_of_part(job, earlier);
    scene->supports = best_supports(job, preview);
    /* Refinement slides the tips away from where the contacts were first placed. */
    scene->arrays[ARRAY_CONTACTS] = job->straightened || job->generated
                                        ? tip_rods(scene->supports, &job->settings)
                                        : scene_contact_rods(job->contacts, &job->settings);
    scene->arrays[ARRAY_FAULTS] = fault_points(job->verdict);
    scene->arrays[ARRAY_WEAK] = weak_points(job->strength);
    if (scene->supports)
        add_supports(scene);
    add_lattice(scene, preview, earlier);
    if (simulation_has_figures(job->simulation))
        scene->open_faces = simulated_open_faces(job->simulation->voxels);
    if (job->verdict)
        scene->findings = finding_list_make(job, scene->part_bounds);
    return scene;
}

Scene *scene_before_run(const JobRequest *request, const Scene *earlier) {
    BuildPart part = job_request_target(request);
    Job job = {BUILD_OF_ONE(.part = part.part, .edits = part.edits),
               .settings = settings_resolved(&request->settings),
               .placement = build_part_placement(&part, request->settings.lift_mm),
               .stopped_in = STAGE_PLACE};
    g_autoptr(Mesh) placed = placement_apply(part.part->mesh, &job.placement);
    job.placed = placed;
    return scene_of_part(&job, earlier);
}

Scene *scene_without_supports(const Scene *scene) {
    return scene_of_part(scene->job, scene);
}

bool scene_same_place(const Scene *one, const Scene *other) {
    const Placement *a = &one->job->placement, *b = &other->job->placement;
    return job_part(one->job) == job_part(other->job) && pose_equal(&a->pose, &b->pose) &&
           vec_equal(a->shift, b->shift);
}
