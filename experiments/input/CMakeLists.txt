set(table calendar columns comments heading lifespans lifetime rival_columns rival_ids roles table vocabulary)
list(TRANSFORM table REPLACE ".+" "table/\\0.cpp")
dynlab_library(input)
# g++ 12 takes a variable of the date library for uninitialized.
dynlab_unit(dynlab_input table OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized> SOURCES ${table})
dynlab_unit(dynlab_input formats SOURCES
  archive.cpp byte_source.cpp cells.cpp clean.cpp detect.cpp dimacs.cpp fields.cpp foreign.cpp gzip.cpp lines.cpp
  matrix_market.cpp metis.cpp read.cpp seq.cpp series.cpp snapshots.cpp unicode.cpp)
target_link_libraries(dynlab_input
  PUBLIC dynlab::core PRIVATE Iconv::Iconv LibArchive::LibArchive PkgConfig::dynlab_utf8proc ZLIB::ZLIB)
target_include_directories(dynlab_input SYSTEM PRIVATE ${DATE_INCLUDE_DIR} ${SPARSEHASH_INCLUDE_DIR})
