// A hash table from 64-bit numbers to 32-bit indices.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <dynlab/random.hpp>

#include "experiments/core/memory.hpp"

namespace dynlab::detail {

/// Salted anew for each use, so that no file can be built to collide. No result depends on the salt.
class SaltedHash {
 public:
  std::uint64_t operator()(std::uint64_t key) const { return Random(key ^ salt_).next(); }

 private:
  static std::uint64_t draw_salt() {
    std::random_device device;
    return std::uint64_t{device()} << 32 | device();
  }
  std::uint64_t salt_ = draw_salt();
};

class NumberMap {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  /// `what` names the table if the memory runs out.
  explicit NumberMap(std::string what) : what_(std::move(what)) {}

  /// A new key has the value kAbsent, which the caller must replace.
  std::uint32_t& operator[](std::uint64_t key) {
    if (2 * size_ >= slots_.size()) grow();
    Slot& slot = find(key);
    size_ += slot.value == kAbsent ? 1 : 0;
    slot.key = key;
    return slot.value;
  }

  /// kAbsent if the key is.
  std::uint32_t get(std::uint64_t key) { return find(key).value; }

 private:
  struct Slot {
    std::uint64_t key = 0;
    std::uint32_t value = kAbsent;
  };

  Slot& find(std::uint64_t key) {
    for (std::size_t at = hash_(key);; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.value == kAbsent || slot.key == key) return slot;
    }
  }

  void grow() {
    require_memory(2.0 * slots_.size() * sizeof(Slot), what_);
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.value != kAbsent) find(slot.key) = slot;
    }
  }

  std::string what_;
  SaltedHash hash_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t size_ = 0;
};

}  // namespace dynlab::detail
