"""Constant Hamiltonians, slabs and uniform matter, diagonalized at 60 digits."""

import mpmath as mp
import numpy as np
from matrices import exact_operator, hermitian, pairs, probabilities, random_hermitian
from physics import models, terms
from scipy.stats import unitary_group


def spectra(n, rng):
    """Yields named eigenvalue sets of spread about one, most of them nearly degenerate."""
    for _ in range(4):
        yield "random", rng.uniform(-0.5, 0.5, n)
    for gap in (1e-3, 1e-6, 1e-8, 1e-12, 0.0) if n > 2 else ():
        yield f"low pair {gap}", np.r_[0, gap, np.linspace(1, 0.4, n - 2)]
        yield f"high pair {gap}", -np.r_[0, gap, np.linspace(1, 0.4, n - 2)]
        if n > 3:
            yield f"triple {gap}", np.r_[0, gap / 30, gap, np.linspace(1, 0.4, n - 3)]
            yield f"two pairs {gap}", np.r_[0, gap, 1, 1 + 2 * gap, np.linspace(0.3, 0.6, n - 4)]
            yield f"middle pair {gap}", np.r_[0, 0.5, 0.5 + gap, np.linspace(1, 0.8, n - 3)]
    yield "evenly spaced", np.linspace(-0.5, 0.5, n)


def constant_cases(rng):
    for n in (2, 3, 4, 5, 6):
        inputs = []
        for name, values in list(spectra(n, rng))[:: 1 if n < 5 else 4]:
            basis = unitary_group.rvs(n, random_state=rng)
            h = hermitian(basis @ np.diag(values) @ basis.conj().T)
            inputs += [(name, h, rng.uniform(1, 5)), (name + ", long", h, rng.uniform(1e3, 1e5))]
        h = inputs[0][1]
        inputs += [(f"scale {s}", h * s, 3 / s) for s in (1e-150, 1e-60, 1e-13, 1e60, 1e150)]
        inputs += [
            ("large trace", h + 1e9 * np.eye(n), 3.0),
            ("zero", 0 * h, 2.0),
            ("multiple of identity", 0.7 * np.eye(n) + 0j, 2.0),
            ("diagonal", np.diag(np.diag(h)), 2.0),
            ("zero baseline", h, 0.0),
            ("short baseline", h, 1e-9),
        ]
        for name, h, baseline in inputs:
            operator, phase = exact_operator(h.tolist(), baseline)
            yield {
                "name": name,
                "flavors": n,
                "hamiltonian": pairs(h),
                "baseline": baseline,
                "phase": phase,
                "probabilities": probabilities(operator),
                "operator": pairs(np.array(operator.tolist(), complex)),
            }


def slab_cases(rng):
    for n in (2, 3, 4, 5):
        for count in (1, 2, 9):
            stack = [random_hermitian(n, rng) for _ in range(count)]
            widths = rng.uniform(0.1, 2, count).tolist()
            total, phase = mp.eye(n), 0.0
            for h, width in zip(stack, widths):
                operator, step = exact_operator(h.tolist(), width)
                total, phase = operator * total, phase + step
            yield {
                "flavors": n,
                "hamiltonians": pairs(np.array(stack)),
                "widths": widths,
                "phase": phase,
                "probabilities": probabilities(total),
            }


def matter_cases(rng):
    for name, m2, nsi, typical in models(rng):
        for antineutrino in (False, True):
            for baseline, density, fraction in (
                (1300.0, 2.848, 0.5),
                (9000.0, 11.0, 0.4656),
                (295.0, 0.0, 0.5),
            ):
                energies = (typical * 10 ** rng.uniform(-1.3, 1, 3)).tolist()
                vacuum, matter = terms(m2, nsi, antineutrino, fraction)
                solved = [
                    exact_operator((vacuum / e + density * matter).tolist(), baseline)
                    for e in energies
                ]
                yield {
                    "name": name,
                    "flavors": len(m2),
                    "mass_matrix": pairs(m2),
                    "nsi": pairs(nsi),
                    "antineutrino": antineutrino,
                    "baseline": baseline,
                    "density": density,
                    "electron_fraction": fraction,
                    "energies": energies,
                    "phases": [phase for _, phase in solved],
                    "probabilities": [probabilities(operator) for operator, _ in solved],
                }
