# The python3 on PATH need not be GNU Radio's: take the first one that imports it.
function(imports_gnuradio result candidate)
  execute_process(COMMAND ${candidate} -c "import gnuradio.gr"
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

if(NOT PYTHON_EXECUTABLE)
  find_program(PYTHON_EXECUTABLE python3 PATHS /usr/bin /usr/local/bin VALIDATOR imports_gnuradio)
endif()
if(NOT PYTHON_EXECUTABLE)
  message(FATAL_ERROR "No python3 imports gnuradio.gr. Install GNU Radio 3.10, or set PYTHON_EXECUTABLE.")
endif()
