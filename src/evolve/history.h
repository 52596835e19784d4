/* What a run of the GA tells about itself. Costs are lengths, plus foot_cost for each foot on the part. */
#pragma once

typedef struct Generation {
    double best_mm, mean_mm, worst_mm; /* of the living members, summed over the clusters */
} Generation;

/* How many chromosomes an encoding allows, as a power of ten (the paper's table 1). */
typedef struct {
    double activation_log10, switch_node_log10;
} SearchSpace;
