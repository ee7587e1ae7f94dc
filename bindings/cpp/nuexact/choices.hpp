// The constants of nuexact.h as enumerations, and the names of the flavors.

#ifndef NUEXACT_CHOICES_HPP
#define NUEXACT_CHOICES_HPP

#include <nuexact.h>

#include <cstddef>
#include <cstdint>

namespace nuexact {

// These convert to indices, so that sterile + 1 is the second sterile flavor.
enum Flavor : std::size_t { electron, muon, tau, sterile };

enum class Particle : std::int32_t {
    neutrino = NUEXACT_NEUTRINO,
    antineutrino = NUEXACT_ANTINEUTRINO,
};

enum class Constants : std::int32_t {
    standard = NUEXACT_CONSTANTS_STANDARD,
    paper = NUEXACT_CONSTANTS_PAPER,
    globes = NUEXACT_CONSTANTS_GLOBES,
};

enum class AngleForm : std::int32_t {
    sin = NUEXACT_ANGLE_SIN,
    sin_squared = NUEXACT_ANGLE_SIN_SQUARED,
    radians = NUEXACT_ANGLE_RADIANS,
    degrees = NUEXACT_ANGLE_DEGREES,
};

enum class Ordering : std::int32_t {
    normal = NUEXACT_ORDERING_NORMAL,
    inverted = NUEXACT_ORDERING_INVERTED,
};

enum class Cpt : std::int32_t {
    even = NUEXACT_CPT_EVEN,
    odd = NUEXACT_CPT_ODD,
};

enum class Unit : std::int32_t {
    ev = NUEXACT_UNIT_EV,
    per_km = NUEXACT_UNIT_PER_KM,
};

enum class TableForm : std::int32_t {
    detect = NUEXACT_TABLE_DETECT,
    shells = NUEXACT_TABLE_SHELLS,
    layered_shells = NUEXACT_TABLE_LAYERED_SHELLS,
    quadratic = NUEXACT_TABLE_QUADRATIC,
    samples = NUEXACT_TABLE_SAMPLES,
};

enum class Parameter : std::int32_t {
    angle = NUEXACT_PARAMETER_ANGLE,
    phase = NUEXACT_PARAMETER_PHASE,
    splitting = NUEXACT_PARAMETER_SPLITTING,
    nsi_real = NUEXACT_PARAMETER_NSI_REAL,
    nsi_imaginary = NUEXACT_PARAMETER_NSI_IMAGINARY,
    density = NUEXACT_PARAMETER_DENSITY,
    zone_density = NUEXACT_PARAMETER_ZONE_DENSITY,
};

namespace detail {

template <class Choice>
constexpr std::int32_t code(Choice choice) noexcept {
    return static_cast<std::int32_t>(choice);
}

}  // namespace detail
}  // namespace nuexact

#endif
