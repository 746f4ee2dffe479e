#include "instrumentation/simulator/tool/instrument.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>

#include "instrumentation/simulator/tool/block_builder.hpp"
#include "instrumentation/simulator/tool/recorder.hpp"

namespace dynlab::detail::tool {
namespace {

using model::Access;
using model::Branch;

struct Instruction {
  std::uint64_t address = 0;
  unsigned length = 0;

  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const std::uint8_t* bytes() const { return reinterpret_cast<const std::uint8_t*>(address); }

  /// The code of the probe's mark, if it is one.
  std::optional<std::uint32_t> mark() const {
    std::uint64_t bits = 0;
    if (length == sizeof bits) __builtin_memcpy(&bits, bytes(), sizeof bits);
    const std::uint64_t code = (bits >> 32) - SimulatorProbe::kFirstMark;
    if (static_cast<std::uint32_t>(bits) != SimulatorProbe::kNop || code > SimulatorProbe::kLeave) return {};
    return code;
  }

  /// valgrind also makes branches of repeated and of locked instructions.
  bool is_conditional_jump() const {
    return (length >= 2 && (bytes()[length - 2] & 0xF0) == 0x70 && length <= 3) ||
           (length >= 6 && bytes()[length - 6] == 0x0F && (bytes()[length - 5] & 0xF0) == 0x80 &&
            length <= 7);
  }
};

class Instrumenter : BlockBuilder {
 public:
  Instrumenter(const IRSB* original, bool simulating)
      : BlockBuilder(original), original_(original), simulating_(simulating) {}

  Instrumented run(const protocol::Allocator* allocator) {
    std::span statements(original_->stmts, original_->stmts_used);
    // What precedes the first instruction is valgrind's own.
    for (; !statements.empty() && statements[0]->tag != Ist_IMark; statements = statements.subspan(1)) {
      append(statements[0]);
    }
    if (allocator != nullptr) enter_allocator(allocator);
    if (simulating_) make_room(statements);
    for (IRStmt* statement : statements) {
      if (statement->tag == Ist_IMark) begin_instruction(statement);
      if (simulating_) observe(statement);
      append(statement);
    }
    commit();
    end_block();
    tl_assert(records_ <= kMostRecordsPerBlock);
    return {block(), has_marks_};
  }

 private:
  struct Touch {
    Value address = nullptr;
    unsigned bytes = 0;
    bool stores = false;
    Value condition = nullptr;
  };

  // The call comes first in the block, where it has no registers to save.
  void make_room(std::span<IRStmt*> statements) {
    const auto limit = [](const auto& buffer) {
      return address(&buffer[buffer.size() - kMostRecordsPerBlock]);
    };
    const auto is_exit = [](const IRStmt* statement) { return statement->tag == Ist_Exit; };
    const auto touches_memory = [](const IRStmt* s) {
      return s->tag == Ist_WrTmp ? s->Ist.WrTmp.data->tag == Iex_Load
                                 : s->tag != Ist_IMark && s->tag != Ist_Put && s->tag != Ist_Exit &&
                                       s->tag != Ist_NoOp && s->tag != Ist_AbiHint;
    };
    if (std::any_of(statements.begin(), statements.end(), touches_memory)) {
      call(flush, mkIRExprVec_0(),
           apply(Iop_CmpLT64U, limit(accesses), load(address(&registers.next_access))));
    }
    if (std::any_of(statements.begin(), statements.end(), is_exit)) {
      call(flush, mkIRExprVec_0(),
           apply(Iop_CmpLT64U, limit(branches), load(address(&registers.next_branch))));
    }
  }

  void enter_allocator(const protocol::Allocator* allocator) {
    Value stack = guest_register(offsetof(VexGuestAMD64State, guest_RSP));
    Value first = guest_register(offsetof(VexGuestAMD64State, guest_RDI));
    Value second = guest_register(offsetof(VexGuestAMD64State, guest_RSI));
    Value third = guest_register(offsetof(VexGuestAMD64State, guest_RDX));
    call(entering_allocator, mkIRExprVec_5(address(allocator), stack, first, second, third));
  }

  void end_block() {
    if (original_->jumpkind == Ijk_Ret) {
      Value stack = guest_register(offsetof(VexGuestAMD64State, guest_RSP));
      Value left = apply(Iop_CmpLE64U, load(address(&registers.allocator_stack)), stack);
      call(leaving_allocator,
           mkIRExprVec_2(guest_register(offsetof(VexGuestAMD64State, guest_RAX)), original_->next), left);
    } else if (simulating_ && original_->next->tag != Iex_Const &&
               (original_->jumpkind == Ijk_Boring || original_->jumpkind == Ijk_Call)) {
      call(jumping, mkIRExprVec_2(add(cell(), Branch::note(instruction_.address)), original_->next));
    }
  }

  void begin_instruction(const IRStmt* statement) {
    write_held_touch();
    instruction_ = {statement->Ist.IMark.addr, statement->Ist.IMark.len};
    if (const auto code = instruction_.mark()) {
      follow_mark(*code);
    } else if (simulating_) {
      ++uncounted_;
    }
  }

  void follow_mark(std::uint32_t code) {
    has_marks_ = true;
    if (simulating_) {
      Value counter = apply(Iop_Shl64, cell(), IRExpr_Const(IRConst_U8(3)));
      increase(apply(Iop_Add64, counter, address(&registers.instructions_of)),
               add(load(address(&registers.instructions)), uncounted_));
      store(address(&registers.instructions), number(0));
      uncounted_ = 0;
    }
    constexpr std::uint64_t kLaneBits = kLanes - 1;
    const auto outer_phase_at = [&](Value depth) {
      return apply(Iop_Add64, mask(depth, kDeepestScopes - 1), address(&outer_phases));
    };
    if (code < SimulatorProbe::kLane) {
      Value depth = load(address(&registers.depth));
      store(outer_phase_at(depth), apply(Iop_64to8, mask(cell(), ~kLaneBits)));
      store(address(&registers.depth), add(depth, 1));
      cell_ = add(mask(cell(), kLaneBits), std::uint64_t{code} * kLanes);
    } else if (code == SimulatorProbe::kLeave) {
      Value depth = add(load(address(&registers.depth)), -1);
      store(address(&registers.depth), depth);
      Value outer = apply(Iop_8Uto64, load(outer_phase_at(depth), Ity_I8));
      cell_ = apply(Iop_Or64, mask(cell(), kLaneBits), outer);
    } else {
      increase(address(&registers.items), number(1));
      cell_ = add(mask(cell(), ~kLaneBits), code - SimulatorProbe::kLane);
    }
    store(address(&registers.cell), cell_);
  }

  void observe(const IRStmt* statement) {
    const auto size_of = [&](const IRExpr* value) -> unsigned {
      return sizeofIRType(typeOfIRExpr(original_->tyenv, value));
    };
    const auto& s = statement->Ist;
    switch (statement->tag) {
      case Ist_WrTmp:
        if (s.WrTmp.data->tag == Iex_Load) touch({s.WrTmp.data->Iex.Load.addr, size_of(s.WrTmp.data)});
        return;
      case Ist_Store:
        return touch({s.Store.addr, size_of(s.Store.data), true});
      case Ist_StoreG:
        return touch(
            {s.StoreG.details->addr, size_of(s.StoreG.details->data), true, s.StoreG.details->guard});
      case Ist_LoadG: {
        IRType widened = Ity_INVALID;
        IRType loaded = Ity_INVALID;
        typeOfIRLoadGOp(s.LoadG.details->cvt, &widened, &loaded);
        return touch({s.LoadG.details->addr, static_cast<unsigned>(sizeofIRType(loaded)), false,
                      s.LoadG.details->guard});
      }
      case Ist_CAS:
        return touch({s.CAS.details->addr,
                      size_of(s.CAS.details->dataLo) * (s.CAS.details->dataHi != nullptr ? 2 : 1), true});
      case Ist_Dirty:
        return observe_helper(*s.Dirty.details);
      case Ist_Exit:
        if (s.Exit.jk != Ijk_Boring) return;  // a fault
        if (instruction_.is_conditional_jump()) write_branch(s.Exit.guard, s.Exit.dst->Ico.U64);
        return commit();
      default:
        return;
    }
  }

  // Such as saving the vector registers, which takes several lines.
  void observe_helper(const IRDirty& helper) {
    const unsigned bytes = helper.mFx == Ifx_None ? 0 : helper.mSize;
    for (unsigned done = 0; done < bytes; done += model::kLineBytes) {
      touch({add(helper.mAddr, done), std::min(bytes - done, model::kLineBytes), helper.mFx != Ifx_Read,
             helper.guard});
    }
  }

  // An instruction that reads and then writes one place makes one access, so each is held back for a while.
  void touch(Touch next) {
    const bool modifies = held_.address != nullptr && !held_.stores && next.stores &&
                          held_.condition == nullptr && next.condition == nullptr &&
                          held_.bytes == next.bytes && eqIRAtom(held_.address, next.address);
    if (!modifies) write_held_touch();
    held_ = next;
  }

  void write_held_touch() {
    if (held_.address == nullptr) return;
    if (next_access_ == nullptr) next_access_ = load(address(&registers.next_access));
    store(add(next_access_, written_), held_.address);
    store(add(next_access_, written_ + Access::kNoteOffset),
          apply(Iop_64to16, add(cell(), Access::note(held_.bytes, held_.stores))));
    if (held_.condition == nullptr) {
      written_ += sizeof(Access);
    } else {
      next_access_ = bind(IRExpr_ITE(held_.condition, add(next_access_, sizeof(Access)), next_access_));
    }
    ++records_;
    held_ = {};
  }

  // valgrind may turn the condition round, and leave for the next instruction.
  void write_branch(Value leaves, std::uint64_t destination) {
    const bool turned = destination == instruction_.address + instruction_.length;
    Value outcome = apply(Iop_Shl64, apply(Iop_1Uto64, leaves),
                          IRExpr_Const(IRConst_U8(std::countr_zero(Branch::kTaken))));
    Value note = add(cell(), Branch::note(instruction_.address) | (turned ? Branch::kTaken : 0));
    Value place = load(address(&registers.next_branch));
    store(place, apply(Iop_64to32, apply(Iop_Xor64, note, outcome)));
    store(address(&registers.next_branch), add(place, sizeof(Branch)));
  }

  // Before the block may be left.
  void commit() {
    write_held_touch();
    if (next_access_ != nullptr) store(address(&registers.next_access), add(next_access_, written_));
    if (uncounted_ != 0) increase(address(&registers.instructions), number(uncounted_));
    next_access_ = nullptr;
    written_ = uncounted_ = 0;
  }

  Value cell() { return cell_ != nullptr ? cell_ : cell_ = load(address(&registers.cell)); }

  const IRSB* original_;
  bool simulating_;
  bool has_marks_ = false;
  Instruction instruction_;
  Touch held_;
  Value cell_ = nullptr;
  Value next_access_ = nullptr;
  std::uint64_t written_ = 0;    // bytes beyond next_access_
  std::uint64_t uncounted_ = 0;  // instructions
  std::size_t records_ = 0;
};

}  // namespace

Instrumented instrument(const IRSB* block, bool simulating, const protocol::Allocator* allocator) {
  return Instrumenter(block, simulating).run(allocator);
}

}  // namespace dynlab::detail::tool
