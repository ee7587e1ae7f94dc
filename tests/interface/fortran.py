"""Fails if the Fortran wrapper lacks a function or a constant of nuexact.h, or misdeclares one."""

import re
import sys

import header

SOURCES = header.ROOT / "bindings" / "fortran"
TYPES = {
    "char": "character(kind=c_char)",
    "double": "real(c_double)",
    "int32_t": "integer(c_int32_t)",
    "nuexact_complex": "complex(c_double_complex)",
    "nuexact_profile_callback": "type(c_funptr)",
    "nuexact_status": "integer(c_int32_t)",
    "size_t": "integer(c_size_t)",
}
# Fortran 2008 can pass NULL only as a c_ptr.
NULLABLE = {
    "nuexact_earth_chord_slabs": {"widths", "densities", "electron_fractions", "radii"},
    "nuexact_earth_evaluate_events": {"heights"},
    "nuexact_earth_new_from_samples": {"electron_fractions"},
    "nuexact_earth_new_from_shells": {"electron_fractions"},
    "nuexact_plan_new_events": {"heights"},
}
# Assignment, finalization and errmsg stand for these.
BUILT_IN = re.compile(r"nuexact_(\w+_clone|\w+_free|last_error)")


def statements():
    """The statements of every source, in lower case and without comments."""
    text = "".join(path.read_text() for path in sorted(SOURCES.glob("*.f90")))
    return re.sub(r"&\n *", "", re.sub(r"(?m)^ *!.*\n", "", text)).lower()


def names(listed):
    return [re.match(r"\s*(\w+)", name)[1] for name in listed.split(",") if name.strip()]


def declaration(function, c_type, name):
    target = c_type.replace("const", "").replace("*", "").strip()
    if "*" not in c_type:
        return f"{TYPES[target]}, value"
    if c_type.endswith("**"):
        return "type(c_ptr), intent(inout)"
    if target not in TYPES or name in NULLABLE.get(function, ()):
        return "type(c_ptr), value"
    return f"{TYPES[target]}, intent({'in' if 'const' in c_type else 'inout'})"


def expected_interface(name, function):
    result = None if function.result == "void" else TYPES.get(function.result, "type(c_ptr)")
    return result, [(dummy, declaration(name, type_, dummy)) for type_, dummy in function.arguments]


def interfaces(source):
    pattern = (
        r"(?:function|subroutine) c_(\w+)\(([^)]*)\) (?:result\((\w+)\) )?"
        r'bind\(c, name="nuexact_\1"\)\n(.*?)\n *end '
    )
    found = {}
    for name, dummies, result, body in re.findall(pattern, source, flags=re.DOTALL):
        declared = {}
        for attributes, listed in re.findall(r"(?m)^ *(.*) :: (.*)$", body):
            # An assumed shape would be passed as a descriptor.
            declared |= dict.fromkeys(names(listed), listed if ":" in listed else attributes)
        arguments = [(dummy, declared.get(dummy)) for dummy in names(dummies)]
        found[f"nuexact_{name}"] = declared.get(result), arguments
    return found


def offered(source):
    """What `use nuexact` gives, with model%set_nsi as nuexact_model_set_nsi."""
    modules = dict(re.findall(r"(?ms)^module (\w+)\n(.*?)^end module", source))
    found = set()
    for module, only in re.findall(r"(?m)^ *use (\w+)(?:, only: (.*))?$", modules["nuexact"]):
        for listed in [only] if only else re.findall(r"public :: (.*)", modules[module]):
            found.update(names(listed))
    for type_, body in re.findall(r"(?s)type, public :: (\w+)\n(.*?)end type", source):
        if type_ in found:
            for listed in re.findall(r"(?:procedure|generic) :: ([^=\n]*)", body):
                found.update(f"{type_}_{binding}" for binding in names(listed))
    return found


def faults(source):
    functions, declared, public = header.functions(), interfaces(source), offered(source)
    for name, function in functions.items():
        expected = expected_interface(name, function)
        if declared.get(name) != expected:
            yield f"{name} is declared as {declared.get(name)}, but must be {expected}"
        if name not in public and not BUILT_IN.fullmatch(name):
            yield f"{name} is not offered by the module nuexact"
    for name in declared.keys() - functions.keys():
        yield f"{name} is not in nuexact.h"
    found = re.findall(r"parameter :: (nuexact_\w+) = (-?\d+)", source)
    constants = {(name.upper(), int(value)) for name, value in found}
    for name, value in sorted(constants ^ header.constants().items()):
        yield f"{name} = {value} is in only one of nuexact.h and the wrapper"


def check_that_faults_are_seen(source):
    for right, wrong in [
        ('name="nuexact_threads"', 'name="nuexact_thread"'),
        ("c_set_threads(n)", "c_set_threads(n, m)"),
        ("integer(c_size_t), value :: n\n", "integer(c_int32_t), value :: n\n"),
        ("integer(c_size_t), value :: n\n", "integer(c_size_t) :: n\n"),
        ("intent(in) :: x(*)", "intent(inout) :: x(*)"),
        ("intent(in) :: x(*)", "intent(in) :: x(:)"),
        ("procedure :: set_nsi, ", "procedure :: "),
        ("  use nuexact_su_module\n", ""),
        ("nuexact_cpt_odd = -1", "nuexact_cpt_odd = 0"),
    ]:
        assert any(faults(source.replace(right, wrong))), f"not seen: {right!r} as {wrong!r}"


if __name__ == "__main__":
    if found := list(faults(statements())):
        sys.exit("\n".join(found))
    check_that_faults_are_seen(statements())
    print(f"Fortran declares and offers the {len(header.functions())} functions of nuexact.h")
