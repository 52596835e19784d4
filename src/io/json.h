/* Helpers shared by the readers and writers of JSON. */
#pragma once

#include "base/number.h"

#include <cJSON.h>
#include <glib.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cJSON, cJSON_Delete)

/* Measured values are rounded to six decimals, since further digits are only noise. */
double json_measure(double value);
NumberText json_measure_text(double value);
void json_add_measure(cJSON *object, const char *key, double value);
void json_add_point(cJSON *object, const char *key, Vec3 point);

void json_add_count(cJSON *object, const char *key, size_t count);

/* Returns indented JSON that ends in a line break. Free it with g_free. */
char *json_text(const cJSON *json);
bool json_write(const cJSON *json, const char *path, GError **error);
