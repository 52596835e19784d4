/* Reads a layered model from its JSON file, which docs/layered-models.md describes. */
#pragma once

#include "layers/layered_model.h"

/* Whether the file's start looks like a layered model. The model may still be faulty. */
bool layered_model_recognize(const char *path);

LayeredModel *layered_model_read(const char *path, GError **error);
LayeredModel *layered_model_parse(const char *name, GBytes *bytes, GError **error);
