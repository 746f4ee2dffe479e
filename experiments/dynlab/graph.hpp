// The graph at one point of a sequence. It is worked out from the updates alone and shares no code with the
// algorithms, so that a fault of theirs cannot hide from a verifier.
#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include <dynlab/types.hpp>

namespace dynlab {
namespace detail {

/// Clean updates, which must outlive it. Any number of threads may use it at once.
class History {
 public:
  History(Vertex vertices, std::span<const Update> updates) : updates(updates), vertices_(vertices) {}

  /// For each insertion, the update that undoes it; empty if nothing is ever deleted. It is made on first
  /// use, which for most problems is after the algorithm has given its memory back.
  std::span<const std::uint32_t> deleted_at() const;

  const std::span<const Update> updates;

 private:
  Vertex vertices_;
  mutable std::mutex mutex_;
  mutable bool paired_ = false;
  mutable std::vector<std::uint32_t> deleted_at_;
};

}  // namespace detail

struct Edge {
  Vertex u, v;
};

class Graph {
 public:
  /// An iterator, and the range from it on.
  class Edges {
   public:
    struct End {};

    Edges(const detail::History& history, std::size_t applied)
        : updates_(history.updates.first(applied)), deleted_at_(history.deleted_at()) {
      skip_absent();
    }

    Edges begin() const { return *this; }
    static End end() { return {}; }
    bool operator!=(End) const { return next_ != updates_.size(); }
    Edge operator*() const { return {updates_[next_].u(), updates_[next_].v()}; }
    void operator++() {
      ++next_;
      skip_absent();
    }
    /// Which insertion made this edge, from 1.
    std::uint64_t insertion() const { return insertions_; }

   private:
    void skip_absent() {
      for (; next_ < updates_.size(); ++next_) {
        if (!updates_[next_].is_insert()) continue;
        ++insertions_;
        if (deleted_at_.empty() || deleted_at_[next_] >= updates_.size()) return;
      }
    }

    std::span<const Update> updates_;
    std::span<const std::uint32_t> deleted_at_;
    std::size_t next_ = 0;
    std::uint64_t insertions_ = 0;
  };

  Graph(const Config& config, const detail::History& history, std::size_t applied)
      : config(config), history_(history), applied_(applied) {}

  Vertex vertices() const { return config.vertices; }
  /// In the order of their insertion, and with their ends as it had them. A loop over them takes time in
  /// proportion to the updates so far.
  Edges edges() const { return {history_, applied_}; }

  const Config config;  ///< what the algorithm was told

 private:
  const detail::History& history_;
  std::size_t applied_;
};

}  // namespace dynlab
