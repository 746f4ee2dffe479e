#include "instrumentation/system/inheritance.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>

namespace dynlab::detail {

void reset_inherited_state() {
  // The next file that is opened would take a closed stream's number, and receive what is meant for it.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);
  }

  // While this is ignored, the kernel throws a child's exit status away.
  if (struct sigaction action{}; sigaction(SIGCHLD, nullptr, &action) == 0 && action.sa_handler == SIG_IGN)
    std::signal(SIGCHLD, SIG_DFL);

  // Our timers, our counters and PAPI's interrupt by real-time signals.
  sigset_t handled;
  sigemptyset(&handled);
  for (int signal = SIGRTMIN + 2; signal <= SIGRTMIN + 5; ++signal) sigaddset(&handled, signal);
  for (const int signal : kCrashSignals) sigaddset(&handled, signal);
  pthread_sigmask(SIG_UNBLOCK, &handled, nullptr);
}

void make_streams_blocking() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    fcntl(stream, F_SETFL, fcntl(stream, F_GETFL) & ~O_NONBLOCK);
}

}  // namespace dynlab::detail
