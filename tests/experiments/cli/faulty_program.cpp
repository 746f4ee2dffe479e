// dynlab with only the algorithms that the end-to-end tests need: a sound one, and one for each way to fail.
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <thread>

#include <dynlab/matching/trivial_match.hpp>
#include <dynlab/program.hpp>

namespace {

using namespace dynlab;
using namespace std::chrono_literals;

// Counts no work, and opens no scope.
class Matching {
 public:
  Matching(const Config& config, auto /*probe*/) : inner_(config) {}
  void insert(Vertex u, Vertex v) { inner_.insert(u, v); }
  void erase(Vertex u, Vertex v) { inner_.erase(u, v); }
  Vertex mate(Vertex v) const { return inner_.mate(v); }

 private:
  TrivialMatch<Paper> inner_;
};

template <class Probe>
struct Sound : Matching {
  static constexpr AlgorithmInfo kInfo{"Sound", Problem::matching};
  using Matching::Matching;
};

// Its matching is right only on an empty graph.
template <class Probe>
struct Wrong : Matching {
  static constexpr AlgorithmInfo kInfo{"Wrong", Problem::matching};
  using Matching::Matching;
  static Vertex mate(Vertex /*v*/) { return kNoVertex; }
};

// Throws unless the environment has MENDED.
template <class Probe>
struct Throws : Matching {
  static constexpr AlgorithmInfo kInfo{"Throws", Problem::matching};
  Throws(const Config& config, Probe probe) : Matching(config, probe) {
    if (std::getenv("MENDED") == nullptr) throw std::runtime_error("thrown on purpose");
  }
};

template <class Probe>
struct Crashes : Matching {
  static constexpr AlgorithmInfo kInfo{"Crashes", Problem::matching};
  using Matching::Matching;
  static void insert(Vertex /*u*/, Vertex /*v*/) { std::raise(SIGSEGV); }
};

// Goes wrong only in a simulator: on 64 vertices it never ends, and on any others it crashes.
template <class Probe>
struct Unsimulable : Matching {
  static constexpr AlgorithmInfo kInfo{"Unsimulable", Problem::matching};
  Unsimulable(const Config& config, Probe probe) : Matching(config, probe) {
    if (std::getenv("DYNLAB_SIMULATED_PASSES") == nullptr) return;
    if (config.vertices == 64) std::this_thread::sleep_for(1h);
    std::raise(SIGSEGV);
  }
};

template <class Probe>
struct Slow : Matching {
  static constexpr AlgorithmInfo kInfo{"Slow", Problem::matching};
  using Matching::Matching;
  void insert(Vertex u, Vertex v) {
    std::this_thread::sleep_for(100us);
    Matching::insert(u, v);
  }
};

// Makes the file "waiting", and stays as long as the file "hold" is there.
template <class Probe>
struct Waits : Matching {
  static constexpr AlgorithmInfo kInfo{"Waits", Problem::matching};
  Waits(const Config& config, Probe probe) : Matching(config, probe) {
    std::ofstream("waiting").flush();
    while (std::filesystem::exists("hold")) std::this_thread::sleep_for(5ms);
  }
};

// Declares DECLARED_BYTES of memory, and fails if it meets another of its kind within MEETING_MS.
template <class Probe>
struct Solitary : Matching {
  static constexpr AlgorithmInfo kInfo{"Solitary", Problem::matching};
  static double fixed_bytes(const Config& /*config*/) { return number_in("DECLARED_BYTES"); }

  Solitary(const Config& config, Probe probe) : Matching(config, probe) {
    ++present;
    for (int ms = 0; ms < number_in("MEETING_MS") && !met; ++ms) {
      if (present > 1) met = true;
      std::this_thread::sleep_for(1ms);
    }
    --present;
    if (met) throw std::runtime_error("met another");
  }

  static double number_in(const char* variable) {
    const char* text = std::getenv(variable);
    return text == nullptr ? 0 : std::atof(text);
  }
  static inline std::atomic<int> present;
  static inline std::atomic<bool> met;
};

}  // namespace

int main(int argc, char** argv) {
  Registry registry;
  add_standalone_algorithm<Sound>(registry);
  add_standalone_algorithm<Wrong>(registry);
  add_standalone_algorithm<Throws>(registry);
  add_standalone_algorithm<Crashes>(registry);
  add_standalone_algorithm<Unsimulable>(registry);
  add_standalone_algorithm<Slow>(registry);
  add_standalone_algorithm<Waits>(registry);
  add_standalone_algorithm<Solitary>(registry);
  return run_program(argc, argv, registry);
}
