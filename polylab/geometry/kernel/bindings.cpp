#include "bindings.hpp"

#include <nanobind/ndarray.h>

#include <cstdlib>
#include <memory>
#include <string>

namespace polylab {
namespace {

std::vector<void (*)(nb::module_&)>& registrations() {
    static std::vector<void (*)(nb::module_&)> list;
    return list;
}

nb::object checked(PyObject* result) {
    if (!result) throw nb::python_error();
    return nb::steal(result);
}

// Large integers cross in hexadecimal, which takes linear time and has no limit on its digits.
Big big_from_python(nb::handle entry) {
    const nb::object number = checked(PyNumber_Index(entry.ptr()));
    int overflow = 0;
    const long small = PyLong_AsLongAndOverflow(number.ptr(), &overflow);
    if (!overflow) return small;
    return Big(nb::str(checked(PyNumber_ToBase(number.ptr(), 16))).c_str(), 0);
}

nb::object big_to_python(const Big& number, std::string& digits) {
    if (number.fits_slong_p()) return checked(PyLong_FromLong(number.get_si()));
    digits.resize(mpz_sizeinbase(number.get_mpz_t(), 16) + 2);
    return checked(PyLong_FromString(mpz_get_str(digits.data(), 16, number.get_mpz_t()), nullptr, 16));
}

// GMP aborts when memory runs out. These are its own allocators, except that they throw.
void* reallocate(void* block, size_t, size_t size) {
    if (void* moved = std::realloc(block, size)) return moved;
    throw std::bad_alloc();
}

void* allocate(size_t size) {
    if (void* block = std::malloc(size)) return block;
    throw std::bad_alloc();
}

}  // namespace

Registration::Registration(void (*define)(nb::module_&)) { registrations().push_back(define); }

Integers from_python(nb::handle array) {
    const nb::object shape = array.attr("shape");
    if (nb::len(shape) != 2 || nb::cast<size_t>(shape[1]) == 0)
        throw nb::value_error("expected a matrix with at least one column");
    const size_t count = nb::cast<size_t>(shape[0]), width = nb::cast<size_t>(shape[1]);

    nb::ndarray<const int64_t, nb::ndim<2>, nb::device::cpu> machine;
    if (nb::cast<char>(array.attr("dtype").attr("kind")) == 'i' && nb::try_cast(array, machine, false)) {
        const auto view = machine.view();
        Matrix<int64_t> rows{width};
        rows.resize(count);
        for (size_t row = 0; row < count; ++row)
            for (size_t i = 0; i < width; ++i) rows[row][i] = view(row, i);
        const auto fits = [](int64_t x) { return x <= largest<int64_t> && x >= -largest<int64_t>; };
        if (std::ranges::all_of(rows.entries, fits)) return rows;
    }
    Matrix<Big> rows{width};
    rows.entries.reserve(count * width);
    const nb::object entries = array.attr("ravel")().attr("tolist")();
    for (const nb::handle entry : entries) rows.entries.push_back(big_from_python(entry));
    return narrowed(std::move(rows));
}

nb::object to_python(Integers matrix) {
    const size_t count = size_of(matrix), width = width_of(matrix);
    if (auto* machine = std::get_if<Matrix<int64_t>>(&matrix)) {
        using Entries = std::vector<int64_t>;
        auto entries = std::make_unique<Entries>(std::move(machine->entries));
        entries->reserve(1);  // Even an empty array needs an address.
        const nb::capsule owner(entries.get(), [](void* own) noexcept { delete static_cast<Entries*>(own); });
        return nb::ndarray<nb::numpy, int64_t>(entries.release()->data(), {count, width}, owner).cast();
    }
    nb::list entries;
    std::string digits;
    for (Big& entry : std::get<Matrix<Big>>(matrix).entries) {
        entries.append(big_to_python(Big(std::move(entry)), digits));
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    const nb::object flat = nb::module_::import_("numpy").attr("fromiter")(entries, "O", count * width);
    return flat.attr("reshape")(count, width);
}

NB_MODULE(_kernel, module) {
    mp_set_memory_functions(allocate, reallocate, nullptr);
    for (const auto define : registrations()) define(module);
}

}  // namespace polylab
