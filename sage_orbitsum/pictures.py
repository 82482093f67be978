"""Pictures of steps, orbits and support bounds, as Sage graphics."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from math import ceil
from textwrap import fill
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.plot import graphics_array
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d
from sage.plot.text import text
from sage.rings.rational_field import QQ

from .equations.system import System
from .errors import NonLinearError
from .series.plane import hull

#: Colours that stay apart for readers with a colour deficiency.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


def _with_options(picture: Any, **options: Any) -> Any:
    picture._set_extra_kwds({**picture._extra_kwds, **options})
    return picture


def plot_steps(system: System, **options: Any) -> Any:
    """Draw an arrow for each term of a linear system, in one colour for each pair of unknowns."""
    if system.degree() > 1:
        raise NonLinearError("a non-linear equation has no steps")
    groups: dict[str, dict[tuple[int, ...], Any]] = {}
    for target, side in system.right_sides.items():
        for (jets, exponent), weight in side.items():
            for jet in jets:
                name = f"{jet.unknown} to {target}" + (", on the boundary" if any(jet.at_zero) else "")
                steps = groups.setdefault(name, {})
                step = tuple(a - k for a, k in zip(exponent, jet.orders))
                steps[step] = steps.get(step, 0) + weight
    reach = max((abs(a) for steps in groups.values() for step in steps for a in step), default=1) or 1
    grid = range(-reach, reach + 1)
    picture = point2d([(i, j) for i in grid for j in grid], color="lightgray", size=25)
    for place, ((name, steps), colour) in enumerate(zip(groups.items(), cycle(_COLOURS))):
        shift = 0.05 * reach * (place - (len(groups) - 1) / 2)  # keeps a step of two groups visible
        for (i, j), weight in steps.items():
            end = (i + shift, j + shift / 2)
            if i or j:
                picture += arrow2d((shift, shift / 2), end, color=colour, width=2, arrowsize=3)
            else:
                picture += point2d(end, color=colour, size=90, zorder=5)
            if weight != 1:
                picture += text(
                    str(weight), (1.12 * end[0], 1.12 * end[1] + 0.1 * reach * (j == 0)), color=colour
                )
        if len(groups) > 1:
            picture += text(name, (0, -reach * (1.3 + 0.15 * place)), color=colour)
    return _with_options(picture, **{"axes": False, "aspect_ratio": 1, "figsize": 3.5, **options})


def plot_orbit(graph: Any, labels: Sequence[str], variables: Sequence[str], **options: Any) -> Any:
    """
    Draw an orbit's graph with the ``labels`` of its points, and a colour for each variable that changes.
    """
    # A depth-first order puts neighbours side by side, so a dihedral orbit becomes a polygon.
    order = list(graph.depth_first_search(0))
    circle = graph.relabel({vertex: k for k, vertex in enumerate(order)}, inplace=False).layout_circular()
    places = {vertex: circle[k] for k, vertex in enumerate(order)}
    colours = dict(zip(variables, _COLOURS))
    picture = point2d(list(places.values()), color="black", size=30, zorder=5)
    for first, last, variable in graph.edges(sort=True):
        picture += line2d([places[first], places[last]], color=colours[variable], thickness=1.5)
    for vertex, (a, b) in places.items():
        side = "center" if abs(a) < 0.1 else "left" if a > 0 else "right"
        picture += text(labels[vertex], (1.06 * a, 1.1 * b), color="black", horizontal_alignment=side)
    for (variable, colour), a in zip(colours.items(), (-0.6, 0.6)):
        picture += text(f"{variable} changes", (a, -1.35), color=colour)
    return _with_options(
        picture, **{"axes": False, "aspect_ratio": 1, "figsize": 5, "xmin": -1.6, "xmax": 1.6, **options}
    )


def _plot_support(label: str, polyhedra: Sequence[Any]) -> Any:
    reach = max(
        (abs(a) for polyhedron in polyhedra for vertex in polyhedron.vertices_list() for a in vertex),
        default=0,
    )
    reach = int(ceil(reach)) + 3
    window = Polyhedron(vertices=[(a, b) for a in (-reach, reach) for b in (-reach, reach)], base_ring=QQ)
    picture = polygon2d([(0, 0), (reach, 0), (reach, reach), (0, reach)], color=_COLOURS[1], alpha=0.25)
    for polyhedron in polyhedra:
        corners = hull(tuple(vertex) for vertex in (polyhedron & window).vertices_list())
        picture += polygon2d(corners, color="#b3d4e8", zorder=2) + line2d(
            corners + corners[:1], color=_COLOURS[0], zorder=3
        )
        picture += point2d(polyhedron.vertices_list(), color=_COLOURS[0], size=25, zorder=4)
    title = fill(label.split(" for ")[0], 24, max_lines=2, placeholder=" ...")
    ticks = [[-reach, reach]] * 2
    return _with_options(
        picture,
        title=title,
        ticks=ticks,
        aspect_ratio=1,
        xmin=-reach,
        xmax=reach,
        ymin=-reach,
        ymax=reach,
        fontsize=8,
    )


def plot_supports(supports: Sequence[tuple[str, Sequence[Any]]], columns: int = 4, **options: Any) -> Any:
    """Draw a panel for each labelled union of polyhedra, in blue, beside the quadrant in orange."""
    panels = [
        _with_options(_plot_support(*support), **options) for support in supports or [("no other term", [])]
    ]
    columns = min(columns, len(panels))
    panels += [_with_options(Graphics(), axes=False)] * (-len(panels) % columns)
    return graphics_array(panels, ncols=columns)
