/* Batches. With several parts, each output names a folder, which gets a file for each part. */
#pragma once

#include "outputs.h"

/* Whether the path is an existing folder or ends in a slash. */
bool batch_is_folder(const char *path);

/* Supports each part, carries on past any that fails, and prints a summary. `inputs` ends in NULL. `format`
 * is the extension of the meshes, or NULL for STL. */
Status batch_run(char *const *inputs, const Outputs *folders, const char *format, const JobOptions *options);
