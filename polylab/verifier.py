"""Check a polylab certificate. Usage: python verifier.py FILE...

This file stands alone: it uses only the standard library, and trusts nothing in the certificate.

A certificate describes a set X: the points that satisfy its constraints and are integral in its
integer variables. Here a row is the vector (-rhs, coefficients), negated for <=, and a point is
the vector (1, values), so a row holds at a point when their product is at least 0, or is 0 for an
equation. Names, labels and remarks in the file are for the reader and prove nothing.
"""

from __future__ import annotations

import json
import re
import sys
from fractions import Fraction
from typing import Any

Vector = list[Fraction]
Row = tuple[Vector, bool]  # The flag marks an equation.


class Rejected(Exception):
    """The certificate does not prove what it states."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def number(text: Any) -> Fraction:
    exact = isinstance(text, str) and re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text)
    require(exact, f"{text!r:.40} is not an integer or a fraction in quotes")
    return Fraction(text)


def dot(a: Vector, b: Vector) -> Fraction:
    return sum((x * y for x, y in zip(a, b, strict=True) if x and y), Fraction(0))


def holds(row: Row, point: Vector) -> bool:
    return dot(row[0], point) == 0 if row[1] else dot(row[0], point) >= 0


def reduced(vector: Vector, basis: list[Vector]) -> Vector:
    """The vector modulo an echelon basis, scaled so that its first non-zero entry is 1."""
    for other in basis:
        if factor := vector[other.index(Fraction(1))]:
            vector = [x - factor * y for x, y in zip(vector, other, strict=True)]
    lead = next((x for x in vector if x), Fraction(1))
    return [x / lead for x in vector]


def echelon(vectors: list[Vector]) -> list[Vector]:
    """A basis of the span, so its length is the rank."""
    basis: list[Vector] = []
    for vector in vectors:
        if any(rest := reduced(vector, basis)):
            basis.append(rest)
    return basis


class Checker:
    def __init__(self, certificate: Any) -> None:
        self.names, self.integers = list(certificate["variables"]), list(certificate["integers"])
        require(len(set(self.names)) == len(self.names), "a variable is listed twice")
        require(set(self.integers) <= set(self.names), "an integer variable is unknown")
        self.constraints = [self.row(row) for row in certificate["constraints"]]
        self.false = self.vector(Fraction(-1), {})
        self.equations: list[Vector] = []
        self.dimension: int | None = None
        self.facets: set[tuple[Fraction, ...]] = set()

    def vector(self, first: Fraction, values: Any) -> Vector:
        require(values.keys() <= set(self.names), "a row or a point has an unknown variable")
        return [first] + [number(values[n]) if n in values else Fraction(0) for n in self.names]

    def row(self, row: Any) -> Row:
        require(row["sense"] in ("<=", ">=", "="), "a sense is not <=, >= or =")
        vector = self.vector(-number(row["rhs"]), row["coefficients"])
        return [-x for x in vector] if row["sense"] == "<=" else vector, row["sense"] == "="

    def feasible(self, values: Any) -> Vector:
        point = self.vector(Fraction(1), values)
        require(all(holds(row, point) for row in self.constraints), "a point is infeasible")
        whole = (point[1 + self.names.index(name)].denominator == 1 for name in self.integers)
        require(all(whole), "a point is fractional in an integer variable")
        return point

    def valid(self, target: Vector, rows: list[Row], tree: Any) -> None:
        """The target holds wherever the rows do and the integer variables are integral.

        A branch adds x <= k on one side and x >= k + 1 on the other, as the next row. At a leaf,
        the rows times their multipliers add up to the target less a constant that is not
        negative, or to a negative constant, which shows that the leaf has no point.
        """
        if "branch" in tree:
            name, k = tree["branch"], number(tree["at"])
            require(name in self.integers and k.denominator == 1, "a branch loses integer points")
            self.valid(target, [*rows, (self.vector(k, {name: "-1"}), False)], tree["down"])
            self.valid(target, [*rows, (self.vector(-k - 1, {name: "1"}), False)], tree["up"])
            return
        total = [Fraction(0)] * len(target)
        for index, text in tree["multipliers"].items():
            require(index.isdigit() and int(index) < len(rows), "a multiplier is for no row")
            (vector, equation), weight = rows[int(index)], number(text)
            require(equation or weight >= 0, "an inequality has a negative multiplier")
            total = [t + weight * x if x else t for t, x in zip(total, vector, strict=True)]
        implies = total[1:] == target[1:] and total[0] <= target[0]
        require(implies or (total[0] < 0 and not any(total[1:])), "a leaf's rows do not add up")

    def equation(self, vector: Vector, rows: list[Row], proof: Any) -> Vector:
        self.valid(vector, rows, proof["valid"])
        self.valid([-x for x in vector], rows, proof["reverse"])
        return vector

    def hull(self, proof: Any) -> str:
        """k independent equations and n - k + 1 affinely independent points give the dimension."""
        rows = self.constraints
        found = [self.equation(self.row(e["equation"])[0], rows, e) for e in proof["equations"]]
        self.equations = echelon(found)
        self.dimension = len(echelon([self.feasible(point) for point in proof["points"]])) - 1
        if self.dimension < 0:
            self.valid(self.false, rows, proof["empty"])
        else:
            require(
                self.dimension + len(self.equations) == len(self.names), "the dimension is open"
            )
        require(proof["dimension"] == self.dimension, "the stated dimension is wrong")
        return f"the hull has dimension {self.dimension}"

    def inequality(self, proof: Any) -> str:
        row, verdict, rows = self.row(proof["inequality"]), proof["verdict"], self.constraints
        vector = row[0]
        if verdict == "invalid":
            require(not holds(row, self.feasible(proof["violator"])), "the point does not violate")
            return f"{spell(proof['inequality'])} is invalid"
        if verdict == "equation":
            self.equation(vector, rows, proof)
            return f"{spell(proof['inequality'])} holds with equality on the whole hull"
        require(verdict in ("facet", "face") and not row[1], "the verdict is unknown")
        require(self.dimension not in (None, -1), "the verdict needs the hull's dimension")
        self.valid(vector, rows, proof["valid"])
        require(dot(vector, self.feasible(proof["off_face"])) > 0, "no point is off the face")
        if verdict == "facet":
            points = [self.feasible(point) for point in proof["tight_points"]]
            require(all(dot(vector, point) == 0 for point in points), "a point is not tight")
            require(points and len(echelon(points)) == self.dimension, "too few tight points")
            self.facets.add(tuple(reduced(vector, self.equations)))
            return f"{spell(proof['inequality'])} defines a facet"
        # On the face the inequality is an equation, and comes next after the constraints.
        on_face = [*rows, (vector, True)]
        if "empty" in proof:
            self.valid(self.false, on_face, proof["empty"])
        else:
            further = self.equation(
                self.row(proof["further"]["equation"])[0], on_face, proof["further"]
            )
            rank = len(echelon([*self.equations, vector, further]))
            require(rank == len(self.equations) + 2, "the further equation is not independent")
        return f"{spell(proof['inequality'])} is valid and defines no facet"

    def point(self, proof: Any) -> str:
        """A point against rows of its own, which may have more variables than the constraints."""
        space = Checker({"variables": list(proof["point"]), "integers": [], "constraints": []})
        point = space.vector(Fraction(1), proof["point"])
        corner, met, missed = (
            list(map(space.row, proof[k])) for k in ("vertex_of", "meets", "violates")
        )
        require(all(holds(row, point) for row in corner + met), "the point violates a row")
        require(not any(holds(row, point) for row in missed), "the point meets a row")
        facts = [f"meets all {len(met)} rows listed"] * bool(met)
        if corner:
            tight = [vector for vector, _ in corner if dot(vector, point) == 0]
            require(len(echelon(tight)) == len(space.names), "the point is no vertex")
            own = (space.names, corner) == (self.names, self.constraints)
            facts.insert(0, f"is a vertex of {'the relaxation' if own else 'the rows listed'}")
        facts += [f"violates {spell(row)}" for row in proof["violates"]]
        require(facts, "a point comes with no statement")
        values = ", ".join(
            f"{shown(name)} = {x}" for name, x in proof["point"].items() if number(x)
        )
        return f"the point ({values}) " + " and ".join(facts)


def shown(name: str) -> str:
    """A name that could be mistaken for a formula goes in quotes."""
    plain = re.fullmatch(r"[A-Za-z_]\w*(\[[\w,]*\]|\([\w,]*\))?", name, re.ASCII)
    return name if plain else ascii(name)


def spell(row: Any) -> str:
    terms = [(number(c), name) for name, c in row["coefficients"].items()]
    words = (
        f"{'-' if c < 0 else '+'} {f'{abs(c)} ' * (abs(c) != 1)}{shown(name)}" for c, name in terms
    )
    return f"{' '.join(words).removeprefix('+ ') or 0} {row['sense']} {row['rhs']}"


def verify(certificate: Any) -> list[str]:
    """The statements that the certificate proves, if it proves all that it makes."""
    try:
        require(certificate["format"] == "polylab-certificate", "this is no certificate")
        require(certificate["version"] == 1, "the version is unknown")
        checker = Checker(certificate)
        proved = [checker.hull(certificate["hull"])] if "hull" in certificate else []
        proved += [checker.inequality(proof) for proof in certificate["inequalities"]]
        proved += [checker.point(proof) for proof in certificate["points"]]
        require(certificate["distinct_facets"] == len(checker.facets), "the facet count is wrong")
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise Rejected(f"a part is missing or malformed ({error!r:.60})") from None
    require(proved, "it states nothing")
    if len(certificate["inequalities"]) > 1:
        proved.append(f"the distinct facets among these inequalities number {len(checker.facets)}")
    return proved


def parse(text: str | bytes) -> Any:
    """JSON, but a key may not come twice, since a reader could then see another value."""

    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key comes twice")
        return dict(pairs)

    return json.loads(text, object_pairs_hook=table)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    if len(sys.argv) < 2:
        sys.exit("usage: python verifier.py FILE...")
    for path in sys.argv[1:]:
        try:
            with open(path, "rb") as file:
                print(f"{path}: verified", *verify(parse(file.read())), sep="\n  ")
        except (OSError, RecursionError, Rejected, ValueError) as reason:
            sys.exit(f"{path}: rejected: {reason}")
