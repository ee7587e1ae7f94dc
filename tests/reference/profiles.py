"""Smooth profiles, H(x) = A + f(x) B on [0, 1], by a Runge-Kutta solution good to 1e-11."""

import numpy as np
from matrices import pairs, random_hermitian, runge_kutta

SHAPES = {
    "linear": lambda x: x,
    "exponential": lambda x: np.exp(-6 * x),
    "bump": lambda x: np.exp(-(((x - 0.4) / 0.05) ** 2)),
    "periodic": lambda x: np.cos(28 * np.pi * x),
    "root": np.sqrt,
}


def profile_cases(rng):
    for name, shape in SHAPES.items():
        for n, size in ((2, 1), (3, 5), (4, 2), (5, 1), (3, 200)):
            constant, varying = size * random_hermitian(n, rng), 3 * random_hermitian(n, rng)
            operator = runge_kutta(constant, varying, shape, (0, 1), np.eye(n) + 0j, 1e-3)
            yield {
                "shape": name,
                "flavors": n,
                "constant": pairs(constant),
                "varying": pairs(varying),
                "operator": pairs(operator),
            }
