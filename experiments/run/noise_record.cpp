#include "experiments/run/noise_record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/run/profile_record.hpp"

namespace dynlab::detail {
namespace {

Json clocks_json(const PassClocks& clocks) {
  const auto seconds = [](std::optional<double> value) {
    return value ? Json(rounded(*value, 1e9)) : Json();
  };
  return {{"disturbed", clocks.disturbed()},
          {"seconds", seconds(clocks.seconds)},
          {"cpu_seconds", seconds(clocks.cpu_seconds)},
          {"waiting_seconds", seconds(clocks.waiting_seconds)},
          {"steal_seconds", seconds(clocks.steal_seconds)}};
}

PassClocks clocks_of(const Json& pass) {
  const auto seconds = [&](const char* name) -> std::optional<double> {
    return pass.contains(name) && pass[name].is_number() ? std::optional(pass[name].get<double>())
                                                         : std::nullopt;
  };
  return {seconds("seconds").value_or(0), seconds("cpu_seconds").value_or(0), seconds("waiting_seconds"),
          seconds("steal_seconds")};
}

}  // namespace

void add_noise(Json& record, const Run& run) {
  record["disturbed"] = false;
  if (!run.timing) return;
  const Timing& timing = *run.timing;
  Json passes{{"timed", clocks_json(timing.clocks)}};
  if (run.latency) passes["latency"] = clocks_json(run.latency->clocks);
  if (run.profile && (*run.profile)["time"].clocks)
    passes["exact"] = clocks_json(*(*run.profile)["time"].clocks);
  record["disturbed"] =
      std::any_of(passes.begin(), passes.end(), [](const Json& pass) { return pass["disturbed"] == true; });
  record["disturbance"] = passes;
  record["passes_tried"] = timing.passes_tried;
  record["pace_ns"] = rounded(timing.pace_ns, 10);
  if (run.status != Status::ok) return;
  if (timing.passes > 1) {
    record["spread"] = {{"lowest", rounded(timing.lowest_ns / timing.updates(), 1e3)},
                        {"highest", rounded(timing.highest_ns / timing.updates(), 1e3)}};
  }
  if (run.settings.precision) {
    record["precision"] = {{"wanted", *run.settings.precision},
                           {"achieved", timing.precision ? Json(rounded(*timing.precision, 1e5)) : Json()},
                           {"reached", timing.precise}};
  }
}

bool is_disturbed(const Json& record) {
  return record.value("disturbed", Json()) == true && record.value("status", Json()) == "ok";
}

std::string describe_disturbance(const Json& record) {
  PassClocks worst;
  for (const Json& pass : record.value("disturbance", Json::object())) {
    if (const PassClocks clocks = clocks_of(pass); clocks.lost_share() > worst.lost_share()) worst = clocks;
  }
  if (worst.lost_share() == 0) return "it did not have its CPU";
  const double half = worst.lost_seconds() / 2;
  const char* const cause = worst.waiting_seconds >= half ? " to other work on its CPU"
                            : worst.steal_seconds >= half ? " to the hypervisor"
                            : worst.waiting_seconds
                                ? " while it was stopped, asleep, throttled or without its virtual CPU"
                                : "";
  return fmt::format("it lost {:.0f}% of its time{}", 100 * worst.lost_share(), cause);
}

bool is_imprecise(const Json& record) {
  return record.contains("precision") && record["precision"].contains("reached") &&
         record["precision"]["reached"] == false;
}

}  // namespace dynlab::detail
