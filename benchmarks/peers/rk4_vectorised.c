// The practical limit of a core: a Runge-Kutta sweep written for SIR alone, which the compiler vectorises across
// points. With u = S beta dt / N, v = I beta dt / N and g = gamma dt, a step has length 1, u' = -u v and v' = (u - g)
// v.
#include "sweep.h"
#include <math.h>

// Enough independent vectors to hide the latency of a step.
enum { BLOCK = 96 };

static void advance(double *restrict us, double *restrict vs, double *restrict peaks, const double *restrict gs) {
  for (int p = 0; p < BLOCK; p++) {
    const double u = us[p], v = vs[p], g = gs[p];
    double f1 = u * v, k1 = f1 - g * v;
    double u2 = u - 0.5 * f1, v2 = v + 0.5 * k1;
    double f2 = u2 * v2, k2 = f2 - g * v2;
    double u3 = u - 0.5 * f2, v3 = v + 0.5 * k2;
    double f3 = u3 * v3, k3 = f3 - g * v3;
    double u4 = u - f3, v4 = v + k3;
    double f4 = u4 * v4, k4 = f4 - g * v4;
    us[p] = u - (f1 + f4 + 2 * (f2 + f3)) * (1.0 / 6);
    vs[p] = v + (k1 + k4 + 2 * (k2 + k3)) * (1.0 / 6);
    peaks[p] = vs[p] > peaks[p] ? vs[p] : peaks[p];
  }
}

int main(int, char **argv) {
  const Sweep sweep = read_sweep(argv);
  const double population = setting(argv, "population"), initial = setting(argv, "I"), dt = setting(argv, "dt");
  const long steps = lround(setting(argv, "until") / dt);

  double start = now();
  for (long first = 0; first < sweep.points; first += BLOCK) {
    _Alignas(64) double scales[BLOCK], us[BLOCK], vs[BLOCK], peaks[BLOCK], gs[BLOCK];
    for (int p = 0; p < BLOCK; p++) {
      scales[p] = beta_at(&sweep, first + p) * dt / population;
      gs[p] = gamma_at(&sweep, first + p) * dt;
      us[p] = (population - initial) * scales[p];
      vs[p] = peaks[p] = initial * scales[p];
    }
    for (long step = 0; step < steps; step++) {
      advance(us, vs, peaks, gs);
    }
    for (int p = 0; p < BLOCK && first + p < sweep.points; p++) {
      sweep.measures[first + p] = (Measures){peaks[p] / scales[p], population - (us[p] + vs[p]) / scales[p]};
    }
  }
  print_seconds_since(start);
  print_sweep(&sweep);
}
