#include <dynlab/detail/at_least.hpp>

#include <stdexcept>

namespace dynlab::detail {

std::uint32_t at_least(std::uint32_t least, std::uint32_t value, const char* message) {
  if (value < least) throw std::invalid_argument(message);
  return value;
}

}  // namespace dynlab::detail
