// The mean and sd of S, I and R over the runs of an ensemble, at evenly spaced times.
#pragma once

#include "driver.h"
#include <math.h>

enum { SUSCEPTIBLE, INFECTED, REMOVED, COMPARTMENTS };

typedef struct {
  double sum, squares;
} Moments;

typedef struct {
  long runs, seed;
  int rows;
  double every;
  Moments *cells;
} Ensemble;

static inline Ensemble read_ensemble(char **argv) {
  Ensemble ensemble = {.runs = setting(argv, "runs"), .seed = setting(argv, "seed"), .every = setting(argv, "every")};
  ensemble.rows = lround(setting(argv, "until") / ensemble.every) + 1;
  ensemble.cells = zeroed(ensemble.rows * COMPARTMENTS, sizeof(Moments));
  return ensemble;
}

static inline void record(const Ensemble *ensemble, int row, double s, double i, double r) {
  const double counts[COMPARTMENTS] = {s, i, r};
  Moments *cells = ensemble->cells + row * COMPARTMENTS;
  for (int c = 0; c < COMPARTMENTS; c++) {
    cells[c].sum += counts[c];
    cells[c].squares += counts[c] * counts[c];
  }
}

// A row for each time: S_mean S_sd I_mean I_sd R_mean R_sd.
static inline void print_ensemble(const Ensemble *ensemble) {
  for (int cell = 0; cell < ensemble->rows * COMPARTMENTS; cell++) {
    Moments moments = ensemble->cells[cell];
    double mean = moments.sum / ensemble->runs;
    double variance = (moments.squares - moments.sum * mean) / (ensemble->runs - 1);
    printf("%.17g %.17g%c", mean, sqrt(fmax(variance, 0)), cell % COMPARTMENTS == REMOVED ? '\n' : ' ');
  }
}
