/* Opens and saves projects. A saved result is never trusted: it becomes a job again, which is then verified.
 */
#include "io/project/project.h"

#include "base/headroom.h"
#include "generate/meshing/meshing.h"
#include "io/export/3mf.h"
#include "io/input.h"
#include "io/output.h"
#include "io/project/migrate.h"
#include "io/read/3mf_model.h"
#include "io/read/read.h"
#include "model/placement.h"

#include "pipeline/pipeline.h"

#include <string.h>

/* No beam is flatter than 20 degrees, so none strays farther from the part than three times its height.
 * The margin is for feet and rafts. */
#define STRAY_IN_HEIGHTS 3.0
#define STRAY_MARGIN_MM 200.0

/* Measured: cJSON's tree and the text, for each byte of the text; and the result as it is meshed again or
 * described for saving. */
#define PARSING_BYTES_PER_BYTE 16.0
#define RESTORING_BYTES_PER_NODE 8000.0
#define COPYING_BYTES_PER_FACE 60.0
#define SAVING_BYTES_PER_NODE 1800.0

#define UNFIT_RESULT "the project is damaged: its result does not fit its supports or its part"

static bool check_memory(const char *name, const char *activity, double bytes, GError **error) {
    if (headroom_check(
            (MemoryNeed){bytes, .activity = activity, .remedy = "work with fewer triangles or supports"},
            error))
        return true;
    g_prefix_error(error, "%s: ", name);
    return false;
}

static Evolution *evolution_of(const SavedEvolution *saved) {
    Evolution *evolution = g_atomic_rc_box_new0(Evolution);
    *evolution = (Evolution){.cost_mm = saved->cost_mm,
                             .lower_bound_mm = saved->lower_bound_mm,
                             .whole_space = saved->whole_space,
                             .reduced_space = saved->reduced_space};
    for (size_t i = 0; i < saved->history.count; i++)
        LIST_ADD(&evolution->history, ((const Generation *)saved->history.items)[i]);
    return evolution;
}

static void fill_in(Job *job, const SavedResult *result, Mesh *mesh, const Control *control) {
    Rules rules = rules_of(&job->settings);
    job->restored = true;
    job->stopped_in = result->stopped_early ? STAGE_REFINE : STAGE_DONE;
    job->octree_level = result->column_level;
    job->contacts = saved_contacts(result->contacts);
    job->evolution = result->has_evolution ? evolution_of(&result->evolution) : NULL;
    job->generated = saved_unmeshed_supports(result, true, mesh);
    /* The saved mesh is the one that is verified and exported. Meshing again gives only the struts, which are
     * not saved. */
    job->supports = saved_unmeshed_supports(result, false, mesh);
    g_autoptr(Supports) meshed = meshing_run(job->supports, job->solid, job->obstacle, &rules, control);
    job->supports->struts = struts_ref(meshed->struts);
    saved_attach_mesh(job->supports, result, mesh);
}

/* Makes a finished job of a saved result, verified and measured afresh. `name` is the file's, for errors. */
static Job *restore_job(const char *name, const JobRequest *request, const SavedResult *result,
                        Mesh *supports, Control *control, GError **error) {
    JobRequest step = *request;
    step.until = STAGE_CONTACTS;
    g_autoptr(Job) job = pipeline_run(&step, control, error);
    if (!job)
        return NULL;
    Box bounds = job->solid->bounds;
    if (!saved_result_is_sound(result, supports,
                               box_grown(bounds, STRAY_IN_HEIGHTS * bounds.high.z + STRAY_MARGIN_MM))) {
        input_refuse(error, name, UNFIT_RESULT);
        return NULL;
    }
    if (!check_memory(name, "Opening the project", RESTORING_BYTES_PER_NODE * (double)result->nodes.count,
                      error))
        return NULL;
    fill_in(job, result, supports, control);
    step = *request;
    step.earlier = job;
    step.until = STAGE_SIMULATE;
    return pipeline_run(&step, control, error);
}

void project_free(Project *project) {
    if (project)
        job_request_clear(&project->request);
    g_free(project);
}

/* The version is checked first, since the other members may mean anything in a newer format. */
static bool read_saved(Zip *zip, Saved *saved, GPtrArray *pool, GError **error) {
    double size = lesser((double)zip_entry_size(zip, SAVED_ENTRY), SAVED_MAX_BYTES);
    if (!check_memory(zip_name(zip), "Opening the project", PARSING_BYTES_PER_BYTE * size, error))
        return false;
    g_autoptr(GBytes) bytes = zip_read(zip, SAVED_ENTRY, SAVED_MAX_BYTES, error);
    if (!bytes)
        return false;
    g_autoptr(cJSON) json = cJSON_ParseWithOpts(g_bytes_get_data(bytes, NULL), NULL, true);
    const cJSON *version = cJSON_GetObjectItemCaseSensitive(json, "version");
    if (!cJSON_IsNumber(version) || version->valueint < 1)
        return input_refuse(error, zip_name(zip), "the project is damaged: " SAVED_ENTRY " %s",
                            json ? "has no version" : "is not valid JSON");
    if (version->valueint > SAVED_VERSION)
        return input_refuse(error, zip_name(zip),
                            "the project has format version %d, and Espalier " ESPALIER_VERSION
                            " reads up to version %d; open it with a newer release",
                            version->valueint, SAVED_VERSION);
    return field_read(saved_field(), json, saved, pool, zip_name(zip), error);
}

/* NULL if the mesh is not the one that was saved. */
static Part *part_of(const SavedPart *saved, const ThreeMfModel *model) {
    g_autoptr(Mesh) mesh = threemf_model_mesh_named(model, OBJECT_PART);
    bool fits =
        mesh && saved->name && mesh->vertex_count == saved->vertices && mesh->face_count == saved->triangles;
    Part *part = fits ? part_from_mesh(saved->name, mesh) : NULL;
    if (!part)
        return NULL;
    size_t open_edges = part->repairs.open_edges;
    part->repairs = saved->repairs;
    part->repairs.open_edges = open_edges;
    part->triangles_read = saved->triangles_read;
    for (size_t i = 0; i < saved->notes.count; i++)
        part_add_note(part, ((const char *const *)saved->notes.items)[i]);
    for (size_t i = 0; i < saved->warnings.count; i++)
        part_add_warning(part, ((const char *const *)saved->warnings.items)[i]);
    part->unit = saved->unit;
    part->unit_settled = saved->unit_settled;
    if (saved->unit != UNIT_MILLIMETRE) {
        Placement to_unit = {.pose = POSE_AS_GIVEN};
        to_unit.pose.scale = 1 / unit_mm(saved->unit);
        mesh_unref(part->source);
        part->source = placement_apply(mesh, &to_unit);
    }
    return part;
}

/* NULL if the saved edits do not fit the part. */
static Edits *edits_of(const SavedEdits *saved, const Part *part) {
    Pose pose = {{saved->x_row, saved->y_row, saved->z_row}, saved->scale};
    const Stroke *strokes = saved->strokes.items;
    bool fit = pose_is_valid(&pose);
    for (size_t i = 0; i < saved->strokes.count; i++)
        fit &= strokes[i].face < part->mesh->face_count && strokes[i].radius >= 0;
    if (!fit)
        return NULL;
    g_autoptr(Contacts) contacts = saved->has_contacts ? saved_contacts(saved->contacts) : NULL;
    g_autoptr(Edits) posed = edits_with_pose(NULL, &pose);
    g_autoptr(Edits) painted = edits_with_strokes(posed, strokes, saved->strokes.count);
    g_autoptr(Contacts) added = saved_contacts(saved->added);
    g_autoptr(Contacts) deleted = saved_contacts(saved->deleted);
    g_autoptr(Edits) changed = edits_with_changes(painted, added, deleted);
    return edits_with_contacts(changed, contacts);
}

static bool read_project(Zip *zip, JobRequest *request, Control *control, GError **error) {
    const char *name = zip_name(zip);
    control_report(control, (Progress){.stage = STAGE_READ});
    g_autoptr(GPtrArray) pool = g_ptr_array_new_with_free_func(g_free);
    Saved saved = {.settings = settings_defaults()};
    g_autoptr(ThreeMfModel) model =
        read_saved(zip, &saved, pool, error) ? threemf_model_read_root(zip, NULL, control, error) : NULL;
    if (!model || !check_memory(name, "Opening the project",
                                COPYING_BYTES_PER_FACE *
                                    (double)MIN(saved.part.triangles + saved.result.triangles, MAX_TRIANGLES),
                                error))
        return false;
    request->settings = saved.settings;
    request->build = build_copy(&BUILD_OF_ONE(0));
    BuildPart *target = request->build.parts;
    target->part = part_of(&saved.part, model);
    if (!target->part)
        return input_refuse(error, name, "the project is damaged: its part is missing or was changed");
    target->edits = edits_of(&saved.edits, target->part);
    if (!target->edits)
        return input_refuse(error, name,
                            "the project is damaged: its pose or its paint does not fit its part");
    if (!saved.result.finished)
        return true;
    if (!migrate_result(&saved, pool))
        return input_refuse(error, name, UNFIT_RESULT);
    g_autoptr(Mesh) supports = threemf_model_mesh_named(model, OBJECT_SUPPORTS);
    if (!supports)
        supports = mesh_new(0, 0);
    g_clear_pointer(&model, threemf_model_free);
    request->earlier = restore_job(name, request, &saved.result, supports, control, error);
    return request->earlier;
}

/* Takes over the part. NULL if there is none. */
static Project *bare_project(Part *part) {
    if (!part)
        return NULL;
    Project *project = g_new0(Project, 1);
    project->request =
        job_request_copy(&(JobRequest){BUILD_OF_ONE(.part = part), .settings = settings_defaults()});
    project->is_bare_part = true;
    part_unref(part);
    return project;
}

Project *project_open_bytes(const char *name, GBytes *bytes, Control *control, GError **error) {
    g_autoptr(Zip) zip = NULL;
    if (zip_recognize(bytes) && !(zip = zip_open(name, bytes, error)))
        return NULL;
    if (!zip || !zip_has(zip, SAVED_ENTRY))
        return bare_project(read_part_bytes(name, bytes, control, error));
    g_autoptr(Project) project = g_new0(Project, 1);
    return read_project(zip, &project->request, control, error) ? g_steal_pointer(&project) : NULL;
}

Project *project_open_file(const char *path, Control *control, GError **error) {
    /* Other meshes are read without being loaded whole. */
    if (!zip_recognize_file(path))
        return bare_project(read_part_file(path, control, error));
    g_autoptr(GBytes) bytes = input_load(path, error);
    g_autofree char *name = g_filename_display_basename(path);
    return bytes ? project_open_bytes(name, bytes, control, error) : NULL;
}

/* An upper bound on the mean length of the XML line for a vertex or a triangle. */
#define MODEL_LINE_BYTES 62

static SavedPart saved_part(const Part *part) {
    return (SavedPart){.name = part->name,
                       .vertices = part->mesh->vertex_count,
                       .triangles = part->mesh->face_count,
                       .triangles_read = part->triangles_read,
                       .repairs = part->repairs,
                       .notes = {part->notes, g_strv_length(part->notes)},
                       .warnings = {part->warnings, g_strv_length(part->warnings)},
                       .unit = part->unit,
                       .unit_settled = part->unit_settled};
}

static Edits *edits_with_given_contacts(const BuildPart *target, const Placement *placement) {
    const Contacts *given = target->given_contacts;
    g_autoptr(Contacts) on_part =
        given ? contacts_new(given->count) : contacts_ref(edits_contacts(target->edits));
    for (size_t i = 0; given && i < given->count; i++)
        on_part->items[i].at = placement_to_part(placement, given->items[i].at);
    return edits_with_contacts(target->edits, on_part);
}

static Items items_of(const Contacts *contacts) {
    return contacts ? (Items){contacts->items, contacts->count} : (Items){0};
}

static SavedEdits saved_edits(const Edits *edits) {
    const Pose *pose = &edits->pose;
    return (SavedEdits){pose->rows[0],
                        pose->rows[1],
                        pose->rows[2],
                        pose->scale,
                        {edits->strokes, edits->stroke_count},
                        edits->contacts != NULL,
                        items_of(edits->contacts),
                        items_of(edits->added),
                        items_of(edits->deleted)};
}

static SavedResult saved_result(const Job *job, GPtrArray *pool) {
    SavedResult result = {.finished = true,
                          .stopped_early = job->stopped_in != STAGE_DONE,
                          .contacts = {job->contacts->items, job->contacts->count},
                          .has_evolution = job->evolution != NULL,
                          .column_level = job->octree_level};
    saved_describe_supports(&result, job->supports,
                            job->settings.sturdiness || job->settings.anchoring ? job->generated : NULL,
                            pool);
    const Evolution *evolution = job->evolution;
    if (evolution)
        result.evolution = (SavedEvolution){evolution->cost_mm,
                                            evolution->lower_bound_mm,
                                            evolution->whole_space,
                                            evolution->reduced_space,
                                            {evolution->history.items, evolution->history.count}};
    return result;
}

static const Job *result_of(const JobRequest *request) {
    const Job *job = request->earlier;
    return job && job->verdict && job_request_first_change(request) > STAGE_MESH ? job : NULL;
}

/* A project that is too large to be opened again must not be saved. */
static bool is_within_limits(const Assembly *assembly, size_t json_bytes) {
    const Mesh *part = assembly->part, *supports = assembly->supports ? assembly->supports : &(Mesh){0};
    size_t triangles = part->face_count + supports->face_count;
    size_t lines = triangles + part->vertex_count + supports->vertex_count;
    return triangles <= MAX_TRIANGLES && json_bytes <= SAVED_MAX_BYTES &&
           lines * MODEL_LINE_BYTES + json_bytes <= MAX_UNPACKED_BYTES;
}

bool project_check_path(const char *path, GError **error) {
    g_autofree char *lower_case = g_ascii_strdown(path, -1);
    if (g_str_has_suffix(lower_case, ".stl"))
        return output_refuse(error, path, "a project is a 3MF file; end the name in .3mf");
    return output_check(path, error);
}

bool project_save(const JobRequest *request, const char *path, const Control *control, GError **error) {
    g_assert(request->build.count == 1); /* the format holds one part */
    const BuildPart *target = request->build.parts;
    if (!project_check_path(path, error))
        return false;
    Pose pose = edits_pose(target->edits);
    Placement placement = placement_find(target->part, &pose, settings_resolved(&request->settings).lift_mm);
    g_autoptr(Edits) edits = edits_with_given_contacts(target, &placement);
    const Job *job = result_of(request);
    if (job && !check_memory(path, "Saving the project",
                             SAVING_BYTES_PER_NODE * (double)job->supports->nodes.count, error))
        return false;
    g_autoptr(GPtrArray) pool = g_ptr_array_new_with_free_func(g_free);
    Saved saved = {SAVED_VERSION,     ESPALIER_VERSION,   saved_part(target->part),
                   request->settings, saved_edits(edits), job ? saved_result(job, pool) : (SavedResult){0}};
    g_autoptr(GString) json = g_string_new(NULL);
    field_write(saved_field(), &saved, json);
    /* The part is stored as it was read and placed by a transform, since the edits refer to that mesh. */
    Assembly assembly = {.name = target->part->name,
                         .part = target->part->mesh,
                         .supports = job ? job->supports->mesh : NULL,
                         .placement = &placement,
                         .attachment = {SAVED_ENTRY, NULL, json->str}};
    if (!is_within_limits(&assembly, json->len))
        return output_refuse(error, path,
                             "the part and its supports are too large for a project; " EXPORT_COARSER);
    return export_3mf(&assembly, path, control, error);
}
