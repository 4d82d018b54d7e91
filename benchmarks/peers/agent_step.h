// The law of an agent's step, with its hazards frozen: it may be infected and removed within one step.
#pragma once

#include <math.h>

// A susceptible agent with the uniform u ends the step infected if u < infected, else removed if u < leaves.
typedef struct {
  double infected, leaves;
} Chances;

static inline Chances chances_of_susceptible(double force, double gamma, double dt) {
  double gap = (gamma - force) * dt;
  double ratio = gap == 0 ? 1 : -expm1(-gap) / gap;
  return (Chances){.infected = force * dt * exp(-force * dt) * ratio, .leaves = -expm1(-force * dt)};
}
