// A sweep of SIR with Boost.odeint's classic Runge-Kutta stepper.
#include "sir_system.hpp"
#include "sweep.h"
#include <algorithm>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>

int main(int, char **argv) {
  const Sweep sweep = read_sweep(argv);
  const double population = setting(argv, "population"), initial = setting(argv, "I"), dt = setting(argv, "dt");
  const long steps = std::lround(setting(argv, "until") / dt);
  boost::numeric::odeint::runge_kutta4<State> stepper;

  double start = now();
  for (long point = 0; point < sweep.points; point++) {
    const Sir sir{beta_at(&sweep, point) / population, gamma_at(&sweep, point)};
    State x{population - initial, initial, 0};
    double peak = initial;
    for (long step = 0; step < steps; step++) {
      stepper.do_step(sir, x, step * dt, dt);
      peak = std::max(peak, x[1]);
    }
    sweep.measures[point] = {peak, x[2]};
  }
  print_seconds_since(start);
  print_sweep(&sweep);
}
