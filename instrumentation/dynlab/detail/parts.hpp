// How a container is taken apart under its name. One that knows better than the rules here has a member
//   void name_parts(const auto& parts) const;
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <ranges>
#include <string_view>
#include <type_traits>

namespace dynlab::detail {

bool names_are_wanted();

class Parts {
 public:
  /// The parts by their distance from the object: the blocks that it points to, those that they point to, and
  /// so on. The last goes for all beyond. A part is shown as "name: part", and the empty one as "name".
  using Chain = std::initializer_list<std::string_view>;

  explicit Parts(std::string_view name) : name_(name) {}

  template <class T>
  void add(const T& object) const {
    if constexpr (requires { object.name_parts(*this); }) {
      object.name_parts(*this);
    } else if constexpr (kIsArrayOfContainers<T>) {
      add(object, {"headers", ""});
    } else {
      add(object, {""});
    }
  }

  template <class T>
  void add(const T& object, Chain chain) const {
    add_labeled(object, define(chain, !kIsArrayOfNumbers<T>));
  }

  /// For an array of headers of one line each, whose pointer at `offset` leads to a part of its own.
  template <class T>
  void add_headers(const T& array, std::size_t offset, std::string_view part) const {
    add_labeled(array, define_headers(offset, part));
  }

 private:
  using Label = std::uint8_t;
  struct Labels {
    Label first, second;
  };

  template <class T>
  static constexpr bool kIsArray = std::ranges::contiguous_range<const T>&& std::ranges::sized_range<const T>;
  template <class T>
  static constexpr bool kIsArrayOfNumbers = requires {
    requires kIsArray<T> &&(std::is_arithmetic_v<std::ranges::range_value_t<const T>> ||
                            alignof(std::ranges::range_value_t<const T>) < alignof(void*));
  };
  template <class T>
  static constexpr bool kIsArrayOfContainers = requires {
    requires kIsArray<T> && !std::is_trivially_destructible_v<std::ranges::range_value_t<const T>>;
  };

  // Arrays are also named directly, since they may be older than the simulator's watch on the allocator.
  template <class T>
  static void add_labeled(const T& object, Labels labels) {
    if constexpr (!std::ranges::borrowed_range<T>) name_object(&object, sizeof object, labels.first);
    if constexpr (kIsArray<T>) name_array(object, labels.first);
    if constexpr (kIsArrayOfContainers<T>) {
      if constexpr (kIsArray<std::ranges::range_value_t<const T>>) {
        for (const auto& inner : object) name_array(inner, labels.second);
      }
    }
  }

  static void name_array(const auto& array, Label label) {
    name_contents(std::ranges::data(array), std::ranges::size(array) * sizeof *std::ranges::data(array),
                  label);
  }

  // These throw std::length_error on a name that is empty or too long, or on one too many.
  Labels define(Chain chain, bool holds_pointers) const;
  Labels define_headers(std::size_t offset, std::string_view part) const;
  static void name_object(const void* object, std::size_t bytes, Label label);
  static void name_contents(const void* contents, std::size_t bytes, Label label);

  std::string_view name_;
};

/// Gives the object's own bytes a name, and leaves what it points to without one.
void name_fields(std::string_view name, const void* object, std::size_t bytes);

}  // namespace dynlab::detail
