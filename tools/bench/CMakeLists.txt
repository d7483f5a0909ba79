# Each NAME.c here is one program, build/tools/bench/bench_NAME.

find_package(GSL REQUIRED)
file(GLOB bench_files CONFIGURE_DEPENDS *.c)
foreach(file ${bench_files})
  get_filename_component(name ${file} NAME_WE)
  add_executable(bench_${name} ${file})
  target_compile_options(bench_${name} PRIVATE ${strict_warnings})
  target_link_libraries(bench_${name} PRIVATE polesmith_private GSL::gsl)
endforeach()
