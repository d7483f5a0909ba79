# Compiles text files into a target: the bytes of NAME.EXT become the string psm_NAME_EXT.

function(polesmith_embed target)
  foreach(file ${ARGN})
    get_filename_component(name ${file} NAME)
    string(MAKE_C_IDENTIFIER psm_${name} symbol)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes ${hex})
    set(source ${PROJECT_BINARY_DIR}/embedded/${symbol}.c)
    file(GENERATE OUTPUT ${source} CONTENT "const char ${symbol}[] = {${bytes}0};\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    target_sources(${target} PRIVATE ${source})
  endforeach()
endfunction()
