# find_package(nuexact) gives nuexact::nuexact, nuexact::static and, with Fortran, nuexact::fortran.

if(CMAKE_VERSION VERSION_LESS 3.19)
  set(nuexact_FOUND FALSE)
  set(nuexact_NOT_FOUND_MESSAGE "nuexact needs CMake 3.19 or later")
  return()
endif()

# Through links, since /lib may stand for /usr/lib where /include does not exist.
get_filename_component(_nuexact_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_nuexact_prefix "${_nuexact_prefix}/../../.." ABSOLUTE)
include("${CMAKE_CURRENT_LIST_DIR}/nuexact-targets.cmake")
_nuexact_add_targets(
  "${_nuexact_prefix}/lib" "${_nuexact_prefix}/include" "${_nuexact_prefix}/share/nuexact/fortran")
unset(_nuexact_prefix)

_nuexact_add_languages()
# The consumer may enable a language further down.
cmake_language(DEFER CALL _nuexact_add_languages)

foreach(_nuexact_part IN LISTS nuexact_FIND_COMPONENTS)
  if(TARGET nuexact::${_nuexact_part})
    set(nuexact_${_nuexact_part}_FOUND TRUE)
  elseif(nuexact_FIND_REQUIRED_${_nuexact_part})
    set(nuexact_FOUND FALSE)
    string(CONCAT nuexact_NOT_FOUND_MESSAGE "There is no nuexact::${_nuexact_part}. The components "
      "are nuexact, static and fortran, and the last needs Fortran to be enabled first.")
  endif()
endforeach()
