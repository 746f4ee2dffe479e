dynlab_test(workloads_test OPTIMIZED
            SOURCES adversaries_test.cpp copies_test.cpp graphs_test.cpp sequences_test.cpp workload_test.cpp
            LIBRARIES dynlab::experiments dynlab::core)
