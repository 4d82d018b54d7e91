// I_peak and R_final on a square grid of beta and gamma, with gamma varying fastest.
#pragma once

#include "driver.h"

typedef struct {
  double peak, removed;
} Measures;

typedef struct {
  long side, points;
  double beta_from, beta_step, gamma_from, gamma_step;
  Measures *measures;
} Sweep;

static inline Sweep read_sweep(char **argv) {
  Sweep sweep;
  sweep.side = setting(argv, "side");
  sweep.points = sweep.side * sweep.side;
  sweep.beta_from = setting(argv, "beta_from");
  sweep.beta_step = (setting(argv, "beta_to") - sweep.beta_from) / (sweep.side - 1);
  sweep.gamma_from = setting(argv, "gamma_from");
  sweep.gamma_step = (setting(argv, "gamma_to") - sweep.gamma_from) / (sweep.side - 1);
  sweep.measures = (Measures *)zeroed(sweep.points, sizeof(Measures));
  return sweep;
}

static inline double beta_at(const Sweep *sweep, long point) {
  return sweep->beta_from + point / sweep->side * sweep->beta_step;
}

static inline double gamma_at(const Sweep *sweep, long point) {
  return sweep->gamma_from + point % sweep->side * sweep->gamma_step;
}

// A row for each point: I_peak R_final. A grid too large to be worth reading back gives its first rows.
static inline void print_sweep(const Sweep *sweep) {
  const long most_rows = 10000;
  for (long point = 0; point < sweep->points && point < most_rows; point++) {
    printf("%.17g %.17g\n", sweep->measures[point].peak, sweep->measures[point].removed);
  }
}
