// Random hyperbolic graphs in the threshold model, in near-linear time: the disk is cut into bands, each
// sorted by angle, and a point looks only at the arc of each band that can hold a neighbor.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "experiments/workloads/graphs.hpp"

namespace dynlab::detail {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kBandWidth = 0.5;  // a wider band wastes comparisons, a narrower one searches

// The largest angle at which points at these radii are at most `reach` apart.
double widest_angle(double a, double b, double reach) {
  if (a + b <= reach) return kPi;
  const double half_sine_squared = (std::cosh(reach) - std::cosh(a - b)) / (2 * std::sinh(a) * std::sinh(b));
  return 2 * std::asin(std::sqrt(std::clamp(half_sine_squared, 0.0, 1.0)));
}

// The chance that two random points are joined, by the midpoint rule over both radii.
double edge_probability(double radius, double alpha) {
  constexpr int kSteps = 256;
  const double step = radius / kSteps;
  std::vector<double> weight(kSteps);
  for (int i = 0; i < kSteps; ++i) {
    weight[i] =
        (std::cosh(alpha * step * (i + 1)) - std::cosh(alpha * step * i)) / (std::cosh(alpha * radius) - 1);
  }
  double sum = 0;
  for (int i = 0; i < kSteps; ++i) {
    for (int j = 0; j <= i; ++j) {
      sum +=
          (i == j ? 1 : 2) * weight[i] * weight[j] * widest_angle(step * (i + 0.5), step * (j + 0.5), radius);
    }
  }
  return sum / kPi;
}

struct Placed {
  double angle;
  double x, y;  // on the unit circle
  double exp, inverse_exp, sinh;
  double radius;
  Vertex id;
};

// Twice the cosh of the distance, in a form that does not cancel when the points are far out and close.
double twice_cosh_distance(const Placed& p, const Placed& q) {
  const double chord_squared = (p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y);
  return p.exp * q.inverse_exp + q.exp * p.inverse_exp + p.sinh * q.sinh * chord_squared;
}

}  // namespace

double hyperbolic_radius(Vertex n, std::uint64_t m, double gamma) {
  const double alpha = (gamma - 1) / 2;
  double low = 0.01;
  double high = 100;
  for (int i = 0; i < 24; ++i) {
    const double middle = (low + high) / 2;
    (edge_probability(middle, alpha) * pair_count(n) > m ? low : high) = middle;
  }
  return low;
}

HyperbolicDisk hyperbolic_disk(Vertex n, double radius, double gamma, Random& random) {
  const double alpha = (gamma - 1) / 2;
  HyperbolicDisk disk{radius, std::vector<HyperbolicDisk::Point>(n)};
  for (auto& point : disk.points) {
    point.radius = std::acosh(1 + random.unit() * (std::cosh(alpha * disk.radius) - 1)) / alpha;
    point.angle = 2 * kPi * random.unit();
  }
  return disk;
}

// Ids are in the order in which the points were drawn, so they say nothing of the geometry.
Edges hyperbolic_edges(const HyperbolicDisk& disk, std::uint64_t expected_edges, Random& random) {
  std::vector<std::vector<Placed>> bands(static_cast<std::size_t>(disk.radius / kBandWidth) + 2);
  for (Vertex v = 0; v < disk.points.size(); ++v) {
    const auto [r, angle] = disk.points[v];
    bands[static_cast<std::size_t>(r / kBandWidth)].push_back(
        {angle, std::cos(angle), std::sin(angle), std::exp(r), std::exp(-r), std::sinh(r), r, v});
  }
  for (auto& band : bands) {
    std::sort(band.begin(), band.end(), [](const Placed& p, const Placed& q) {
      return std::pair(p.angle, p.id) < std::pair(q.angle, q.id);
    });
  }

  Edges edges;
  edges.reserve(expected_edges + expected_edges / 4);
  const double limit = 2 * std::cosh(disk.radius);
  for (std::size_t inner = 0; inner < bands.size(); ++inner) {
    for (std::size_t outer = inner; outer < bands.size(); ++outer) {
      const auto& band = bands[outer];
      if (band.empty()) continue;
      for (const Placed& p : bands[inner]) {
        const auto scan = [&](double from, double to) {
          auto q =
              std::partition_point(band.begin(), band.end(), [&](const Placed& x) { return x.angle < from; });
          for (; q != band.end() && q->angle <= to; ++q) {
            if ((inner < outer || p.id < q->id) && twice_cosh_distance(p, *q) <= limit) {
              edges.push_back(Update::insert(p.id, q->id));
            }
          }
        };
        const double reach = 1.000001 * widest_angle(p.radius, outer * kBandWidth, disk.radius);
        if (reach >= kPi) {
          scan(0, 2 * kPi);
          continue;
        }
        scan(p.angle - reach, p.angle + reach);
        if (p.angle < reach) scan(p.angle - reach + 2 * kPi, 2 * kPi);
        if (p.angle + reach > 2 * kPi) scan(0, p.angle + reach - 2 * kPi);
      }
    }
  }
  scramble(edges, random);
  return edges;
}

}  // namespace dynlab::detail
