#include <dynlab/detail/hooks.hpp>

namespace dynlab::detail {
namespace {

[[gnu::tls_model("initial-exec")]] constinit thread_local Listener* listening = nullptr;

}  // namespace

void listen(Listener& listener) { listening = &listener; }

Listener::~Listener() {
  if (listening == this) listening = nullptr;
}

[[gnu::noinline]] void hook(Edge edge, std::uint32_t argument) noexcept {
  Listener* const listener = listening;
  if (listener == nullptr) return;
  auto& outer_phases = listener->outer_phases_;
  if (edge == Edge::enter) {
    outer_phases.push_back(listener->phase);
  } else if (edge == Edge::leave && !outer_phases.empty()) {
    argument = outer_phases.back();
    outer_phases.pop_back();
  }
  listener->reached(edge, argument);
  (edge == Edge::item ? listener->kind : listener->phase) = argument;
}

extern "C" [[gnu::used, gnu::visibility("hidden")]] void dynlab_unpack_hook(std::uint32_t word) noexcept {
  if (listening != nullptr) listening->lean = true;
  hook(static_cast<Edge>(word & 3), word >> 2);
}

// dynlab_lean_hook saves the registers that a function may change and `lean_hook` does not give up, and calls
// the one above.
#if defined(__x86_64__)
asm(R"(
  .pushsection .text
  .globl dynlab_lean_hook
  .hidden dynlab_lean_hook
  .type dynlab_lean_hook, @function
dynlab_lean_hook:
  .irp name, rbp, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
  push %\name
  .endr
  mov 88(%rsp), %edi
  mov %rsp, %rbp
  and $-16, %rsp
  call dynlab_unpack_hook
  mov %rbp, %rsp
  .irp name, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, rbp
  pop %\name
  .endr
  ret
  .size dynlab_lean_hook, . - dynlab_lean_hook
  .popsection
)");
#elif defined(__aarch64__)
asm(R"(
  .macro dynlab_move_registers operation
  \operation x1, x2, [sp]
  \operation x3, x4, [sp, #16]
  \operation x5, x6, [sp, #32]
  \operation x7, x8, [sp, #48]
  \operation x9, x10, [sp, #64]
  \operation x11, x12, [sp, #80]
  \operation x13, x14, [sp, #96]
  \operation x15, x18, [sp, #112]
  \operation x29, x30, [sp, #128]
  \operation q8, q9, [sp, #144]
  \operation q10, q11, [sp, #176]
  \operation q12, q13, [sp, #208]
  \operation q14, q15, [sp, #240]
  .endm
  .pushsection .text
  .balign 4
  .globl dynlab_lean_hook
  .hidden dynlab_lean_hook
  .type dynlab_lean_hook, %function
dynlab_lean_hook:
  sub sp, sp, #272
  dynlab_move_registers stp
  bl dynlab_unpack_hook
  dynlab_move_registers ldp
  add sp, sp, #272
  ret
  .size dynlab_lean_hook, . - dynlab_lean_hook
  .popsection
)");
#endif

}  // namespace dynlab::detail
