// Tells the library where the one-pass simulator lies. Only the user's build knows that, since the
// installation may have moved: CMake defines DYNLAB_SIMULATOR_DIR for whatever links dynlab::instrumentation.
#pragma once

namespace dynlab::detail {

bool remember_simulator_folder(const char* folder) noexcept;

#ifdef DYNLAB_SIMULATOR_DIR
inline const bool simulator_folder_is_remembered = remember_simulator_folder(DYNLAB_SIMULATOR_DIR);
#endif

}  // namespace dynlab::detail
