set(table
  attributes columns comments date doubt edge_list expiry guess header header_notes header_times heading
  layout lifetime normal_form operations preamble rows separator signs spells survey time time_reader timeline
  vertex_ids vocabulary word_pair)
list(TRANSFORM table REPLACE ".+" "table/\\0.cpp")
dynlab_library(input)
dynlab_unit(dynlab_input table SOURCES ${table})
dynlab_unit(dynlab_input formats SOURCES
  archive.cpp byte_source.cpp cells.cpp clean.cpp detect.cpp dimacs.cpp fields.cpp foreign.cpp gzip.cpp lines.cpp
  matrix_market.cpp metis.cpp quota.cpp read.cpp seq.cpp unicode.cpp)
target_link_libraries(dynlab_input
  PUBLIC dynlab::core PRIVATE Iconv::Iconv LibArchive::LibArchive PkgConfig::dynlab_utf8proc ZLIB::ZLIB)
