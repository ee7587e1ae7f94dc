# Defines the targets, in the same way for an installed tree and for the source tree.

cmake_policy(PUSH)
cmake_policy(VERSION 3.19...3.25)

# `libraries` is the folder of libnuexact.so.1 and libnuexact.a, and `includes` a list of folders.
function(_nuexact_add_targets libraries includes fortran_folder)
  if(TARGET nuexact::nuexact)
    return()
  endif()
  add_library(nuexact::nuexact SHARED IMPORTED GLOBAL)
  set_target_properties(nuexact::nuexact PROPERTIES
    IMPORTED_LOCATION "${libraries}/libnuexact.so.1"
    IMPORTED_SONAME libnuexact.so.1
    INTERFACE_INCLUDE_DIRECTORIES "${includes}"
    INTERFACE_LINK_LIBRARIES m
    NUEXACT_FORTRAN_FOLDER "${fortran_folder}")

  # By name, since FindThreads fails in a project that has only Fortran.
  add_library(nuexact::static STATIC IMPORTED GLOBAL)
  set_target_properties(nuexact::static PROPERTIES
    IMPORTED_LOCATION "${libraries}/libnuexact.a"
    INTERFACE_INCLUDE_DIRECTORIES "${includes}"
    INTERFACE_LINK_LIBRARIES "pthread;dl;m")
endfunction()

# Adds what needs a compiler, for the languages that are enabled by now.
function(_nuexact_add_languages)
  if(CMAKE_CXX_COMPILER_LOADED)
    set_property(TARGET nuexact::nuexact nuexact::static
      PROPERTY INTERFACE_COMPILE_FEATURES cxx_std_17)
  endif()
  if(TARGET nuexact::fortran OR NOT CMAKE_Fortran_COMPILER_LOADED)
    return()
  endif()

  # A .mod file suits only the compiler that wrote it, so the consumer's compiler builds the module.
  get_target_property(folder nuexact::nuexact NUEXACT_FORTRAN_FOLDER)
  string(REGEX REPLACE "[][*?]" "[\\0]" pattern "${folder}")
  file(GLOB sources "${pattern}/*.f90")
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/nuexact_modules")
  file(MAKE_DIRECTORY "${modules}")
  add_library(nuexact_fortran STATIC EXCLUDE_FROM_ALL ${sources})
  set_target_properties(nuexact_fortran PROPERTIES
    Fortran_FORMAT FREE
    Fortran_MODULE_DIRECTORY "${modules}"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(nuexact_fortran INTERFACE "${modules}")
  target_link_libraries(nuexact_fortran PUBLIC nuexact::nuexact)

  # Imported, and no alias, so that a consumer can export its own targets that link to it.
  add_library(nuexact::fortran INTERFACE IMPORTED GLOBAL)
  target_link_libraries(nuexact::fortran INTERFACE nuexact_fortran)
endfunction()

cmake_policy(POP)
