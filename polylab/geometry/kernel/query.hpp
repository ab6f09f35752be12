// The state of a search for the neighbours of a few rays on the other side of a new row.
//
// Two rays are adjacent exactly when no third ray is tight at all rows that they share, and then
// they share at least rank - 2 rows (Fukuda and Prodon, Double description method revisited, 1996).
// So a ray's neighbours are those of its *candidates*, which share that many, whose shared set is
// maximal. A candidate's *excess* is the number of rows that it shares beyond those needed.
#pragma once

#include <span>

#include "incidences.hpp"

namespace polylab {

// A row, by the place of its slice in a block. Counting in words saves a shift for each use.
using Offset = uint32_t;

inline Offset offset_of(size_t row) { return row * (Slice::bits / 64); }
inline size_t row_at(Offset offset) { return offset / (Slice::bits / 64); }

inline const Slice& at(const Slice* block, Offset offset) {
    return *reinterpret_cast<const Slice*>(block->words + offset);
}

// A block with candidates. Its slices start at `place`: they, and the digits of their excess.
struct Hit {
    uint32_t block, place;
};

struct Query {
    Ray ray;
    uint32_t slack, digits;    // Its tight rows beyond those needed, and that number's bits.
    bool promising;            // Whether any candidate is on the other side.
    std::vector<Offset> rows;  // Its tight rows, and perhaps full ones as padding.
    std::vector<Hit> hits;

    // A simple ray's rank - 1 tight rows are independent, so all its candidates are neighbours.
    bool simple() const { return slack == 1; }
};

// Memory that is kept from one search to the next.
struct Scratch {
    struct Leaders {
        Slice rays;
        Hit hit;
    };

    std::vector<Query> queries;
    std::vector<Slice> slices;  // Those of all hits.
    std::vector<Leaders> leaders;
    std::vector<Offset> rows;
    std::vector<Ray> rays;
};

struct Search {
    static constexpr size_t most_rays = 64;  // A bit for each must fit a word.

    const Incidences& incidences;
    const Signs& signs;
    const std::vector<Slice>& opposite;  // By block, the rays on the other side of the row.
    size_t needed;
    std::span<const Ray> rays;
    Scratch& scratch;
    std::vector<Edge>& edges;
    uint64_t work = 0;

    void found(Ray ray, Ray other) {
        edges.push_back(signs[ray] > 0 ? Edge{ray, other} : Edge{other, ray});
    }
};

}  // namespace polylab
