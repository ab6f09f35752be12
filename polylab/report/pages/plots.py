"""The report's two kinds of plot, as images to embed."""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from polylab.theory.study import Measured

FORMULATION, UNEXPLAINED = "#8793a3", "#d1603d"
_FAMILIES = ("#2b6cb0", "#2f9e8f", "#7d5ba6", "#b8962e", "#5aa9e6", "#52796f")
_STYLE = {
    "svg.hashsalt": "polylab",
    "text.parse_math": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#66707d",
}
_SIZE, _MOST_VERTICES = (5.2, 3.3), 1500


def colours(hull: Measured) -> dict[str, str]:
    """The colour of each family."""
    names = hull.coverage.further if hull.coverage else ()
    return {name: _FAMILIES[i % len(_FAMILIES)] for i, name in enumerate(names)}


def growth(hulls: Sequence[Measured]) -> str:
    """The share of the facets by what explains them, for the hull with the most at each n."""
    ranked = sorted(
        (h for h in hulls if h.coverage), key=lambda h: len(h.coverage.facets if h.coverage else ())
    )
    largest = {hull.instance.model.n: hull for hull in ranked}
    sizes = sorted(largest)
    found = [coverage for n in sizes if (coverage := largest[n].coverage)]
    series = [("formulation", FORMULATION, [c.formulation for c in found])]
    series += [(f, c, [k.further.get(f, 0) for k in found]) for f, c in colours(ranked[-1]).items()]
    series += [("unexplained", UNEXPLAINED, [c.unexplained for c in found])]
    totals = np.array([len(coverage.facets) for coverage in found])
    with rc_context(_STYLE):
        figure = Figure(_SIZE, layout="constrained")
        axes = figure.subplots()
        bottom, bars = np.zeros(len(sizes)), []
        for _, colour, counts in series:
            share = 100 * np.array(counts) / np.maximum(totals, 1)
            bars.append(axes.bar(list(map(str, sizes)), share, 0.66, bottom=bottom, color=colour))
            bottom += share
        for position, total in enumerate(totals):
            axes.text(position, 102, f"{total:,}", ha="center")
        axes.set(xlabel="n", ylabel="share of the facets (%)", ylim=(0, 111))
        labels = [name for name, _, _ in series]
        figure.legend(bars[::-1], labels[::-1], loc="outside right center", frameon=False)
        return _embedded(figure)


def pattern(hull: Measured) -> str:
    """Which vertices lie on which facets, each facet in the colour of what explains it."""
    polyhedron, palette = hull.instance.model.hull(), colours(hull)
    facets = list(hull.coverage.facets) if hull.coverage else []
    table = polyhedron._body.incidence()[[facet.position for facet in facets], : hull.vertices]
    table = table[:, :: -(-hull.vertices // _MOST_VERTICES)]
    plain = {"formulation": FORMULATION, "unexplained": UNEXPLAINED}
    ink = np.array([to_rgb(plain.get(f.origin) or palette[f.source]) for f in facets])
    with rc_context(_STYLE):
        figure = Figure(_SIZE, layout="constrained")
        axes = figure.subplots()
        if facets:
            image = np.where(table[:, :, None], ink[:, None, :], 1.0)
            extent = (0.5, hull.vertices + 0.5, len(facets) + 0.5, 0.5)
            axes.imshow(image, aspect="auto", interpolation="nearest", extent=extent)
        axes.locator_params(integer=True)
        axes.set(xlabel="vertices", ylabel="facets")
        return _embedded(figure)


def _embedded(figure: Figure) -> str:
    stream = io.BytesIO()
    figure.savefig(stream, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()
