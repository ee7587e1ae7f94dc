! The constants of nuexact.h, which says what each one means.
module nuexact_constants_module
  implicit none
  public

  integer, parameter :: NUEXACT_OUTPUT_DOUBLE = 0
  integer, parameter :: NUEXACT_OUTPUT_FLOAT = 1
  integer, parameter :: NUEXACT_OUTPUT_OPERATORS = 2

  integer, parameter :: NUEXACT_NEUTRINO = 1
  integer, parameter :: NUEXACT_ANTINEUTRINO = -1

  integer, parameter :: NUEXACT_CONSTANTS_STANDARD = 0
  integer, parameter :: NUEXACT_CONSTANTS_PAPER = 1
  integer, parameter :: NUEXACT_CONSTANTS_GLOBES = 2

  integer, parameter :: NUEXACT_ANGLE_SIN = 0
  integer, parameter :: NUEXACT_ANGLE_SIN_SQUARED = 1
  integer, parameter :: NUEXACT_ANGLE_RADIANS = 2
  integer, parameter :: NUEXACT_ANGLE_DEGREES = 3

  integer, parameter :: NUEXACT_ORDERING_NORMAL = 1
  integer, parameter :: NUEXACT_ORDERING_INVERTED = -1

  integer, parameter :: NUEXACT_CPT_EVEN = 1
  integer, parameter :: NUEXACT_CPT_ODD = -1

  integer, parameter :: NUEXACT_UNIT_EV = 0
  integer, parameter :: NUEXACT_UNIT_PER_KM = 1

  integer, parameter :: NUEXACT_TABLE_DETECT = 0
  integer, parameter :: NUEXACT_TABLE_SHELLS = 1
  integer, parameter :: NUEXACT_TABLE_LAYERED_SHELLS = 2
  integer, parameter :: NUEXACT_TABLE_QUADRATIC = 3
  integer, parameter :: NUEXACT_TABLE_SAMPLES = 4

  integer, parameter :: NUEXACT_PARAMETER_ANGLE = 0
  integer, parameter :: NUEXACT_PARAMETER_PHASE = 1
  integer, parameter :: NUEXACT_PARAMETER_SPLITTING = 2
  integer, parameter :: NUEXACT_PARAMETER_NSI_REAL = 3
  integer, parameter :: NUEXACT_PARAMETER_NSI_IMAGINARY = 4
  integer, parameter :: NUEXACT_PARAMETER_DENSITY = 5
  integer, parameter :: NUEXACT_PARAMETER_ZONE_DENSITY = 6

  integer, parameter :: NUEXACT_OK = 0
  integer, parameter :: NUEXACT_ERROR_ARGUMENT = 1
  integer, parameter :: NUEXACT_ERROR_TOLERANCE = 2
  integer, parameter :: NUEXACT_ERROR_FILE = 3
  integer, parameter :: NUEXACT_ERROR_MEMORY = 4
  integer, parameter :: NUEXACT_ERROR_CALLBACK = 5
  integer, parameter :: NUEXACT_ERROR_INTERNAL = 6
end module
