"""The standard constants, a set of models, and their Hamiltonians."""

import numpy as np
from matrices import hermitian

HBAR_C = 197.3269804e-9  # eV m
KM = 1e3 / HBAR_C  # eV^-1
# eV per g/cm^3 of Ye*rho
POTENTIAL = 2**0.5 * 1.1663787e-23 * 6.02214076e23 * (100 * HBAR_C) ** 3


def mass_matrix(splittings, rotations):
    """R M^2 R^dagger, with R the product, left to right, of (i, j, sin^2, phase) rotations."""
    n = len(splittings) + 1
    mixing = np.eye(n, dtype=complex)
    for i, j, sin2, phase in rotations:
        rotation = np.eye(n, dtype=complex)
        rotation[i, i] = rotation[j, j] = (1 - sin2) ** 0.5
        rotation[i, j] = sin2**0.5 * np.exp(-1j * phase)
        rotation[j, i] = -rotation[i, j].conjugate()
        mixing = mixing @ rotation
    return hermitian(mixing @ np.diag([0, *splittings]) @ mixing.conj().T)


def models(rng):
    """Yields name, mass matrix in eV^2, NSI matrix, and a typical energy in GeV."""
    s12, s13, s23, solar, atm = np.array([0.31, 0.0224, 0.56, 7.4e-5, 2.5e-3]) * rng.uniform(
        0.95, 1.05, 5
    )
    delta, delta14, delta24 = rng.uniform(0, 2 * np.pi, 3)
    active = [(1, 2, s23, 0), (0, 2, s13, delta), (0, 1, s12, 0)]
    sterile = [(2, 3, 0.03, 0), (1, 3, 0.1, delta24), (0, 3, 0.1, delta14)]
    nsi = hermitian(0.2 * (rng.normal(size=(3, 3)) + 1j * rng.normal(size=(3, 3))))
    rows = [
        ("two flavors", [atm], [(0, 1, s13, 0)], None, 5),
        ("normal ordering", [solar, atm], active, None, 5),
        ("normal ordering, sub-GeV", [solar, atm], active, None, 0.4),
        ("inverted ordering", [solar, -atm], active, None, 5),
        ("no solar splitting", [0, atm], active, None, 5),
        ("no theta13", [solar, atm], [active[0], active[2]], None, 5),
        ("complex NSI", [solar, atm], active, nsi, 5),
        ("3+1", [solar, atm, 1.0], sterile + active, None, 2000),
        ("3+1, light", [solar, atm, 0.01], sterile + active, None, 10),
        ("3+1, NSI", [solar, atm, 1.0], sterile + active, np.pad(nsi, (0, 1)), 2000),
        ("3+2", [solar, atm, 0.5, 1.3], [(1, 4, 0.02, delta)] + sterile + active, None, 2000),
    ]
    for name, splittings, rotations, eps, energy in rows:
        m2 = mass_matrix(splittings, rotations)
        yield name, m2, 0 * m2 if eps is None else eps, energy


def terms(m2, nsi, antineutrino, electron_fraction):
    """Returns the vacuum term at 1 GeV and the matter term at 1 g/cm^3, both per km."""
    n = len(m2)
    charged = np.diag([1.0] + [0] * (n - 1)) + nsi
    neutral = np.diag([0.5 * (flavor > 2) for flavor in range(n)])
    vacuum = m2 / 2e9 * KM
    matter = POTENTIAL * KM * (electron_fraction * charged + (1 - electron_fraction) * neutral)
    return (vacuum.conj(), -matter.conj()) if antineutrino else (vacuum, matter)
