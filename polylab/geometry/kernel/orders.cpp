#include "orders.hpp"

#include <cmath>
#include <numeric>
#include <span>

namespace polylab {
namespace {

using Range = std::span<size_t>;

double quotient(int64_t a, int64_t b) { return static_cast<double>(a) / static_cast<double>(b); }

double quotient(const Big& a, const Big& b) {
    long up = 0, down = 0;
    const double mantissa =
        mpz_get_d_2exp(&up, a.get_mpz_t()) / mpz_get_d_2exp(&down, b.get_mpz_t());
    return std::ldexp(mantissa, static_cast<int>(std::clamp(up - down, -1000L, 1000L)));
}

// By the places of the entries that are not zero, and then by the entries, from the last column.
void by_support(const Matrix<double>& rows, Range range) {
    std::ranges::stable_sort(range, [&](size_t first, size_t second) {
        const double *a = rows[first], *b = rows[second];
        for (size_t i = rows.width; i-- > 1;)
            if ((a[i] == 0) != (b[i] == 0)) return a[i] == 0;
        for (size_t i = rows.width; i-- > 1;)
            if (a[i] != b[i]) return a[i] < b[i];
        return false;
    });
}

// First the most rows that are zero or least in one column, then the others, each part in the same
// way. Ties go to the last column. The mirrored order prefers the first, and allows greatest too.
void by_largest_face(const Matrix<double>& rows, Range range, bool mirrored, Monitor& monitor) {
    while (range.size() > 1) {
        monitor.poll();
        size_t most = 0, column = 0;
        double level = 0;
        for (size_t step = 1; step < rows.width; ++step) {
            const size_t i = mirrored ? step : rows.width - step;
            const auto entry = [&](size_t row) { return rows[row][i]; };
            double least = entry(range[0]), greatest = least;
            for (const size_t row : range) {
                least = std::min(least, entry(row));
                greatest = std::max(greatest, entry(row));
            }
            if (least == greatest) continue;
            const auto consider = [&](double value) {
                const size_t members = std::ranges::count(range, value, entry);
                if (members > most) most = members, column = i, level = value;
            };
            if (least < 0) consider(0);
            consider(least);
            if (mirrored) consider(greatest);
        }
        if (32 * most < range.size()) return by_support(rows, range);  // There is no structure.
        std::ranges::stable_partition(range,
                                      [&](size_t row) { return rows[row][column] == level; });
        by_largest_face(rows, range.first(most), mirrored, monitor);
        range = range.subspan(most);
    }
}

}  // namespace

Orders::Orders(const Integers& matrix) : rows_{width_of(matrix)} {
    std::visit(
        [&]<class T>(const Matrix<T>& rows) {
            const size_t size = rows.size();
            bool points = true;  // Then column 0 is a denominator.
            for (size_t row = 0; row < size; ++row) points &= rows[row][0] >= 0;
            const T one = 1;
            for (size_t row = 0; row < size; ++row) {
                const T& scale = points && rows[row][0] > 0 ? rows[row][0] : one;
                for (size_t i = 0; i < rows.width; ++i)
                    rows_.entries.push_back(quotient(rows[row][i], scale));
            }
        },
        matrix);
}

std::vector<size_t> Orders::order(size_t which, Monitor& monitor) const {
    std::vector<size_t> order(rows_.size());
    std::iota(order.begin(), order.end(), 0);
    // Rays go before points: they keep many facets from ever arising.
    const Range points =
        std::ranges::stable_partition(order, [&](size_t row) { return rows_[row][0] == 0; });
    for (const Range part : {Range(order).first(order.size() - points.size()), points}) {
        if (which == 2) by_support(rows_, part);
        else by_largest_face(rows_, part, which == 1, monitor);
    }
    return order;
}

}  // namespace polylab
