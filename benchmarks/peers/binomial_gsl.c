// Chain-binomial SIR on GSL's binomial sampler, with the generator taus2.
#include "ensemble.h"
#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

int main(int, char **argv) {
  const Ensemble ensemble = read_ensemble(argv);
  const unsigned population = setting(argv, "population"), initial = setting(argv, "I");
  const double dt = setting(argv, "dt");
  const double exposure = setting(argv, "beta") * dt / population;
  const double recovery = -expm1(-setting(argv, "gamma") * dt);
  const int steps_per_row = lround(ensemble.every / dt);
  gsl_rng *generator = gsl_rng_alloc(gsl_rng_taus2);
  gsl_rng_set(generator, ensemble.seed);

  double start = now();
  for (long run = 0; run < ensemble.runs; run++) {
    unsigned s = population - initial, i = initial;
    for (int row = 0; row < ensemble.rows; row++) {
      for (int step = 0; row > 0 && step < steps_per_row && i > 0; step++) {
        unsigned infections = gsl_ran_binomial(generator, -expm1(-exposure * i), s);
        unsigned recoveries = gsl_ran_binomial(generator, recovery, i);
        s -= infections;
        i += infections - recoveries;
      }
      record(&ensemble, row, s, i, population - s - i);
    }
  }
  print_seconds_since(start);
  print_ensemble(&ensemble);
}
