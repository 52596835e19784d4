#include "evolve/operators.h"

#include "base/ranking.h"

const Member *select_by_tournament(const Member *members, size_t count, Random *random) {
    const Member *first = &members[random_below(random, (uint32_t)count)];
    const Member *second = &members[random_below(random, (uint32_t)count)];
    return first->cost <= second->cost ? first : second;
}

void cross_uniformly(Gene *genes, const Gene *other, size_t count, Random *random) {
    for (size_t start = 0; start < count; start += 64) {
        uint64_t taken = random_bits(random);
        for (size_t i = start; i < MIN(start + 64, count); i++, taken >>= 1)
            genes[i] ^= (genes[i] ^ other[i]) & -(taken & 1);
    }
}

void mutate_twors(const Cluster *cluster, Gene *genes, Random *random) {
    uint32_t a = random_below(random, (uint32_t)cluster->switches.count);
    uint32_t b = random_below(random, (uint32_t)cluster->switches.count);
    Gene held = genes[a];
    genes[a] = genes[b] % cluster->switches.items[a].degree;
    genes[b] = held % cluster->switches.items[b].degree;
}

void reinsert_elite(Member *members, size_t count) {
    g_autofree Member *before = g_memdup2(members, count * sizeof *members);
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (size_t i = 0; i < count; i++)
        order[i] = (Ranked){members[i].cost, (uint32_t)(count - 1 - i)};
    ranked_sort(order, count);
    for (size_t i = 0; i < count; i++)
        members[i] = before[count - 1 - order[i].index];
}
