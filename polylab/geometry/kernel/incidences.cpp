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

// In a table of slices, the last of each block is all ones.
void broaden_table(Matrix<Slice>& table, size_t width) {
    const size_t last = table.width - 1;
    broaden(table, width);
    for (size_t block = 0; block < table.size(); ++block)
        std::swap(table[block][last], table[block][width - 1]);
}

void resize_table(Matrix<Slice>& table, size_t blocks) {
    const size_t before = table.size();
    table.resize(blocks);
    for (size_t block = before; block < blocks; ++block)
        std::ranges::fill(table[block][table.width - 1].words, ~Word{0});
}

// Transposes the 64 x 64 bits at each place of the slices' words, by swapping ever smaller corners.
void transpose(Slice (&slices)[64]) {
    Word mask = ~Word{0};
    for (size_t shift = 32; shift; shift /= 2) {
        mask ^= mask << shift;
        for (size_t i = 0; i < 64; i = (i + shift + 1) & ~shift) {
            Slice low = slices[i], high = slices[i + shift];
            for (size_t w = 0; w < Slice::bits / 64; ++w) {
                const Word differing = ((low.words[w] >> shift) ^ high.words[w]) & mask;
                low.words[w] ^= differing << shift;
                high.words[w] ^= differing;
            }
            slices[i] = low;
            slices[i + shift] = high;
        }
    }
}

// Fills a block of the table with the columns of its sets.
void index_block(Matrix<Slice>& table, size_t block, const Matrix<Word>& sets) {
    const size_t first = block * Slice::bits, count = std::min(Slice::bits, sets.size() - first);
    for (size_t w = 0; 64 * w < table.width - 1 && w < sets.width; ++w) {
        Slice slices[64] = {};
        for (size_t i = 0; i < count; ++i) slices[i % 64].words[i / 64] = sets[first + i][w];
        transpose(slices);
        std::copy_n(slices, std::min<size_t>(64, table.width - 1 - 64 * w), table[block] + 64 * w);
    }
}

}  // namespace

// Room grows with the rows that cut something, which can be few of those given.
size_t Incidences::add_row() {
    if (rows_ == 64 * words()) broaden(by_ray_, words() + 1 + words() / 8);
    if (rows_ == full()) {
        const size_t width = std::min(2 * rows_, 64 * words()) + 1;
        broaden_table(by_row_, width);
        broaden_table(summary_, width);
    }
    return rows_++;
}

void Incidences::resize(size_t size) {
    size_ = size;
    resize_table(by_row_, blocks());
    resize_table(summary_, groups());
}

void Incidences::set(size_t ray, size_t row) {
    by_ray_[ray][row / 64] |= Word{1} << row % 64;
    flip(ray, row);
}

void Incidences::flip(size_t ray, size_t row) {
    const size_t block = ray / Slice::bits;
    by_row_[block][row].flip(ray);
    summary_[block / Slice::bits][row].set(block);
}

void Incidences::pivot() {
    const size_t row = add_row(), fresh = size_;
    resize(fresh + 1);
    by_ray_.resize(size_);
    for (size_t ray = 0; ray < fresh; ++ray) set(ray, row);
    for (size_t earlier = 0; earlier < row; ++earlier) set(fresh, earlier);
}

void Incidences::cut(const Signs& signs, const std::vector<Edge>& edges, Workers& workers) {
    const size_t row = add_row(), width = words();
    by_ray_.resize(size_ + edges.size());
    workers.share(edges.size(), 4096, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) {
            const Word *a = of(edges[i].positive), *b = of(edges[i].negative);
            Word* fresh = by_ray_[size_ + i];
            for (size_t w = 0; w < width; ++w) fresh[w] = a[w] & b[w];
            fresh[row / 64] |= Word{1} << row % 64;
        }
    });
    for (size_t ray = 0; ray < size_; ++ray)
        if (signs[ray] == 0) set(ray, row);
}

void Incidences::compact(const std::vector<Move>& moves, size_t size) {
    const size_t before = size_, width = words();
    const auto flip_all = [&](size_t ray, size_t w, Word rows) {
        for_each_bit(rows, 64 * w, [&](size_t row) { flip(ray, row); });
    };
    resize(std::max(size, before));
    for (const auto [from, to] : moves)
        for (size_t w = 0; w < width; ++w) {
            flip_all(to, w, of(to)[w] ^ of(from)[w]);
            by_ray_[to][w] = of(from)[w];
        }
    // The list either gains the rays between its two lengths or loses them.
    for (size_t ray = std::min(size, before); ray < size_; ++ray)
        for (size_t w = 0; w < width; ++w) flip_all(ray, w, of(ray)[w]);
    resize(size);
    by_ray_.resize(size);
}

void Incidences::rearrange(const std::vector<Ray>& sources, Workers& workers) {
    const size_t width = spare_.width = words();
    resize(sources.size());
    spare_.resize(size_);
    Matrix<Word> unions{width};
    unions.resize(blocks());
    workers.share(size_, 4 * Slice::bits, [&](size_t begin, size_t end) {
        for (size_t first = begin; first < end; first += Slice::bits) {
            Word* all = unions[first / Slice::bits];
            for (size_t ray = first; ray < std::min(end, first + Slice::bits); ++ray) {
                const Word* source = of(sources[ray]);
                Word* target = spare_[ray];
                for (size_t w = 0; w < width; ++w) all[w] |= target[w] = source[w];
            }
            index_block(by_row_, first / Slice::bits, spare_);
        }
    });
    std::swap(by_ray_, spare_);
    for (size_t index = 0; index < groups(); ++index) index_block(summary_, index, unions);
}

}  // namespace polylab
