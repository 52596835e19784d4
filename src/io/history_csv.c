#include "io/history_csv.h"

#include "base/number.h"
#include "evolve/evolve.h"
#include "io/output.h"

static NumberText length_text(double length_mm) {
    return number_text(round(length_mm * 1e6) / 1e6);
}

bool history_write_csv(const Job *job, const char *path, GError **error) {
    const Evolution *evolution = job->evolution;
    g_autoptr(GString) text = g_string_new("generation,best_mm,mean_mm,worst_mm,lower_bound_mm\n");
    for (size_t i = 0; evolution && i < evolution->history.count; i++) {
        const Generation *row = &evolution->history.items[i];
        g_string_append_printf(text, "%zu,%s,%s,%s,%s\n", i + 1, length_text(row->best_mm).text,
                               length_text(row->mean_mm).text, length_text(row->worst_mm).text,
                               length_text(evolution->lower_bound_mm).text);
    }
    return output_write_text(path, text->str, error);
}
