// A sweep of SIR with Boost.odeint's Dormand-Prince stepper. Its dense output gives the peak and the final state.
#include "sir_system.hpp"
#include "sweep.h"
#include <algorithm>
#include <boost/numeric/odeint.hpp>

namespace odeint = boost::numeric::odeint;

// Positive while I rises.
static double growth(const Sir &sir, const State &x) { return sir.contact * x[0] - sir.gamma; }

// The peak within the last step, by false position. I is flat there, so three rounds are ample.
template <class Stepper> static double peak_in_step(const Stepper &stepper, const Sir &sir) {
  double early = stepper.previous_time(), rising = growth(sir, stepper.previous_state());
  double late = stepper.current_time(), falling = growth(sir, stepper.current_state());
  State x;
  for (int round = 0; round < 3; round++) {
    double t = early + (late - early) * rising / (rising - falling);
    stepper.calc_state(t, x);
    double rate = growth(sir, x);
    (rate > 0 ? early : late) = t;
    (rate > 0 ? rising : falling) = rate;
  }
  return x[1];
}

int main(int, char **argv) {
  const Sweep sweep = read_sweep(argv);
  const double population = setting(argv, "population"), initial = setting(argv, "I"), until = setting(argv, "until");
  const double first_step = 0.01;
  auto stepper =
      odeint::make_dense_output(setting(argv, "atol"), setting(argv, "rtol"), odeint::runge_kutta_dopri5<State>());

  double start = now();
  for (long point = 0; point < sweep.points; point++) {
    const Sir sir{beta_at(&sweep, point) / population, gamma_at(&sweep, point)};
    State x{population - initial, initial, 0};
    double peak = initial;
    stepper.initialize(x, 0.0, first_step);
    while (stepper.current_time() < until) {
      stepper.do_step(sir);
      if (growth(sir, stepper.previous_state()) > 0 && growth(sir, stepper.current_state()) <= 0) {
        peak = peak_in_step(stepper, sir);
      }
    }
    stepper.calc_state(until, x);
    sweep.measures[point] = {growth(sir, x) > 0 ? x[1] : peak, x[2]};
  }
  print_seconds_since(start);
  print_sweep(&sweep);
}
