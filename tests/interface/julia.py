"""Fails when the Julia package lacks a function or constant of nuexact.h, or differs in one."""

import re
import sys

import header

SOURCE = header.ROOT / "bindings" / "julia" / "src"

TYPES = {
    "char*": "Cstring",
    "double": "Float64",
    "int32_t": "Int32",
    "nuexact_complex": "ComplexF64",
    "nuexact_profile_callback": "Ptr{Cvoid}",
    "nuexact_status": "Int32",
    "size_t": "Csize_t",
    "void": "Cvoid",
}

# These take no options, so they cannot write P[from, to]. Each maps to the call that stands for it.
SHORTHANDS = {
    "nuexact_earth_probabilities": "nuexact_earth_evaluate",
    "nuexact_evolution_operators": "nuexact_stack_evaluate",
    "nuexact_matter_probabilities": "nuexact_matter_evaluate",
    "nuexact_probabilities": "nuexact_stack_evaluate",
    "nuexact_slab_probabilities": "nuexact_slab_evaluate",
}


def julia_type(c_type: str) -> str:
    bare = re.sub(r"\bconst\b|\s", "", c_type)
    if bare not in TYPES and bare.endswith("*"):
        return f"Ptr{{{julia_type(bare[:-1])}}}"
    return TYPES.get(bare, bare)


def signature(function: header.Function) -> str:
    listed = ", ".join(f"{name}::{julia_type(c_type)}" for c_type, name in function.arguments)
    return f"({listed})::{julia_type(function.result)}"


def code(pattern: str) -> str:
    text = "\n".join(path.read_text(encoding="utf-8") for path in sorted(SOURCE.glob(pattern)))
    return re.sub(r'""".*?"""|^ *#[^\n]*', "", text, flags=re.DOTALL | re.MULTILINE)


def differences(expected: dict[str, str], found: dict[str, str]) -> list[str]:
    return [
        f"{name} should be {expected.get(name, 'absent')}, but is {found.get(name, 'absent')}"
        for name in sorted(expected.keys() | found.keys())
        if expected.get(name) != found.get(name)
    ]


def main() -> None:
    functions = {name: signature(function) for name, function in header.functions().items()}
    constants = {name: str(value) for name, value in header.constants().items()}
    assert functions and constants

    bound = re.findall(r"^@bind (\w+)\(\s*([^()]*\)::\S+)", code("c.jl"), flags=re.MULTILINE)
    faults = differences(functions, {name: "(" + " ".join(rest.split()) for name, rest in bound})

    defined = re.findall(r"\b(?!NU_)([A-Z_]+) = (-?\d+)$", code("constants.jl"), flags=re.MULTILINE)
    faults += differences(constants, {f"NUEXACT_{name}": value for name, value in defined})

    used = set(re.findall(r"\bC\.(nuexact_\w+)", code("*.jl")))
    faults += [
        f"{name} is not offered by any Julia function"
        for name in functions
        if SHORTHANDS.get(name, name) not in used
    ]
    if faults:
        sys.exit("\n".join(faults))
    print(f"Julia covers {len(functions)} functions and {len(constants)} constants")


if __name__ == "__main__":
    main()
