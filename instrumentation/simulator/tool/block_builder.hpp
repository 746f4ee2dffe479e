// Writes valgrind's intermediate code, in which every operand must be a constant or a temporary. All values
// here have 64 bits unless a function says otherwise.
#pragma once

#include <cstdint>

#include "instrumentation/simulator/tool/instrument.hpp"
#include "instrumentation/simulator/tool/recorder.hpp"

namespace dynlab::detail::tool {

class BlockBuilder {
 public:
  using Value = IRExpr*;

  explicit BlockBuilder(const IRSB* original) : block_(deepCopyIRSBExceptStmts(original)) {}

  IRSB* block() const { return block_; }
  void append(IRStmt* statement) { addStmtToIRSB(block_, statement); }

  static Value number(std::uint64_t value) { return IRExpr_Const(IRConst_U64(value)); }
  static Value address(const void* pointer) { return number(reinterpret_cast<std::uintptr_t>(pointer)); }

  /// Gives an expression of any type a temporary.
  Value bind(IRExpr* expression) {
    const IRTemp temporary = newIRTemp(block_->tyenv, typeOfIRExpr(block_->tyenv, expression));
    append(IRStmt_WrTmp(temporary, expression));
    return IRExpr_RdTmp(temporary);
  }
  Value apply(IROp operation, Value a) { return bind(IRExpr_Unop(operation, a)); }
  Value apply(IROp operation, Value a, Value b) { return bind(IRExpr_Binop(operation, a, b)); }
  Value add(Value a, std::uint64_t b) { return b == 0 ? a : apply(Iop_Add64, a, number(b)); }
  Value mask(Value a, std::uint64_t bits) { return apply(Iop_And64, a, number(bits)); }

  Value guest_register(int offset) { return bind(IRExpr_Get(offset, Ity_I64)); }
  Value load(Value from, IRType type = Ity_I64) { return bind(IRExpr_Load(Iend_LE, type, from)); }
  void store(Value to, Value value) { append(IRStmt_Store(Iend_LE, to, value)); }
  void increase(Value place, Value by) { store(place, apply(Iop_Add64, load(place), by)); }

  /// A member of `registers`.
  template <class Member>
  Value place_of(const Member& member) {
    if (registers_ == nullptr) registers_ = guest_register(sizeof(VexGuestAMD64State) + kRegistersOffset);
    return add(registers_,
               reinterpret_cast<const char*>(&member) - reinterpret_cast<const char*>(&registers));
  }
  Value read(const auto& member) { return load(place_of(member)); }
  void write(const auto& member, Value value) { store(place_of(member), value); }

  /// The phase and the kind.
  Value cell() { return cell_ != nullptr ? cell_ : cell_ = read(registers.cell); }
  void set_cell(Value cell) { write(registers.cell, cell_ = cell); }

  /// Without a `condition`, always. The function may change any memory.
  template <class Function>
  void call(Function* function, IRExpr** arguments, Value condition = nullptr) {
    IRDirty* const dirty = unsafeIRDirty_0_N(0, "dynlab", reinterpret_cast<void*>(function), arguments);
    if (condition != nullptr) dirty->guard = condition;
    dirty->mFx = Ifx_Modify;
    dirty->mAddr = number(0);
    dirty->mSize = 1;
    append(IRStmt_Dirty(dirty));
  }

 private:
  IRSB* block_;
  Value registers_ = nullptr;
  Value cell_ = nullptr;
};

}  // namespace dynlab::detail::tool
