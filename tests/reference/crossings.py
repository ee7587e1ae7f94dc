"""Earth crossings in steps of at most 4 km, checked against an adaptive Runge-Kutta solution."""

from itertools import pairwise

import numpy as np
from matrices import pairs, runge_kutta
from numpy.polynomial import legendre
from physics import models, terms
from scipy.special import spherical_jn

RADIUS = 6371.0
PREM = [  # outer radius in km, density as a polynomial in r/RADIUS, zone of electron fraction
    (1221.5, [13.0885, 0, -8.8381], 0),
    (3480.0, [12.5815, -1.2638, -3.6426, -5.5281], 0),
    (5701.0, [7.9565, -6.4761, 5.5283, -3.0807], 1),
    (5771.0, [5.3197, -1.4836], 1),
    (5971.0, [11.2494, -8.0298], 1),
    (6151.0, [7.1089, -3.8045], 1),
    (6346.6, [2.6910, 0.6924], 1),
    (6356.0, [2.9], 2),
    (6368.0, [2.6], 2),
    (6371.0, [1.02], 3),
]
NODES, WEIGHTS = legendre.leggauss(8)


def segments(cos_zenith, height, depth):
    """Yields start, end, density function and zone, from production to the detector.

    Positions are in km along the path, from its closest approach to the center.
    """
    impact2 = (RADIUS - depth) ** 2 * (1 - cos_zenith**2)
    first, last = -np.sqrt((RADIUS + height) ** 2 - impact2), -(RADIUS - depth) * cos_zenith
    crossings = [
        sign * np.sqrt(r * r - impact2) for r, _, _ in PREM if r * r > impact2 for sign in (-1, 1)
    ]
    cuts = sorted({first, last, *(x for x in crossings if first < x < last)})
    for start, end in pairwise(cuts):
        radius = np.sqrt(impact2 + ((start + end) / 2) ** 2)
        _, polynomial, zone = next((shell for shell in PREM if radius < shell[0]), (0, [0.0], 3))
        yield (
            start,
            end,
            lambda x, p=polynomial: np.polyval(p[::-1], np.sqrt(impact2 + x * x) / RADIUS),
            zone,
        )


def step_operator(vacuum, matter, density, start, end):
    """Exact at the step's mean density, and to first order in the departure from it."""
    width = end - start
    samples = density((start + end) / 2 + width / 2 * NODES)
    moments = [
        (k + 0.5) * WEIGHTS @ (legendre.legval(NODES, [0] * k + [1]) * samples) for k in range(4)
    ]
    values, vectors = np.linalg.eigh(vacuum + moments[0] * matter)
    z = (values[:, :, None] - values[:, None, :]) * width / 2
    overlap = sum(moments[k] * (1j * np.sign(z)) ** k * spherical_jn(k, abs(z)) for k in (1, 2, 3))
    back = vectors.conj().swapaxes(1, 2)
    small = -1j * width * (back @ matter @ vectors) * overlap
    half = np.exp(-0.5j * values * width)
    return (
        (vectors * half[:, None, :])
        @ (np.eye(len(matter)) + small + small @ small / 2)
        @ (half[:, :, None] * back)
    )


def earth_crossing(m2, nsi, antineutrino, energies, path, fractions):
    """Returns the probabilities, and their distance from Runge-Kutta's at the last energy."""
    n = len(m2)
    check = np.eye(n, dtype=complex)
    total = np.tile(check, (len(energies), 1, 1))
    for start, end, density, zone in segments(*path):
        vacuum, matter = terms(m2, nsi, antineutrino, fractions[zone])
        vacuum = vacuum / np.array(energies)[:, None, None]
        edges = np.linspace(start, end, int((end - start) / 4) + 2)
        for a, b in pairwise(edges):
            total = step_operator(vacuum, matter, density, a, b) @ total
        check = runge_kutta(vacuum[-1], matter, density, (start, end), check)
    return (abs(total) ** 2).swapaxes(1, 2), abs(abs(total[-1]) ** 2 - abs(check) ** 2).max()


def earth_cases(rng):
    layered = [0.4656, 0.4957, 0.4952, 0.5551]
    for name, m2, nsi, typical in models(rng):
        paths = [
            (-1.0, 0.0, 0.0),
            (rng.uniform(-0.98, -0.85), 0.0, 0.0),
            (rng.uniform(-0.8, -0.1), 15.0, 2.0),
        ]
        if name == "normal ordering":
            grazing = -np.sqrt(1 - (3480 / RADIUS) ** 2) - 1e-7
            paths += [
                (grazing, 0.0, 0.0),
                (-0.9, 20.0, 30.0),
                (-0.02, 15.0, 1.0),
                (0.0, 15.0, 2.0),
                (1.0, 15.0, 2.0),
            ]
        for index, path in enumerate(paths):
            antineutrino, fractions = bool(rng.integers(2)), layered if index % 2 else [0.5] * 4
            energies = np.sort(typical * 10 ** rng.uniform(-0.6, 0.9, 6)).tolist()
            result, disagreement = earth_crossing(m2, nsi, antineutrino, energies, path, fractions)
            assert disagreement < 1e-11, (name, path, disagreement)
            yield {
                "name": name,
                "flavors": len(m2),
                "mass_matrix": pairs(m2),
                "nsi": pairs(nsi),
                "antineutrino": antineutrino,
                "cos_zenith": path[0],
                "production_height": path[1],
                "detector_depth": path[2],
                "electron_fractions": fractions,
                "energies": energies,
                "probabilities": result.tolist(),
            }
