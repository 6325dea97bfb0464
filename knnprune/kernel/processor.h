/* Which vector instructions the processor runs, and how a function is compiled for each set of them.
 *
 * The compilers' own means will not do. `target_clones` needs help from the loader, which not every system gives,
 * and with Zig `__builtin_cpu_supports` always says no.
 */
#ifndef KNNPRUNE_PROCESSOR_H
#define KNNPRUNE_PROCESSOR_H

#ifdef __x86_64__
#include <cpuid.h>
#define HAS_AVX
#define TARGET(name) __attribute__((target(name)))

/* Each includes those before it. */
typedef enum { SET_UNKNOWN, SET_SSE2, SET_AVX, SET_AVX2, SET_AVX512 } InstructionSet;

/* An instruction set is usable if the processor has it, and the system saves its registers. */
__attribute__((cold, unused)) static InstructionSet examine_processor(void) {
    enum { YMM_REGISTERS = 0x06, ZMM_REGISTERS = 0xe6 };
    unsigned eax, ebx, ecx, edx, saved;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE) || !(ecx & bit_AVX)) return SET_SSE2;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    if ((saved & YMM_REGISTERS) != YMM_REGISTERS) return SET_SSE2;
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) || !(ebx & bit_AVX2)) return SET_AVX;
    int has_avx512 = (ebx & bit_AVX512F) && (ebx & bit_AVX512BW) && (saved & ZMM_REGISTERS) == ZMM_REGISTERS;
    return has_avx512 ? SET_AVX512 : SET_AVX2;
}

static inline InstructionSet widest_set(void) {
    static InstructionSet known;
    InstructionSet set = __atomic_load_n(&known, __ATOMIC_RELAXED);
    if (set == SET_UNKNOWN) __atomic_store_n(&known, set = examine_processor(), __ATOMIC_RELAXED);
    return set;
}

#define WIDEST_SET_NAME ((const char *[]){"", "SSE2", "AVX", "AVX2", "AVX-512"}[widest_set()])

/* Starts the definition of a function of plain loops, which the compiler vectorises for each instruction set.
 * `parameters` and `arguments` are the same list in parentheses, with and without the types. */
#define DEFINE_VECTORISED(Result, name, parameters, arguments)                          \
    __attribute__((always_inline)) static inline Result name##_loops parameters;        \
    CLONE("avx512f") Result name##_avx512 parameters { return name##_loops arguments; } \
    CLONE("avx2") Result name##_avx2 parameters { return name##_loops arguments; }      \
    CLONE("sse2") Result name##_sse2 parameters { return name##_loops arguments; }      \
    static inline Result name parameters {                                              \
        InstructionSet set = widest_set();                                              \
        if (set == SET_AVX512) return name##_avx512 arguments;                          \
        return set == SET_AVX2 ? name##_avx2 arguments : name##_sse2 arguments;         \
    }                                                                                   \
    static inline Result name##_loops parameters
#define CLONE(set) __attribute__((target(set), noinline, unused)) static

#else
#define DEFINE_VECTORISED(Result, name, parameters, arguments) static inline Result name parameters
#if defined(__aarch64__) && defined(__ARM_NEON)
#define HAS_NEON
#define WIDEST_SET_NAME "NEON"
#else
#define WIDEST_SET_NAME "none"
#endif
#endif

#endif
