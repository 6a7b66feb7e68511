# GNU Radio, and the Python that it was built for, which need not be the python3 on PATH.

function(python_imports result python module)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env --unset=PYTHONPATH ${python} -s -c "import ${module}"
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${status}" 0 imports)
  set(${result} ${imports} PARENT_SCOPE)
endfunction()

if(SKBUILD)
  # pip's build isolation hides the system's packages, and with them GNU Radio and its NumPy.
  unset(ENV{PYTHONPATH})
  python_imports(usable ${Python_EXECUTABLE} gnuradio.gr)
  if(NOT usable)
    message(FATAL_ERROR "${Python_EXECUTABLE} cannot import gnuradio.gr. Install GNU Radio 3.10, "
      "and make the venv with its Python: /usr/bin/python3 -m venv --system-site-packages DIR")
  endif()
endif()

find_package(Gnuradio 3.10.5 REQUIRED COMPONENTS fft) # sets PYTHON_EXECUTABLE
find_package(pybind11 REQUIRED)
