#include "cone.hpp"

#include <limits>
#include <new>

#include "adjacency.hpp"

namespace polylab {
namespace {

// Fills the gaps that the negative rays leave below `size` with the survivors from above it.
std::vector<Move> compaction(const Signs& signs, size_t size) {
    std::vector<Move> moves;
    const size_t end = std::min(size, signs.size());
    size_t from = size;
    for (size_t to = 0; to < end; ++to) {
        if (signs[to] >= 0) continue;
        while (from < signs.size() && signs[from] < 0) ++from;
        moves.push_back({static_cast<Ray>(from++), static_cast<Ray>(to)});
    }
    return moves;
}

}  // namespace

Cone::Cone(const Integers& equations, Workers& workers) : coordinates_(width_of(equations)) {
    for (size_t index = 0; index < size_of(equations); ++index) {
        coordinates_.select(equations, index);
        coordinates_.pivot(false, workers);
        workers.monitor().poll();
    }
}

void Cone::add(const Integers& rows, size_t index, Workers& workers) {
    work_ += 1000 + 12 * size();
    coordinates_.select(rows, index);
    if (coordinates_.pivot(true, workers)) {
        incidences_.pivot();
        ++rank_;
        return;
    }
    coordinates_.evaluate(signs_, workers);
    // A row that cuts nothing is implied by the others, so adjacency can be decided without it.
    const size_t negatives = std::ranges::count(signs_, -1);
    if (!negatives) return;

    const std::vector<Edge> edges = crossing_edges(incidences_, signs_, rank_, workers, work_);
    if (size() + edges.size() > std::numeric_limits<Ray>::max()) throw std::bad_alloc();
    const size_t remaining = size() + edges.size() - negatives;
    const std::vector<Move> moves = compaction(signs_, remaining);
    coordinates_.append(edges, workers);
    coordinates_.compact(moves, remaining, workers);
    incidences_.cut(signs_, edges, moves, remaining, workers);
    work_ += 500 * edges.size();
}

ConeGenerators extreme_rays(const Integers& inequalities, const Integers& equations, Monitor& monitor) {
    Workers workers(1, monitor);
    Cone cone(equations, workers);
    for (size_t index = 0; index < size_of(inequalities); ++index) {
        cone.add(inequalities, index, workers);
        monitor.poll();
    }
    return std::move(cone).finish();
}

}  // namespace polylab
