#include "experiments/workloads/workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>

#include "experiments/core/error.hpp"
#include "experiments/core/hash.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/text.hpp"
#include "experiments/workloads/sequences.hpp"

namespace dynlab::detail {
namespace {

template <class Item>
const Item& find_named(const std::vector<Item>& items, std::string_view what, std::string_view name) {
  std::vector<std::string> names;
  for (const Item& item : items) {
    if (item.name == lowercase(name)) return item;
    names.push_back(item.name);
  }
  throw UsageError(unknown_name(what, name, names));
}

std::string choose(std::string_view what, const std::string& value, const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (lowercase(choice) == lowercase(value)) return choice;
  }
  throw UsageError(unknown_name(what, value, choices));
}

void require(bool holds, const std::string& message) {
  if (!holds) throw UsageError(message);
}

}  // namespace

const std::vector<WorkloadKind>& workload_kinds() {
  using Setting = WorkloadKind::Setting;
  static const Setting n{"n", "", "vertices"};
  static const Setting m{"m", "", "edges, such as 2^20 or 256n; for RHG the expected number"};
  static const Setting rho{"rho", "0", "deletions per insertion, 0 to 1"};
  static const Setting gamma{"gamma", "2.6", "RHG's power-law exponent, above 2"};
  static const Setting graph{"graph", "er", "er or rhg"};
  static const Setting delta{"delta", "", "the degree bound Δ"};
  static const std::vector<WorkloadKind> kinds{
      {"er", "random sequence on an Erdős-Rényi graph", "er:n=2^16,m=256n,rho=0.25", {n, m, rho}},
      {"rhg", "random sequence on a random hyperbolic graph", "rhg:n=2^14,m=64n,rho=0.5", {n, m, rho, gamma}},
      {"window",
       "sliding window over a random graph",
       "window:graph=er,n=2^14,m=2^22,phi=2^19,eta=0.5",
       {graph,
        n,
        m,
        {"phi", "", "edges in the window"},
        {"eta", "0", "chance that a deletion takes TrivialMatch's oldest matched edge"},
        gamma}},
      {"clash",
       "insertions between vertices that the target has colored alike",
       "clash:target=CountCol,n=2^12,delta=256",
       {{"target", "", "RecurseCol or CountCol"},
        n,
        delta,
        {"fill", "0.9", "ends at this share of nΔ/2 edges"}}},
      {"equal",
       "a changing matching over an untimed base graph of degree almost Δ-1",
       "equal:n=2^13,delta=512,fill=0.999,updates=10^6",
       {n,
        delta,
        {"fill", "0.999", "the base graph's average degree over Δ-1; 1 is exactly regular"},
        {"updates", "10^7", "timed updates"}}},
      {"copies",
       "random sequences on many small graphs, of which some are interleaved: the same work at another "
       "locality",
       "copies:graph=er,n=256,m=32n,rho=0.25,copies=512,active=8",
       {graph,
        {"n", "", "vertices of each copy"},
        {"m", "", "edges of each copy, such as 32n; for RHG the expected number"},
        rho,
        {"copies", "", "disjoint graphs, each from a seed of its own"},
        {"active", "1", "how many of them are interleaved"},
        gamma}},
  };
  return kinds;
}

bool is_workload(const std::string& text) {
  const auto colon = text.find(':');
  std::error_code ignored;
  return colon != std::string::npos && colon > 0 &&
         std::all_of(text.begin(), text.begin() + colon, [](unsigned char c) { return std::isalpha(c); }) &&
         !std::filesystem::exists(text, ignored);
}

std::uint64_t derive_seed(std::uint64_t seed, std::string_view purpose, std::uint64_t index) {
  return hash_number(fmt::format("{} {} {}", seed, purpose, index));
}

Workload::Workload(const std::string& text) : text_(text) {
  try {
    const auto colon = text.find(':');
    const WorkloadKind& kind = find_named(workload_kinds(), "workload", text.substr(0, colon));
    kind_ = kind.name;
    std::map<std::string, std::string> given;
    for (std::string item : split(text.substr(colon + 1), ',')) {
      std::erase(item, ' ');
      if (item.empty()) continue;
      const auto equals = item.find('=');
      require(equals != std::string::npos,
              fmt::format("'{}' is not name=value, as in {}", item, kind.example));
      const std::string& name = find_named(kind.settings, "parameter", item.substr(0, equals)).name;
      require(given.emplace(name, item.substr(equals + 1)).second, name + " is given twice");
    }
    for (const auto& [name, preset, meaning] : kind.settings) {
      require(given.contains(name) || !preset.empty(),
              fmt::format("{} is missing ({}), as in {}", name, meaning, kind.example));
      set(name, given.contains(name) ? given[name] : preset);
    }
    if (values_.contains("graph") && !hyperbolic()) {
      require(!given.contains("gamma"), "gamma needs graph=rhg");
      values_.erase("gamma");
    }
    validate();
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{}: {}", text, error.what()));
  }
}

void Workload::set(const std::string& name, const std::string& value) {
  if (name == "graph") {
    values_[name] = choose(name, value, {"er", "rhg"});
  } else if (name == "target") {
    values_[name] = choose(name, value, {"RecurseCol", "CountCol"});
  } else if (name == "gamma") {
    values_[name] = parse_number(value, name);
    require(real(name) > 2 && real(name) <= 10, "gamma must be above 2 and at most 10");
  } else if (name == "rho" || name == "eta" || name == "fill") {
    values_[name] = parse_number(value, name);
    require(real(name) >= 0 && real(name) <= 1, name + " must be from 0 to 1");
  } else if (name != "n" && value.ends_with('n')) {
    const double factor = value == "n" ? 1 : parse_number(value.substr(0, value.size() - 1), name);
    values_[name] = parse_count(fmt::format("{}", std::round(factor * count("n"))), name);
  } else {
    values_[name] = parse_count(value, name);
  }
}

std::uint64_t Workload::edges() const {
  if (values_.contains("m")) return count("m");
  const std::uint64_t degree = count("delta") - (kind_ == "equal" ? 1 : 0);
  return static_cast<std::uint64_t>(real("fill") * static_cast<double>(count("n") * degree) / 2);
}

void Workload::validate() const {
  const std::uint64_t n = count("n");
  require(n >= 2 && n <= kMaxVertices, fmt::format("n must be from 2 to {}", kMaxVertices));
  const std::uint64_t pairs = n * (n - 1) / 2;
  if (values_.contains("m")) {
    require(count("m") >= 1, "m must be at least 1");
    require(count("m") <= pairs,
            fmt::format("m = {} is more than the {} pairs of {} vertices", count("m"), pairs, n));
    require(!hyperbolic() || count("m") <= pairs / 2,
            fmt::format("a hyperbolic graph can join at most half of the {} pairs", pairs));
  }
  if (kind_ == "window") {
    require(count("phi") >= 1 && count("phi") <= count("m"), "phi must be from 1 to m");
  } else if (kind_ == "clash") {
    require(count("delta") >= 1 && count("delta") < n, "delta must be from 1 to n - 1");
    require(edges() >= 1, "fill is too small for a single edge");
  } else if (kind_ == "equal") {
    require(count("delta") >= 1 && count("delta") <= n / 2, "delta must be from 1 to n / 2");
    require(real("fill") < 1 || n * (count("delta") - 1) % 2 == 0,
            "no graph is regular with both n and delta - 1 odd");
    require(count("updates") >= 1, "updates must be at least 1");
  } else if (kind_ == "copies") {
    require(copies() >= 1 && copies() <= kMaxVertices / n,
            fmt::format("copies must be from 1 to {} for this n", kMaxVertices / n));
    require(count("active") >= 1 && count("active") <= copies(), "active must be from 1 to copies");
  }
  require(size().updates <= kMaxUpdates, fmt::format("it has more than {} updates", kMaxUpdates));
}

std::string Workload::canonical() const {
  std::string text = kind_;
  for (const auto& entry : values_) {
    text += std::visit([&](const auto& value) { return fmt::format(" {}={}", entry.first, value); },
                       entry.second);
  }
  return text;
}

InputSize Workload::size() const {
  const double n = count("n");
  const double m = edges() * (hyperbolic() ? 1.1 : 1);
  InputSize size{.vertices = n, .peak_edges = m, .updates = m};
  if (kind_ == "window") {
    size.peak_edges = count("phi");
    size.updates = 2 * m - count("phi") + 1;
  } else if (kind_ == "equal") {
    size.peak_edges += n / 2;
    size.updates += count("updates");
  } else if (kind_ != "clash") {
    size.peak_edges = m * (1 - real("rho")) + 4 * std::sqrt(m * real("rho"));
    size.updates = m * (1 + real("rho"));
  }
  const double average = 2 * size.peak_edges / n;
  if (values_.contains("delta")) {
    size.max_degree = count("delta");
  } else if (hyperbolic()) {  // a hub has a constant share of all vertices, of which a part is present
    size.max_degree = std::min(n * size.peak_edges / m, 2 * average * std::pow(n, 1 / (real("gamma") - 1)));
  } else {
    size.max_degree = std::min(n, average + 6 * std::sqrt(average) + 8);
  }
  const double making = 8 * size.updates + (hyperbolic() ? 10 : 24) * m + (hyperbolic() ? 150 : 16) * n;
  for (double* total : {&size.vertices, &size.peak_edges, &size.updates}) *total *= copies();
  size.bytes = std::max(making, 16 * size.updates);
  return size;
}

std::function<Edges(Random&)> Workload::graph_maker() const {
  const auto n = static_cast<Vertex>(count("n"));
  const std::uint64_t m = edges();
  if (!hyperbolic()) return [=](Random& random) { return erdos_renyi(n, m, random); };
  const double gamma = real("gamma");
  const double radius = hyperbolic_radius(n, m, gamma);  // finding it takes longer than making a small graph
  return
      [=](Random& random) { return hyperbolic_edges(hyperbolic_disk(n, radius, gamma, random), m, random); };
}

// A copy's coins do not depend on `active`, so that only the order of the updates does.
void Workload::add_copies(Sequence& sequence, std::uint64_t seed, Random& random) const {
  const auto make_graph = graph_maker();
  const auto make_copy = [&](std::uint64_t index) {
    Random own(derive_seed(seed, "copy", index));
    Sequence copy;
    random_sequence(copy, make_graph(own), real("rho"), own);
    return std::move(copy.updates);
  };
  sequence.updates.reserve(static_cast<std::size_t>(1.01 * size().updates));
  copies_sequence(sequence, copies(), count("active"), make_copy, random);
}

Sequence Workload::generate(std::uint64_t seed) const {
  require_memory(size().bytes, text_ + ": generating it");
  Sequence sequence{.name = text_, .format = kind_, .parameters = values_};
  const auto n = sequence.vertices = count("n") * copies();
  Random random(derive_seed(seed, "workload"));
  if (kind_ == "clash") {
    sequence.degree_bound = count("delta");
    sequence.target = {word("target"), derive_seed(seed, "target")};
    clash_sequence(sequence, edges(), random);
  } else if (kind_ == "equal") {
    sequence.degree_bound = count("delta");
    overlay_sequence(sequence, near_regular(n, count("delta") - 1, edges(), random), count("updates"),
                     random);
  } else if (kind_ == "window") {
    window_sequence(sequence, graph_maker()(random), count("phi"), real("eta"), random);
  } else if (kind_ == "copies") {
    add_copies(sequence, seed, random);
  } else {
    random_sequence(sequence, graph_maker()(random), real("rho"), random);
  }
  require(sequence.updates.size() <= kMaxUpdates, text_ + ": it came out with too many updates");
  summarize(sequence);
  return sequence;
}

}  // namespace dynlab::detail
