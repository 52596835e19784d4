/* A project is a 3MF file of the parts and their supports that also holds all it takes to go on working:
 * docs/projects.md has the format. Errors name the file and the cause. */
#pragma once

#include "io/read/read.h"
#include "pipeline/build_run.h"

typedef struct {
    /* If a result was saved, `earlier` has its jobs, verified afresh: build_run keeps them as they are for as
     * long as the settings and edits stay the same. They have no lattice. */
    BuildRequest request;
    bool is_bare_part; /* the file was a mesh and no project, so the settings are the defaults */
} Project;

void project_free(Project *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Project, project_free)

/* Both open any file that holds a part, and recognize a project by its content. The options are for other
 * files. */
Project *project_open_file(const char *path, ReadOptions options, Control *control, GError **error);
Project *project_open_bytes(const char *name, GBytes *bytes, ReadOptions options, Control *control,
                            GError **error);

/* Whether project_save can be expected to work, so that a caller can refuse before a long job. */
bool project_check_path(const char *path, GError **error);

/* The result is optional, and is saved only if it still fits the request. Given contacts come back as
 * contacts set by hand. */
bool project_save(const BuildRequest *request, const BuildResult *result, const char *path,
                  const Control *control, GError **error);
