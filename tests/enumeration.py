"""Direct enumeration of walks. It shares no code with the package."""

from collections import defaultdict


def walks(steps, n, start=(0, 0)):
    """Return, for each length below n, the weight of the quadrant walks by end point."""
    weights = steps if isinstance(steps, dict) else dict.fromkeys(steps, 1)
    layers = [{tuple(start): 1}]
    while len(layers) < n:
        layer = defaultdict(int)
        for (i, j), count in layers[-1].items():
            for (a, b), weight in weights.items():
                if i + a >= 0 and j + b >= 0:
                    layer[i + a, j + b] += count * weight
        layers.append({end: count for end, count in layer.items() if count})
    return layers[:n]


def layers(series):
    """Return a power series in t over the polynomials in x and y in the form that `walks` returns."""
    return [{tuple(e): c for e, c in series[n].dict().items()} for n in range(series.prec())]


def solve_terms(free, terms, n):
    """
    Return the first n layers of each unknown of a linear system, as `walks` does.

    `free[unknown]` maps (i, j, power of t) to coefficients. A term (target, source, weight, (a, b, delay),
    (k, l), (x_is_0, y_is_0)) adds weight * x^a y^b t^delay * Dx^k Dy^l source to its target.
    """
    found = {unknown: [] for unknown in free}
    for length in range(n):
        new = {unknown: defaultdict(int) for unknown in free}
        for unknown, polynomial in free.items():
            for (i, j, power), coefficient in polynomial.items():
                new[unknown][i, j] += coefficient if power == length else 0
        for target, source, weight, (a, b, delay), (k, m), (x_is_0, y_is_0) in terms:
            for (i, j), count in found[source][length - delay].items() if delay <= length else ():
                if (i == k if x_is_0 else i >= k) and (j == m if y_is_0 else j >= m):
                    new[target][i - k + a, j - m + b] += weight * count
        for unknown, layer in new.items():
            found[unknown].append({end: count for end, count in layer.items() if count})
    return found
