/* Opens projects. A saved result is never trusted: it becomes a job again, which is then verified. */
#include "io/project/project.h"

#include "generate/meshing/meshing.h"
#include "io/input.h"
#include "io/project/migrate.h"
#include "io/read/3mf_model.h"
#include "model/build_changes.h"
#include "model/placement.h"
#include "pipeline/layout.h"
#include "pipeline/pipeline.h"

#include <string.h>

/* No beam is flatter than 20 degrees, so none strays farther from the part than three times its height.
 * The margin is for feet and rafts. */
#define STRAY_IN_HEIGHTS 3.0
#define STRAY_MARGIN_MM 200.0

#define FARTHEST_OFFSET_MM 1e6

/* Measured: cJSON's tree and the text, for each byte of the text; and the result as it is meshed again. */
#define PARSING_BYTES_PER_BYTE 16.0
#define RESTORING_BYTES_PER_NODE 8000.0
#define COPYING_BYTES_PER_FACE 60.0

#define OPENING "Opening the project"
#define UNFIT_RESULT "the project is damaged: its result does not fit its supports or its part"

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
    if (!saved_check_memory(name, OPENING, RESTORING_BYTES_PER_NODE * (double)result->nodes.count, error))
        return NULL;
    fill_in(job, result, supports, control);
    step = *request;
    step.earlier = job;
    step.until = STAGE_SIMULATE;
    return pipeline_run(&step, control, error);
}

void project_free(Project *project) {
    if (project)
        build_request_clear(&project->request);
    g_free(project);
}

/* The version is checked first, since the other members may mean anything in a newer format. */
static bool read_saved(Zip *zip, Saved *saved, GPtrArray *pool, GError **error) {
    double size = lesser((double)zip_entry_size(zip, SAVED_ENTRY), SAVED_MAX_BYTES);
    if (!saved_check_memory(zip_name(zip), OPENING, PARSING_BYTES_PER_BYTE * size, error))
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
static Part *part_of(const SavedPart *saved, const ThreeMfModel *model, size_t number) {
    g_autoptr(Mesh) mesh = threemf_model_mesh_named(model, OBJECT_PART, number);
    bool fits = mesh && saved->name && mesh->vertex_count == saved->vertices &&
                mesh->face_count == saved->triangles &&
                (!saved->cad_faces || saved_attach_cad_faces(mesh, saved->cad_faces));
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
    part->step_tolerance_mm = clamped(saved->step_tolerance_mm, 0, settings_find("step_tolerance")->maximum);
    const PartBody *bodies = saved->bodies.items;
    for (size_t i = 0; i < saved->bodies.count; i++)
        LIST_ADD(&part->bodies, (PartBody){g_strdup(bodies[i].name), bodies[i].bounds});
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

typedef struct {
    const char *name;   /* of the file, for errors */
    const char *folder; /* that it lies in, or NULL */
    Saved saved;
    ThreeMfModel *model;
    Control *control;
} Opening;

static const SavedMember *member_at(const Saved *saved, size_t index) {
    return index == 0 ? &saved->first : (const SavedMember *)saved->more.items + index - 1;
}

static bool is_near(Vec3 point) {
    return vec_length(point) < FARTHEST_OFFSET_MM;
}

/* `index` counts the parts before this one. */
static bool place_is_sound(const SavedPlace *place, size_t index, const Settings *shared) {
    Settings own = *shared;
    return place->copy_of <= index && place->same_result_as <= index && is_near(place->offset_mm) &&
           place->offset_mm.z >= 0 &&
           (!place->overrides || settings_apply_changes(place->overrides, &own, NULL));
}

static void take_place(const Opening *opening, const SavedPlace *place, BuildPart *part) {
    const Settings *shared = &opening->saved.settings;
    part->offset_mm = place->offset_mm;
    build_set_text(&part->name, place->name);
    /* Whatever the file says, a part does not get settings that only the whole build can have. */
    build_set_text(&part->overrides, place->overrides);
    Settings own = build_part_settings(part, shared);
    g_autofree char *overrides = settings_overrides(shared, &own);
    build_set_text(&part->overrides, overrides);
    g_autofree char *relative = opening->folder ? g_uri_unescape_string(place->source, NULL) : NULL;
    g_autofree char *source = relative ? g_canonicalize_filename(relative, opening->folder) : NULL;
    build_set_text(&part->source, source);
}

/* Adds the next part to a build that has room for it. */
static bool read_part(const Opening *opening, Build *build, GError **error) {
    const SavedMember *saved = member_at(&opening->saved, build->count);
    const SavedPlace *place = &saved->place;
    if (!place_is_sound(place, build->count, &opening->saved.settings))
        return input_refuse(error, opening->name,
                            "the project is damaged: a part's place or own settings make no sense");
    if (!saved_check_memory(opening->name, OPENING,
                            COPYING_BYTES_PER_FACE *
                                (double)MIN(saved->part.triangles + saved->result.triangles, MAX_TRIANGLES),
                            error))
        return false;
    BuildPart *part = &build->parts[build->count++];
    take_place(opening, place, part);
    part->part = place->copy_of ? part_ref(build->parts[place->copy_of - 1].part)
                                : part_of(&saved->part, opening->model, place->part_mesh);
    if (!part->part)
        return input_refuse(error, opening->name,
                            "the project is damaged: its part is missing or was changed");
    const BuildPart *original = place->same_result_as ? &build->parts[place->same_result_as - 1] : NULL;
    if (!original)
        part->edits = edits_of(&saved->edits, part->part);
    else if (original->part == part->part)
        part->edits = edits_ref(original->edits);
    return part->edits || input_refuse(error, opening->name,
                                       "the project is damaged: its pose or its paint does not fit its part");
}

/* Restores the jobs in order, since a crowded part's was made among the supports of those before it. */
static bool read_results(Opening *opening, BuildRequest *request, GError **error) {
    size_t count = request->build.count;
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mesh_unref);
    for (size_t i = 0; i < count; i++) {
        const SavedMember *saved = member_at(&opening->saved, i);
        Mesh *mesh = saved->result.triangles ? threemf_model_mesh_named(opening->model, OBJECT_SUPPORTS,
                                                                        saved->place.supports_mesh)
                                             : NULL;
        g_ptr_array_add(meshes, mesh ? mesh : mesh_new(0, 0));
    }
    g_clear_pointer(&opening->model, threemf_model_free);
    g_auto(Layout) layout = layout_make(&request->build, &request->settings);
    g_autofree Job **jobs = g_new0(Job *, count + 1);
    for (size_t i = 0; i < count; i++) {
        const SavedMember *saved = member_at(&opening->saved, i);
        jobs[i] = saved->place.same_result_as ? jobs[saved->place.same_result_as - 1] : NULL;
        if (jobs[i] || !saved->result.finished)
            continue;
        g_auto(JobRequest) own = saved->place.is_crowded ? layout_request_crowded(&layout, i, jobs)
                                                         : layout_request_alone(&layout, i);
        jobs[i] = restore_job(opening->name, &own, &saved->result, meshes->pdata[i], opening->control, error);
        if (!jobs[i])
            return false;
        LIST_ADD(&request->earlier, jobs[i]);
    }
    return true;
}

static bool read_request(Opening *opening, BuildRequest *request, GPtrArray *pool, GError **error) {
    Saved *saved = &opening->saved;
    if (saved->more.count >= MAX_PARTS || !is_near(saved->plate_centre))
        return input_refuse(error, opening->name, "the project is damaged: its plate makes no sense");
    request->settings = saved->settings;
    request->build =
        (Build){g_new0(BuildPart, saved->more.count + 1), 0, saved->plate_is_fixed, saved->plate_centre};
    while (request->build.count <= saved->more.count)
        if (!read_part(opening, &request->build, error))
            return false;
    if (request->build.count > 1)
        build_fix_plate(&request->build);
    if (saved->first.result.finished && !migrate_result(saved, pool))
        return input_refuse(error, opening->name, UNFIT_RESULT);
    return read_results(opening, request, error);
}

static Project *read_project(Zip *zip, const char *folder, Control *control, GError **error) {
    control_report(control, (Progress){.stage = STAGE_READ});
    g_autoptr(GPtrArray) pool = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(Project) project = g_new0(Project, 1);
    Opening opening = {zip_name(zip), folder, {.settings = settings_defaults()}, .control = control};
    if (read_saved(zip, &opening.saved, pool, error))
        opening.model = threemf_model_read_root(zip, NULL, control, error);
    bool is_read = opening.model && read_request(&opening, &project->request, pool, error);
    g_clear_pointer(&opening.model, threemf_model_free);
    return is_read ? g_steal_pointer(&project) : NULL;
}

static Project *bare_project_new(void) {
    Project *project = g_new0(Project, 1);
    *project = (Project){{.settings = settings_defaults()}, .is_bare_part = true};
    return project;
}

static Project *open_bytes(const char *name, const char *folder, GBytes *bytes, ReadOptions options,
                           Control *control, GError **error) {
    g_autoptr(Zip) zip = NULL;
    if (zip_recognize(bytes) && !(zip = zip_open(name, bytes, error)))
        return NULL;
    if (zip && zip_has(zip, SAVED_ENTRY))
        return read_project(zip, folder, control, error);
    g_autoptr(Project) project = bare_project_new();
    return read_parts_bytes(name, bytes, options, &project->request.build, control, error)
               ? g_steal_pointer(&project)
               : NULL;
}

Project *project_open_bytes(const char *name, GBytes *bytes, ReadOptions options, Control *control,
                            GError **error) {
    return open_bytes(name, NULL, bytes, options, control, error);
}

static Project *open_file(const char *path, ReadOptions options, Control *control, GError **error) {
    /* Other meshes are read without being loaded whole. */
    if (!zip_recognize_file(path)) {
        g_autoptr(Project) project = bare_project_new();
        return read_parts_file(path, options, &project->request.build, control, error)
                   ? g_steal_pointer(&project)
                   : NULL;
    }
    g_autoptr(GBytes) bytes = input_load(path, error);
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    return bytes ? open_bytes(name, folder, bytes, options, control, error) : NULL;
}

Project *project_open_file(const char *path, ReadOptions options, Control *control, GError **error) {
    Project *project = open_file(path, options, control, error);
    if (project && project->is_bare_part)
        build_set_source(&project->request.build, path);
    return project;
}
