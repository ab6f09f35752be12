// The neighbours of a few rays on the other side of a new row. This is the kernel's inner loop,
// a template so that it can be compiled once for each width of vector register.
//
// Two rays are adjacent exactly when no third ray is tight at all rows that they share, and then
// they share at least rank - 2 rows (Fukuda and Prodon, Double description method revisited, 1996).
// So a ray's neighbours are the candidates, with that many shared rows, whose shared set is maximal.
#pragma once

#include <bit>
#include <cstring>
#include <span>

#include "incidences.hpp"

namespace polylab {

struct Search {
    const Incidences& incidences;
    const Signs& signs;
    const std::vector<Slice>& opposite;  // By block, the rays on the other side of the row.
    std::span<const Ray> rays;
    size_t needed;  // Rows that adjacent rays share at least; positive.
    std::vector<Edge>& edges;
    uint64_t work = 0;
};

template <size_t Bytes> struct Register {
    typedef Word Lanes __attribute__((vector_size(Bytes)));
};

template <size_t Bytes> class Neighbours {
    using Lanes = typename Register<Bytes>::Lanes;
    static constexpr size_t lanes = Bytes / 8, parts = sizeof(Slice) / Bytes;

public:
    explicit Neighbours(Search& search) : search_(search), incidences_(search.incidences) {}

    void run() {
        for (const Ray ray : search_.rays) prepare(ray);
        // Blocks in the outer loop, so that all the queries find a block in the cache.
        for (size_t block = 0; block < incidences_.blocks(); ++block)
            for (Query& query : queries_) scan(query, block);
        search_.work += incidences_.blocks() * (rows_.size() + 8 * queries_.size());
        for (const Query& query : queries_) {
            if (!query.simple) sift(query);
            else for (const Ray other : query.candidates) emit(query.ray, other);
        }
    }

private:
    struct Query {
        Ray ray;
        size_t first, last;  // Its tight rows in `rows_`, padded with blanks to groups of eight.
        bool simple;  // With only rank - 1 tight rows, which are independent, each candidate is adjacent.
        std::vector<Ray> candidates = {};
    };

    struct Shared {
        Word signature;  // The shared set folded into a word, which keeps inclusions.
        Ray ray;
        uint32_t count;
    };

    void prepare(Ray ray) {
        const size_t first = rows_.size();
        for (size_t w = 0; w < incidences_.words(); ++w)
            for (Word bits = incidences_.of(ray)[w]; bits; bits &= bits - 1)
                rows_.push_back(64 * w + std::countr_zero(bits));
        const bool simple = rows_.size() - first == search_.needed + 1 && search_.needed <= 64;
        while (rows_.size() % 8) rows_.push_back(incidences_.blank());
        queries_.push_back({ray, first, rows_.size(), simple});
    }

    // A full adder in every bit: adds a and b to `sum`, and gives the carry.
    static void add(Lanes& carry, Lanes& sum, const Lanes& a, const Lanes& b) {
        const Lanes odd = a ^ b;
        carry = (a & b) | (odd & sum);
        sum ^= odd;
    }

    // Counts the shared rows of a whole block at once, in binary counters with a slice for each
    // digit (Harley and Seal). They start at 64 - needed, so a candidate's counter overflows.
    void scan(Query& query, size_t block) {
        const size_t start = 64 - std::min<size_t>(search_.needed, 64);
        const auto digit = [&](int place) { return Lanes{} - (start >> place & 1); };
        const Slice* slices = incidences_.block(block);
        for (size_t part = 0; part < parts; ++part) {
            const auto of = [&](const Slice& slice) -> const Lanes& {
                return reinterpret_cast<const Lanes*>(slice.words)[part];
            };
            Lanes ones = digit(0), twos = digit(1), fours = digit(2), eights = digit(3);
            Lanes sixteens = digit(4), thirtytwos = digit(5), enough{};
            const uint32_t *row = rows_.data() + query.first, *last = rows_.data() + query.last;
            for (; row != last; row += 8) {
                Lanes a, b, c, d, carry;
                add(a, ones, of(slices[row[0]]), of(slices[row[1]]));
                add(b, ones, of(slices[row[2]]), of(slices[row[3]]));
                add(c, twos, a, b);
                add(a, ones, of(slices[row[4]]), of(slices[row[5]]));
                add(b, ones, of(slices[row[6]]), of(slices[row[7]]));
                add(d, twos, a, b);
                add(carry, fours, c, d);
                a = eights & carry, eights ^= carry;
                b = sixteens & a, sixteens ^= a;
                enough |= thirtytwos & b, thirtytwos ^= b;
            }
            if (query.simple) enough &= of(search_.opposite[block]);
            Word any = 0;
            for (size_t lane = 0; lane < lanes; ++lane) any |= enough[lane];
            if (!any) continue;
            for (size_t lane = 0; lane < lanes; ++lane)
                for (Word bits = enough[lane]; bits; bits &= bits - 1)
                    query.candidates.push_back(block * Slice::bits + 64 * (part * lanes + lane) +
                                               std::countr_zero(bits));
        }
    }

    // Takes the candidates by falling size of their shared sets, so that each needs comparing only
    // with the neighbours found before it.
    void sift(const Query& query) {
        const size_t words = incidences_.words();
        const Word* own = incidences_.of(query.ray);
        const int side = search_.signs[query.ray];
        shared_.clear();
        starts_.assign(query.last - query.first + 2, 0);
        size_t fewest = SIZE_MAX;
        for (const Ray other : query.candidates) {
            if (other == query.ray) continue;
            const Word* theirs = incidences_.of(other);
            Word signature = 0;
            uint32_t count = 0;
            for (size_t w = 0; w < words; ++w) {
                signature |= own[w] & theirs[w];
                count += std::popcount(own[w] & theirs[w]);
            }
            shared_.push_back({signature, other, count});
            ++starts_[count];
            if (search_.signs[other] == -side) fewest = std::min<size_t>(fewest, count);
        }
        search_.work += shared_.size() * (16 + 2 * words);
        if (fewest == SIZE_MAX) return;
        for (size_t count = starts_.size() - 1; count-- > 0;) starts_[count] += starts_[count + 1];
        sorted_.resize(shared_.size());
        for (const Shared& entry : shared_) sorted_[starts_[entry.count + 1]++] = entry;

        missing_.clear();
        found_.clear();
        size_t larger = 0;
        uint32_t level = 0;
        for (const Shared& entry : sorted_) {
            if (entry.count < fewest) break;
            if (entry.count != level) level = entry.count, larger = found_.size();
            const bool wanted = search_.signs[entry.ray] == -side;
            if (entry.count == fewest && !wanted) continue;
            if (covered(entry, own, larger)) continue;
            missing_.push_back(~entry.signature);
            found_.push_back(entry.ray);
            if (wanted) emit(query.ray, entry.ray);
        }
    }

    // Whether one of the first `count` neighbours is tight at all of a candidate's shared rows.
    bool covered(const Shared& entry, const Word* own, size_t count) {
        const size_t words = incidences_.words();
        for (size_t i = 0; i < count; ++i) {
            if (entry.signature & missing_[i]) continue;
            const Word *candidate = incidences_.of(entry.ray), *neighbour = incidences_.of(found_[i]);
            Word outside = 0;
            for (size_t w = 0; w < words; ++w) outside |= own[w] & candidate[w] & ~neighbour[w];
            if (!outside) return true;
        }
        return false;
    }

    void emit(Ray ray, Ray other) {
        search_.edges.push_back(search_.signs[ray] > 0 ? Edge{ray, other} : Edge{other, ray});
    }

    Search& search_;
    const Incidences& incidences_;
    std::vector<Query> queries_;
    std::vector<uint32_t> rows_, starts_;
    std::vector<Shared> shared_, sorted_;
    std::vector<Word> missing_;
    std::vector<Ray> found_;
};

}  // namespace polylab
