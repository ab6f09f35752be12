"""A paper that never changes, so that the files stored beside it stay true."""

from polylab import Dimension, Model, Paper, Vector, total
from polylab.solve import Column, Experiment, Method, Problem, grid

paper = Paper("kept")


@paper.model
class Cover(Model):
    name = "cover"
    a = Vector("a weight")

    def build(self):
        self.x = self.binary("x", self.periods)
        self.add(total(self.a[j] * self.x[j] for j in self.periods) >= 2)


def recipe(rng, n):
    m = Cover(a=[rng.randint(3, 5) for _ in range(n)])
    return Problem(m, m.x.total(m.periods))


paper.instance("three", Cover(a=[1, 1, 2]))
paper.claim(Dimension(name="full", statement="It is n.", model=Cover, formula=lambda m: m.n))
paper.add(
    Experiment(
        name="1",
        title="Gaps",
        recipe=recipe,
        methods=[Method("natural", lambda problem: problem)],
        columns=[Column("natural", "gap")],
        full=grid(n=3),
        quick=grid(n=3),
    )
)
