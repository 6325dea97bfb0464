"""What compiled the kernel, and which of its loops this processor runs."""


cdef extern from "processor.h":
    """
    #define TEXT_OF(words) #words
    #define VERSION_OF(parts) TEXT_OF(parts)
    #define CLANG "Clang " VERSION_OF(__clang_major__.__clang_minor__.__clang_patchlevel__)
    #if defined(ZIG_VERSION)
    #define COMPILER_NAME "Zig " VERSION_OF(ZIG_VERSION) " (" CLANG ")"
    #elif defined(__clang__)
    #define COMPILER_NAME CLANG
    #else
    #define COMPILER_NAME "GCC " __VERSION__
    #endif
    """
    const char* COMPILER_NAME
    const char* WIDEST_SET_NAME

COMPILER = COMPILER_NAME.decode("ascii")
VECTOR_INSTRUCTIONS = WIDEST_SET_NAME.decode("ascii")
