#include <fmt/format.h>
#include <papi.h>
#include <unistd.h>

#include <mutex>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/samples.hpp"
#include "instrumentation/sources/source.hpp"
#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {
namespace {

// PAPI's set-up and tear-down are not safe to run side by side.
std::mutex papi_mutex;

// PAPI cuts an id to an int when it frees a thread's sets, so with pthread_self it would find none.
unsigned long thread_id() {
  thread_local const pid_t id = kernel_thread_id();
  return id;
}

void require_ok(int status, const char* what) {
  if (status == PAPI_OK) return;
  const char* reason = PAPI_strerror(status);
  throw Unavailable(fmt::format("{} ({})", what, reason != nullptr ? reason : "unknown error"));
}

// PAPI 7.2 crashes if a thread that it does not know so much as looks up a name.
class Registration {
 public:
  Registration() {
    const std::lock_guard lock(papi_mutex);
    require_ok(PAPI_register_thread(), "cannot register the thread");
    ++of_this_thread_;
  }
  Registration(const Registration&) = delete;
  Registration& operator=(const Registration&) = delete;

  // A thread that ends must be forgotten, since its id is used again. That frees all its sets.
  ~Registration() {
    const std::lock_guard lock(papi_mutex);
    if (--of_this_thread_ == 0 && kernel_thread_id() != getpid()) PAPI_unregister_thread();
  }

 private:
  static inline thread_local int of_this_thread_ = 0;
};

// Why the component with the CPU's counters is off, if it is.
std::string disabled_reason() {
  const PAPI_component_info_t* component = PAPI_get_component_info(PAPI_get_component_index("perf_event"));
  if (component == nullptr) return "PAPI was built without its perf_event component";
  return component->disabled == 0
             ? ""
             : fmt::format("PAPI's CPU component is off: {}", component->disabled_reason);
}

// With the CPU's component off, that is the cause of whatever goes wrong with one of its events.
void require_ok_for(const std::string& event, int status, const char* what) {
  const bool other_component = event.find(":::") != std::string::npos;
  if (status != PAPI_OK && !other_component && !disabled_reason().empty())
    throw Unavailable(disabled_reason());
  require_ok(status, what);
}

int event_code(const std::string& event) {
  int code = 0;
  require_ok_for(event, PAPI_event_name_to_code(event.c_str(), &code), "PAPI does not know the event");
  return code;
}

bool is_derived(int code) {
  const auto info = std::make_unique<PAPI_event_info_t>();
  return (code & PAPI_PRESET_MASK) != 0 && PAPI_get_event_info(code, info.get()) == PAPI_OK &&
         info->count > 1;
}

class PapiCounters final : public Counters {
 public:
  PapiCounters(std::vector<std::string> events, Sampling sampling) {
    // PAPI opens an event before it knows the period, and the kernel takes no precise one without.
    if (sampling.precise) events[0] += ":period=2000000000:precise=1";
    const std::lock_guard lock(papi_mutex);
    try {
      require_ok(PAPI_create_eventset(&set_), "cannot make an event set");
      for (const std::string& event : events) {
        const int code = event_code(event);
        const int status = PAPI_add_event(set_, code);
        // PAPI reads an event as soon as it opens it, and one alone has only other programs to conflict with.
        if (status == PAPI_ECNFLCT && event == events[0] && !is_derived(code))
          throw Unavailable(kCountersTaken);
        require_ok_for(
            event, status,
            status == PAPI_ENOEVNT ? "PAPI finds no such event on this CPU" : "cannot add the event");
      }
      if (sampling.period != 0) {
        // Flags 0 is hardware mode. The software mode samples time, not events.
        const int code = event_code(events[0]);
        if (is_derived(code)) throw Unavailable("PAPI cannot sample an event that it derives from several");
        const int status = PAPI_overflow(set_, code, sampling.period, 0, on_overflow);
        if (status == PAPI_ECNFLCT) throw Unavailable(kCountersTaken);
        require_ok(status, "PAPI cannot sample the event");
        sampled_code_ = code;
      }
      require_ok(PAPI_start(set_), "cannot start counting");
    } catch (...) {
      tear_down();  // a set on which a call has failed is never used again
      throw;
    }
  }

  ~PapiCounters() override {
    const std::lock_guard lock(papi_mutex);
    std::array<long long, kMaxGroupSize> last{};
    if (PAPI_stop(set_, last.data()) != PAPI_OK) abandon();
    tear_down();
  }

  void read(std::span<long long> values) override {
    finish_memory_accesses();
    const int status = PAPI_read(set_, values.data());
    finish_memory_accesses();
    if (status == PAPI_ESYS) throw Unavailable(kCountersTaken);
    require_ok(status, "cannot read the counters");
  }

 private:
  static void on_overflow(int, void*, long long, void*) { take_sample(); }

  // PAPI_stop reads first, and gives up if the group has lost its counters. The set then counts as running,
  // so it cannot be destroyed and no other can start. Only forgetting the thread frees it.
  void abandon() {
    PAPI_unregister_thread();
    PAPI_register_thread();
    sampled_code_.reset();
    set_ = PAPI_NULL;
  }

  void tear_down() {
    if (sampled_code_) PAPI_overflow(set_, *sampled_code_, 0, 0, on_overflow);
    if (set_ != PAPI_NULL) {
      PAPI_cleanup_eventset(set_);
      PAPI_destroy_eventset(&set_);
    }
  }

  Registration registration_;
  int set_ = PAPI_NULL;
  std::optional<int> sampled_code_;
};

class PapiSource final : public Source {
 public:
  PapiSource() {
    if (const int version = PAPI_library_init(PAPI_VER_CURRENT); version != PAPI_VER_CURRENT) {
      throw Unavailable(fmt::format("PAPI does not start (code {})", version));
    }
    require_ok(PAPI_thread_init(thread_id), "PAPI has no thread support");
  }

  bool takes(const std::string&) const override { return true; }

  std::string native_name(const std::string& event) const override {
    const Registration registration;
    const std::lock_guard lock(papi_mutex);
    const auto info = std::make_unique<PAPI_event_info_t>();
    if (!event.starts_with("PAPI_") || PAPI_get_event_info(event_code(event), info.get()) != PAPI_OK) {
      return event;
    }
    std::string terms;
    for (unsigned i = 0; i < info->count; ++i)
      terms += fmt::format("{}{}", i == 0 ? "" : ", ", info->name[i]);
    return info->count > 1 ? fmt::format("{} = {}({})", event, info->derived, terms)
                           : fmt::format("{} = {}", event, terms);
  }

  std::unique_ptr<Counters> open(const std::vector<std::string>& events, Sampling sampling) const override {
    auto counters = std::make_unique<PapiCounters>(events, sampling);
    // The sde component takes any name, in case a library registers it later. Until then it reads as -1.
    if (events.size() == 1 && events[0].starts_with("sde:::")) {
      long long value = 0;
      counters->read({&value, 1});
      if (value == -1) throw Unavailable("no library has registered this event");
    }
    return counters;
  }
};

}  // namespace

std::shared_ptr<const Source> papi_source() {
  static const auto source = std::make_shared<const PapiSource>();
  return source;
}

Facts papi_facts() {
  const auto version_text = [](int version) {
    return fmt::format("{}.{}.{}", PAPI_VERSION_MAJOR(version), PAPI_VERSION_MINOR(version),
                       PAPI_VERSION_REVISION(version));
  };
  Facts facts{{"built_against", version_text(PAPI_VERSION)}};
  try {
    papi_source();
  } catch (const Unavailable& error) {
    facts["problem"] = error.what();
    return facts;
  }
  facts["version"] = version_text(PAPI_get_opt(PAPI_LIB_VERSION, nullptr));
  if (const std::string why = disabled_reason(); !why.empty()) {
    facts["problem"] = why;
    return facts;
  }
  const PAPI_component_info_t* component = PAPI_get_component_info(PAPI_get_component_index("perf_event"));
  facts["counters"] = std::to_string(component->num_cntrs);
  facts["reads_with_rdpmc"] = component->fast_counter_read != 0 ? "yes" : "no";
  for (const char* name : component->pmu_names) {
    if (name != nullptr) facts["pmus"] += fmt::format("{}{}", facts["pmus"].empty() ? "" : " ", name);
  }
  return facts;
}

}  // namespace dynlab::detail
