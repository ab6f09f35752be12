// The numbers of a cone's rays and lines, in the narrowest integers that have held them so far.
#pragma once

#include "numbers.hpp"
#include "step.hpp"
#include "workers.hpp"

namespace polylab {

// Not nested in Coordinates: Clang could not use its default values before that is complete.
template <class T> struct Store {
    Matrix<T> rays, lines;
    Matrix<T> spare = {};
    std::vector<T> row = {};
    std::vector<Wide<T>> values = {};
};

class Coordinates {
public:
    // The whole space: a line for each unit vector, and no ray.
    explicit Coordinates(size_t width);

    // Makes this row the current one. The matrix must outlive the step.
    void select(const Integers& rows, size_t index);

    // If the row is not zero on all lines, uses up one line to make it zero on all other lines and
    // rays. For an inequality, the half of that line which satisfies it becomes the last ray.
    bool pivot(bool inequality, Workers& workers);

    void evaluate(Signs& signs, Workers& workers);

    // Appends the ray of each edge on which the row is zero. Follows `evaluate`.
    void append(const std::vector<Edge>& edges, Workers& workers);

    void compact(const std::vector<Move>& moves, size_t size);
    void rearrange(const std::vector<Ray>& sources, Workers& workers);

    // The lines are a canonical basis, and the rays are zero in its pivot columns.
    AnyIntegers lines() const;
    AnyIntegers sorted_rays(Workers& workers) &&;

private:
    template <class Function> auto exactly(Function&& function);
    template <class T> void load(Store<T>& store) const;
    void widen();

    size_t width_;
    const Integers* rows_ = nullptr;
    size_t index_ = 0;
    bool loaded_ = false;
    std::variant<Store<int16_t>, Store<int32_t>, Store<int64_t>, Store<Long>, Store<Big>> store_;
};

}  // namespace polylab
