#include "race.hpp"

#include <numeric>

namespace polylab {

ConeGenerators race(const Integers& inequalities, const Integers& equations, Workers& workers) {
    std::vector<size_t> order(size_of(inequalities));
    std::iota(order.begin(), order.end(), 0);
    std::visit(
        [&](const auto& rows) {
            std::ranges::sort(order, [&](size_t a, size_t b) {
                if (rows[a][0] != rows[b][0]) return rows[a][0] < rows[b][0];
                for (size_t i = rows.width; i-- > 1;)
                    if (rows[a][i] != rows[b][i]) return rows[a][i] < rows[b][i];
                return false;
            });
        },
        inequalities);
    Cone cone(equations, workers);
    for (size_t done = 0; done < order.size(); ++done) {
        cone.add(inequalities, order[done], workers);
        workers.monitor().report(done + 1, cone.size());
    }
    return std::move(cone).finish();
}

}  // namespace polylab
