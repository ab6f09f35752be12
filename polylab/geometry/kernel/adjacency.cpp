#include "adjacency.hpp"

#include <stdexcept>

#include "neighbours.hpp"

namespace polylab {
namespace {

// Flattening compiles the whole search into each of these, with that function's instructions.
[[gnu::flatten]] void search_portable(Search& search, Scratch& scratch) { Neighbours<16>(search, scratch).run(); }

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2,bmi,bmi2,popcnt")]] void search_avx2(Search& search, Scratch& scratch) {
    Neighbours<32>(search, scratch).run();
}

[[gnu::flatten, gnu::target("avx512f,avx512vl,avx512bw,avx512dq,avx512vpopcntdq,bmi,bmi2,popcnt")]]
void search_avx512(Search& search, Scratch& scratch) {
    Neighbours<64>(search, scratch).run();
}
#endif

struct InstructionSet {
    const char* name;
    void (*search)(Search&, Scratch&);
};

std::vector<InstructionSet> supported() {
    std::vector<InstructionSet> sets;
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        if (__builtin_cpu_supports("avx512vpopcntdq") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq"))
            sets.push_back({"avx512", search_avx512});
        sets.push_back({"avx2", search_avx2});
    }
#endif
    sets.push_back({"portable", search_portable});
    return sets;
}

std::atomic<void (*)(Search&, Scratch&)> chosen_search = supported().front().search;

}  // namespace

std::vector<Edge> crossing_edges(const Incidences& incidences, const Signs& signs, size_t rank,
                                 Workers& workers, uint64_t& work) {
    const size_t negatives = std::ranges::count(signs, -1), positives = std::ranges::count(signs, 1);
    if (!negatives || !positives) return {};
    if (signs.size() == 2) return {signs[0] > 0 ? Edge{0, 1} : Edge{1, 0}};

    // The search starts from each ray of the smaller side.
    const int side = negatives <= positives ? -1 : 1;
    std::vector<Ray> rays;
    std::vector<Slice> opposite(incidences.blocks());
    for (size_t ray = 0; ray < signs.size(); ++ray) {
        if (signs[ray] == side) rays.push_back(ray);
        opposite[ray / Slice::bits].words[ray % Slice::bits / 64] |= Word{signs[ray] == -side} << ray % 64;
    }

    const size_t grain = 32;
    std::vector<std::vector<Edge>> pieces((rays.size() + grain - 1) / grain);
    std::atomic<uint64_t> spent = 0;
    workers.share(rays.size(), grain, [&](size_t begin, size_t end) {
        const auto piece = std::span(rays).subspan(begin, end - begin);
        Search search{incidences, signs, opposite, piece, rank - 2, pieces[begin / grain]};
        static thread_local Scratch scratch;
        chosen_search.load()(search, scratch);
        spent += search.work;
    });
    work += spent;
    std::vector<Edge> edges = std::move(pieces[0]);
    for (size_t i = 1; i < pieces.size(); ++i) edges.insert(edges.end(), pieces[i].begin(), pieces[i].end());
    return edges;
}

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const InstructionSet& set : supported()) names.emplace_back(set.name);
    return names;
}

void use_instruction_set(const std::string& name) {
    for (const InstructionSet& set : supported())
        if (set.name == name) return chosen_search.store(set.search);
    throw std::invalid_argument("this processor has no instruction set " + name);
}

}  // namespace polylab
