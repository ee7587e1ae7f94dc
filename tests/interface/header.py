"""Reads the functions and constants of a C header, for the tests that hold other code to it."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADER = ROOT / "include" / "nuexact.h"


@dataclass(frozen=True)
class Function:
    result: str
    # Each is a type, such as "const double *", and a name.
    arguments: tuple[tuple[str, str], ...]


def code(path: Path) -> str:
    return re.sub(r"//[^\n]*|/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)


def argument(declaration: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)(\w+)", " ".join(declaration.split()))
    assert match, declaration
    return match[1].strip(), match[2]


def functions(path: Path = HEADER) -> dict[str, Function]:
    found = re.findall(r"^(\w[\w *]*?)\b(nuexact_\w+)\(([^()]*)\);", code(path), flags=re.MULTILINE)
    return {
        name: Function(
            result.strip(), tuple(argument(part) for part in listed.split(",") if part != "void")
        )
        for result, name, listed in found
    }


def constants(path: Path = HEADER) -> dict[str, int]:
    found = re.findall(r"^#define (NUEXACT_\w+) \(?(-?\d+)\)?$", code(path), flags=re.MULTILINE)
    return {name: int(value) for name, value in found}
