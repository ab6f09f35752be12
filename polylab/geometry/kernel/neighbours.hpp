// The neighbours of a few rays on the other side of a new row. This is the kernel's inner loop,
// a template so that it can be compiled once for each width of vector register.
//
// Two rays are adjacent exactly when no third ray is tight at all rows that they share, and then
// they share at least rank - 2 rows (Fukuda and Prodon, Double description method revisited, 1996).
// So a ray's neighbours are those of its *candidates*, which share that many, whose shared set is
// maximal. Both conditions are tested for a whole block of rays at once.
#pragma once

#include <ranges>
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

    struct Leader {
        Slice rays;
        Hit hit;
    };

    std::vector<Leader> leaders;
    std::vector<Query> queries;
    std::vector<Slice> slices;
    std::vector<uint32_t> rows;
    std::vector<Ray> rays;
};

template <size_t Bytes> class Neighbours {
    using Block = Bits<Bytes>;
    using Query = Scratch::Query;
    using Hit = Scratch::Hit;
    using Leader = Scratch::Leader;

public:
    Neighbours(Search& search, Scratch& scratch)
        : search_(search), incidences_(search.incidences), scratch_(scratch) {}

    void run() {
        if (scratch_.queries.size() < search_.rays.size()) scratch_.queries.resize(search_.rays.size());
        const auto queries = std::span(scratch_.queries).first(search_.rays.size());
        size_t room = 0;
        for (size_t i = 0; i < queries.size(); ++i) room += prepare(queries[i], search_.rays[i]);
        for (size_t group = 0; group < incidences_.groups(); ++group) {
            // A block is worth a visit only if its rays between them share enough rows.
            const size_t first = group * Slice::bits, count = std::min(Slice::bits, incidences_.blocks() - first);
            Word visitors[Slice::bits] = {};
            for (size_t i = 0; i < queries.size(); ++i)
                count_shared(queries[i], incidences_.group(group), [&](const Block& enough, const Block*) {
                    enough.for_each(0, [&](size_t block) { visitors[block] |= Word{1} << i; });
                });
            // Blocks in the outer loop, so that all the queries find a block in the cache.
            for (size_t block = 0; block < count; ++block) {
                if (scratch_.slices.size() < used_ + room) scratch_.slices.resize(used_ + room);
                for_each_bit(visitors[block], 0, [&](size_t i) { scan(queries[i], first + block); });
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

    // Lists the query's rows that are tight at `other`, or else those that are not.
    uint32_t* list_rows(uint32_t* end, const Query& query, Ray other, bool tight) const {
        const Word* theirs = incidences_.of(other);
        for (const uint32_t offset : std::span(query.rows).first(query.slack + search_.needed)) {
            const uint32_t row = offset / (Slice::bits / 64);
            *end = offset;
            end += (theirs[row / 64] >> row % 64 & 1) == tight;
        }
        return end;
    }

    uint32_t* room_for_rows(size_t count) {
        if (scratch_.rows.size() <= count) scratch_.rows.resize(count + 1);
        return scratch_.rows.data();
    }

    // Returns the slices that one hit of the query takes.
    size_t prepare(Query& query, Ray ray) {
        query.ray = ray;
        query.promising = false;
        query.hits.clear();
        query.rows.clear();
        for (size_t w = 0; w < incidences_.words(); ++w)
            for_each_bit(incidences_.of(ray)[w], 64 * w, [&](size_t row) { query.rows.push_back(offset(row)); });
        query.slack = query.rows.size() - search_.needed;
        query.digits = std::bit_width(query.slack);
        while (query.slack > 1 && query.rows.size() % 8) query.rows.push_back(offset(incidences_.full()));
        search_.work += 200 + 8 * query.rows.size();
        return query.digits + 1;
    }

    // Calls use(enough, excess) with the members of a block that share enough rows with the query.
    template <class Use> void count_shared(const Query& query, const Slice* slices, Use&& use) {
        if (query.slack == 1) count_simple(query, slices, use);
        else if (query.digits <= 3) count_digits<3>(query, slices, use);
        else if (query.digits <= 5) count_digits<5>(query, slices, use);
        else if (query.digits <= 9) count_digits<9>(query, slices, use);
        else count_digits<32>(query, slices, use);
    }

    template <class Use> void count_simple(const Query& query, const Slice* slices, Use&& use) {
        Block all[] = {Block(true)}, all_but_one(true);
        for (const uint32_t row : query.rows) {
            all_but_one = (all_but_one & at(slices, row)) | all[0];
            all[0] = all[0] & at(slices, row);
        }
        use(all_but_one, all);
    }

    // Each member has a counter, with a slice for each binary digit, that starts at the slack and
    // loses one for each row not shared. A full adder is its own dual, so the carry-save count of
    // Harley and Seal does this, with a missing carry as the borrow.
    template <size_t Digits, class Use> void count_digits(const Query& query, const Slice* slices, Use&& use) {
        Block excess[Digits], enough(true);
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
            enough = enough & carry;
        }
        use(enough, excess);
    }

    void scan(Query& query, size_t block) {
        search_.work += query.rows.size() + 8;
        count_shared(query, incidences_.block(block), [&]<size_t Digits>(const Block& enough, const Block (&excess)[Digits]) {
            if (!enough.any()) return;
            const Block wanted = enough & search_.opposite[block];
            if constexpr (Digits == 1) {
                // Only rank - 1 rows are tight, so they are independent and each candidate is a neighbour.
                wanted.for_each(block * Slice::bits, [&](size_t other) { emit(query.ray, other); });
            } else {
                Slice* stored = scratch_.slices.data() + used_;
                enough.store(stored[0]);
                if (block == query.ray / Slice::bits) stored[0].flip(query.ray);
                for (size_t d = 0; d < Digits; ++d)
                    if (d < query.digits) excess[d].store(stored[1 + d]);
                query.promising |= wanted.any();
                query.hits.push_back({static_cast<uint32_t>(block), static_cast<uint32_t>(used_)});
                used_ += 1 + query.digits;
            }
        });
    }

    // The candidates of the largest excess are neighbours, and strike out all those whose shared
    // set lies in theirs. That is repeated until it is cheaper to test the rest one by one.
    void sift(Query& query) {
        for (size_t spent = 0, ceiling = query.slack - 1;;) {
            size_t wanted = 0;
            for (const Hit& hit : query.hits) {
                Slice both;
                (Block(candidates(hit)) & search_.opposite[hit.block]).store(both);
                wanted += both.count();
            }
            if (!wanted) return;
            const size_t testing = wanted * search_.needed / 2;
            if (testing <= spent + 48) return test_each(query);

            const size_t excess = list_best(query, ceiling), unshared = query.slack - excess;
            if (!excess) return for_each_wanted(query, [&](size_t other) { emit(query.ray, other); });
            ceiling = excess - 1;
            const size_t striking = scratch_.rays.size() * (unshared + 2) + 8;
            if (testing <= spent + striking) return test_each(query);
            spent += striking;
            search_.work += (striking + 16) * query.hits.size();

            for (const Ray other : scratch_.rays)
                if (search_.signs[other] == -search_.signs[query.ray]) emit(query.ray, other), --wanted;
            if (!wanted) return;
            strike_out(query, unshared);
        }
    }

    Slice& candidates(const Hit& hit) { return scratch_.slices[hit.place]; }

    // Lists the candidates of the largest excess in `scratch_.rays`, and returns that.
    size_t list_best(const Query& query, size_t ceiling) {
        scratch_.leaders.resize(std::max(scratch_.leaders.size(), query.hits.size() + 1));
        Leader* leaders = scratch_.leaders.data();
        size_t count = 0, best = 0, digit = std::bit_width(ceiling);
        for (; !count && digit-- > 0; best = count ? size_t{1} << digit : 0)
            for (const Hit& hit : query.hits) {
                const Block with = Block(candidates(hit)) & (&candidates(hit))[1 + digit];
                with.store(leaders[count].rays);
                leaders[count].hit = hit;
                count += with.any();
            }
        scratch_.rays.clear();
        if (!count) return 0;
        while (digit-- > 0) {
            size_t kept = 0;
            for (size_t i = 0; i < count; ++i) {
                const Hit hit = leaders[i].hit;
                const Block with = Block(leaders[i].rays) & (&candidates(hit))[1 + digit];
                if (!with.any()) continue;
                with.store(leaders[kept].rays);
                leaders[kept++].hit = hit;
            }
            if (kept) count = kept, best |= size_t{1} << digit;
        }
        for (size_t i = 0; i < count; ++i)
            Block(leaders[i].rays).for_each(leaders[i].hit.block * Slice::bits,
                                            [&](size_t ray) { scratch_.rays.push_back(ray); });
        return best;
    }

    // Keeps the candidates that share, for each listed ray, a row which that ray does not.
    void strike_out(Query& query, size_t unshared) {
        uint32_t *rows = room_for_rows(scratch_.rays.size() * unshared), *end = rows;
        for (const Ray other : scratch_.rays) end = list_rows(end, query, other, false);
        size_t kept = 0;
        for (const Hit hit : query.hits) {
            const Slice* slices = incidences_.block(hit.block);
            Block alive = candidates(hit);
            for (const uint32_t* row = rows; row != end;) {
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
        for_each_wanted(query, [&](size_t other) {
            if (!covered(query, other)) emit(query.ray, other);
        });
    }

    template <class Function> void for_each_wanted(const Query& query, Function&& function) {
        for (const Hit& hit : query.hits)
            (Block(candidates(hit)) & search_.opposite[hit.block]).for_each(hit.block * Slice::bits, function);
    }

    bool covered(const Query& query, Ray other) {
        uint32_t *rows = room_for_rows(query.rows.size() + 4), *end = list_rows(rows, query, other, true);
        while ((end - rows) % 4) *end++ = offset(incidences_.full());
        // The latest rays are the likeliest covers.
        for (const Hit& hit : query.hits | std::views::reverse) {
            const Slice* slices = incidences_.block(hit.block);
            Block covers = candidates(hit);
            for (const uint32_t* row = rows; row != end; row += 4)
                covers = covers & ((Block(at(slices, row[0])) & at(slices, row[1])) &
                                   (Block(at(slices, row[2])) & at(slices, row[3])));
            search_.work += end - rows;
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
