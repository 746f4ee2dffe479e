// Wakes up very often. QEMU sees that the instruction counter has overflowed only when the guest next enters
// its kernel, so without this the samples would gather where the measured code does.
#include <sys/prctl.h>

#include <chrono>
#include <random>
#include <thread>

int main() {
  prctl(PR_SET_TIMERSLACK, 1);
  std::minstd_rand random;  // a steady beat would fall into step with the passes
  while (true) std::this_thread::sleep_for(std::chrono::nanoseconds(20'000 + random() % 60'000));
}
