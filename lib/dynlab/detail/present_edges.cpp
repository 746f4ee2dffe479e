#include <dynlab/detail/present_edges.hpp>

#include <bit>
#include <utility>

namespace dynlab::detail {

PresentEdges::PresentEdges(Vertex vertices)
    : vertex_bits_(std::bit_width(std::max<Vertex>(vertices, 2) - 1)),
      factor_((0x9E3779B97F4A7C15 >> (64 - 2 * vertex_bits_) | 1) << (64 - 2 * vertex_bits_)),
      shift_(std::min<std::size_t>(63, 64 + kKeptBits - 2 * vertex_bits_)),
      buckets_(std::size_t{1} << (64 - shift_)) {}

bool PresentEdges::insert_with_care(Vertex u, Vertex v) {
  constexpr std::size_t kMostPerBucket = 10;  // on average; at that, one bucket in twenty spills
  if (spilled_.contains(u, v)) return false;
  if (size_ >= kMostPerBucket * buckets_.size()) split_buckets();
  place(u, v);
  ++size_;
  return true;
}

bool PresentEdges::erase_spilled(Bucket& bucket, Vertex u, Vertex v) {
  if (bucket.fill < kOneSpilled || !spilled_.erase(u, v)) return false;
  if (bucket.fill < kManySpilled) bucket.fill -= kOneSpilled;
  --size_;
  return true;
}

void PresentEdges::place(Vertex u, Vertex v) {
  const std::uint64_t edge = number_of(u, v);
  Bucket& bucket = buckets_[home(edge)];
  if (bucket.size() < kSlots) return bucket.add(edge);
  spilled_.insert(u, v);
  if (bucket.fill < kManySpilled) bucket.fill += kOneSpilled;
}

// The next bit of an edge's hash depends only on the bits that its slot keeps.
void PresentEdges::split_buckets() {
  const auto old = std::exchange(buckets_, tuned::Array<Bucket>(2 * buckets_.size()));
  --shift_;
  for (std::size_t i = 0; i < old.size(); ++i) {
    for (const std::uint32_t slot : std::span(old[i].slots.data(), old[i].size()))
      buckets_[2 * i + home(slot) % 2].add(slot);
  }
  // They come in the order of their hashes, and would pile up in a set that had yet to grow.
  std::exchange(spilled_, EdgeSet(spilled_.size())).for_each([&](Vertex u, Vertex v) { place(u, v); });
}

}  // namespace dynlab::detail
