#include "support/one-part.h"

ReadOptions default_read_options(void) {
    Settings settings = settings_defaults();
    return read_options_of(&settings);
}

static ReadOptions joining(void) {
    ReadOptions options = default_read_options();
    options.joins = true;
    return options;
}

static PartProject *part_project_of(Project *read) {
    g_autoptr(Project) project = read;
    if (!project)
        return NULL;
    g_assert_cmpuint(project->request.build.count, ==, 1);
    PartProject *own = g_new(PartProject, 1);
    *own = (PartProject){build_request_for_part(&project->request, 0), project->is_bare_part};
    return own;
}

PartProject *part_project_open_file(const char *path, Control *control, GError **error) {
    return part_project_of(project_open_file(path, joining(), control, error));
}

PartProject *part_project_open_bytes(const char *name, GBytes *bytes, Control *control, GError **error) {
    return part_project_of(project_open_bytes(name, bytes, joining(), control, error));
}

void part_project_free(PartProject *project) {
    if (project)
        job_request_clear(&project->request);
    g_free(project);
}

bool part_project_save(const JobRequest *request, const char *path, const Control *control, GError **error) {
    const Job *job = request->earlier;
    return project_save(&(BuildRequest){request->build, .settings = request->settings},
                        job && job->verdict ? RESULT_OF(job) : NULL, path, control, error);
}

Part *read_part_file(const char *path, const Control *control, GError **error) {
    g_auto(Build) build = {0};
    return read_parts_file(path, joining(), &build, control, error) ? part_ref(build.parts->part) : NULL;
}

Part *read_part_bytes(const char *name, GBytes *bytes, const Control *control, GError **error) {
    g_auto(Build) build = {0};
    return read_parts_bytes(name, bytes, joining(), &build, control, error) ? part_ref(build.parts->part)
                                                                            : NULL;
}
