// Nothing here allocates, so naming leaves the heap as it is without.
#include <dynlab/detail/parts.hpp>

#include <fmt/format.h>

#include <stdexcept>

#include <dynlab/detail/protocol.hpp>
#include <dynlab/detail/requests.hpp>

namespace dynlab::detail {
namespace {

protocol::Holds all_hold(protocol::Label label) {
  protocol::Holds holds;
  holds.fill(label);
  return holds;
}

protocol::Label label_for(std::string_view name, std::string_view part, const protocol::Holds& holds) {
  std::array<char, protocol::kLongestName> text;
  const std::size_t length =
      fmt::format_to_n(text.data(), text.size(), "{}{}{}", name, part.empty() ? "" : ": ", part).size;
  if (name.empty() || name.size() > 100 || length > text.size()) {
    throw std::length_error(fmt::format("a structure's name takes 1 to 100 bytes, unlike '{}'", name));
  }
  const auto label =
      ask_simulator(protocol::define_label, text.data(), length, reinterpret_cast<std::uintptr_t>(&holds));
  if (label == 0) throw std::length_error(fmt::format("too many names for structures, at '{}'", name));
  return label;
}

void name_range(const void* object, std::size_t bytes, protocol::Label label, protocol::Label holds) {
  if (ask_simulator(protocol::name_object, object, bytes, label, holds) == 0) {
    throw std::length_error("too many containers have names; name the array that holds them instead");
  }
}

}  // namespace

bool names_are_wanted() { return attached_to_simulator; }

Parts::Labels Parts::define(Chain chain, bool holds_pointers) const {
  Labels labels{holds_pointers ? protocol::kSame : protocol::kOther};
  for (auto part = std::rbegin(chain); part != std::rend(chain); ++part) {
    labels = {label_for(name_, *part, all_hold(labels.first)), labels.first};
  }
  return chain.size() == 1 ? Labels{labels.first, labels.first} : labels;
}

Parts::Labels Parts::define_headers(std::size_t offset, std::string_view part) const {
  const Label elements = define({""}, false).first;
  protocol::Holds holds = all_hold(elements);
  holds.at(offset / sizeof(void*)) = define({part}, false).first;
  return {label_for(name_, "headers", holds), elements};
}

void Parts::name_object(const void* object, std::size_t bytes, Label label) {
  name_range(object, bytes, label, label);
}

void Parts::name_contents(const void* contents, std::size_t bytes, Label label) {
  if (bytes != 0) ask_simulator(protocol::name_contents, contents, bytes, label);
}

void name_fields(std::string_view name, const void* object, std::size_t bytes) {
  if (names_are_wanted()) name_range(object, bytes, label_for(name, "", {}), protocol::kOther);
}

}  // namespace dynlab::detail
