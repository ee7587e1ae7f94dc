"""Matrices as the files hold them, and the operators that they generate."""

import mpmath as mp
import numpy as np
from scipy.integrate import solve_ivp

mp.mp.dps = 60


def pairs(matrix):
    return np.stack([matrix.real, matrix.imag], axis=-1).tolist()


def hermitian(matrix):
    return (matrix + matrix.conj().T) / 2


def random_hermitian(n, rng):
    return hermitian(rng.normal(size=(n, n)) + 1j * rng.normal(size=(n, n)))


def exact_operator(hamiltonian, baseline):
    """Returns exp(-iHL) and the largest phase difference between its eigenstates."""
    values, vectors = mp.eighe(mp.matrix(hamiltonian))
    phases = mp.diag([mp.expj(-value * baseline) for value in values])
    return vectors * phases * vectors.H, float((max(values) - min(values)) * abs(baseline))


def runge_kutta(constant, varying, shape, span, operator, max_step=np.inf):
    """Carries an operator across `span`, where H(x) is `constant` + `shape`(x) `varying`."""

    def slope(x, y):
        return (-1j * (constant + shape(x) * varying) @ y.reshape(operator.shape)).ravel()

    limits = {"rtol": 1e-13, "atol": 1e-14, "max_step": max_step}
    solution = solve_ivp(slope, span, operator.ravel(), method="DOP853", **limits)
    return solution.y[:, -1].reshape(operator.shape)


def probabilities(operator):
    n = operator.rows
    return [[float(abs(operator[to, start]) ** 2) for to in range(n)] for start in range(n)]


def rounded(values, digits):
    """Nested lists of floats, with no more digits than a test can use."""
    return np.vectorize(lambda value: float(f"{float(value):.{digits}g}"))(values).tolist()
