// Choosing the order of the rows, on which the time of a conversion depends most.
#pragma once

#include "cone.hpp"

namespace polylab {

// The generators of {x : inequalities x >= 0, equations x = 0}, by the best of several orders.
ConeGenerators race(const Integers& inequalities, const Integers& equations, Workers& workers);

}  // namespace polylab
