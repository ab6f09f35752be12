// Orders in which to add rows. A good one keeps the rows so far within a face of the whole for as
// long as it can, since a face is seldom more complex than the whole, and a mere subset often is.
#pragma once

#include "monitor.hpp"
#include "numbers.hpp"

namespace polylab {

// Orders are guesses that never affect a result, so they work on floating-point images of the rows.
class Orders {
public:
    static constexpr size_t count = 3;

    explicit Orders(const Integers& rows);

    // The row numbers in one of the orders. The first is most often the best.
    std::vector<size_t> order(size_t which, Monitor& monitor) const;

private:
    Matrix<double> rows_;
};

}  // namespace polylab
