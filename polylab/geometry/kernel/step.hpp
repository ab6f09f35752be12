// What the numbers and the combinatorics of a cone tell each other while a row is added.
#pragma once

#include <cstdint>
#include <vector>

namespace polylab {

using Ray = uint32_t;  // A ray's place in the list, which has no gaps.

using Signs = std::vector<int8_t>;  // Of the new row at each ray.

// Adjacent rays on opposite sides of the new row. A new ray arises between them.
struct Edge {
    Ray positive, negative;
};

// A ray from the end of the list takes the place of one that was cut off.
struct Move {
    Ray from, to;
};

}  // namespace polylab
