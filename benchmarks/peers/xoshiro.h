// Blackman and Vigna's generator xoshiro256+, seeded by SplitMix64.
#pragma once

#include <stdint.h>

typedef struct {
  uint64_t a, b, c, d;
} Xoshiro;

static inline uint64_t split_mix(uint64_t *state) {
  uint64_t z = *state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

static inline Xoshiro seeded(uint64_t seed) {
  Xoshiro g;
  g.a = split_mix(&seed);
  g.b = split_mix(&seed);
  g.c = split_mix(&seed);
  g.d = split_mix(&seed);
  return g;
}

static inline uint64_t random_bits(Xoshiro *g) {
  uint64_t bits = g->a + g->d, shifted = g->b << 17;
  g->c ^= g->a;
  g->d ^= g->b;
  g->b ^= g->c;
  g->a ^= g->d;
  g->c ^= shifted;
  g->d = g->d << 45 | g->d >> 19;
  return bits;
}

// In [0, 1).
static inline double uniform(Xoshiro *g) { return (random_bits(g) >> 11) * 0x1p-53; }

// Random bits are below this with a probability p < 1.
static inline uint64_t threshold(double p) { return p * 0x1p64; }
