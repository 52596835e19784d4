#include "evolve/operators.h"

#include "base/ranking.h"

#include <string.h>

/* Cheapest first. Among equals the later goes first, which lets a population drift. */
static uint32_t *by_cost(const Member *members, size_t count) {
    g_autofree Ranked *order = g_new0(Ranked, count);
    for (size_t i = 0; i < count; i++)
        order[i] = (Ranked){members[i].cost, (uint32_t)(count - 1 - i)};
    ranked_sort(order, count);
    uint32_t *indices = g_new0(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        indices[i] = (uint32_t)(count - 1 - order[i].index);
    return indices;
}

/* The running sum of fitness. Where all cost the same, all are equally fit. */
static double *wheel_of(const Member *members, size_t count) {
    double dearest = -INFINITY, sum = 0;
    for (size_t i = 0; i < count; i++)
        dearest = greater(dearest, members[i].cost);
    double *wheel = g_new0(double, count);
    for (size_t i = 0; i < count; i++)
        wheel[i] = sum += dearest - members[i].cost + 1e-9;
    return wheel;
}

static uint32_t wheel_at(const double *wheel, size_t count, double share) {
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (wheel[middle] <= share * wheel[count - 1])
            low = middle + 1;
        else
            high = middle;
    }
    return (uint32_t)low;
}

static uint32_t tournament(const Member *members, size_t count, Random *random) {
    uint32_t first = random_below(random, (uint32_t)count);
    uint32_t second = count > 1 ? (first + 1 + random_below(random, (uint32_t)count - 1)) % count : first;
    return members[first].cost <= members[second].cost ? first : second;
}

void select_parents(Selection selection, const Member *members, size_t count, uint32_t *parents,
                    size_t wanted, Random *random) {
    g_autofree uint32_t *ranks = selection == SELECTION_ELITE ? by_cost(members, count) : NULL;
    g_autofree double *wheel = wheel_of(members, count);
    double first_pointer = random_unit(random);
    for (size_t i = 0; i < wanted; i++) {
        if (ranks)
            parents[i] = ranks[i % count];
        else if (selection == SELECTION_ROULETTE)
            parents[i] = wheel_at(wheel, count, random_unit(random));
        else if (selection == SELECTION_UNIVERSAL)
            parents[i] = wheel_at(wheel, count, (first_pointer + (double)i) / (double)wanted);
        else
            parents[i] = tournament(members, count, random);
    }
    random_shuffle(random, parents, wanted);
}

/* Eight genes at a time: each byte of the mask is all ones or all zeros. */
static void cross_uniformly(Gene *genes, const Gene *other, size_t count, Random *random) {
    size_t done = 0;
    for (uint64_t bits = 0; done + 8 <= count; done += 8, bits >>= 1) {
        bits = done % 64 ? bits : random_bits(random);
        uint64_t own = 0, theirs = 0, mask = (bits & 0x0101010101010101U) * 0xff;
        memcpy(&own, genes + done, 8);
        memcpy(&theirs, other + done, 8);
        own ^= (own ^ theirs) & mask;
        memcpy(genes + done, &own, 8);
    }
    for (; done < count; done++)
        genes[done] = random_chance(random, 0.5) ? other[done] : genes[done];
}

/* Two places from 0 to `limit`, in order. */
static void random_span(Random *random, size_t limit, size_t *from, size_t *to) {
    size_t a = random_below(random, (uint32_t)limit + 1), b = random_below(random, (uint32_t)limit + 1);
    *from = MIN(a, b);
    *to = MAX(a, b);
}

void cross_genes(Crossover crossover, Gene *genes, const Gene *second, const Gene *third, size_t count,
                 Random *random) {
    size_t from = 0, to = count;
    switch (crossover) {
    case CROSSOVER_UNIFORM:
        cross_uniformly(genes, second, count, random);
        return;
    case CROSSOVER_THREE_PARENTS:
        for (size_t i = 0; i < count; i++) {
            Gene own = genes[i], spare = third[i];
            genes[i] = own == second[i] ? own : spare;
        }
        return;
    case CROSSOVER_ONE_POINT:
        from = random_below(random, (uint32_t)count + 1);
        break;
    case CROSSOVER_TWO_POINTS:
        random_span(random, count, &from, &to);
        break;
    }
    memcpy(genes + from, second + from, to - from);
}

static void swap_genes(const Cluster *cluster, Gene *genes, size_t a, size_t b) {
    Gene held = genes[a];
    genes[a] = genes[b] % cluster->switches.items[a].degree;
    genes[b] = held % cluster->switches.items[b].degree;
}

void mutate_genes(Mutation mutation, const Cluster *cluster, Gene *genes, Random *random) {
    size_t from = 0, to = 0;
    switch (mutation) {
    case MUTATION_REVERSE:
        for (random_span(random, cluster->switches.count - 1, &from, &to); from < to; from++, to--)
            swap_genes(cluster, genes, from, to);
        break;
    case MUTATION_TWORS:
        random_span(random, cluster->switches.count - 1, &from, &to);
        swap_genes(cluster, genes, from, to);
        break;
    case MUTATION_UNIFORM:
        from = random_below(random, (uint32_t)cluster->switches.count);
        genes[from] = (Gene)random_below(random, cluster->switches.items[from].degree);
        break;
    }
}

void reinsert_children(Reinsertion reinsertion, Member *members, size_t old_count, size_t count, size_t room,
                       Random *random) {
    if (reinsertion == REINSERTION_ELITIST) {
        g_autofree Member *before = g_memdup2(members, count * sizeof *members);
        g_autofree uint32_t *order = by_cost(members, count);
        for (size_t i = 0; i < count; i++)
            members[i] = before[order[i]];
        return;
    }
    /* A child for which there is no room takes the place of any member, whatever their costs. */
    for (size_t child = MAX(old_count, room); child < count; child++) {
        size_t place = random_below(random, (uint32_t)room);
        Member held = members[place];
        members[place] = members[child];
        members[child] = held;
    }
}
