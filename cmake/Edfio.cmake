# edfio is pure Python, and Debian 12 and Ubuntu 24.04 do not package it. Where the system lacks
# it, a copy is installed beside gr-breath. Without one, only EDF files are missing.

option(BREATH_BUNDLE_EDFIO "Fetch edfio with pip if the system lacks it" ON)
python_imports(system_has_edfio ${PYTHON_EXECUTABLE} edfio)
if(system_has_edfio OR NOT BREATH_BUNDLE_EDFIO)
  return()
endif()

set(bundle ${PROJECT_BINARY_DIR}/bundle)
if(NOT EXISTS ${bundle}/edfio)
  find_program(BREATH_PIP NAMES pip3 pip HINTS ${PROJECT_SOURCE_DIR}/.venv/bin)
  execute_process(COMMAND ${BREATH_PIP} install --no-deps --no-compile --only-binary :all:
    --python-version ${PYTHON_VERSION_MAJOR}.${PYTHON_VERSION_MINOR} --target ${bundle} "edfio>=0.4"
    TIMEOUT 60 OUTPUT_QUIET ERROR_QUIET)
endif()
if(EXISTS ${bundle}/edfio)
  install(DIRECTORY ${bundle}/ DESTINATION ${python_dir})
  set(CPACK_DEBIAN_PACKAGE_CONFLICTS python3-edfio)
else()
  message(WARNING "pip could not fetch edfio. EDF files need it: see docs/install.md")
endif()
