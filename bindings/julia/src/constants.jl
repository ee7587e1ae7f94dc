# The constants of nuexact.h, without their prefix.

"The index of the electron flavor."
const NU_E = 1
"The index of the muon flavor."
const NU_MU = 2
"The index of the tau flavor. The steriles follow it."
const NU_TAU = 3

"`NEUTRINO` or `ANTINEUTRINO`."
@enum Particle::Int32 begin
    NEUTRINO = 1
    ANTINEUTRINO = -1
end

"ħc and the matter potential: as measured, as in NuOscProbExact, or as in GLoBES."
@enum Constants::Int32 begin
    CONSTANTS_STANDARD = 0
    CONSTANTS_PAPER = 1
    CONSTANTS_GLOBES = 2
end

"How angles are given. Phases are in radians, except with `ANGLE_DEGREES`."
@enum AngleForm::Int32 begin
    ANGLE_SIN = 0
    ANGLE_SIN_SQUARED = 1
    ANGLE_RADIANS = 2
    ANGLE_DEGREES = 3
end

"The sign of Δm²₃₁."
@enum MassOrdering::Int32 begin
    ORDERING_NORMAL = 1
    ORDERING_INVERTED = -1
end

"Whether a term keeps its sign for antineutrinos, or changes it."
@enum Cpt::Int32 begin
    CPT_EVEN = 1
    CPT_ODD = -1
end

"Hamiltonians and potentials in eV, or in 1/km to go with lengths in km."
@enum Unit::Int32 begin
    UNIT_EV = 0
    UNIT_PER_KM = 1
end

"The columns of an Earth table."
@enum TableForm::Int32 begin
    TABLE_DETECT = 0
    TABLE_SHELLS = 1
    TABLE_LAYERED_SHELLS = 2
    TABLE_QUADRATIC = 3
    TABLE_SAMPLES = 4
end

"What a [`Derivative`](@ref) is taken with respect to."
@enum Parameter::Int32 begin
    PARAMETER_ANGLE = 0
    PARAMETER_PHASE = 1
    PARAMETER_SPLITTING = 2
    PARAMETER_NSI_REAL = 3
    PARAMETER_NSI_IMAGINARY = 4
    PARAMETER_DENSITY = 5
    PARAMETER_ZONE_DENSITY = 6
end

@enum Output::Int32 begin
    OUTPUT_DOUBLE = 0
    OUTPUT_FLOAT = 1
    OUTPUT_OPERATORS = 2
end

# Statuses are no enumeration, since a later library may return more of them.
const OK = 0
const ERROR_ARGUMENT = 1
const ERROR_TOLERANCE = 2
const ERROR_FILE = 3
const ERROR_MEMORY = 4
const ERROR_CALLBACK = 5
const ERROR_INTERNAL = 6
