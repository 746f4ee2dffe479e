#include "experiments/input/snapshots.hpp"

#include <unistd.h>

#include <filesystem>
#include <numeric>

#include <dynlab/detail/edge_set.hpp>
#include <dynlab/random.hpp>

#include "experiments/core/error.hpp"
#include "experiments/core/memory.hpp"

namespace dynlab::detail {
namespace {

using EdgeKeys = std::vector<std::uint64_t>;

void check_spool(bool works) {
  if (!works) throw std::system_error(errno, std::generic_category(), "cannot keep the snapshots in TMPDIR");
}

template <class Item>
void make_room_for(std::size_t more, std::vector<Item>& items) {
  if (items.size() + more > kMaxUpdates) throw UsageError("the snapshots give more than 4 billion updates");
  if (items.size() + more <= items.capacity()) return;
  require_memory(2.0 * (items.size() + more) * sizeof(Item), "reading the snapshots");
  items.reserve(std::max(2 * items.size(), items.size() + more));
}

// Adds, in random order, an update for each edge that `these` have and `those` lack.
void add_difference(const EdgeKeys& these, const EdgeKeys& those, Update (*make)(Vertex, Vertex),
                    Random& random, std::vector<Update>& updates) {
  EdgeKeys edges;
  std::ranges::set_difference(these, those, std::back_inserter(edges));
  random.shuffle(edges);
  make_room_for(edges.size(), updates);
  for (const std::uint64_t edge : edges) updates.push_back(make(edge >> 32, static_cast<Vertex>(edge)));
}

}  // namespace

Snapshots::Snapshots() {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "dynlab-XXXXXX";
  const int descriptor = error ? -1 : mkstemp(name.data());
  check_spool(descriptor >= 0 && unlink(name.c_str()) == 0);
  file_.reset(fdopen(descriptor, "w+"));
}

void Snapshots::add(std::span<const Update> edges) {
  check_spool(std::fwrite(edges.data(), sizeof(Update), edges.size(), file_.get()) == edges.size());
  make_room_for(1, starts_);
  starts_.push_back(starts_.back() + edges.size());
}

void Snapshots::finish(const std::function<bool(std::size_t, std::size_t)>& earlier, std::uint64_t seed,
                       Sequence& sequence) {
  std::vector<std::uint32_t> order(starts_.size() - 1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, earlier);

  std::vector<Vertex> numbers(sequence.vertices, kMaxVertices);
  std::vector<Vertex> old_numbers;
  const auto number = [&](Vertex v) {
    if (numbers[v] != kMaxVertices) return numbers[v];
    old_numbers.push_back(v);
    return numbers[v] = old_numbers.size() - 1;
  };
  Random random(seed);
  EdgeKeys before;
  EdgeKeys now;
  std::vector<Update> part;
  std::uint64_t count = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    part.resize(starts_[order[i] + 1] - starts_[order[i]]);
    check_spool(fseeko(file_.get(), starts_[order[i]] * sizeof(Update), SEEK_SET) == 0);
    check_spool(std::fread(part.data(), sizeof(Update), part.size(), file_.get()) == part.size());
    make_room_for(part.size(), now);
    for (const Update edge : part) {
      const Vertex u = number(edge.u());
      if (const Vertex v = number(edge.v()); u != v) now.push_back(edge_key(u, v));
    }
    if (i + 1 < order.size() && !earlier(order[i], order[i + 1])) continue;

    std::ranges::sort(now);
    const auto repeats = std::unique(now.begin(), now.end());
    sequence.skipped.repeats += now.end() - repeats;
    now.erase(repeats, now.end());
    add_difference(before, now, Update::erase, random, sequence.updates);
    add_difference(now, before, Update::insert, random, sequence.updates);
    before.swap(now);
    now.clear();
    ++count;
  }
  sequence.format = "snapshots";
  sequence.parameters["snapshots"] = count;
  sequence.label = [label = sequence.label, old = std::move(old_numbers)](Vertex v) { return label(old[v]); };
}

}  // namespace dynlab::detail
