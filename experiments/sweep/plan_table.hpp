// Typed access to one table of a plan. Every error names the file and the line.
#pragma once

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"

namespace dynlab::detail {

class PlanTable {
 public:
  /// A key that the table lacks is looked up in `defaults`.
  PlanTable(const toml::table& table, const std::vector<std::string>& keys,
            const PlanTable* defaults = nullptr)
      : table_(table), defaults_(defaults) {
    for (const auto& [key, value] : table) {
      if (std::count(keys.begin(), keys.end(), key.str()) == 0)
        fail(value, unknown_name("key", key.str(), keys));
    }
  }

  static std::string place(const toml::node& node) {
    const auto& source = node.source();
    return fmt::format("{}:{}", source.path ? *source.path : "plan", std::max(1U, source.begin.line));
  }

  [[noreturn]] static void fail(const toml::node& node, const std::string& message) {
    throw UsageError(place(node) + ": " + message);
  }

  /// Runs `step`, and blames a UsageError on the node.
  template <class Step>
  static auto blame(const toml::node& node, Step step) {
    try {
      return step();
    } catch (const UsageError& error) {
      fail(node, error.what());
    }
  }

  const toml::node* find(const std::string& key) const {
    const toml::node* node = table_.get(key);
    return node != nullptr || defaults_ == nullptr ? node : defaults_->find(key);
  }

  /// The key's value, or else the table.
  const toml::node& near(const std::string& key) const { return find(key) != nullptr ? *find(key) : table_; }

  /// The items of an array; a single value counts as an array of one.
  std::vector<const toml::node*> items(const std::string& key) const {
    const toml::node* node = find(key);
    if (node == nullptr) return {};
    if (!node->is_array()) return {node};
    if (node->as_array()->empty()) fail(*node, key + " is empty");
    std::vector<const toml::node*> result;
    for (const toml::node& item : *node->as_array()) result.push_back(&item);
    return result;
  }

  template <class T>
  static T as(const toml::node& node, const std::string& key) {
    if constexpr (std::is_same_v<T, std::string>) {
      if (!node.is_string()) fail(node, key + " must be text in quotes");
      return node.as_string()->get();
    } else if constexpr (std::is_same_v<T, bool>) {
      if (!node.is_boolean()) fail(node, key + " must be true or false");
      return node.as_boolean()->get();
    } else {
      if (!node.is_number() && !node.is_string()) fail(node, key + " must be a number");
      const std::string text = node.is_string()    ? node.as_string()->get()
                               : node.is_integer() ? std::to_string(node.as_integer()->get())
                                                   : fmt::format("{}", node.as_floating_point()->get());
      return blame(node, [&]() -> T {
        return std::is_integral_v<T> ? T(parse_count(text, key)) : T(parse_number(text, key));
      });
    }
  }

  template <class T>
  std::optional<T> get(const std::string& key) const {
    return find(key) != nullptr ? std::optional(as<T>(*find(key), key)) : std::nullopt;
  }

  template <class T>
  std::vector<T> list(const std::string& key, const std::vector<T>& otherwise = {}) const {
    std::vector<T> values;
    for (const toml::node* item : items(key)) values.push_back(as<T>(*item, key));
    return values.empty() ? otherwise : values;
  }

  std::optional<std::uint64_t> count(const std::string& key, std::uint64_t most) const {
    const auto value = get<std::uint64_t>(key);
    if (value && (*value < 1 || *value > most))
      fail(*find(key), fmt::format("{} must be from 1 to {}", key, most));
    return value;
  }

  static const toml::table& as_table(const toml::node& node, const std::string& key) {
    if (!node.is_table()) fail(node, key + " must be a table");
    return *node.as_table();
  }

 private:
  const toml::table& table_;
  const PlanTable* defaults_;
};

}  // namespace dynlab::detail
