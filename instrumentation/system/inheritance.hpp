#pragma once

#include <array>
#include <csignal>

namespace dynlab::detail {

inline constexpr std::array kCrashSignals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};

/// Undoes what a parent process may have left behind and measuring cannot work with: it opens closed standard
/// streams on /dev/null, stops ignoring SIGCHLD, and unblocks in this thread the signals that dynlab handles.
/// What a user may have meant stays, such as limits, the choice of CPUs and `nohup`.
void reset_inherited_state();
/// Otherwise a slow reader or writer at the other end of a pipe is an error.
void make_streams_blocking();

}  // namespace dynlab::detail
