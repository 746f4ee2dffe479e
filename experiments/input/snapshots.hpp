// Turns a series of graphs into updates: each step deletes what is gone and then inserts what is new.
#pragma once

#include <cstdio>
#include <memory>
#include <span>

#include "experiments/core/sequence.hpp"

namespace dynlab::detail {

/// An archive or a table may have its snapshots in any order, so they wait in a temporary file. The memory
/// then holds only two of them.
class Snapshots {
 public:
  Snapshots();

  /// Stores some edges of one snapshot. A loop only says that its vertex exists.
  void add(std::span<const Update> edges);

  /// Replaces the updates of `sequence`, and numbers its vertices anew in order of first appearance. The
  /// parts are numbered in the order of `add`, and those that are not `earlier` than each other are one
  /// snapshot.
  void finish(const std::function<bool(std::size_t, std::size_t)>& earlier, std::uint64_t seed,
              Sequence& sequence);

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::vector<std::uint64_t> starts_{0};
};

}  // namespace dynlab::detail
