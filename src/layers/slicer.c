#include "layers/slicer.h"

#include "base/error.h"
#include "base/number.h"
#include "layers/plane/polygons.h"

#define MAX_LAYERS 250000

static void slicer_clear(Slicer *slicer) {
    g_free(slicer->name);
    mesh_sections_free(slicer->part);
    mesh_sections_free(slicer->support_mesh);
    strut_sections_free(slicer->struts);
    layered_model_unref(slicer->model);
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
    return slicer;
}

Slicer *slicer_for_job(const Job *job, const Settings *settings, GError **error) {
    /* A column has no exact shape, so supports that include one are sliced from their mesh. */
    Solids solids = {job->placed, job->supports->mesh,
                     supports_count_columns(job->supports) ? NULL : job->supports->struts};
    return slicer_for_solids(job_part(job)->name, solids, settings, error);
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

static bool cut_solids(const Slicer *slicer, Slice *layer, GError **error) {
    double z_mm = layer->top_mm - slicer->settings.layer_height_mm / 2;
    /* Finer than the toolpaths need, since the area of a flattened section counts toward the volume. */
    double tolerance_mm = slicer->settings.curve_tolerance_mm / 4;
    Drawing *part = &layer->bodies[BODY_PART], *supports = &layer->bodies[BODY_SUPPORTS];
    if ((slicer->part &&
         !mesh_sections_cut(slicer->part, z_mm, tolerance_mm, part, &layer->widest_gap_mm, error)) ||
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
    g_assert(index < slicer->layer_count);
    layer->index = index;
    layer->top_mm = (double)(index + 1) * slicer->settings.layer_height_mm;
    return slicer->model ? cut_model(slicer, layer, error) : cut_solids(slicer, layer, error);
}
