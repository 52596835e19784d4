/* A project is a 3MF file of the part and its supports that also holds all it takes to go on working:
 * docs/projects.md has the format. Errors name the file and the cause. */
#pragma once

#include "base/control.h"
#include "pipeline/job.h"

typedef struct {
    /* The part, settings and edits. If a result was saved, `earlier` is that job, finished and verified
     * afresh: pipeline_run returns it as it is for as long as the settings and edits stay the same. It
     * has no lattice. */
    JobRequest request;
    bool is_bare_part; /* the file was a mesh and no project, so the settings are the defaults */
} Project;

void project_free(Project *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Project, project_free)

/* Both open any file that holds a part, and recognize a project by its content. */
Project *project_open_file(const char *path, Control *control, GError **error);
Project *project_open_bytes(const char *name, GBytes *bytes, Control *control, GError **error);

/* Whether project_save can be expected to work, so that a caller can refuse before a long job. */
bool project_check_path(const char *path, GError **error);

/* Saves a build of one part. The request's `earlier` job is saved as the result if it is finished and still
 * fits the request. Given contacts come back as contacts set by hand. */
bool project_save(const JobRequest *request, const char *path, const Control *control, GError **error);
