#include "experiments/input/table/normal_form.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

// Sorting a run of accents takes quadratic time.
constexpr std::size_t kLongestNormalized = 1024;

std::string normalized(std::string_view name, int options) {
  if (name.size() > kLongestNormalized) return std::string(name);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(name.data()), static_cast<utf8proc_ssize_t>(name.size()),
      &bytes, static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(bytes, &std::free);
  return size < 0 ? std::string(name) : std::string(bytes, bytes + size);
}

}  // namespace

std::string composed(std::string_view name) { return normalized(name, 0); }

std::string folded(std::string_view name) {
  if (std::all_of(name.begin(), name.end(), is_ascii)) return lowercase(name);
  return lowercase(normalized(name, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD));
}

}  // namespace dynlab::detail
