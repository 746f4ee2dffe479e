# The tests here are not CTest's; `./dev.sh test-pmu` runs them.
add_executable(ticker EXCLUDE_FROM_ALL ticker.cpp)
