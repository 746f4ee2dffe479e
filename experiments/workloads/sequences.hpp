// Ways of making a graph dynamic. Each fills in the sequence's updates.
#pragma once

#include <functional>

#include "experiments/core/sequence.hpp"
#include "experiments/workloads/graphs.hpp"

namespace dynlab::detail {

/// Inserts the next edge with probability 1 / (1 + ρ), and otherwise deletes a random present one.
void random_sequence(Sequence& sequence, Edges edges, double rho, Random& random);

/// Whenever `window` edges are present, deletes the oldest or, with probability η, the oldest that
/// TrivialMatch has matched.
void window_sequence(Sequence& sequence, const Edges& edges, std::uint64_t window, double eta,
                     Random& random);

/// Joins random vertices that the sequence's target has colored alike, until there are `edges` edges or no
/// such pair is left within the degree bound.
void clash_sequence(Sequence& sequence, std::uint64_t edges, Random& random);

/// After `base` as a warm-up, inserts and deletes the edges of a matching that is laid over it.
void overlay_sequence(Sequence& sequence, Edges base, std::uint64_t updates, Random& random);

/// Appends the updates of `copies` sequences, each on its own equal part of the vertices. `active` of them
/// are interleaved in random order, and when one ends the next begins.
void copies_sequence(Sequence& sequence, std::uint64_t copies, std::uint64_t active,
                     const std::function<std::vector<Update>(std::uint64_t)>& make_copy, Random& random);

}  // namespace dynlab::detail
