// Wakes up very often. QEMU sees that the instruction counter has overflowed only when the guest next enters
// its kernel, so without this the samples would gather where the measured code does.
#include <sys/prctl.h>

#include <chrono>
#include <thread>

int main() {
  prctl(PR_SET_TIMERSLACK, 1);
  while (true) std::this_thread::sleep_for(std::chrono::microseconds(50));
}
