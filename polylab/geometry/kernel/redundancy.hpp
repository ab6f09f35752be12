// Which generators a cone needs, found without its facets.
#pragma once

#include "monitor.hpp"
#include "numbers.hpp"

namespace polylab {

// Some rows that have a positive combination zero, and so are lines; none if the cone is pointed.
std::vector<size_t> hidden_lines(const Integers& rows, Monitor& monitor);

// The extreme rows of a pointed cone, ascending. No row may be zero or a multiple of another.
std::vector<size_t> extreme_rows(const Integers& rows, Monitor& monitor);

}  // namespace polylab
