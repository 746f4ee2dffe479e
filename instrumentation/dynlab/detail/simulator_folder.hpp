// Tells the library where the one-pass simulator lies. Only the user's build knows that, since the
// installation may have moved: CMake defines DYNLAB_SIMULATOR_DIR for whatever links dynlab::instrumentation.
#pragma once

namespace dynlab::detail {

inline constinit const char* simulator_folder = nullptr;

#ifdef DYNLAB_SIMULATOR_DIR
inline const bool simulator_folder_is_remembered = (simulator_folder = DYNLAB_SIMULATOR_DIR) != nullptr;
#endif

}  // namespace dynlab::detail
