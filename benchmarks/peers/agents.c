// Well-mixed SIR with a state for each agent, and a draw for each agent in each step.
#include "agent_step.h"
#include "ensemble.h"
#include "xoshiro.h"

int main(int, char **argv) {
  const Ensemble ensemble = read_ensemble(argv);
  const int population = setting(argv, "population"), initial = setting(argv, "I");
  const double contact = setting(argv, "beta") / population, gamma = setting(argv, "gamma"), dt = setting(argv, "dt");
  const double recovery = -expm1(-gamma * dt);
  const int steps_per_row = lround(ensemble.every / dt);
  unsigned char *states = zeroed(population, 1);
  Xoshiro generator = seeded(ensemble.seed);

  double start = now();
  for (long run = 0; run < ensemble.runs; run++) {
    int s = population - initial, i = initial;
    memset(states, SUSCEPTIBLE, s);
    memset(states + s, INFECTED, i);
    for (int row = 0; row < ensemble.rows; row++) {
      for (int step = 0; row > 0 && step < steps_per_row && i > 0; step++) {
        Chances chances = chances_of_susceptible(contact * i, gamma, dt);
        const uint64_t leaves[COMPARTMENTS] = {threshold(chances.leaves), threshold(recovery), 0};
        for (int agent = 0; agent < population; agent++) {
          // A draw for every agent costs less than a mispredicted branch on its state.
          uint64_t u = random_bits(&generator);
          int before = states[agent];
          if (u < leaves[before]) {
            int after = before == SUSCEPTIBLE && u < threshold(chances.infected) ? INFECTED : REMOVED;
            states[agent] = after;
            s -= before == SUSCEPTIBLE;
            i += (after == INFECTED) - (before == INFECTED);
          }
        }
      }
      record(&ensemble, row, s, i, population - s - i);
    }
  }
  print_seconds_since(start);
  print_ensemble(&ensemble);
}
