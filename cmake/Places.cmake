# Where things are installed. The parts find each other by relative paths, so an installation
# works under any prefix, can be moved, and needs neither ldconfig nor PYTHONPATH.

if(SKBUILD)
  set(python_dir .)
  set(library_dir gnuradio/breath)
  set(data_dir ${SKBUILD_DATA_DIR}/share)
  set(unit_dir ${data_dir}/gr-breath/examples)
else()
  set(BREATH_PYTHON_DIR ${GR_PYTHON_DIR} CACHE STRING "The folder that gets gnuradio/breath")
  set(python_dir ${BREATH_PYTHON_DIR})
  set(library_dir ${CMAKE_INSTALL_LIBDIR})
  set(data_dir ${CMAKE_INSTALL_DATADIR})
  set(unit_dir lib/systemd/system)
endif()
set(package_dir ${python_dir}/gnuradio/breath)

function(path_between result from to)
  cmake_path(ABSOLUTE_PATH from BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} NORMALIZE)
  cmake_path(ABSOLUTE_PATH to BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} NORMALIZE)
  cmake_path(RELATIVE_PATH to BASE_DIRECTORY ${from} OUTPUT_VARIABLE path)
  set(${result} ${path} PARENT_SCOPE)
endfunction()
