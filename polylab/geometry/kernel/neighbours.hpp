// Sifting a ray's candidates for its neighbours on the other side, a block at a time. On degenerate
// hulls there are hundreds of the former, and one or two of the latter.
#pragma once

#include "query.hpp"

namespace polylab {

template <size_t Bytes> class Sifter {
    using Block = Bits<Bytes>;

public:
    Sifter(Search& search, Query& query)
        : search_(search),
          incidences_(search.incidences),
          scratch_(search.scratch),
          query_(query) {}

    // The candidates of the largest excess are neighbours, and strike out all those whose shared
    // set lies in theirs. That is repeated until it is cheaper to test the rest one by one.
    void run() {
        for (size_t spent = 48, excess = query_.slack;;) {
            size_t left = count_wanted();
            const size_t testing = left * search_.needed / 2;
            if (testing <= spent) return test_each();

            excess = list_leaders(excess - 1);
            if (!excess) return for_each_wanted([&](Ray ray) { search_.found(query_.ray, ray); });
            const size_t unshared = query_.slack - excess;
            const size_t striking = scratch_.rays.size() * (unshared + 2) + 8;
            spent += striking;
            if (testing + 48 <= spent) return test_each();

            for (const Ray leader : scratch_.rays) {
                if (search_.signs[leader] != -search_.signs[query_.ray]) continue;
                search_.found(query_.ray, leader);
                if (--left == 0) return;
            }
            search_.work += (striking + 16) * query_.hits.size();
            strike_out(unshared);
        }
    }

private:
    Slice& candidates(Hit hit) { return scratch_.slices[hit.place]; }
    const Slice& digit(Hit hit, size_t place) { return scratch_.slices[hit.place + 1 + place]; }
    Block wanted(Hit hit) { return Block(candidates(hit)) & search_.opposite[hit.block]; }

    size_t count_wanted() {
        size_t count = 0;
        for (const Hit hit : query_.hits) count += wanted(hit).count();
        return count;
    }

    template <class Function> void for_each_wanted(Function&& function) {
        for (const Hit hit : query_.hits) wanted(hit).for_each(hit.block * Slice::bits, function);
    }

    // Returns the largest excess, and unless that is zero lists its candidates in `scratch_.rays`.
    size_t list_leaders(size_t ceiling) {
        scratch_.leaders.resize(std::max(scratch_.leaders.size(), query_.hits.size()));
        Scratch::Leaders* leaders = scratch_.leaders.data();
        size_t count = 0, excess = 0;
        for (size_t place = std::bit_width(ceiling); place-- > 0;) {
            size_t kept = 0;
            const auto keep = [&](Hit hit, const Block& rays) {
                rays.store(leaders[kept].rays);
                leaders[kept].hit = hit;
                kept += rays.any();
            };
            // Up to the first digit that any candidate has, all of them lead.
            if (!count)
                for (const Hit hit : query_.hits)
                    keep(hit, Block(candidates(hit)) & digit(hit, place));
            for (size_t i = 0; i < count; ++i) {
                const Block rays = Block(leaders[i].rays) & digit(leaders[i].hit, place);
                if (rays.any()) keep(leaders[i].hit, rays);
            }
            if (kept) count = kept;
            excess = 2 * excess + (kept > 0);
        }
        scratch_.rays.clear();
        const auto list = [&](Ray ray) { scratch_.rays.push_back(ray); };
        for (size_t i = 0; i < count; ++i)
            Block(leaders[i].rays).for_each(leaders[i].hit.block * Slice::bits, list);
        return excess;
    }

    // Keeps the candidates that share, for each leader, a row which that leader does not.
    void strike_out(size_t unshared) {
        Offset* const rows = room_for_rows(scratch_.rays.size() * unshared);
        Offset* end = rows;
        for (const Ray leader : scratch_.rays) end = list_rows(end, leader, false);
        size_t kept = 0;
        for (const Hit hit : query_.hits) {
            const Slice* block = incidences_.block(hit.block);
            Block alive = candidates(hit);
            for (const Offset* first = rows; first != end; first += unshared) {
                Block outside(false);
                for (const Offset row : std::span(first, unshared))
                    outside = outside | at(block, row);
                alive = alive & outside;
            }
            alive.store(candidates(hit));
            query_.hits[kept] = hit;
            kept += alive.any();
        }
        query_.hits.resize(kept);
    }

    void test_each() {
        for_each_wanted([&](Ray ray) {
            if (simple(ray) || !covered(ray)) search_.found(query_.ray, ray);
        });
    }

    bool simple(Ray ray) const {
        size_t rows = 0;
        for (size_t w = 0; w < incidences_.words(); ++w)
            rows += std::popcount(incidences_.of(ray)[w]);
        return rows == search_.needed + 1;
    }

    // Whatever covers a remaining candidate remains too, so the others need not be looked at.
    bool covered(Ray ray) {
        Offset* const rows = room_for_rows(query_.rows.size() + 4);
        Offset* end = list_rows(rows, ray, true);
        while ((end - rows) % 4) *end++ = offset_of(incidences_.full());
        // The latest rays are the likeliest covers.
        for (auto hit = query_.hits.rbegin(); hit != query_.hits.rend(); ++hit) {
            const Slice* block = incidences_.block(hit->block);
            Block covers = candidates(*hit);
            for (const Offset* row = rows; row != end; row += 4)
                covers = covers & ((Block(at(block, row[0])) & at(block, row[1])) &
                                   (Block(at(block, row[2])) & at(block, row[3])));
            search_.work += end - rows;
            if (covers.any() && (hit->block != ray / Slice::bits || covers.count() > 1))
                return true;
        }
        return false;
    }

    // Lists the query's rows that are tight at a ray, or those that are not. Without a branch, so
    // it may write one entry too many.
    Offset* list_rows(Offset* end, Ray ray, bool tight) const {
        const Word* set = incidences_.of(ray);
        for (const Offset offset : std::span(query_.rows).first(search_.needed + query_.slack)) {
            *end = offset;
            end += (set[row_at(offset) / 64] >> row_at(offset) % 64 & 1) == tight;
        }
        return end;
    }

    Offset* room_for_rows(size_t count) {
        if (scratch_.rows.size() <= count) scratch_.rows.resize(count + 1);
        return scratch_.rows.data();
    }

    Search& search_;
    const Incidences& incidences_;
    Scratch& scratch_;
    Query& query_;
};

}  // namespace polylab
