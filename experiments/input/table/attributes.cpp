#include "experiments/input/table/attributes.hpp"

#include "experiments/input/cells.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {
namespace {

// Takes a key or a value off `rest`, with the colon, comma or brace that ends it.
std::string_view take_item(std::string_view& rest) {
  std::size_t depth = 0;
  std::size_t at = 0;
  for (; at < rest.size(); ++at) {
    const char c = rest[at];
    if (c == '\'' || c == '"') {
      at = end_of_string(rest, at);
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (depth > 0) {
      depth -= c == ')' || c == ']' || c == '}' ? 1 : 0;
    } else if (c == ':' || c == ',' || c == '}') {
      break;
    }
  }
  const std::string_view item = trim(rest.substr(0, at));
  rest.remove_prefix(std::min(at + 1, rest.size()));
  return item;
}

// Of 'text', np.int64(17) or Timestamp('2024-01-31').
std::string_view content_of(std::string_view item) {
  if (const std::size_t open = item.find('('); open != std::string_view::npos && item.ends_with(')')) {
    item = item.substr(open + 1, item.size() - open - 2);
  }
  const bool quoted = item.size() >= 2 && (item[0] == '\'' || item[0] == '"') && item.back() == item[0];
  return quoted ? item.substr(1, item.size() - 2) : item;
}

}  // namespace

std::optional<std::string_view> time_attribute(std::string_view dictionary) {
  if (!dictionary.starts_with('{')) return std::nullopt;
  for (std::string_view rest = dictionary.substr(1); !rest.empty();) {
    const std::string_view key = take_item(rest);
    const std::string_view value = take_item(rest);
    if (names_a_time(key)) return content_of(value);
  }
  return std::nullopt;
}

}  // namespace dynlab::detail
