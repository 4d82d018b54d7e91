// SIR by Gillespie's direct method.
#include "ensemble.h"
#include "xoshiro.h"

int main(int, char **argv) {
  const Ensemble ensemble = read_ensemble(argv);
  const int population = setting(argv, "population"), initial = setting(argv, "I");
  const double contact = setting(argv, "beta") / population, gamma = setting(argv, "gamma");
  Xoshiro generator = seeded(ensemble.seed);

  double start = now();
  for (long run = 0; run < ensemble.runs; run++) {
    int s = population - initial, i = initial, row = 0;
    double t = 0;
    while (row < ensemble.rows) {
      double infection = contact * s * i, total = infection + gamma * i;
      t = i > 0 ? t - log(1 - uniform(&generator)) / total : INFINITY;
      for (; row < ensemble.rows && row * ensemble.every < t; row++) {
        record(&ensemble, row, s, i, population - s - i);
      }
      // A branch here would be mispredicted half the time.
      int infects = uniform(&generator) * total < infection;
      s -= infects;
      i += 2 * infects - 1;
    }
  }
  print_seconds_since(start);
  print_ensemble(&ensemble);
}
