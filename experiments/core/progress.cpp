#include "experiments/core/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> line_taken{false};

}  // namespace

Progress::Progress(std::string title)
    : title_(std::move(title)),
      next_draw_(start_ + 500ms),
      visible_(isatty(STDERR_FILENO) != 0 && !line_taken.exchange(true)) {}

Progress::~Progress() {
  clear();
  if (visible_) line_taken = false;
}

void Progress::show(double fraction, const std::string& detail) {
  if (!visible_) return;
  const auto now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + 100ms;

  std::string line = title_;
  if (fraction >= 0) {
    constexpr std::size_t kBarWidth = 20;
    fraction = std::min(fraction, 1.0);
    const std::string bar(static_cast<std::size_t>(fraction * kBarWidth), '#');
    line += fmt::format(" [{:<{}}] {:3.0f}%", bar, kBarWidth, 100 * fraction);
    const double seconds = std::chrono::duration<double>(now - start_).count();
    if (fraction > 0) line += ", about " + format_seconds(seconds * (1 - fraction) / fraction) + " left";
  }
  if (!detail.empty()) line += "  " + detail;
  if (winsize size{}; ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), size.ws_col - 1));
  }
  fmt::print(stderr, "\r{}\033[K", printable(line));
  drawn_ = true;
}

void Progress::clear() {
  if (!drawn_) return;
  std::fputs("\r\033[K", stderr);
  drawn_ = false;
  next_draw_ = {};  // the next call may be the last for a long while
}

}  // namespace dynlab::detail
