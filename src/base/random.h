/* Seeded random numbers by SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number
 * generators", 2014). Every parallel task seeds its own stream, and GRand's 2.5 kB of state is too heavy for
 * that. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

/* One seed gives many independent streams; `stream` selects one. */
static inline Random random_stream(uint64_t seed, uint64_t stream) {
    Random random = {seed};
    random.state = random_bits(&random) ^ stream;
    random.state = random_bits(&random);
    return random;
}

/* Uniform from 0 to limit - 1. */
static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)((random_bits(random) >> 32) * limit >> 32);
}

/* Uniform in [0, 1). */
static inline double random_unit(Random *random) {
    return (double)(int64_t)(random_bits(random) >> 11) * 0x1p-53;
}

/* Uniform in [-1, 1). */
static inline double random_signed(Random *random) {
    return 2 * random_unit(random) - 1;
}

static inline bool random_chance(Random *random, double probability) {
    return random_unit(random) < probability;
}

static inline void random_shuffle(Random *random, uint32_t *items, size_t count) {
    for (size_t i = count; i > 1; i--) {
        uint32_t other = random_below(random, (uint32_t)i), held = items[i - 1];
        items[i - 1] = items[other];
        items[other] = held;
    }
}
