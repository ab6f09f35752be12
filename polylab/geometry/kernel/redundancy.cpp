#include "redundancy.hpp"

#include <numeric>

#include "simplex.hpp"

namespace polylab {
namespace {

using Rows = std::vector<size_t>;

Rows all_rows(size_t count) {
    Rows rows(count);
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
}

template <class Function> Rows exactly(const Integers& matrix, Function&& function) {
    const auto* rows = std::get_if<Matrix<int64_t>>(&matrix);
    if (!rows) return function(std::get<Matrix<Big>>(matrix));
    try {
        for (size_t row = 0; row < rows->size(); ++row) require_factor((*rows)[row], rows->width);
        return function(*rows);
    } catch (const Overflow&) {
        return function(widened(matrix));
    }
}

// A row is extreme in the cone exactly when it is in a face that holds it. Bounds on single
// coordinates give faces for free, and for most hulls they shrink to one or two rows.
template <class T> class Sieve {
public:
    Sieve(const Matrix<T>& rows, Monitor& monitor)
        : rows_(rows), monitor_(monitor), state_(rows.size(), open) {}

    Rows run() {
        Rows rows = all_rows(rows_.size());
        settle(rows, rows.size(), 0);
        std::erase_if(rows, [&](size_t row) { return state_[row] == inner; });
        return rows;
    }

private:
    enum State : char { open, extreme, inner };

    // Decides the `undecided` open rows of a face. Its columns are tried in turn after `previous`.
    void settle(const Rows& face, size_t undecided, size_t previous) {
        if (face.size() <= 2) {
            for (const size_t row : face) decide(row, extreme);
            return;
        }
        const size_t goal = decided_ + undecided, variables = rows_.width - 1;
        const bool affine =
            std::ranges::all_of(face, [&](size_t row) { return rows_[row][0] >= 0; });
        // First a column whose two bounds hold all the rows between them, as that splits the face.
        for (const bool splitting : {true, false}) {
            for (size_t step = 0; affine && step < variables; ++step) {
                const size_t column = 1 + (previous + step) % variables;
                const Rows sides[] = {on_bound(face, column, 1), on_bound(face, column, -1)};
                if (splitting && sides[0].size() + sides[1].size() != face.size()) continue;
                for (const Rows& side : sides) {
                    const auto is_open = [&](size_t row) { return state_[row] == open; };
                    const size_t count = std::ranges::count_if(side, is_open);
                    if (count && side.size() < face.size()) settle(side, count, column);
                }
                if (decided_ == goal) return;
            }
        }
        solve(face);
    }

    // The rows of a face at which direction * coordinate is largest; none if it is unbounded.
    Rows on_bound(const Rows& face, size_t column, int direction) const {
        monitor_.poll();
        Rows tight, along;
        for (const size_t row : face) {
            const T* entries = rows_[row];
            if (entries[0] == 0) {
                if (direction * sign(entries[column]) > 0) return {};
                if (entries[column] == 0) along.push_back(row);
                continue;
            }
            const int change =
                tight.empty() ? 1 : direction * compare(entries, rows_[tight[0]], column);
            if (change > 0) tight.clear();
            if (change >= 0) tight.push_back(row);
        }
        tight.insert(tight.end(), along.begin(), along.end());
        return tight;
    }

    static int compare(const T* a, const T* b, size_t column) {
        if (a[0] == b[0]) return (a[column] > b[column]) - (a[column] < b[column]);
        return sign<Wide<T>>(Wide<T>{a[column]} * b[0] - Wide<T>{b[column]} * a[0]);
    }

    void solve(const Rows& face) {
        Rows members = face;
        std::erase_if(members, [&](size_t row) { return state_[row] == inner; });
        Membership<T> cone(rows_, std::move(members), monitor_);
        for (const size_t row : face) {
            if (state_[row] != open) continue;
            cone.remove(row);
            const bool needed = !cone.support(rows_[row]);
            if (needed) cone.insert(row);
            decide(row, needed ? extreme : inner);
        }
    }

    void decide(size_t row, State state) {
        if (state_[row] != open) return;
        state_[row] = state;
        found_ += state == extreme;
        monitor_.report(++decided_, found_);
    }

    const Matrix<T>& rows_;
    Monitor& monitor_;
    std::vector<State> state_;
    size_t decided_ = 0, found_ = 0;
};

}  // namespace

std::vector<size_t> hidden_lines(const Integers& matrix, Monitor& monitor) {
    return exactly(matrix, [&]<class T>(const Matrix<T>& rows) {
        // The weights of the combination sum to 1, which a further coordinate expresses.
        Matrix<T> lifted{rows.width + 1};
        lifted.resize(rows.size() + 1);
        for (size_t row = 0; row <= rows.size(); ++row) {
            if (row < rows.size()) std::copy_n(rows[row], rows.width, lifted[row]);
            lifted[row][rows.width] = 1;
            require_factor(lifted[row], lifted.width);
        }
        Membership<T> cone(lifted, all_rows(rows.size()), monitor);
        return cone.support(lifted[rows.size()]).value_or(Rows{});
    });
}

std::vector<size_t> extreme_rows(const Integers& matrix, Monitor& monitor) {
    return exactly(matrix, [&](const auto& rows) { return Sieve(rows, monitor).run(); });
}

}  // namespace polylab
