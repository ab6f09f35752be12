// The neighbours of a few rays on the other side of a new row. This is the kernel's inner loop,
// a template so that it can be compiled once for each width of vector register.
//
// Two rays are adjacent exactly when no third ray is tight at all rows that they share, and then
// they share at least rank - 2 rows (Fukuda and Prodon, Double description method revisited, 1996).
// So a ray's neighbours are those of its *candidates*, which share that many, whose shared set is
// maximal. Both conditions are tested for a whole block of rays at once.
#pragma once

#include <span>

#include "incidences.hpp"

namespace polylab {

struct Search {
    const Incidences& incidences;
    const Signs& signs;
    const std::vector<Slice>& opposite;  // By block, the rays on the other side of the row.
    std::span<const Ray> rays;
    size_t needed;  // Rows that adjacent rays share at least.
    std::vector<Edge>& edges;
    uint64_t work = 0;
};

// The memory of a search, kept from one to the next.
struct Scratch {
    // A block with candidates. Its slices are at `place`: the candidates, then the binary digits of
    // their *excess*, the number of shared rows beyond those needed.
    struct Hit {
        uint32_t block, place;
    };

    struct Query {
        Ray ray;
        uint32_t slack, digits;  // The largest possible excess, and its length.
        bool promising;          // Whether any candidate is on the other side.
        std::vector<uint32_t> rows;
        std::vector<Hit> hits;
    };

    std::vector<Query> queries;
    std::vector<Slice> slices;
    std::vector<uint32_t> rows;
    std::vector<Ray> rays;
};

template <size_t Bytes> class Neighbours {
    using Block = Bits<Bytes>;
    using Query = Scratch::Query;
    using Hit = Scratch::Hit;

public:
    Neighbours(Search& search, Scratch& scratch)
        : search_(search), incidences_(search.incidences), scratch_(scratch) {}

    void run() {
        if (scratch_.queries.size() < search_.rays.size()) scratch_.queries.resize(search_.rays.size());
        const auto queries = std::span(scratch_.queries).first(search_.rays.size());
        size_t room = 0;
        for (size_t i = 0; i < queries.size(); ++i) room += prepare(queries[i], search_.rays[i]);
        // Blocks in the outer loop, so that all the queries find a block in the cache.
        for (size_t block = 0; block < incidences_.blocks(); ++block) {
            if (scratch_.slices.size() < used_ + room) scratch_.slices.resize(used_ + room);
            const Slice* slices = incidences_.block(block);
            for (Query& query : queries) {
                if (query.slack == 1) scan_simple(query, block, slices);
                else if (query.digits <= 3) scan<3>(query, block, slices);
                else if (query.digits <= 5) scan<5>(query, block, slices);
                else if (query.digits <= 9) scan<9>(query, block, slices);
                else scan<32>(query, block, slices);
            }
        }
        for (Query& query : queries)
            if (query.promising) sift(query);
    }

private:
    // Rows are listed by their offset in a block, which saves a shift for each use.
    static const Slice& at(const Slice* slices, uint32_t offset) {
        return *reinterpret_cast<const Slice*>(slices->words + offset);
    }
    static uint32_t offset(size_t row) { return row * (Slice::bits / 64); }

    // Lists the rows that are tight at `ray` and, according to `shared`, tight at `other` or not.
    void list_rows(std::vector<uint32_t>& rows, Ray ray, Ray other, bool shared) const {
        const Word *own = incidences_.of(ray), *theirs = incidences_.of(other);
        for (size_t w = 0, words = incidences_.words(); w < words; ++w)
            for_each_bit(own[w] & (shared ? theirs[w] : ~theirs[w]), 64 * w,
                         [&](size_t row) { rows.push_back(offset(row)); });
    }

    // Returns the slices that one hit of the query takes.
    size_t prepare(Query& query, Ray ray) {
        query.ray = ray;
        query.promising = false;
        query.hits.clear();
        query.rows.clear();
        list_rows(query.rows, ray, ray, true);
        query.slack = query.rows.size() - search_.needed;
        query.digits = std::bit_width(query.slack);
        while (query.slack > 1 && query.rows.size() % 8) query.rows.push_back(offset(incidences_.full()));
        search_.work += incidences_.blocks() * (query.rows.size() + 8);
        return query.digits + 1;
    }

    // A ray with only rank - 1 tight rows has independent ones, so every candidate is a neighbour.
    void scan_simple(const Query& query, size_t block, const Slice* slices) {
        Block all = search_.opposite[block], all_but_one = all;
        for (const uint32_t row : query.rows) {
            all_but_one = (all_but_one & at(slices, row)) | all;
            all = all & at(slices, row);
        }
        all_but_one.for_each(block * Slice::bits, [&](size_t other) { emit(query.ray, other); });
    }

    // Each ray of the block has a counter, with a slice for each binary digit, that starts at the
    // slack and loses one for each row not shared. A full adder is its own dual, so the carry-save
    // count of Harley and Seal does this, with a missing carry as the borrow.
    template <size_t Digits> void scan(Query& query, size_t block, const Slice* slices) {
        Block excess[Digits], alive(true);
        for (size_t d = 0; d < Digits; ++d) excess[d] = Block(bool(query.slack >> d & 1));
        for (auto row = query.rows.begin(); row != query.rows.end(); row += 8) {
            const auto pair = [&](int i) { return excess[0].add(at(slices, row[i]), at(slices, row[i + 1])); };
            const auto four = [&](int i) {
                const Block first = pair(i);
                return excess[1].add(first, pair(i + 2));
            };
            const Block first = four(0);
            Block carry = excess[2].add(first, four(4));
            for (size_t d = 3; d < Digits; ++d) {
                const Block digit = excess[d];
                excess[d] = same(digit, carry);
                carry = carry | digit;
            }
            alive = alive & carry;
        }
        if (!alive.any()) return;
        Slice* stored = scratch_.slices.data() + used_;
        alive.store(stored[0]);
        if (block == query.ray / Slice::bits) stored[0].flip(query.ray);
        for (size_t d = 0; d < Digits; ++d)
            if (d < query.digits) excess[d].store(stored[1 + d]);
        query.promising |= (alive & search_.opposite[block]).any();
        query.hits.push_back({static_cast<uint32_t>(block), static_cast<uint32_t>(used_)});
        used_ += 1 + query.digits;
    }

    // The candidates of the largest excess are neighbours, and strike out all those whose shared
    // set lies in theirs. That is repeated until it is cheaper to test the rest one by one.
    void sift(Query& query) {
        for (size_t spent = 0;;) {
            size_t wanted = 0;
            for (const Hit& hit : query.hits) {
                Slice both;
                (Block(candidates(hit)) & search_.opposite[hit.block]).store(both);
                wanted += both.count();
            }
            if (!wanted) return;
            const size_t testing = wanted * search_.needed / 2;
            if (testing <= spent + 16) return test_each(query);

            const size_t excess = list_best(query), unshared = query.slack - excess;
            const size_t striking = excess ? scratch_.rays.size() * (unshared + 2) + 4 * query.digits : 0;
            if (testing <= spent + striking) return test_each(query);
            spent += striking / 2;
            search_.work += (striking + 16) * query.hits.size();

            for (const Ray other : scratch_.rays)
                if (search_.signs[other] == -search_.signs[query.ray]) emit(query.ray, other), --wanted;
            if (!wanted) return;
            strike_out(query, unshared);
        }
    }

    Slice& candidates(const Hit& hit) { return scratch_.slices[hit.place]; }

    // Lists the candidates of the largest excess in `scratch_.rays`, and returns that.
    size_t list_best(const Query& query) {
        size_t best = 0;
        scratch_.rays.clear();
        for (const Hit& hit : query.hits) {
            const Slice* stored = &candidates(hit);
            Block leaders = stored[0];
            size_t excess = 0;
            for (size_t d = query.digits; d-- > 0;) {
                const Block with = leaders & stored[1 + d];
                const bool any = with.any();
                leaders = with | (leaders & Block(!any));
                excess |= size_t{any} << d;
            }
            if (excess < best) continue;
            if (excess > best) scratch_.rays.clear();
            best = excess;
            leaders.for_each(hit.block * Slice::bits, [&](size_t ray) { scratch_.rays.push_back(ray); });
        }
        return best;
    }

    // Keeps the candidates that share, for each listed ray, a row which that ray does not.
    void strike_out(Query& query, size_t unshared) {
        scratch_.rows.clear();
        for (const Ray other : scratch_.rays) list_rows(scratch_.rows, query.ray, other, false);
        size_t kept = 0;
        for (const Hit hit : query.hits) {
            const Slice* slices = incidences_.block(hit.block);
            Block alive = candidates(hit);
            for (auto row = scratch_.rows.begin(); row != scratch_.rows.end();) {
                Block outside(false);
                for (const auto last = row + unshared; row != last; ++row) outside = outside | at(slices, *row);
                alive = alive & outside;
            }
            alive.store(candidates(hit));
            query.hits[kept] = hit;
            kept += alive.any();
        }
        query.hits.resize(kept);
    }

    // Whatever covers a remaining candidate remains too, so the others need not be looked at.
    void test_each(const Query& query) {
        for (const Hit& hit : query.hits)
            (Block(candidates(hit)) & search_.opposite[hit.block]).for_each(hit.block * Slice::bits, [&](size_t other) {
                if (!covered(query, other)) emit(query.ray, other);
            });
    }

    bool covered(const Query& query, Ray other) {
        scratch_.rows.clear();
        list_rows(scratch_.rows, query.ray, other, true);
        for (const Hit& hit : query.hits) {
            const Slice* slices = incidences_.block(hit.block);
            Block covers = candidates(hit);
            for (const uint32_t row : scratch_.rows) covers = covers & at(slices, row);
            search_.work += scratch_.rows.size();
            if (!covers.any()) continue;
            Slice slice;
            covers.store(slice);
            if (hit.block != other / Slice::bits || slice.count() > 1) return true;
        }
        return false;
    }

    void emit(Ray ray, Ray other) {
        search_.edges.push_back(search_.signs[ray] > 0 ? Edge{ray, other} : Edge{other, ray});
    }

    Search& search_;
    const Incidences& incidences_;
    Scratch& scratch_;
    size_t used_ = 0;
};

}  // namespace polylab
