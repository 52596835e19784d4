#include "io/json.h"

#include "io/output.h"

/* Adding zero turns -0 into 0. */
double json_measure(double value) {
    return round(value * 1e6) / 1e6 + 0.0;
}

NumberText json_measure_text(double value) {
    return number_text(json_measure(value));
}

void json_add_measure(cJSON *object, const char *key, double value) {
    cJSON_AddNumberToObject(object, key, json_measure(value));
}

void json_add_point(cJSON *object, const char *key, Vec3 point) {
    double coordinates[] = {json_measure(point.x), json_measure(point.y), json_measure(point.z)};
    cJSON_AddItemToObject(object, key, cJSON_CreateDoubleArray(coordinates, 3));
}

void json_add_count(cJSON *object, const char *key, size_t count) {
    cJSON_AddNumberToObject(object, key, (double)count);
}

char *json_text(const cJSON *json) {
    char *printed = cJSON_Print(json);
    char *text = g_strconcat(printed, "\n", NULL);
    cJSON_free(printed);
    return text;
}

bool json_write(const cJSON *json, const char *path, GError **error) {
    g_autofree char *text = json_text(json);
    return output_write_text(path, text, error);
}
