// Finding the candidates of a few rays, for a whole block of rays at once. This is the kernel's
// inner loop, a template so that it can be compiled for each width of vector register.
#pragma once

#include "query.hpp"

namespace polylab {

template <size_t Bytes> class Scanner {
    using Block = Bits<Bytes>;

public:
    explicit Scanner(Search& search) : search_(search), incidences_(search.incidences) {}

    // Finds the edges of simple rays, and the hits of the others.
    std::span<Query> run() {
        Scratch& scratch = search_.scratch;
        scratch.queries.resize(std::max(scratch.queries.size(), search_.rays.size()));
        const auto queries = std::span(scratch.queries).first(search_.rays.size());
        size_t room = 0;
        for (size_t i = 0; i < queries.size(); ++i) {
            prepare(queries[i], search_.rays[i]);
            room += 1 + queries[i].digits;
        }
        for (size_t group = 0; group < incidences_.groups(); ++group) {
            // A block is worth a visit only if its rays between them share enough rows.
            Word visitors[Slice::bits] = {};
            for (size_t i = 0; i < queries.size(); ++i) {
                const auto invite = [&](const Block& blocks, const Block*) {
                    blocks.for_each(0, [&](size_t block) { visitors[block] |= Word{1} << i; });
                };
                count(queries[i], incidences_.group(group), invite);
            }
            // Blocks in the outer loop, so that all the queries find a block in the cache.
            const size_t first = group * Slice::bits;
            const size_t last = std::min(first + Slice::bits, incidences_.blocks());
            for (size_t block = first; block < last; ++block) {
                if (scratch.slices.size() < used_ + room) scratch.slices.resize(used_ + room);
                const auto visit = [&](size_t i) { scan(queries[i], block); };
                for_each_bit(visitors[block - first], 0, visit);
            }
        }
        return queries;
    }

private:
    void prepare(Query& query, Ray ray) {
        query.ray = ray;
        query.promising = false;
        query.hits.clear();
        query.rows.clear();
        const auto list = [&](size_t row) { query.rows.push_back(offset_of(row)); };
        for (size_t w = 0; w < incidences_.words(); ++w)
            for_each_bit(incidences_.of(ray)[w], 64 * w, list);
        query.slack = query.rows.size() - search_.needed;
        query.digits = std::bit_width(query.slack);
        while (!query.simple() && query.rows.size() % 8) list(incidences_.full());
        search_.work += 200 + 8 * query.rows.size();
    }

    void scan(Query& query, uint32_t block) {
        search_.work += query.rows.size() + 8;
        const auto keep = [&]<size_t Digits>(const Block& enough, const Block(&excess)[Digits]) {
            if (!enough.any()) return;
            const Block wanted = enough & search_.opposite[block];
            if constexpr (Digits == 1) {
                const auto found = [&](Ray other) { search_.found(query.ray, other); };
                return wanted.for_each(block * Slice::bits, found);
            }
            Slice* stored = search_.scratch.slices.data() + used_;
            enough.store(stored[0]);
            if (block == query.ray / Slice::bits) stored[0].flip(query.ray);
            for (size_t d = 0; d < Digits; ++d)
                if (d < query.digits) excess[d].store(stored[1 + d]);
            query.promising |= wanted.any();
            query.hits.push_back({block, used_});
            used_ += 1 + query.digits;
        };
        count(query, incidences_.block(block), keep);
    }

    // Calls use(enough, excess) with the members of a block that share enough rows with the query.
    template <class Use> static void count(const Query& query, const Slice* block, Use&& use) {
        if (query.simple()) count_simple(query, block, use);
        else if (query.digits <= 3) count_digits<3>(query, block, use);
        else if (query.digits <= 5) count_digits<5>(query, block, use);
        else if (query.digits <= 9) count_digits<9>(query, block, use);
        else count_digits<32>(query, block, use);
    }

    template <class Use>
    static void count_simple(const Query& query, const Slice* block, Use&& use) {
        Block all[] = {Block(true)}, all_but_one(true);
        for (const Offset row : query.rows) {
            all_but_one = (all_but_one & at(block, row)) | all[0];
            all[0] = all[0] & at(block, row);
        }
        use(all_but_one, all);
    }

    // Each member has a counter, with a slice for each binary digit, that starts at the slack and
    // loses one for each row not shared. A full adder is its own dual, so the carry-save count of
    // Harley and Seal does this, eight rows at a time, with a missing carry as the borrow.
    template <size_t Digits, class Use>
    static void count_digits(const Query& query, const Slice* block, Use&& use) {
        Block excess[Digits], enough(true);
        for (size_t d = 0; d < Digits; ++d) excess[d] = Block(bool(query.slack >> d & 1));
        for (auto row = query.rows.begin(); row != query.rows.end(); row += 8) {
            const auto two = [&](int i) {
                return excess[0].add(at(block, row[i]), at(block, row[i + 1]));
            };
            const auto four = [&](int i) {
                const Block first = two(i);
                return excess[1].add(first, two(i + 2));
            };
            const Block first = four(0);
            Block carry = excess[2].add(first, four(4));
            for (size_t d = 3; d < Digits; ++d) {
                const Block digit = excess[d];
                excess[d] = same(digit, carry);
                carry = carry | digit;
            }
            enough = enough & carry;
        }
        use(enough, excess);
    }

    Search& search_;
    const Incidences& incidences_;
    uint32_t used_ = 0;
};

}  // namespace polylab
