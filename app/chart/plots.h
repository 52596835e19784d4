/* The laboratory's charts. */
#pragma once

#include "chart/chart.h"
#include "pipeline/sweep.h"
#include "pipeline/tuning.h"

/* One run of the GA. */
typedef struct {
    const Generation *generations;
    size_t count;
    double lower_bound_mm;
} Course;

/* Either course may be empty. A `marked` generation other than 0 gets a ring. */
Chart *plot_history(Course course, Course earlier, unsigned marked);

typedef enum {
    QUANTITY_LENGTH,
    QUANTITY_TIME,
    QUANTITY_COUNT,
} Quantity;

Chart *plot_effects(const Tuning *tuning, Quantity quantity);
Chart *plot_sweep(const Sweep *sweep);
