// Static random graphs, as insertions in random order.
#pragma once

#include <cstdint>
#include <vector>

#include <dynlab/random.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail {

using Edges = std::vector<Update>;

inline double pair_count(double vertices) { return vertices * (vertices - 1) / 2; }

/// Puts the edges in random order, and each one's ends too.
void scramble(Edges& edges, Random& random);

/// G(n, m): exactly m distinct edges, for any m up to the number of pairs.
Edges erdos_renyi(Vertex n, std::uint64_t m, Random& random);

/// m edges with no degree above `degree`, which is below n / 2. With m = n × degree / 2 it is regular.
Edges near_regular(Vertex n, Vertex degree, std::uint64_t m, Random& random);

/// Points in a hyperbolic disk; two are joined if they are at most the disk's radius apart.
struct HyperbolicDisk {
  struct Point {
    double radius;
    double angle;
  };
  double radius;
  std::vector<Point> points;
};

/// That of a disk with m expected edges, which must be at most half of all pairs.
double hyperbolic_radius(Vertex n, std::uint64_t m, double gamma);
HyperbolicDisk hyperbolic_disk(Vertex n, double radius, double gamma, Random& random);
Edges hyperbolic_edges(const HyperbolicDisk& disk, std::uint64_t expected_edges, Random& random);

}  // namespace dynlab::detail
