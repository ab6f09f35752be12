// Which rows are tight at which rays, stored both ways: by ray, and by row for blocks of rays.
#pragma once

#include "numbers.hpp"
#include "slice.hpp"
#include "step.hpp"
#include "workers.hpp"

namespace polylab {

class Incidences {
public:
    size_t size() const { return size_; }
    size_t words() const { return by_ray_.width; }
    size_t blocks() const { return (size_ + Slice::bits - 1) / Slice::bits; }

    // The rows that are tight at a ray.
    const Word* of(size_t ray) const { return by_ray_[ray]; }

    // For each row, the rays of a block at which it is tight. The slice `full()` is all ones.
    const Slice* block(size_t index) const { return by_row_[index]; }
    size_t full() const { return by_row_.width - 1; }

    // Adds a row that is tight at all rays, and then a ray at which only the earlier rows are.
    void pivot();

    // Adds a row with these signs, appends a ray for each edge, and compacts the list to `size`.
    void cut(const Signs& signs, const std::vector<Edge>& edges, const std::vector<Move>& moves,
             size_t size, Workers& workers);

private:
    size_t add_row();
    void fit_blocks();
    void set(size_t ray, size_t row);

    size_t size_ = 0, rows_ = 0;
    Matrix<Word> by_ray_{1};
    Matrix<Slice> by_row_{17};
};

}  // namespace polylab
