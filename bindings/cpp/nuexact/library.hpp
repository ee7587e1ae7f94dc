// Settings and facts of the library as a whole.

#ifndef NUEXACT_LIBRARY_HPP
#define NUEXACT_LIBRARY_HPP

#include <cstddef>
#include <string>

#include "error.hpp"

namespace nuexact {

inline std::string version() { return nuexact_version(); }

inline std::string instruction_set() {
    const char *name = nullptr;
    check(nuexact_instruction_set(&name));
    return name;
}

// Zero is automatic.
inline void set_threads(std::size_t n) { check(nuexact_set_threads(n)); }

inline std::size_t threads() { return nuexact_threads(); }

}  // namespace nuexact

#endif
