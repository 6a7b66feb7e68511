# The build tree holds an importable gnuradio/breath: links to the sources, beside the bindings.
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/breath)
file(MAKE_DIRECTORY ${package})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM entries CMakeLists.txt bindings __pycache__)
foreach(entry ${entries})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

set(BREATH_PYTHON_DIR ${GR_PYTHON_DIR} CACHE STRING "Where the gnuradio package is installed")
set(destination ${BREATH_PYTHON_DIR}/gnuradio/breath)

# bindings/NAME.cc becomes the extension module _NAME.
file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cc)
foreach(source ${bindings})
  cmake_path(GET source STEM name)
  pybind11_add_module(_${name} NO_EXTRAS ${source})
  target_link_libraries(_${name} PRIVATE gnuradio-breath)
  target_compile_options(_${name} PRIVATE -O1) # glue: a quick build is worth more
  set_target_properties(_${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH ${CMAKE_INSTALL_FULL_LIBDIR})
  install(TARGETS _${name} LIBRARY DESTINATION ${destination})
endforeach()

install(DIRECTORY ./ DESTINATION ${destination}
  PATTERN CMakeLists.txt EXCLUDE PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
