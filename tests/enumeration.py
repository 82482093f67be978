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
