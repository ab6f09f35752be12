#include "incidences.hpp"

namespace polylab {
namespace {

template <class T> void broaden(Matrix<T>& matrix, size_t width) {
    Matrix<T> broader{width};
    const size_t count = matrix.size();
    broader.resize(count);
    for (size_t i = 0; i < count; ++i) std::copy_n(matrix[i], matrix.width, broader[i]);
    matrix = std::move(broader);
}

}  // namespace

// Room grows with the rows that cut something, which can be few of those given.
size_t Incidences::add_row() {
    if (rows_ == 64 * words()) broaden(by_ray_, words() + 1 + words() / 8);
    if (rows_ == full()) {
        broaden(by_row_, std::min(2 * rows_, 64 * words()) + 1);
        for (size_t block = 0; block < blocks(); ++block) std::swap(by_row_[block][rows_], by_row_[block][full()]);
    }
    return rows_++;
}

void Incidences::fit_blocks() {
    const size_t before = by_row_.size();
    by_row_.resize(blocks());
    for (size_t block = before; block < blocks(); ++block) std::ranges::fill(by_row_[block][full()].words, ~Word{0});
}

void Incidences::set(size_t ray, size_t row) {
    by_ray_[ray][row / 64] |= Word{1} << row % 64;
    by_row_[ray / Slice::bits][row].flip(ray);
}

void Incidences::pivot() {
    const size_t row = add_row(), fresh = size_++;
    by_ray_.resize(size_);
    fit_blocks();
    for (size_t ray = 0; ray < fresh; ++ray) set(ray, row);
    for (size_t earlier = 0; earlier < row; ++earlier) set(fresh, earlier);
}

void Incidences::cut(const Signs& signs, const std::vector<Edge>& edges,
                     const std::vector<Move>& moves, size_t size, Workers& workers) {
    const size_t row = add_row(), before = size_, width = words();
    by_ray_.resize(before + edges.size());
    workers.share(edges.size(), 4096, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) {
            const Word *a = of(edges[i].positive), *b = of(edges[i].negative);
            Word* fresh = by_ray_[before + i];
            for (size_t w = 0; w < width; ++w) fresh[w] = a[w] & b[w];
            fresh[row / 64] |= Word{1} << row % 64;
        }
    });
    for (size_t ray = 0; ray < before; ++ray)
        if (signs[ray] == 0) set(ray, row);

    // A piece is whole blocks, so no two threads write to one slice.
    size_ = std::max(size, before);
    fit_blocks();
    workers.share(size_, 8 * Slice::bits, [&](size_t begin, size_t end) {
        const auto flip = [&](size_t ray, size_t w, Word rows) {
            Slice* slices = by_row_[ray / Slice::bits];
            for_each_bit(rows, 64 * w, [&](size_t tight) { slices[tight].flip(ray); });
        };
        auto move = std::ranges::lower_bound(moves, begin, {}, &Move::to);
        for (; move != moves.end() && move->to < end; ++move)
            for (size_t w = 0; w < width; ++w) {
                flip(move->to, w, of(move->to)[w] ^ of(move->from)[w]);
                by_ray_[move->to][w] = of(move->from)[w];
            }
        // The list either gains the rays between its two lengths or loses them.
        for (size_t ray = std::max(begin, std::min(size, before)); ray < end; ++ray)
            for (size_t w = 0; w < width; ++w) flip(ray, w, of(ray)[w]);
    });
    size_ = size;
    by_ray_.resize(size_);
    fit_blocks();
}

}  // namespace polylab
