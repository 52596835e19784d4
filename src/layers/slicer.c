#include "layers/slicer.h"

#include "base/error.h"
#include "base/headroom.h"
#include "base/number.h"
#include "layers/omissions.h"
#include "layers/plane/polygons.h"
#include "model/rules.h"

#define MAX_LAYERS 250000

/* A little more than the widest gap across which the supports take one body to rest on another. */
#define SEAM_MM (1.25 * RESTING_MM)

static void slicer_clear(Slicer *slicer) {
    g_free(slicer->name);
    mesh_sections_free(slicer->part);
    mesh_sections_free(slicer->support_mesh);
    strut_sections_free(slicer->struts);
    layered_model_unref(slicer->model);
    for (size_t i = 0; i < slicer->parts.count; i++) {
        g_free(slicer->parts.items[i].name);
        slicer_unref(slicer->parts.items[i].slicer);
    }
    g_free(slicer->parts.items);
    g_ptr_array_unref(slicer->warnings);
}

DEFINE_SHARED(Slicer, slicer, slicer_clear)

static Slicer *slicer_new(const char *name, const Settings *settings, Rect plan, double layer_count,
                          GError **error) {
    if (layer_count < 1 || layer_count > MAX_LAYERS) {
        g_set_error(
            error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
            "%s would take %s layers of %s mm, and a build has 1 to %d. Change the setting layer_height.",
            name, number_text(greater(layer_count, 0)).text, number_text(settings->layer_height_mm).text,
            MAX_LAYERS);
        return NULL;
    }
    Slicer *slicer = g_atomic_rc_box_new0(Slicer);
    slicer->name = g_strdup(name);
    slicer->warnings = g_ptr_array_new_with_free_func(g_free);
    slicer->settings = settings_resolved(settings);
    slicer->layer_count = (size_t)layer_count;
    slicer->bounds = (Box){{plan.low.x, plan.low.y, 0},
                           {plan.high.x, plan.high.y, layer_count * settings->layer_height_mm}};
    return slicer;
}

static Box with_mesh(Box box, const Mesh *mesh) {
    if (!mesh || mesh->face_count == 0)
        return box;
    Box bounds = mesh_bounds(mesh);
    return box_with(box_with(box, bounds.low), bounds.high);
}

/* How many layers are cut below a height. */
static double layers_below(double z_mm, const Settings *settings) {
    return floor(z_mm / settings->layer_height_mm + 0.5);
}

static bool check_is_cut(const char *name, const Mesh *part, const Settings *settings, GError **error) {
    Box bounds = mesh_bounds(part);
    if (layers_below(bounds.high.z, settings) > layers_below(bounds.low.z, settings))
        return true;
    g_set_error(error, ESPALIER_ERROR, ESPALIER_ERROR_LIMIT,
                "%s is thinner than a layer of %s mm, and no layer would hold any of it. Lower the setting "
                "layer_height.",
                name, number_text(settings->layer_height_mm).text);
    return false;
}

/* Takes the sentence, which may be NULL. */
static void add_warning(Slicer *slicer, char *sentence) {
    if (sentence)
        g_ptr_array_add(slicer->warnings, sentence);
}

Slicer *slicer_for_solids(const char *name, Solids solids, const Settings *settings, GError **error) {
    if (solids.part && !check_is_cut(name, solids.part, settings, error))
        return NULL;
    Box box = with_mesh(with_mesh(BOX_EMPTY, solids.part), solids.support_mesh);
    Slicer *slicer = slicer_new(name, settings, (Rect){{box.low.x, box.low.y}, {box.high.x, box.high.y}},
                                layers_below(box.high.z, settings), error);
    if (!slicer)
        return NULL;
    if (solids.part)
        slicer->part = mesh_sections_new(solids.part);
    if (solids.struts)
        slicer->struts = strut_sections_new(solids.struts);
    else if (solids.support_mesh)
        slicer->support_mesh = mesh_sections_new(solids.support_mesh);
    add_warning(slicer, omissions_empty_layers(slicer, solids));
    return slicer;
}

/* Measured. No layer cuts many more supports than there are contacts. */
#define SECTIONS_BYTES_PER_FACE 60.0
#define LAYER_BYTES_PER_CONTACT 20000.0

Slicer *slicer_for_job(const Job *job, const Settings *settings, GError **error) {
    double faces = (double)(job->placed->face_count + job->supports->mesh->face_count);
    double layer_bytes = LAYER_BYTES_PER_CONTACT * (double)job->summary.contacts;
    if (!headroom_check((MemoryNeed){SECTIONS_BYTES_PER_FACE * faces + layer_bytes, .activity = "Slicing",
                                     .remedy = "use fewer triangles or a larger reach"},
                        error))
        return NULL;
    /* A column has no exact shape, so supports that include one are sliced from their mesh. */
    Solids solids = {job->placed, job->supports->mesh,
                     supports_count_columns(job->supports) ? NULL : job->supports->struts};
    Slicer *slicer = slicer_for_solids(job_part(job)->name, solids, settings, error);
    if (slicer) {
        slicer->layer_bytes = layer_bytes;
        add_warning(slicer, omissions_lost_sheets(job->solid, settings->layer_height_mm));
    }
    return slicer;
}

static bool add_part(Slicer *plate, const BuildResult *result, size_t index, GError **error) {
    const BuildPart *part = &result->build.parts[index];
    size_t original = build_result_original(result, index);
    Slicer *own = original < plate->parts.count
                      ? slicer_ref(plate->parts.items[original].slicer)
                      : slicer_for_job(result->jobs[index], &plate->settings, error);
    if (!own)
        return false;
    LIST_ADD(&plate->parts,
             (SlicedPart){g_strdup(build_part_name(part)), own, {part->offset_mm.x, part->offset_mm.y}});
    plate->bounds = boxes_united(plate->bounds, box_shifted(own->bounds, build_part_shift(part)));
    plate->layer_count = MAX(plate->layer_count, own->layer_count);
    plate->layer_bytes += own->layer_bytes;
    for (guint i = 0; original == index && i < own->warnings->len; i++)
        add_warning(plate,
                    g_strdup_printf("%s: %s", build_part_name(part), (const char *)own->warnings->pdata[i]));
    return true;
}

Slicer *slicer_for_build(const BuildResult *result, const Settings *settings, GError **error) {
    const BuildPart *first = result->build.parts;
    if (result->build.count == 1 && !first->name && vec_equal(build_part_shift(first), (Vec3){0}))
        return slicer_for_job(result->jobs[0], settings, error);
    g_autoptr(Slicer) plate = slicer_new(build_result_name(result), settings, RECT_EMPTY, 1, error);
    plate->bounds = BOX_EMPTY;
    for (size_t i = 0; i < result->build.count; i++)
        if (!add_part(plate, result, i, error))
            return NULL;
    return g_steal_pointer(&plate);
}

static double whole_layers(double height_mm, const Settings *settings) {
    return floor(height_mm / settings->layer_height_mm + ROUNDING_RATIO);
}

Slicer *slicer_for_model(LayeredModel *model, const Settings *settings, GError **error) {
    if (!layered_model_check_overhang(model, settings->angle_deg, error))
        return NULL;
    Slicer *slicer = slicer_new(model->name, settings, drawing_bounds(&model->outline),
                                whole_layers(model->allowance_mm + model->height_mm, settings), error);
    if (slicer)
        slicer->model = layered_model_ref(model);
    return slicer;
}

static bool cut_model(const Slicer *slicer, Slice *layer, GError **error) {
    const Settings *settings = &slicer->settings;
    double above = (double)(layer->index + 1) - whole_layers(slicer->model->allowance_mm, settings);
    layer->model = slicer->model;
    layer->shift = layered_model_shift(slicer->model, greater(above, 0) * settings->layer_height_mm);
    return layered_model_section(slicer->model, layer->shift, 0, settings->curve_tolerance_mm,
                                 &layer->bodies[BODY_PART], error);
}

double slicer_cut_height(const Slicer *slicer, size_t index) {
    double height_mm = slicer->settings.layer_height_mm;
    return (double)(index + 1) * height_mm - height_mm / 2;
}

/* Adds to a section of the part whatever has material both just below and just above it. */
static bool close_seams(const MeshSections *part, double z_mm, double tolerance_mm, Drawing *section,
                        GError **error) {
    if (!mesh_sections_near_seam(part, z_mm, SEAM_MM))
        return true;
    g_auto(Drawing) below = {0}, above = {0}, only_below = {0}, both = {0}, missing = {0};
    double gap_mm = 0;
    if (!mesh_sections_cut(part, z_mm - SEAM_MM, tolerance_mm, &below, &gap_mm, error) ||
        !mesh_sections_cut(part, z_mm + SEAM_MM, tolerance_mm, &above, &gap_mm, error) ||
        !polygons_subtract(&below, &above, tolerance_mm, &only_below, error) ||
        !polygons_subtract(&below, &only_below, tolerance_mm, &both, error) ||
        !polygons_subtract(&both, section, tolerance_mm, &missing, error))
        return false;
    if (missing.loops.count == 0)
        return true;
    drawing_append(&both, section);
    drawing_clear(section);
    *section = (Drawing){0};
    return polygons_fill(&both, tolerance_mm, section, error);
}

static bool cut_part(const MeshSections *part, double z_mm, double tolerance_mm, Slice *layer,
                     GError **error) {
    Drawing *section = &layer->bodies[BODY_PART];
    return mesh_sections_cut(part, z_mm, tolerance_mm, section, &layer->widest_gap_mm, error) &&
           close_seams(part, z_mm, tolerance_mm, section, error);
}

static bool cut_solids(const Slicer *slicer, Slice *layer, GError **error) {
    double z_mm = slicer_cut_height(slicer, layer->index);
    /* Finer than the toolpaths need, since the area of a flattened section counts toward the volume. */
    double tolerance_mm = slicer->settings.curve_tolerance_mm / 4;
    Drawing *part = &layer->bodies[BODY_PART], *supports = &layer->bodies[BODY_SUPPORTS];
    if ((slicer->part && !cut_part(slicer->part, z_mm, tolerance_mm, layer, error)) ||
        (slicer->struts && !strut_sections_cut(slicer->struts, z_mm, tolerance_mm, supports, error)) ||
        (slicer->support_mesh && !mesh_sections_cut(slicer->support_mesh, z_mm, tolerance_mm, supports,
                                                    &layer->widest_gap_mm, error)))
        return false;
    if (part->loops.count == 0 || supports->loops.count == 0)
        return true;
    g_auto(Drawing) uncut = *supports;
    *supports = (Drawing){0};
    return polygons_subtract(&uncut, part, tolerance_mm, supports, error);
}

bool slicer_cut(const Slicer *slicer, size_t index, Slice *layer, GError **error) {
    g_assert(index < slicer->layer_count && slicer->parts.count == 0);
    layer->index = index;
    layer->top_mm = (double)(index + 1) * slicer->settings.layer_height_mm;
    return slicer->model ? cut_model(slicer, layer, error) : cut_solids(slicer, layer, error);
}
