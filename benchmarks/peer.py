"""Usage: peer.py NAME FILE THREADS. Converts a cdd file with a peer that is a Python library.

It imports nothing but that library, and takes only the plain files that the benchmark writes.
"""

import sys
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

Rows = list[list[int]]


def normaliz(rows: Rows, from_generators: bool, threads: int) -> tuple[Rows, Rows]:
    import PyNormaliz_cpp as library

    library.NmzSetNumberOfNormalizThreads(threads)
    if from_generators:
        cone, goals = library.NmzCone(cone=rows), ["SupportHyperplanes", "Equations"]
    else:
        cone, goals = library.NmzCone(inequalities=_homogenised(rows)), ["ExtremeRays"]
        goals.append("MaximalSubspace")
    library.NmzCompute(cone, goals[:1])
    return library.NmzResult(cone, goals[0]), library.NmzResult(cone, goals[1])


def ppl(rows: Rows, from_generators: bool, threads: int) -> tuple[Rows, Rows]:
    import ppl as library

    parts: tuple[Rows, Rows] = [], []
    if from_generators:
        system = library.Generator_System()
        for weight, *row in rows:
            direction = library.Linear_Expression(row, 0)
            system.insert(library.point(direction, weight) if weight else library.ray(direction))
        for row in library.C_Polyhedron(system).minimized_constraints():
            parts[row.is_equality()].append([row.inhomogeneous_term(), *row.coefficients()])
    else:
        system = library.Constraint_System()
        for constant, *row in rows:
            system.insert(library.Linear_Expression(row, constant) >= 0)
        for row in library.C_Polyhedron(system).minimized_generators():
            weight = row.divisor() if row.is_point() else 0
            parts[row.is_line()].append([weight, *row.coefficients()])
    return parts


def cddlib(rows: Rows, from_generators: bool, threads: int) -> tuple[Rows, Rows]:
    import cdd
    import cdd.gmp

    kind = cdd.RepType.GENERATOR if from_generators else cdd.RepType.INEQUALITY
    polyhedron = cdd.gmp.polyhedron_from_matrix(cdd.gmp.matrix_from_array(rows, rep_type=kind))
    answer = cdd.gmp.copy_output(polyhedron)
    linear = answer.lin_set
    parts: tuple[Rows, Rows] = [], []
    for index, row in enumerate(answer.array):
        parts[index in linear].append(_whole(row))
    return parts


def _homogenised(rows: Rows) -> Rows:
    return [[1] + [0] * (len(rows[0]) - 1), *rows]


def _whole(row: Sequence[Fraction]) -> list[int]:
    scale = lcm(*(entry.denominator for entry in row))
    return [entry.numerator * (scale // entry.denominator) for entry in row]


def main() -> None:
    name, path, threads = sys.argv[1:]
    with open(path) as file:
        lines = file.read().splitlines()
    rows = [
        _whole(list(map(Fraction, line.split()))) if "/" in line else list(map(int, line.split()))
        for line in lines[lines.index("begin") + 2 : lines.index("end")]
    ]
    convert = {"Normaliz": normaliz, "PPL": ppl, "cddlib": cddlib}[name]
    proper, linear = convert(rows, "V-representation" in lines, int(threads))
    print("linearity", len(linear), *range(1, len(linear) + 1))
    print(f"begin\n{len(linear) + len(proper)} {len(rows[0])} integer")
    sys.stdout.writelines(" ".join(map(str, row)) + "\n" for row in linear + proper)
    print("end")


if __name__ == "__main__":
    main()
