"""Derivatives across one layer and across several, as differences at 60 digits.

A parameter is [kind, i, j]. For the kind "direction", i is a place in "directions". "sizes" holds
the norm of the change in H times the length, for each parameter, to which rounding is proportional.
"""

import mpmath as mp
import numpy as np
from matrices import exact_operator, pairs, random_hermitian, rounded
from physics import KM, POTENTIAL

STEP = mp.mpf("1e-26")
SPLITTINGS = [7.4e-5, 2.5e-3, 0.02, 0.05]
PLANES = [(1, 4), (2, 3), (1, 3), (0, 3), (1, 2), (0, 2), (0, 1)]


def hamiltonians(case, moved):
    """Yields each layer's Hamiltonian per km, with the parameter `moved` one step further."""
    n, sign, energy = case["flavors"], -1 if case["antineutrino"] else 1, mp.mpf(case["energy"])

    def shift(kind, i=0, j=0):
        return STEP * (moved == [kind, i, j])

    def matrix(entries):
        return mp.matrix([[mp.mpc(*entry) for entry in row] for row in entries])

    mixing = mp.eye(n)
    for i, j, angle, phase in case["rotations"]:
        angle, phase, rotation = (
            angle + shift("angle", i, j),
            phase + shift("phase", i, j),
            mp.eye(n),
        )
        rotation[i, i] = rotation[j, j] = mp.cos(angle)
        rotation[i, j] = mp.sin(angle) * mp.expj(-phase)
        rotation[j, i] = -mp.conj(rotation[i, j])
        mixing *= rotation
    masses = [mass + shift("splitting", k) for k, mass in enumerate([0, *case["splittings"]])]
    vacuum = mixing * mp.diag(masses) * mixing.H / (2e9 * energy)
    for k, term in enumerate(case["directions"]):
        amount = int(case["has_terms"]) + shift("direction", k)
        weight = amount * energy ** term["energy_power"] * (sign if term["cpt_odd"] else 1)
        vacuum += matrix(term["matrix"]) * weight
    charged = matrix(case["nsi"]) + mp.diag([1] + [0] * (n - 1))
    for i, j in zip(*np.triu_indices(n)):
        change = mp.mpc(shift("nsi_real", i, j), shift("nsi_imaginary", i, j))
        charged[i, j] += change
        charged[j, i] += mp.conj(change) * int(i != j)
    neutral = mp.diag([0.5 * (flavor > 2) for flavor in range(n)])
    for k, (density, fraction) in enumerate(zip(case["densities"], case["electron_fractions"])):
        density *= 1 + shift("density") + shift("zone_density", k)
        matter = charged * fraction + neutral * (1 - mp.mpf(fraction))
        total = (vacuum + matter * (sign * POTENTIAL * density)) * KM
        yield total.conjugate() if sign < 0 else total


def crossing(layers, widths):
    total = mp.eye(layers[0].rows)
    for hamiltonian, width in zip(layers, widths):
        total = exact_operator(hamiltonian, width)[0] * total
    return np.array(total.T.apply(lambda entry: abs(entry) ** 2).tolist())


def parameters(case, rng):
    """Every one up to three flavors, and beyond that two of each kind."""
    n, planes = case["flavors"], [rotation[:2] for rotation in case["rotations"]]
    entries = [[i, j] for i in range(n) for j in range(i, n)]
    kinds = {
        "angle": planes,
        "phase": planes,
        "splitting": [[k, 0] for k in range(1, n)],
        "nsi_real": entries,
        "nsi_imaginary": [[i, j] for i, j in entries if i != j],
        "density": [[0, 0]],
        "zone_density": [[k, 0] for k in range(len(case["widths"]))],
        "direction": [[k, 0] for k in range(len(case["directions"]))],
    }
    for kind, places in kinds.items():
        for place in places if n < 4 else rng.permutation(places)[:2].tolist():
            yield [kind, *place]


def variants(n, rng):
    """Yields names, and what each changes in the ordinary case."""
    splittings = SPLITTINGS[: n - 1]
    yield "neutrinos", {"antineutrino": False}
    yield "antineutrinos", {"antineutrino": True}
    yield "new physics", {"nsi": pairs(0.2 * random_hermitian(n, rng)), "has_terms": True}
    yield "all masses equal", {"splittings": [0.0] * (n - 1)}
    yield "large phases", {"splittings": [*splittings[:-1], 1.0], "energy": 0.9}
    yield "zero baseline", {"length": 0.0}
    yield "no Hamiltonian", {"splittings": [0.0] * (n - 1), "density": 0.0}
    if n > 2:
        yield "no solar splitting, vacuum", {"splittings": [0.0, *splittings[1:]], "density": 0.0}
        heavy = [0.0, *splittings[1:-1], 1.0]
        yield (
            "no solar splitting, large phases",
            {"splittings": heavy, "energy": 0.9, "density": 0.0},
        )
        yield "no theta13", {"unmixed": [(0, 2)]}
    if n == 3:
        yield "inverted ordering", {"splittings": [7.4e-5, -2.4e-3]}
        yield "no solar splitting", {"splittings": [0.0, 2.5e-3]}
        yield "close upper pair", {"splittings": [2.5e-3, 2.5e-3 + 1e-11], "density": 0.0}
        yield "no mixing", {"unmixed": PLANES}
        yield "short baseline", {"length": 1.0}
        yield "reactor energy", {"energy": 0.004}


def ordinary(n, layers, rng, length=3000.0, density=4.0, unmixed=(), **changes):
    def rotation(i, j):
        angle = 0.0 if (i, j) in unmixed else rng.uniform(0.1, 0.9)
        return [i, j, angle, rng.uniform(0, 2 * np.pi) if j > i + 1 else 0.0]

    def direction(power, odd):
        matrix = rounded(pairs(1e-14 * random_hermitian(n, rng)), 3)
        return {"matrix": matrix, "energy_power": power, "cpt_odd": odd}

    return {
        "flavors": n,
        "antineutrino": bool(rng.integers(2)),
        "rotations": [rotation(i, j) for i, j in PLANES if j < n],
        "splittings": SPLITTINGS[: n - 1],
        "nsi": pairs(np.zeros((n, n), complex)),
        "directions": [
            direction(float(rng.choice([-1, 0, 0.5, 1, 2])), odd) for odd in (False, True)
        ],
        "has_terms": False,
        "energy": rng.uniform(1, 6),
        "widths": (length * rng.uniform(0.3, 1.5, layers)).tolist(),
        "densities": (density * rng.uniform(0.3, 2, layers)).tolist(),
        "electron_fractions": rng.uniform(0.4, 0.6, layers).tolist(),
    } | changes


def derivative_cases(rng):
    for n in (2, 3, 4, 5):
        for name, changes in variants(n, rng):
            for count in (1, 3):
                case = ordinary(n, count, rng, **changes)
                widths, layers = case["widths"], list(hamiltonians(case, None))
                moves, values = list(parameters(case, rng)), crossing(layers, widths)
                slopes, sizes = [], []
                for move in moves:
                    moved = list(hamiltonians(case, move))
                    slopes.append((crossing(moved, widths) - values) / STEP)
                    changed = (mp.mnorm(a - b, "f") * w for a, b, w in zip(moved, layers, widths))
                    sizes.append(sum(changed) / STEP)
                yield (
                    {"name": name}
                    | case
                    | {
                        "parameters": moves,
                        "sizes": rounded(sizes, 2),
                        "probabilities": rounded(values, 13),
                        # What is left below 1e-18 is the step's own second order.
                        "derivatives": rounded(np.where(np.abs(slopes) < 1e-18, 0, slopes), 13),
                    }
                )
