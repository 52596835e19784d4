/* Saves projects. What copies have in common is written once. */
#include "io/export/3mf.h"
#include "io/input.h"
#include "io/output.h"
#include "io/project/project.h"
#include "io/project/saved.h"
#include "pipeline/layout.h"

/* Measured, for the result as it is described. */
#define SAVING_BYTES_PER_NODE 1800.0

/* An upper bound on the mean length of the XML line for a vertex or a triangle. */
#define MODEL_LINE_BYTES 62

static SavedPart saved_part(const Part *part, GPtrArray *pool) {
    char *cad_faces = saved_cad_faces_text(part->mesh);
    g_ptr_array_add(pool, cad_faces);
    return (SavedPart){.name = part->name,
                       .vertices = part->mesh->vertex_count,
                       .triangles = part->mesh->face_count,
                       .triangles_read = part->triangles_read,
                       .repairs = part->repairs,
                       .notes = {part->notes, g_strv_length(part->notes)},
                       .warnings = {part->warnings, g_strv_length(part->warnings)},
                       .unit = part->unit,
                       .unit_settled = part->unit_settled,
                       .bodies = {part->bodies.items, part->bodies.count},
                       .step_tolerance_mm = part->step_tolerance_mm,
                       .cad_faces = cad_faces};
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

bool project_check_path(const char *path, GError **error) {
    g_autofree char *lower_case = g_ascii_strdown(path, -1);
    if (g_str_has_suffix(lower_case, ".stl"))
        return output_refuse(error, path, "a project is a 3MF file; end the name in .3mf");
    return output_check(path, error);
}

/* The way from the project's folder to a file, so that the two can be moved together. */
static char *relative_uri(const char *project, const char *file) {
    g_autofree char *from = g_canonicalize_filename(project, NULL);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == file[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    g_autoptr(GString) way = g_string_new(NULL);
    for (const char *at = from + shared; *at; at++)
        g_string_append(way, *at == '/' ? "../" : "");
    return g_uri_escape_string(g_string_append(way, file + shared)->str, "/", TRUE);
}

typedef struct {
    const char *path;
    const Build *build;
    const BuildResult *result; /* or NULL */
    Layout layout;
    /* One for each part: */
    SavedMember *members;
    Assembly *assemblies;
    Placement *placements;
    GPtrArray *edits;
    /* The meshes in the order in which they are written. */
    GPtrArray *part_meshes, *supports_meshes;
    GPtrArray *pool;
} Saving;

static void saving_clear(Saving *saving) {
    layout_clear(&saving->layout);
    g_free(saving->members);
    g_free(saving->assemblies);
    g_free(saving->placements);
    g_ptr_array_unref(saving->edits);
    g_ptr_array_unref(saving->part_meshes);
    g_ptr_array_unref(saving->supports_meshes);
    g_ptr_array_unref(saving->pool);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Saving, saving_clear)

static size_t number_among(GPtrArray *meshes, Mesh *mesh) {
    guint number = 0;
    if (g_ptr_array_find(meshes, mesh, &number))
        return number;
    g_ptr_array_add(meshes, mesh);
    return meshes->len - 1;
}

static SavedPlace saved_place(Saving *saving, size_t index) {
    const BuildPart *part = &saving->build->parts[index];
    char *source = part->source ? relative_uri(saving->path, part->source) : NULL;
    g_ptr_array_add(saving->pool, source);
    SavedPlace place = {part->name, part->overrides, source, part->offset_mm,
                        .part_mesh = number_among(saving->part_meshes, part->part->mesh)};
    for (size_t i = index; i-- > 0;)
        place.copy_of = saving->build->parts[i].part == part->part ? i + 1 : place.copy_of;
    const Job *job = saving->result ? saving->result->jobs[index] : NULL;
    if (!job)
        return place;
    size_t original = build_result_original(saving->result, index);
    place.same_result_as = original < index ? original + 1 : 0;
    place.is_crowded = layout_job_is_crowded(job);
    if (job->supports->mesh->face_count > 0)
        place.supports_mesh = number_among(saving->supports_meshes, job->supports->mesh);
    return place;
}

static bool describe_part(Saving *saving, size_t index, GError **error) {
    const BuildPart *part = &saving->build->parts[index];
    const Job *job = saving->result ? saving->result->jobs[index] : NULL;
    Placement *placement = &saving->placements[index];
    *placement = build_part_placement(&(BuildPart){part->part, .edits = part->edits},
                                      saving->layout.parts[index].settings.lift_mm);
    /* The part is stored as it was read and placed by a transform, since the edits refer to that mesh. */
    saving->assemblies[index] =
        (Assembly){build_part_name(part), part->part->mesh, job ? job->supports->mesh : NULL,
                   .placement = placement, .shift = build_part_shift(part)};
    SavedMember *member = &saving->members[index];
    member->place = saved_place(saving, index);
    if (!member->place.copy_of)
        member->part = saved_part(part->part, saving->pool);
    if (member->place.same_result_as)
        return true;
    Edits *edits = edits_with_given_contacts(part, placement);
    g_ptr_array_add(saving->edits, edits);
    member->edits = saved_edits(edits);
    if (!job)
        return true;
    if (!saved_check_memory(saving->path, "Saving the project",
                            SAVING_BYTES_PER_NODE * (double)job->supports->nodes.count, error))
        return false;
    member->result = saved_result(job, saving->pool);
    return true;
}

/* A project that is too large to be opened again must not be saved. */
static bool is_within_limits(const Saving *saving, size_t json_bytes) {
    const GPtrArray *lists[] = {saving->part_meshes, saving->supports_meshes};
    size_t triangles = 0, vertices = 0;
    for (size_t k = 0; k < G_N_ELEMENTS(lists); k++) {
        for (guint i = 0; i < lists[k]->len; i++) {
            const Mesh *mesh = lists[k]->pdata[i];
            triangles += mesh->face_count;
            vertices += mesh->vertex_count;
        }
    }
    return triangles <= MAX_TRIANGLES && json_bytes <= SAVED_MAX_BYTES &&
           (triangles + vertices) * MODEL_LINE_BYTES + json_bytes <= MAX_UNPACKED_BYTES;
}

static bool fits(const BuildResult *result, const BuildRequest *request) {
    return result && build_equal(&result->build, &request->build) &&
           settings_first_change(&result->settings, &request->settings) > STAGE_MESH;
}

bool project_save(const BuildRequest *request, const BuildResult *result, const char *path,
                  const Control *control, GError **error) {
    const Build *build = &request->build;
    if (!project_check_path(path, error))
        return false;
    g_auto(Saving) saving = {path,
                             build,
                             fits(result, request) ? result : NULL,
                             layout_make(build, &request->settings),
                             .members = g_new0(SavedMember, build->count),
                             .assemblies = g_new0(Assembly, build->count),
                             .placements = g_new0(Placement, build->count),
                             .edits = g_ptr_array_new_with_free_func((GDestroyNotify)edits_unref),
                             .part_meshes = g_ptr_array_new(),
                             .supports_meshes = g_ptr_array_new(),
                             .pool = g_ptr_array_new_with_free_func(g_free)};
    for (size_t i = 0; i < build->count; i++)
        if (!describe_part(&saving, i, error))
            return false;
    Saved saved = {SAVED_VERSION,
                   ESPALIER_VERSION,
                   request->settings,
                   saving.members[0],
                   {saving.members + 1, build->count - 1},
                   build->plate_is_fixed,
                   build->plate_centre};
    g_autoptr(GString) json = g_string_new(NULL);
    field_write(saved_field(), &saved, json);
    if (!is_within_limits(&saving, json->len))
        return output_refuse(error, path,
                             "the part and its supports are too large for a project; " EXPORT_COARSER);
    return export_3mf(
        &(Package){saving.assemblies, build->count, .attachment = {SAVED_ENTRY, NULL, json->str}}, path,
        control, error);
}
