/* Plans a layer in three steps. Each region gets its contours, middle lines and hatches. The regions, and the
 * paths within each, are then put in scanning order. Last, the paths are measured for the build time. */
#include "layers/toolpaths/toolpaths.h"

#include "layers/plane/overlay.h"
#include "layers/toolpaths/marks.h"
#include "layers/toolpaths/thin.h"
#include "layers/toolpaths/tour.h"

void toolpaths_clear(Toolpaths *toolpaths) {
    g_free(toolpaths->paths.items);
    g_free(toolpaths->curves.items);
    g_free(toolpaths->hatches.items);
}

Exposure path_exposure(const Settings *settings, Body body, PathKind kind) {
    const Exposures *set = body == BODY_PART ? &settings->part_exposures : &settings->support_exposures;
    if (kind == PATH_HATCHES)
        return set->hatch;
    return kind == PATH_EXTRA_CONTOUR ? set->extra_contour : set->contour;
}

void toolpaths_flatten(const Toolpaths *toolpaths, const Path *path, const Settings *settings,
                       Vec2List *points) {
    g_assert(path->kind != PATH_HATCHES);
    const Curve *curves = &toolpaths->curves.items[path->first];
    /* The arcs fitted to an ellipse's offset have already used half the tolerance, while a circle is nearly
     * exact. */
    double tolerance_mm = settings->curve_tolerance_mm * (curve_is_whole(curves) ? 0.9 : 0.5);
    points->count = 0;
    for (size_t i = 0; i < path->count; i++)
        curve_flatten(&curves[i], tolerance_mm, points);
    LIST_ADD(points, curves[path->count - 1].to);
    marks_drop_near_points(points, settings->curve_tolerance_mm);
}

/* The straight line from a path's start to its end. */
static Hatch span_of(const Toolpaths *toolpaths, const Path *path) {
    size_t last = path->first + path->count - 1;
    if (path->kind == PATH_HATCHES)
        return (Hatch){toolpaths->hatches.items[path->first].from, toolpaths->hatches.items[last].to};
    return (Hatch){toolpaths->curves.items[path->first].from, toolpaths->curves.items[last].to};
}

static Hatch jump_to(const Toolpaths *toolpaths, const Path *path) {
    return (Hatch){span_of(toolpaths, path - 1).to, span_of(toolpaths, path).from};
}

HatchList toolpaths_jumps(const Toolpaths *toolpaths) {
    HatchList jumps = {0};
    const Hatch *hatches = toolpaths->hatches.items;
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        if (i > 0)
            LIST_ADD(&jumps, jump_to(toolpaths, path));
        for (size_t k = path->first + 1; path->kind == PATH_HATCHES && k < path->first + path->count; k++)
            LIST_ADD(&jumps, (Hatch){hatches[k - 1].to, hatches[k].from});
    }
    return jumps;
}

static double scan_mm(const Toolpaths *toolpaths, const Path *path) {
    double length = 0;
    for (size_t k = path->first; k < path->first + path->count; k++)
        length += path->kind == PATH_HATCHES
                      ? vec2_distance(toolpaths->hatches.items[k].from, toolpaths->hatches.items[k].to)
                      : curve_length(&toolpaths->curves.items[k]);
    return length;
}

static void add_jumps_between_hatches(const Toolpaths *toolpaths, const Path *path, double *jump_mm) {
    const Hatch *hatches = toolpaths->hatches.items;
    for (size_t k = path->first + 1; k < path->first + path->count; k++)
        *jump_mm += vec2_distance(hatches[k - 1].to, hatches[k].from);
}

void toolpaths_measure(Toolpaths *toolpaths, const Settings *settings) {
    ScanTotals *tally = &toolpaths->tally;
    tally->layers = 1;
    tally->scan_mm = tally->jump_mm = tally->region_jump_mm = tally->time_s = 0;
    for (size_t i = 0; i < toolpaths->paths.count; i++) {
        const Path *path = &toolpaths->paths.items[i];
        double length = scan_mm(toolpaths, path);
        tally->scan_mm += length;
        tally->time_s += length / path_exposure(settings, path->body, path->kind).speed_mm_s;
        if (i > 0) {
            Hatch jump = jump_to(toolpaths, path);
            double jump_mm = vec2_distance(jump.from, jump.to);
            tally->jump_mm += jump_mm;
            tally->region_jump_mm += path->starts_region ? jump_mm : 0;
        }
        if (path->kind == PATH_HATCHES)
            add_jumps_between_hatches(toolpaths, path, &tally->jump_mm);
    }
    tally->time_s += tally->jump_mm / settings->jump_speed_mm_s + settings->recoat_time_s;
}

void scan_totals_add(ScanTotals *sum, const ScanTotals *more) {
    sum->layers += more->layers;
    sum->regions += more->regions;
    for (Body body = 0; body < BODY_COUNT; body++) {
        sum->volumes_mm3[body] += more->volumes_mm3[body];
        sum->thin_features[body] += more->thin_features[body];
    }
    sum->scan_mm += more->scan_mm;
    sum->jump_mm += more->jump_mm;
    sum->region_jump_mm += more->region_jump_mm;
    sum->time_s += more->time_s;
    sum->widest_gap_mm = greater(sum->widest_gap_mm, more->widest_gap_mm);
}

void toolpaths_append(Toolpaths *toolpaths, const Toolpaths *more, Vec2 shift, uint32_t part) {
    for (size_t i = 0; i < more->paths.count; i++) {
        Path path = more->paths.items[i];
        path.first +=
            (uint32_t)(path.kind == PATH_HATCHES ? toolpaths->hatches.count : toolpaths->curves.count);
        path.part = part;
        LIST_ADD(&toolpaths->paths, path);
    }
    for (size_t i = 0; i < more->curves.count; i++)
        LIST_ADD(&toolpaths->curves, curve_shifted(&more->curves.items[i], shift));
    for (size_t i = 0; i < more->hatches.count; i++) {
        Hatch hatch = more->hatches.items[i];
        LIST_ADD(&toolpaths->hatches, (Hatch){vec2_add(hatch.from, shift), vec2_add(hatch.to, shift)});
    }
    scan_totals_add(&toolpaths->tally, &more->tally);
}

/* Making the paths of each region, before they are put in order. */

enum {
    MAX_CONTOURS = 9
};

typedef struct {
    Body body;
    /* For each depth of contour, the index of its first loop in `contours`. Its loops end where the next
     * depth's begin. */
    uint32_t first_contour[MAX_CONTOURS + 1];
    uint32_t first_line, line_count, first_hatch, hatch_count;
} RegionPaths;

typedef struct {
    const Slice *layer;
    const Settings *settings;
    Toolpaths *toolpaths; /* receives the hatches and the counts directly */
    Drawing contours, lines;
    LIST(RegionPaths) regions; /* each has a contour or a line */
} Plan;

static void plan_clear(Plan *plan) {
    drawing_clear(&plan->contours);
    drawing_clear(&plan->lines);
    g_free(plan->regions.items);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Plan, plan_clear)

static bool inset(const Plan *plan, const Drawing *region, double depth_mm, Drawing *result, GError **error) {
    const Slice *layer = plan->layer;
    double tolerance_mm = plan->settings->curve_tolerance_mm / 2;
    if (layer->model)
        return layered_model_section(layer->model, layer->shift, depth_mm, tolerance_mm, result, error);
    return overlay_offset(region, -depth_mm, tolerance_mm, result, error);
}

/* A view of the loops whose tags are not marked. Free its loops' items with g_free. */
static Drawing unmarked_loops(const Drawing *drawing, const bool *is_marked) {
    Drawing view = {.curves = drawing->curves};
    for (size_t i = 0; i < drawing->loops.count; i++)
        if (!is_marked[drawing->loops.items[i].tag])
            LIST_ADD(&view.loops, drawing->loops.items[i]);
    return view;
}

/* Adds the region's middle lines. A channel whose innermost contour is uncut has nothing thin round it, so it
 * is skipped. That spares most channels of a layered model. */
static void add_lines(Plan *plan, const Drawing *region, const Drawing *contours, const Drawing *innermost,
                      double depth_mm) {
    const Settings *settings = plan->settings;
    const LayeredModel *model = plan->layer->model;
    g_autofree bool *is_whole = g_new0(bool, model ? model->centres.count + 1 : 1);
    for (size_t i = 0; i < innermost->loops.count; i++)
        is_whole[innermost->loops.items[i].tag] = innermost->loops.items[i].tag != 0;
    Drawing outline = unmarked_loops(region, is_whole), others = unmarked_loops(contours, is_whole);
    ThinRules rules = {greater(settings->spot_compensation_mm, settings->hatch_distance_mm / 2), depth_mm,
                       settings->curve_tolerance_mm / 2};
    size_t lines_before = plan->lines.loops.count;
    thin_lines(&outline, &others, rules, &plan->lines);
    marks_drop_short(&plan->lines, lines_before, false, settings->curve_tolerance_mm);
    if (contours->loops.count == 0 && plan->lines.loops.count == lines_before) {
        thin_sliver_line(region, &plan->lines);
        marks_drop_short(&plan->lines, lines_before, false, settings->curve_tolerance_mm);
    }
    g_free(outline.loops.items);
    g_free(others.loops.items);
}

static bool add_hatches(Plan *plan, const Drawing *region, const Drawing *innermost, double depth_mm,
                        GError **error) {
    const Settings *settings = plan->settings;
    g_auto(Drawing) field = {0};
    bool has_offset = settings->hatch_offset_mm > 0 && innermost->loops.count > 0;
    if (has_offset && !inset(plan, region, depth_mm + settings->hatch_offset_mm, &field, error))
        return false;
    double angle_deg = settings->hatch_angle_deg + (double)plan->layer->index * settings->hatch_rotation_deg;
    return hatch_region(has_offset ? &field : innermost, vec2_heading(radians(fmod(angle_deg, 360))),
                        settings->hatch_distance_mm, settings->curve_tolerance_mm, &plan->toolpaths->hatches,
                        error);
}

static bool add_region(Plan *plan, const Drawing *region, Body body, GError **error) {
    const Settings *settings = plan->settings;
    int depths = 1 + settings->extra_contours;
    g_assert(depths >= 1 && depths <= MAX_CONTOURS);
    RegionPaths paths = {.body = body,
                         .first_contour = {(uint32_t)plan->contours.loops.count},
                         .first_line = (uint32_t)plan->lines.loops.count,
                         .first_hatch = (uint32_t)plan->toolpaths->hatches.count};
    uint32_t *first = paths.first_contour;
    double depth_mm = 0;
    for (int i = 0; i < depths; i++) {
        depth_mm = settings->spot_compensation_mm + i * settings->contour_distance_mm;
        bool has_room = i == 0 || first[i] > first[i - 1];
        if (has_room && !inset(plan, region, depth_mm, &plan->contours, error))
            return false;
        marks_drop_short(&plan->contours, first[i], true, settings->curve_tolerance_mm);
        first[i + 1] = (uint32_t)plan->contours.loops.count;
    }
    Drawing contours = drawing_view(&plan->contours, first[0], first[depths] - first[0]);
    Drawing innermost = drawing_view(&plan->contours, first[depths - 1], first[depths] - first[depths - 1]);
    add_lines(plan, region, &contours, &innermost, depth_mm);
    if (!add_hatches(plan, region, &innermost, depth_mm, error))
        return false;
    paths.line_count = (uint32_t)plan->lines.loops.count - paths.first_line;
    paths.hatch_count = (uint32_t)plan->toolpaths->hatches.count - paths.first_hatch;
    if (contours.loops.count == 0 && paths.line_count == 0)
        return true;
    LIST_ADD(&plan->regions, paths);
    plan->toolpaths->tally.regions++;
    for (size_t i = paths.first_line; i < plan->lines.loops.count; i++)
        plan->toolpaths->tally.thin_features[body] += plan->lines.loops.items[i].tag;
    return true;
}

/* The plan's layer, settings and toolpaths must be set, and the rest zeroed. A layered model's loops are not
 * nested, so its whole layer counts as one region. */
static bool add_regions(Plan *plan, GError **error) {
    for (Body body = 0; body < BODY_COUNT; body++) {
        const Drawing *drawing = &plan->layer->bodies[body];
        for (size_t first = 0; first < drawing->loops.count;) {
            Drawing region = plan->layer->model ? *drawing : drawing_region(drawing, first);
            if (!add_region(plan, &region, body, error))
                return false;
            first += region.loops.count;
        }
    }
    return true;
}

/* Ordering the paths. Each region is finished before the next begins: its contours from the outside in, its
 * middle lines, then its hatches. The hatches can be swept either way, so the tour may enter a region at
 * either end of them. */

typedef struct {
    const Plan *plan;
    Toolpaths *toolpaths;
    Body body;
    Vec2 at;
    Vec2List ends;
} Sequencer;

static void end_path(Sequencer *sequencer, PathKind kind, size_t first, bool is_clockwise) {
    Toolpaths *toolpaths = sequencer->toolpaths;
    LIST_ADD(&toolpaths->paths,
             (Path){kind, sequencer->body, (uint32_t)first, (uint32_t)(toolpaths->curves.count - first),
                    is_clockwise, .starts_region = false});
    sequencer->at = toolpaths->curves.items[toolpaths->curves.count - 1].to;
}

static size_t nearest_corner(const Drawing *loops, size_t loop, Vec2 at) {
    const Curve *curves = drawing_curves(loops, loop);
    size_t best = 0;
    for (size_t k = 1; k < loops->loops.items[loop].count; k++)
        if (vec2_distance(curves[k].from, at) < vec2_distance(curves[best].from, at))
            best = k;
    return best;
}

/* A lone circle or ellipse starts at the point toward the laser, and any other loop at its nearest corner.
 * Circles in a group thus all start at the same phase, which lets a file list them by their centres alone. */
static void scan_loop(Sequencer *sequencer, const Drawing *loops, size_t loop, PathKind kind) {
    CurveList *curves = &sequencer->toolpaths->curves;
    size_t first = curves->count, count = loops->loops.items[loop].count;
    const Ellipse *circle = drawing_as_ellipse(loops);
    if (circle) {
        Vec2 toward = ellipse_normalize(circle, vec2_sub(sequencer->at, circle->centre));
        LIST_ADD(curves, curve_arc(*circle, atan2(toward.y, toward.x), FULL_TURN));
    } else {
        for (size_t k = 0, start = nearest_corner(loops, loop, sequencer->at); k < count; k++)
            LIST_ADD(curves, drawing_curves(loops, loop)[(start + k) % count]);
    }
    end_path(sequencer, kind, first, loops->loops.items[loop].area_mm2 < 0);
}

static void scan_line(Sequencer *sequencer, const Drawing *lines, size_t line, bool is_reversed) {
    CurveList *curves = &sequencer->toolpaths->curves;
    size_t first = curves->count, count = lines->loops.items[line].count;
    const Curve *pieces = drawing_curves(lines, line);
    for (size_t k = 0; k < count; k++)
        LIST_ADD(curves, is_reversed ? curve_reversed(&pieces[count - 1 - k]) : pieces[k]);
    end_path(sequencer, PATH_MIDDLE, first, false);
}

static void add_ends(const Drawing *chains, size_t index, PathKind kind, Vec2 near, Vec2List *ends) {
    const Curve *curves = drawing_curves(chains, index);
    size_t count = chains->loops.items[index].count;
    size_t start = kind == PATH_MIDDLE ? 0 : nearest_corner(chains, index, near);
    LIST_ADD(ends, curves[start].from);
    LIST_ADD(ends, curves[(start + count - 1) % count].to);
}

/* Scans the contours of one depth, or the middle lines, nearest first. */
static void scan_chains(Sequencer *sequencer, Drawing chains, PathKind kind) {
    size_t count = chains.loops.count;
    g_autofree uint32_t *order = g_new0(uint32_t, count + 1);
    sequencer->ends.count = 0;
    if (count > 1 || kind == PATH_MIDDLE) {
        for (size_t i = 0; i < count; i++)
            add_ends(&chains, i, kind, sequencer->at, &sequencer->ends);
        tour_nearest(sequencer->ends.items, count, sequencer->at, order);
    }
    for (size_t i = 0; i < count; i++) {
        if (kind == PATH_MIDDLE)
            scan_line(sequencer, &chains, order[i] / 2, order[i] % 2);
        else
            scan_loop(sequencer, &chains, order[i] / 2, kind);
    }
}

static void scan_region(Sequencer *sequencer, const RegionPaths *region, Vec2 entry, bool is_reversed) {
    const Plan *plan = sequencer->plan;
    Toolpaths *toolpaths = sequencer->toolpaths;
    size_t first_path = toolpaths->paths.count;
    sequencer->body = region->body;
    sequencer->at = entry;
    const uint32_t *first = region->first_contour;
    for (int i = 0; i <= plan->settings->extra_contours; i++)
        scan_chains(sequencer, drawing_view(&plan->contours, first[i], first[i + 1] - first[i]),
                    i == 0 ? PATH_CONTOUR : PATH_EXTRA_CONTOUR);
    if (region->line_count)
        scan_chains(sequencer, drawing_view(&plan->lines, region->first_line, region->line_count),
                    PATH_MIDDLE);
    if (region->hatch_count) {
        if (is_reversed)
            hatch_reverse(&toolpaths->hatches.items[region->first_hatch], region->hatch_count);
        LIST_ADD(&toolpaths->paths,
                 (Path){PATH_HATCHES, region->body, region->first_hatch, .count = region->hatch_count});
    }
    toolpaths->paths.items[first_path].starts_region = true;
}

static Vec2List region_ends(const Plan *plan) {
    Vec2List ends = {0};
    const Hatch *hatches = plan->toolpaths->hatches.items;
    for (size_t i = 0; i < plan->regions.count; i++) {
        const RegionPaths *region = &plan->regions.items[i];
        if (region->hatch_count) {
            LIST_ADD(&ends, hatches[region->first_hatch].from);
            LIST_ADD(&ends, hatches[region->first_hatch + region->hatch_count - 1].to);
        } else if (region->first_contour[1] > region->first_contour[0]) {
            add_ends(&plan->contours, region->first_contour[0], PATH_CONTOUR, (Vec2){0, 0}, &ends);
        } else {
            add_ends(&plan->lines, region->first_line, PATH_MIDDLE, (Vec2){0, 0}, &ends);
        }
    }
    return ends;
}

static void scan_regions(const Plan *plan) {
    const Settings *settings = plan->settings;
    size_t count = plan->regions.count;
    Vec2List ends = region_ends(plan);
    Rect bounds = RECT_EMPTY;
    for (size_t i = 0; i < ends.count; i++)
        bounds = rect_with(bounds, ends.items[i]);
    g_autofree uint32_t *order = g_new0(uint32_t, count + 1);
    tour_nearest(ends.items, count, bounds.low, order);
    if (settings->scan_order == SCAN_ORDER_TOUR) {
        Random random = random_stream((uint64_t)settings->seed, plan->layer->index);
        tour_evolve(ends.items, count, settings->effort, &random, order);
    }
    Sequencer sequencer = {.plan = plan, .toolpaths = plan->toolpaths};
    for (size_t i = 0; i < ends.count / 2; i++)
        scan_region(&sequencer, &plan->regions.items[order[i] / 2], ends.items[order[i]], order[i] % 2);
    g_free(sequencer.ends.items);
    g_free(ends.items);
}

bool toolpaths_plan(const Slice *layer, const Settings *settings, Toolpaths *toolpaths, GError **error) {
    g_assert(toolpaths->paths.count == 0 && toolpaths->hatches.count == 0);
    toolpaths->tally = (ScanTotals){.widest_gap_mm = layer->widest_gap_mm};
    for (Body body = 0; body < BODY_COUNT; body++)
        toolpaths->tally.volumes_mm3[body] =
            drawing_area_mm2(&layer->bodies[body]) * settings->layer_height_mm;
    g_auto(Plan) plan = {.layer = layer, .settings = settings, .toolpaths = toolpaths};
    if (!add_regions(&plan, error))
        return false;
    scan_regions(&plan);
    toolpaths_measure(toolpaths, settings);
    return true;
}
