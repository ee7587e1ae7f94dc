"""The few calls of libnuexact that the Python benchmarks need."""

import ctypes
from collections.abc import Sequence
from ctypes import c_double, c_int32, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
PAPER_CONSTANTS = c_int32(1)
SIN_SQUARED = c_int32(1)
NEUTRINO = c_int32(1)


def listed(array: Array) -> tuple[c_void_p, c_size_t]:
    return c_void_p(array.ctypes.data), c_size_t(len(array))


class Library:
    def __init__(self, path: str) -> None:
        self.functions = ctypes.CDLL(path)
        self.functions.nuexact_last_error.restype = ctypes.c_char_p
        self.call("set_threads", c_size_t(1))
        self.prem = c_void_p()
        self.call("earth_new_prem", ctypes.byref(self.prem))

    def call(self, name: str, *arguments: object) -> None:
        if self.functions["nuexact_" + name](*arguments) != 0:
            raise RuntimeError(self.functions.nuexact_last_error().decode())

    def model(
        self, angles: Sequence[float], phases: Sequence[float], splittings: Sequence[float]
    ) -> c_void_p:
        model = c_void_p()
        self.call("model_new", c_size_t(len(splittings) + 1), PAPER_CONSTANTS, ctypes.byref(model))
        arrays = [np.array(values, dtype=float) for values in (angles, phases, splittings)]
        lists = [part for array in arrays for part in listed(array)]
        self.call("model_set_mixing", model, *lists, SIN_SQUARED)
        return model

    def stack(self, hamiltonians: Array, baseline: float, out: Array) -> Array:
        flavors, baselines = c_size_t(hamiltonians.shape[1]), np.array([baseline])
        lists = *listed(hamiltonians), *listed(baselines), *listed(out.reshape(-1))
        self.call("probabilities", flavors, *lists)
        return out

    def earth(
        self, model: c_void_p, energies: Array, zeniths: Array, tolerance: float, out: Array
    ) -> Array:
        grid = *listed(energies), *listed(zeniths), c_double(tolerance)
        self.call(
            "earth_probabilities", model, self.prem, NEUTRINO, *grid, *listed(out.reshape(-1))
        )
        return out
