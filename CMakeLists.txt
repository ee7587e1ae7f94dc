# For FetchContent and add_subdirectory. Cargo does the building, and the targets are those that
# find_package(nuexact) gives.

cmake_minimum_required(VERSION 3.19...3.25)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(nuexact VERSION ${version} LANGUAGES NONE)

option(NUEXACT_INSTALL "Install nuexact along with the project" ON)

find_program(NUEXACT_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT NUEXACT_CARGO)
  message(FATAL_ERROR "Building nuexact needs cargo. Install Rust, or set NUEXACT_CARGO.")
endif()

if("$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  set(target_dir "${PROJECT_BINARY_DIR}/cargo")
else()
  get_filename_component(target_dir "$ENV{CARGO_TARGET_DIR}"
    ABSOLUTE BASE_DIR "${CMAKE_BINARY_DIR}")
endif()
set(NUEXACT_CARGO_TARGET_DIR "${target_dir}" CACHE PATH "Where cargo builds nuexact")

# Cargo knows what is out of date. It always optimizes, since the kernels crawl otherwise.
set(built "${NUEXACT_CARGO_TARGET_DIR}/release")
set(libraries "${PROJECT_BINARY_DIR}/lib")
file(MAKE_DIRECTORY "${libraries}")
add_custom_target(nuexact_cargo ALL
  COMMAND "${NUEXACT_CARGO}" build --release --locked --lib
          --target-dir "${NUEXACT_CARGO_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different
          "${built}/libnuexact.so" "${libraries}/libnuexact.so.1"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different
          "${built}/libnuexact.a" "${libraries}/libnuexact.a"
  BYPRODUCTS "${libraries}/libnuexact.so.1" "${libraries}/libnuexact.a"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building nuexact with cargo"
  USES_TERMINAL VERBATIM)

set(includes include bindings/cpp bindings/globes)
list(TRANSFORM includes PREPEND "${PROJECT_SOURCE_DIR}/")
include(packaging/nuexact-targets.cmake)
_nuexact_add_targets("${libraries}" "${includes}" "${PROJECT_SOURCE_DIR}/bindings/fortran")
add_dependencies(nuexact::nuexact nuexact_cargo)
add_dependencies(nuexact::static nuexact_cargo)

_nuexact_add_languages()
# The consumer may enable a language further down.
get_directory_property(consumer PARENT_DIRECTORY)
if(consumer)
  cmake_language(DEFER DIRECTORY "${consumer}" CALL _nuexact_add_languages)
endif()

if(NUEXACT_INSTALL)
  install(CODE "
    execute_process(
      COMMAND sh [==[${PROJECT_SOURCE_DIR}/packaging/install.sh]==] [==[${built}]==]
              \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}\" ${PROJECT_VERSION}
      COMMAND_ERROR_IS_FATAL ANY)")
endif()
