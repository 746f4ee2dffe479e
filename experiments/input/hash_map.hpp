// The hash map of the readers. No file can be built to collide in it, or to make it outgrow the memory.
#pragma once

#include <random>
#include <sparsehash/dense_hash_map>

#include <dynlab/random.hpp>

#include "experiments/core/hash.hpp"
#include "experiments/core/memory.hpp"

namespace dynlab::detail {

/// No result depends on the salt.
struct SaltedHash {
  std::uint64_t operator()(std::uint64_t key) const { return Random(key ^ salt).next(); }
  std::uint64_t salt = std::random_device()();
};

/// The two largest keys are taken, and `key_of` gives neither.
template <class Value>
class HashMap : public google::dense_hash_map<std::uint64_t, Value, SaltedHash> {
 public:
  HashMap() {
    this->set_empty_key(UINT64_MAX);
    this->set_deleted_key(UINT64_MAX - 1);
    this->max_load_factor(0.49);
  }
  Value& operator[](std::uint64_t key) {
    if (this->size() == next_check_) require_memory(40.0 * (next_check_ *= 2), "reading the input");
    return HashMap::dense_hash_map::operator[](key);
  }
  std::uint64_t key_of(std::string_view text) const {
    return hash_number(text, this->hash_funct().salt) >> 1;
  }

 private:
  std::size_t next_check_ = 1000;  // just before the table doubles
};

}  // namespace dynlab::detail
