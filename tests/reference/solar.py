"""Solar probabilities by day, from a direct integration through an exponential Sun.

Nothing here is assumed to be adiabatic. The phases are averaged away where the neutrino is made,
by dropping the interference between the eigenstates there, and again on the way to the Earth.
"""

import numpy as np
from matrices import pairs, random_hermitian, rounded
from physics import mass_matrix, terms

SCALE_HEIGHT = 6.96e5 / 10.54  # km
ELECTRON_FRACTION = 0.67


def product(operators):
    """The last times ... times the first, of a number of operators that is a power of two."""
    while len(operators) > 1:
        operators = operators[1::2] @ operators[::2]
    return operators[0]


def leaving(vacuum, matter, slabs):
    """Crosses thin slabs, until the density has fallen by exp(-18)."""
    edges = -3 * np.log(np.linspace(1, np.exp(-6), slabs + 1))
    widths, densities = np.diff(edges), np.exp(-(edges[1:] + edges[:-1]) / 2)
    values, vectors = np.linalg.eigh(vacuum + densities[:, None, None] * matter)
    phases = np.exp(-1j * values * widths[:, None] * SCALE_HEIGHT)
    operator = product((vectors * phases[:, None, :]) @ vectors.conj().swapaxes(1, 2))
    made, seen = np.linalg.eigh(vacuum + matter)[1], np.linalg.eigh(vacuum)[1]
    hops = abs(seen.conj().T @ operator @ made) ** 2
    return abs(made) ** 2 @ hops.T @ (abs(seen) ** 2).T


def solar_cases(rng):
    active = [(1, 2, 0.56, 0), (0, 2, 0.0224, rng.uniform(0, 2 * np.pi)), (0, 1, 0.31, 0)]
    sterile = [(1, 3, 0.05, 0.4), (0, 3, 0.1, 0)]
    rows = [
        ("two flavors", [7.4e-5], active[2:], 0),
        ("normal ordering", [7.4e-5, 2.5e-3], active, 0),
        ("inverted ordering", [7.4e-5, -2.4e-3], active, 0),
        ("dark side", [-7.4e-5, 2.5e-3], active, 0),
        ("complex NSI", [7.4e-5, 2.5e-3], active, 0.1),
        ("3+1", [7.4e-5, 2.5e-3, 5e-3], sterile + active, 0),
    ]
    for name, splittings, rotations, strength in rows:
        m2 = mass_matrix(splittings, rotations)
        nsi = strength * random_hermitian(len(m2), rng)
        for energy, antineutrino in (
            (0.0009, False),
            (0.004, False),
            (0.012, False),
            (0.008, True),
        ):
            density = rng.uniform(60, 150)
            vacuum, matter = terms(m2, nsi, antineutrino, ELECTRON_FRACTION)
            coarse, fine = (leaving(vacuum / energy, density * matter, 2**k) for k in (15, 16))
            assert abs(fine - coarse).max() < 1e-6, (name, energy, abs(fine - coarse).max())
            yield {
                "name": name,
                "flavors": len(m2),
                "mass_matrix": pairs(m2),
                "nsi": pairs(nsi),
                "antineutrino": antineutrino,
                "energy": energy,
                "density": density,
                "electron_fraction": ELECTRON_FRACTION,
                "probabilities": rounded(fine, 9),
            }
