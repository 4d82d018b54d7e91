// SIR as a system of Boost.odeint.
#pragma once

#include <array>

using State = std::array<double, 3>;

struct Sir {
  double contact; // beta / N
  double gamma;

  void operator()(const State &x, State &slope, double) const {
    double infection = contact * x[0] * x[1], recovery = gamma * x[1];
    slope = {-infection, infection - recovery, recovery};
  }
};
