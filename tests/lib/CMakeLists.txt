dynlab_test(algorithms_test OPTIMIZED SOURCES invariants_test.cpp agreement_test.cpp settling_test.cpp work_test.cpp
            LIBRARIES dynlab::experiments)
dynlab_test(library_test OPTIMIZED SOURCES checked_test.cpp containers_test.cpp filing_test.cpp verify_test.cpp
            LIBRARIES dynlab::algorithms)
