// Which column of a table plays which role.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace dynlab::detail {

/// A clock is the time of day beside a column of dates. Where there is an end, the time is the start.
enum class Role { u, v, op, weight, time, clock, end, end_clock, skip };

inline constexpr std::size_t kNoColumn = SIZE_MAX;

class Columns {
 public:
  Columns() { places_.fill(kNoColumn); }

  std::size_t operator[](Role role) const { return places_[static_cast<std::size_t>(role)]; }
  bool has(Role role) const { return (*this)[role] != kNoColumn; }
  Role role_of(std::size_t column) const {
    return static_cast<Role>(std::ranges::find(places_, column) - places_.begin());
  }
  bool uses(std::size_t column) const { return role_of(column) != Role::skip; }
  /// How many cells reach as far as the last column that is used.
  std::size_t needed() const {
    return std::ranges::max(places_, {}, [](auto place) { return place + 1; }) + 1;
  }

  /// The column loses the role that it had, and the role its earlier column.
  Columns with(Role role, std::size_t column) const;

  /// The column's role as `--columns` spells it.
  std::string_view word_for(std::size_t column) const;
  /// Such as "--columns skip,u,v".
  std::string option() const;

 private:
  std::array<std::size_t, static_cast<std::size_t>(Role::skip)> places_;
};

/// From a list such as "u,v,skip,time". Throws UsageError.
Columns columns_from_option(std::string_view list);

}  // namespace dynlab::detail
