"""What follows from the eigenstates in uniform matter, at 60 digits, with the lightest first."""

import mpmath as mp
import numpy as np
from matrices import pairs, rounded
from physics import KM, models, terms


def damped(values, vectors, baseline, resolution):
    """Evolves each flavor's density matrix, with a term of phase D damped as GLoBES does."""
    n = len(values)
    for start in range(n):
        state = vectors.H[:, start] * vectors[start, :]
        for k, m in np.ndindex(n, n):
            phase = (values[k] - values[m]) * baseline
            state[k, m] *= mp.exp(-1j * phase - (phase * resolution) ** 2 / 2)
        state = vectors * state * vectors.H
        yield [state[to, to].real for to in range(n)]


def eigenstate_cases(rng):
    for name, m2, nsi, typical in models(rng):
        for antineutrino in (False, True):
            energy, density = typical * 10 ** rng.uniform(-1, 0.5), rng.uniform(1, 12)
            baseline, sigma, fraction = 4000.0, 0.15 * energy, 0.47
            vacuum, matter = terms(m2, nsi, antineutrino, fraction)
            values, vectors = mp.eighe(mp.matrix((vacuum / energy + density * matter).tolist()))
            mixing = np.array(vectors.apply(lambda entry: abs(entry) ** 2).tolist())
            yield {
                "name": name,
                "flavors": len(m2),
                "mass_matrix": pairs(m2),
                "nsi": pairs(nsi),
                "antineutrino": antineutrino,
                "energy": energy,
                "density": density,
                "electron_fraction": fraction,
                "baseline": baseline,
                "sigma": sigma,
                "masses": rounded([value * 2e9 * energy / KM for value in values], 16),
                "mixing": rounded(mixing, 15),
                "decohered": rounded(mixing @ mixing.T, 15),
                "filtered": rounded(list(damped(values, vectors, baseline, sigma / energy)), 15),
            }
