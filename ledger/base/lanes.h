#pragma once
// A few loops have a second form that fills the lanes of AVX-512 vectors, and gives the same results.

#ifdef __x86_64__
/// Marks a function that may run only if has_lanes().
#define TIEOUT_LANES gnu::target("avx512f,avx512bw,avx512dq,avx512vl,bmi2,popcnt")
/// Likewise for has_byte_lanes().
#define TIEOUT_BYTE_LANES \
  gnu::target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")
#endif

namespace tieout {

inline bool has_lanes() {
#ifdef __x86_64__
  static const bool has_all = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                              __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
                              __builtin_cpu_supports("bmi2");
  return has_all;
#else
  return false;
#endif
}

/// Later processors can also rearrange a vector's single bytes.
inline bool has_byte_lanes() {
#ifdef __x86_64__
  static const bool has_all =
      has_lanes() && __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
  return has_all;
#else
  return false;
#endif
}

}  // namespace tieout
