#include "coordinates.hpp"

#include <numeric>

namespace polylab {
namespace {

template <class T> using Wider = std::conditional_t<is_long<T>, Big, Wide<T>>;

// Rows in a piece of work that is short, yet worth handing to another thread.
template <class T> constexpr size_t products_grain = is_big<T> ? 128 : 16384 / sizeof(T);
template <class T> constexpr size_t combinations_grain = is_big<T> ? 16 : 1024 / sizeof(T);

// Short rows are padded with zeros to whole vector registers.
template <class T> size_t stride(size_t width) {
    return sizeof(T) < 8 ? (width + 7) / 8 * 8 : width;
}

template <class To, class From> Matrix<To> with_width(const Matrix<From>& rows, size_t width) {
    Matrix<To> result{width};
    result.resize(rows.size());
    const size_t count = rows.size(), common = std::min(width, rows.width);
    for (size_t row = 0; row < count; ++row)
        for (size_t i = 0; i < common; ++i) result[row][i] = fitted<To>(rows[row][i]);
    return result;
}

// The numbers of the rows in lexicographic order. Runs are sorted and then merged, since those are
// pieces that threads can share and an interrupt can come between.
template <class T> std::vector<Ray> sorting_order(const Matrix<T>& rows, Workers& workers) {
    std::vector<Ray> order(rows.size());
    std::iota(order.begin(), order.end(), 0);
    const auto before = [&](Ray a, Ray b) {
        const auto [left, right] = std::mismatch(rows[a], rows[a + 1], rows[b]);
        return left != rows[a + 1] && *left < *right;
    };
    Ray* const list = order.data();
    size_t run = 4096;
    workers.share(order.size(), run,
                  [&](size_t begin, size_t end) { std::sort(list + begin, list + end, before); });
    for (; run < order.size(); run *= 2)
        workers.share(order.size(), 2 * run, [&](size_t begin, size_t end) {
            std::inplace_merge(list + begin, list + std::min(begin + run, end), list + end, before);
        });
    return order;
}

// Moves the listed rows of `from` into `to`.
template <class T>
void gather(Matrix<T>& to, Matrix<T>& from, const std::vector<Ray>& sources, Workers& workers) {
    to.resize(sources.size());
    workers.share(sources.size(), 4096, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i)
            std::move(from[sources[i]], from[sources[i]] + to.width, to[i]);
    });
}

// The rows, each moved along the pivot until `factor` is zero on it.
template <class T>
Matrix<T> eliminated(Matrix<T> rows, const T* factor, const T* pivot, const Wide<T>& pivot_value,
                     Workers& workers) {
    workers.share(rows.size(), combinations_grain<T>, [&](size_t begin, size_t end) {
        Eliminator<T> eliminate(rows.width);
        Wide<T> value;
        for (size_t row = begin; row < end; ++row) {
            dot(value, factor, rows[row], rows.width);
            if (value != 0) eliminate(rows[row], rows[row], value, pivot, pivot_value);
        }
    });
    return rows;
}

}  // namespace

Coordinates::Coordinates(size_t width) : width_(width), store_(Store<int16_t>{}) {
    auto& store = std::get<0>(store_);
    store.rays.width = store.lines.width = stride<int16_t>(width);
    store.lines.resize(width);
    for (size_t i = 0; i < width; ++i) store.lines[i][i] = 1;
}

// Runs the function on ever wider numbers until it does not overflow. When it throws, it must
// have left the existing rays and lines as they were.
template <class Function> auto Coordinates::exactly(Function&& function) {
    for (;; widen()) {
        try {
            return std::visit(
                [&](auto& store) {
                    if (!loaded_) load(store);
                    loaded_ = true;
                    return function(store);
                },
                store_);
        } catch (const Overflow&) {
        }
    }
}

template <class T> void Coordinates::load(Store<T>& store) const {
    store.row.resize(store.rays.width);
    std::visit(
        [&](const auto& rows) {
            for (size_t i = 0; i < width_; ++i) store.row[i] = fitted<T>(rows[index_][i]);
        },
        *rows_);
    require_factor(store.row.data(), width_);
}

void Coordinates::widen() {
    loaded_ = false;
    store_ = std::visit(
        [&]<class T>(const Store<T>& store) -> decltype(store_) {
            using To = Wider<T>;
            const size_t width = stride<To>(width_);
            return Store<To>{with_width<To>(store.rays, width), with_width<To>(store.lines, width)};
        },
        store_);
}

void Coordinates::select(const Integers& rows, size_t index) {
    rows_ = &rows;
    index_ = index;
    loaded_ = false;
}

bool Coordinates::pivot(bool inequality, Workers& workers) {
    return exactly([&]<class T>(Store<T>& store) {
        const size_t width = store.lines.width, count = store.lines.size();
        // Eliminating with the first line that can do it keeps the lines canonical.
        Wide<T> value = 0;
        size_t first = 0;
        for (; first < count; ++first) {
            dot(value, store.row.data(), store.lines[first], width);
            if (value != 0) break;
        }
        if (first == count) return false;

        std::vector<T> line(store.lines[first], store.lines[first] + width);
        if (value < 0) {
            value = -value;
            for (T& entry : line) entry = -entry;
        }
        Matrix<T> lines = store.lines;
        const auto used = lines.entries.begin() + first * width;
        lines.entries.erase(used, used + width);
        lines = eliminated(std::move(lines), store.row.data(), line.data(), value, workers);
        store.rays = eliminated(store.rays, store.row.data(), line.data(), value, workers);
        store.lines = std::move(lines);
        if (inequality) store.rays.append(line.data());
        return true;
    });
}

void Coordinates::evaluate(Signs& signs, Workers& workers) {
    exactly([&]<class T>(Store<T>& store) {
        const size_t count = store.rays.size();
        store.values.resize(count);
        signs.resize(count);
        workers.share(count, products_grain<T>, [&](size_t begin, size_t end) {
            const size_t width = store.rays.width;
            const T *row = store.row.data(), *rays = store.rays[0];
            Wide<T>* values = store.values.data();
            int8_t* out = signs.data();
            for (size_t ray = begin; ray < end; ++ray)
                dot(values[ray], row, rays + ray * width, width);
            for (size_t ray = begin; ray < end; ++ray)
                out[ray] = static_cast<int8_t>(sign(values[ray]));
        });
    });
}

void Coordinates::append(const std::vector<Edge>& edges, Workers& workers) {
    const size_t count = std::visit([](const auto& store) { return store.values.size(); }, store_);
    exactly([&]<class T>(Store<T>& store) {
        if (store.values.empty()) {  // The numbers have just been widened.
            store.values.resize(count);
            for (size_t ray = 0; ray < count; ++ray)
                dot(store.values[ray], store.row.data(), store.rays[ray], store.rays.width);
        }
        store.rays.resize(count + edges.size());
        workers.share(edges.size(), combinations_grain<T>, [&](size_t begin, size_t end) {
            Eliminator<T> eliminate(store.rays.width);
            for (size_t i = begin; i < end; ++i) {
                const auto [positive, negative] = edges[i];
                eliminate(store.rays[count + i], store.rays[negative], store.values[negative],
                          store.rays[positive], store.values[positive]);
            }
        });
    });
}

void Coordinates::compact(const std::vector<Move>& moves, size_t size) {
    std::visit(
        [&](auto& store) {
            auto& rays = store.rays;
            for (const auto [from, to] : moves) std::move(rays[from], rays[from + 1], rays[to]);
            rays.resize(size);
        },
        store_);
}

void Coordinates::rearrange(const std::vector<Ray>& sources, Workers& workers) {
    std::visit(
        [&](auto& store) {
            store.spare.width = store.rays.width;
            gather(store.spare, store.rays, sources, workers);
            std::swap(store.rays, store.spare);
        },
        store_);
}

AnyIntegers Coordinates::lines() const {
    return std::visit(
        [&]<class T>(const Store<T>& store) -> AnyIntegers {
            return with_width<T>(store.lines, width_);
        },
        store_);
}

AnyIntegers Coordinates::sorted_rays(Workers& workers) && {
    return std::visit(
        [&]<class T>(Store<T>& store) -> AnyIntegers {
            store.spare.width = width_;  // The rays lose their padding on the way.
            gather(store.spare, store.rays, sorting_order(store.rays, workers), workers);
            return std::move(store.spare);
        },
        store_);
}

}  // namespace polylab
