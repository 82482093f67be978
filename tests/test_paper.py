"""Each example of arXiv:2211.08175, with its numbers."""

import pytest
from enumeration import layers, walks
from models import FIRST_SYSTEM, SECOND_SYSTEM

import sage_orbitsum as orbitsum
from sage_orbitsum import OrbitSumProblem, SupportBound, startup  # noqa: F401

# isort: split
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

K = PolynomialRing(QQ, "x, y").fraction_field()
x, y = K.gens()
X = PolynomialRing(K, "X").gen()
t = PolynomialRing(QQ, "x, y, t").gen(2)
HALF = QQ(1) / 2
WEIGHT = (AA(2).sqrt(), HALF)

M = X**2 - 4 * x**3 * y**2 - (x + y + x * y + x * y**2) ** 2
SIGNS = (1, -1)
Q = 1 + y + y**2


def p(i):
    return (x + y + x * y + x * y**2 + i * X) / (2 * x**2 * y)


def c(i, j):
    """The paper misprints these: its two fractions enter as j y^(j-1) (A + i B)."""
    a = (x + 2 * y + x * y + x * y**2) / (2 * x**3 * y)
    b = X * (2 * y**2 + 2 * x**3 * y**2 + 3 * x * y * Q + x**2 * Q**2)
    b /= 2 * x**3 * y * (y**2 + 4 * x**3 * y**2 + 2 * x * y * Q + x**2 * Q**2)
    return j * y ** (j - 1) * (a + i * b)


def with_t(function):
    return t.parent().fraction_field()(function)


def rays(cone):
    return sorted(map(tuple, cone.rays_list()))


@pytest.fixture(scope="module")
def first():
    return OrbitSumProblem(FIRST_SYSTEM)


@pytest.fixture(scope="module")
def phi():
    return orbitsum.newton_puiseux(M, WEIGHT)[1]


@pytest.mark.parametrize("algorithm", [None, "descent", "puiseux"])
def test_simple_walk(algorithm):
    problem = OrbitSumProblem("F = 1 + t*(x + y)*F + t*Dx(F) + t*Dy(F)")
    solution = problem.solve(algorithm)
    kernel = 1 - t * with_t(x + y + 1 / x + 1 / y)
    assert problem.kernel() == kernel
    assert set(problem.orbit()) == {(u, v) for u in (x, 1 / x) for v in (y, 1 / y)}
    assert solution.formula() == with_t((1 - 1 / x**2) * (1 - 1 / y**2)) / kernel
    assert layers(solution.series(9)) == walks([(1, 0), (-1, 0), (0, 1), (0, -1)], 9)


def test_classification(first):
    assert (first.order(), first.degree(), first.is_linear(), first.is_partial()) == (2, 1, True, True)
    ordinary = OrbitSumProblem("F = 1 + t*x*F^2*Dx(Dx(Dx(F)))")
    assert (ordinary.order(), ordinary.degree(), ordinary.is_linear(), ordinary.is_partial()) == (
        3,
        3,
        False,
        False,
    )


def test_two_expansions():
    small, large = orbitsum.expansions(1 / (1 - PolynomialRing(QQ, "x").gen()))
    assert small.terms(4) == [(1, (k,)) for k in range(4)]
    assert large.terms(4) == [(-1, (-k,)) for k in range(1, 5)]


def test_three_expansions_and_their_order_cones():
    found = {series.terms(1)[0][1]: series for series in orbitsum.expansions(1 / (1 + x + y))}
    cones = {(0, 0): [(1, 0), (0, 1)], (-1, 0): [(-1, 1), (-1, 0)], (0, -1): [(1, -1), (0, -1)]}
    assert found.keys() == cones.keys()
    for lead, generators in cones.items():
        assert found[lead].order_cone() == orbitsum.dual_cone(Polyhedron(rays=generators))
    assert not orbitsum.are_compatible(found[0, 0], found[-1, 0])


def test_six_compatible_pairs():
    denominators = [1 + x + y, x + y + x * y]
    pairs = orbitsum.compatible_expansions([1 / q for q in denominators])
    fan = orbitsum.normal_fan(*map(orbitsum.newton_polytope, denominators))
    assert len(pairs) == 6
    assert sorted(rays(cone) for _, cone in pairs) == sorted(sorted(map(tuple, cone.rays())) for cone in fan)
    assert all(orbitsum.are_compatible(*series) for series, _ in pairs)
    # The paper gives 1 + ... and 1/x + ... for the cone between (-1, -1) and (0, -1).
    (series,) = (series for series, cone in pairs if rays(cone) == [(-1, -1), (0, -1)])
    assert [s.terms(1) for s in series] == [[(1, (0, 0))], [(1, (-1, 0))]]


def test_first_system_orbit_and_field(first):
    field = first.splitting_field()
    assert field.minimal_polynomial() == M
    points = [tuple(map(field.polynomial, point)) for point in first.orbit()]
    assert all((u, y**j) in points for u in (x, p(1), p(-1)) for j in SIGNS)
    assert len(first.orbit()) == len(first.orbit_equations()) == 6


def test_first_system_section_free_equation(first):
    (equation,) = first.section_free_equations()
    expected = [(x, 1 / y, -1 / y**2)] + [(p(i), y**j, -c(i, j)) for i in SIGNS for j in SIGNS]
    assert len(equation.polynomials()) == 5
    assert all(term in equation.polynomials() for term in expected)


@pytest.mark.parametrize("algorithm", ["descent", "puiseux"])
def test_first_system_formula(first, algorithm):
    # The paper prints this right side with the opposite sign.
    s0, s1 = y / x + y + x + 1, 1 / (x * y) + 1
    numerator = (1 - y**2) * (2 * y - x**3 * y + x * Q) / (x**3 * y**3)
    solution = first.solve(algorithm)
    assert solution.formula() == with_t(numerator) / (1 - t**2 * with_t(s0 * s1))
    series = solution.series(13)
    assert [series[n](0, 0) for n in range(13)] == [1, 0, 1, 0, 3, 0, 11, 0, 41, 0, 176, 0, 799]
    assert [series[n](1, 1) for n in range(13)] == [1, 0, 3, 0, 12, 0, 55, 0, 270, 0, 1393, 0, 7448]


def test_first_system_other_unknown():
    problem = OrbitSumProblem(FIRST_SYSTEM, unknown="F1")
    assert [problem.series(12)[n](1, 1) for n in range(12)] == [0, 3, 0, 10, 0, 41, 0, 191, 0, 949, 0, 4936]


def test_first_system_root_and_supports(phi):
    assert phi.terms(1) == [(2, (3 * HALF, 1))]

    def lies_in(element, apex):
        bound = orbitsum.embed(element, phi).support_bound()
        return bound & Polyhedron(vertices=[apex], rays=[(-1, 2), (-1, -2)]) == bound

    assert all(lies_in(p(i), (-HALF, 0)) for i in SIGNS)
    assert all(lies_in(c(i, j), (-3 * HALF, j - 1)) for i in SIGNS for j in SIGNS)


def test_first_system_composition(phi):
    quadrant = SupportBound.shifted_cones([(0, 0)], [(1, 0), (0, 1)])
    for j in SIGNS:
        first, second, factor = (orbitsum.embed(e, phi).plane_bound() for e in (p(1), y**j, c(1, j)))
        (bound,) = (factor + quadrant.compose(first, second)).polyhedra()
        assert bound == Polyhedron(vertices=[(-3 * HALF, j - 1)], rays=[(0, j), (-1, 2), (-1, -2)])


def test_algorithm_2_on_the_first_system(first, phi):
    terms = [(x, 1 / y, -1 / y**2)] + [(p(i), y**j, -c(i, j)) for i in SIGNS for j in SIGNS]
    cone = Polyhedron(rays=[(0, 0, 1), (1, 0, 1), (0, 1, 1)])
    assert orbitsum.algorithm_2(phi, cone, terms)
    assert orbitsum.algorithm_2(M, first, terms)
    failed = orbitsum.algorithm_2(phi, cone, [*terms, (y, x, 1 / x)])
    assert not failed
    assert "index 5" in str(failed) and "direction (1, 1)" in str(failed)


def test_algorithm_2_checks_coefficients_where_the_intersection_is_bounded(phi):
    # Each step gains a power of x, so x F(1/x, y) reaches the quadrant with t^0 and t^1 only.
    cone = Polyhedron(rays=[(1, 0, 1), (2, 0, 1)])

    def run(support):
        return orbitsum.algorithm_2(phi, cone, [(1 / x, y, x)], lambda *exponent: int(exponent in support))

    assert run({(2, 0, 1), (3, 0, 2)})
    assert not run({(1, 0, 1)})
    assert not run({(0, 0, 0)})
    assert not orbitsum.algorithm_2(phi, cone, [(1 / x, y, x)])


def test_tight_set_misses_the_quadrant_though_its_hull_does_not():
    assert SupportBound([([(-1, 0, 0)], []), ([(-1, -1, 0)], [(1, 0, 1)])]).misses_quadrant()
    hull = SupportBound([([(-1, 0, 0), (-1, -1, 0)], [(1, 0, 1)])])
    assert hull.obstruction() == ((-1, 0), (1, 0))


@pytest.mark.parametrize("unknown", ["F0", "F1"])
def test_second_system(unknown):
    problem = OrbitSumProblem(SECOND_SYSTEM, unknown=unknown)
    assert len(problem.orbit()) == 4
    assert problem.section_free_equations() == []
    assert problem.solve().status == problem.solve("puiseux").status == "no section-free equation"
    with pytest.raises(orbitsum.NoSectionFreeEquationError):
        problem.orbit_sum()


def test_second_system_series():
    series = OrbitSumProblem(SECOND_SYSTEM).series(9)
    assert [series[n](1, 1) for n in range(9)] == [1, 0, 2, 0, 5, 0, 15, 0, 47]
