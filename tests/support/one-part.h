/* Reads and writes builds of one part, for the tests that are not about the plate. */
#pragma once

#include "io/project/project.h"

/* A build of the job's lone part, as the writers take it. It lasts until the end of the block. */
#define RESULT_OF(job) (&(BuildResult){(job)->build, (job)->settings, .jobs = &(Job *){(Job *)(job)}})

/* A project of one part, as the request for that part. Its `earlier` is the saved result, if there is one. */
typedef struct {
    JobRequest request;
    bool is_bare_part;
} PartProject;

PartProject *part_project_open_file(const char *path, Control *control, GError **error);
PartProject *part_project_open_bytes(const char *name, GBytes *bytes, Control *control, GError **error);
void part_project_free(PartProject *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PartProject, part_project_free)

bool part_project_save(const JobRequest *request, const char *path, const Control *control, GError **error);

/* Read all that a file holds as one part. */
Part *read_part_file(const char *path, const Control *control, GError **error);
Part *read_part_bytes(const char *name, GBytes *bytes, const Control *control, GError **error);

ReadOptions default_read_options(void);
