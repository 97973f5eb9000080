#ifndef INKPOT_BASE_MATH_SIMD_H
#define INKPOT_BASE_MATH_SIMD_H

/*
 * Compiles a function twice, and picks the AVX2 copy at start-up where the CPU has it. Both give
 * the same bits. Left out under sanitizers, whose runtime is not ready when the choice is made.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define SIMD_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define SIMD_CLONES
#endif

#endif
