// A vector of 32-bit words, one for each lane, and what generated code does with it.
//
// AQM_LANES is 16 with AVX-512 and 8 with AVX2. With 4, nothing here needs a particular processor.
#pragma once

#include <cstdint>
#include <cstring>
#if AQM_LANES > 4
#include <immintrin.h>
#endif

#define AQM_INLINE static inline __attribute__((always_inline))

constexpr int kLanes = AQM_LANES;
typedef uint32_t Vector __attribute__((vector_size(4 * kLanes)));
typedef int32_t SignedVector __attribute__((vector_size(4 * kLanes)));
typedef uint64_t WideVector __attribute__((vector_size(4 * kLanes)));

// Four words of each lane, with a vector for each word.
struct Quad {
    Vector word[4];
};

// A one-bit signal is a flag: all ones or all zeros.
struct Inputs {
    Quad in_beat_i[2];
    Vector rst_ni, in_valid_i, out_ready_i, choice;
};
struct Outputs {
    Quad out_response_o;
    Vector in_ready_o, out_valid_o;
};

// Each lane's memories, in one block of words.
typedef uint32_t* Memories[kLanes];

AQM_INLINE Vector splat(uint32_t value) { return Vector{} + value; }
AQM_INLINE Vector equal(Vector a, Vector b) { return (Vector)(a == b); }
AQM_INLINE Vector less(Vector a, Vector b) { return (Vector)(a < b); }
AQM_INLINE Vector less_signed(Vector a, Vector b) { return (Vector)((SignedVector)a < (SignedVector)b); }
AQM_INLINE Vector sign(Vector a) { return (Vector)((SignedVector)a >> 31); }

// Hides what a table holds, so that the compiler reads it and does not compute it.
AQM_INLINE const Vector* opaque(const Vector* table) {
    asm("" : "+r"(table));
    return table;
}

#if AQM_LANES > 4

#if AQM_LANES == 16
#define AQM_X86(operation, a, b) (Vector) _mm512_##operation((__m512i)(a), (__m512i)(b))
AQM_INLINE Vector choose(Vector mask, Vector a, Vector b) {
    return (Vector)_mm512_ternarylogic_epi32((__m512i)mask, (__m512i)a, (__m512i)b, 0xca);
}
AQM_INLINE Vector choose_words(Vector flags, Vector a, Vector b) { return choose(flags, a, b); }
AQM_INLINE uint32_t lane_bits(Vector flags) { return _mm512_movepi32_mask((__m512i)flags); }
#else
#define AQM_X86(operation, a, b) (Vector) _mm256_##operation((__m256i)(a), (__m256i)(b))
AQM_INLINE Vector choose(Vector mask, Vector a, Vector b) { return (mask & a) | (~mask & b); }
AQM_INLINE Vector choose_words(Vector flags, Vector a, Vector b) { return (Vector)_mm256_blendv_ps((__m256)b, (__m256)a, (__m256)flags); }
AQM_INLINE uint32_t lane_bits(Vector flags) { return _mm256_movemask_ps((__m256)flags); }
#endif

AQM_INLINE Vector multiply_high(Vector a, Vector b) {
    const WideVector even = (WideVector)AQM_X86(mul_epu32, a, b);
    const WideVector odd = (WideVector)AQM_X86(mul_epu32, (WideVector)a >> 32, (WideVector)b >> 32);
    return (Vector)(even >> 32 | (odd & 0xffffffff00000000));
}

// Transposes the 4 x 4 words in each 128 bits.
AQM_INLINE Quad transpose(Vector a, Vector b, Vector c, Vector d) {
    const Vector ab_low = AQM_X86(unpacklo_epi32, a, b), ab_high = AQM_X86(unpackhi_epi32, a, b);
    const Vector cd_low = AQM_X86(unpacklo_epi32, c, d), cd_high = AQM_X86(unpackhi_epi32, c, d);
    return {{AQM_X86(unpacklo_epi64, ab_low, cd_low), AQM_X86(unpackhi_epi64, ab_low, cd_low),
             AQM_X86(unpacklo_epi64, ab_high, cd_high), AQM_X86(unpackhi_epi64, ab_high, cd_high)}};
}

// The rows of `lane` and of every fourth lane after it. `row(lane)` is the address of four words.
template <typename Row>
AQM_INLINE Vector load_rows(Row row, int lane) {
    const __m256i low = _mm256_loadu2_m128i((const __m128i*)row(lane + 4), (const __m128i*)row(lane));
#if AQM_LANES == 16
    const __m512i three = _mm512_inserti32x4(_mm512_castsi256_si512(low), _mm_loadu_si128((const __m128i*)row(lane + 8)), 2);
    return (Vector)_mm512_inserti32x4(three, _mm_loadu_si128((const __m128i*)row(lane + 12)), 3);
#else
    return (Vector)low;
#endif
}

template <typename Row>
AQM_INLINE void store_rows(Row row, int lane, Vector rows) {
#if AQM_LANES == 16
    _mm_storeu_si128((__m128i*)row(lane), _mm512_castsi512_si128((__m512i)rows));
    _mm_storeu_si128((__m128i*)row(lane + 4), _mm512_extracti32x4_epi32((__m512i)rows, 1));
    _mm_storeu_si128((__m128i*)row(lane + 8), _mm512_extracti32x4_epi32((__m512i)rows, 2));
    _mm_storeu_si128((__m128i*)row(lane + 12), _mm512_extracti32x4_epi32((__m512i)rows, 3));
#else
    _mm256_storeu2_m128i((__m128i*)row(lane + 4), (__m128i*)row(lane), (__m256i)rows);
#endif
}

#else

AQM_INLINE Vector choose(Vector mask, Vector a, Vector b) { return (mask & a) | (~mask & b); }
AQM_INLINE Vector choose_words(Vector flags, Vector a, Vector b) { return choose(flags, a, b); }
AQM_INLINE uint32_t lane_bits(Vector flags) { return (flags[0] & 1) | (flags[1] & 2) | (flags[2] & 4) | (flags[3] & 8); }

AQM_INLINE Vector multiply_high(Vector a, Vector b) {
    Vector high;
    for (int lane = 0; lane < kLanes; ++lane) high[lane] = uint64_t{a[lane]} * b[lane] >> 32;
    return high;
}

AQM_INLINE Quad transpose(Vector a, Vector b, Vector c, Vector d) {
    Quad columns;
    for (int at = 0; at < 4; ++at) columns.word[at] = Vector{a[at], b[at], c[at], d[at]};
    return columns;
}

template <typename Row>
AQM_INLINE Vector load_rows(Row row, int lane) {
    Vector words;
    memcpy(&words, row(lane), sizeof words);
    return words;
}

template <typename Row>
AQM_INLINE void store_rows(Row row, int lane, Vector words) {
    memcpy(row(lane), &words, sizeof words);
}

#endif

// Processors' own gathers and scatters are slower than rows and a transposition.
template <typename Row>
AQM_INLINE Quad gather(Row row) {
    return transpose(load_rows(row, 0), load_rows(row, 1), load_rows(row, 2), load_rows(row, 3));
}

template <typename Row>
AQM_INLINE void scatter(Row row, const Quad& quad) {
    const Quad rows = transpose(quad.word[0], quad.word[1], quad.word[2], quad.word[3]);
    store_rows(row, 0, rows.word[0]);
    store_rows(row, 1, rows.word[1]);
    store_rows(row, 2, rows.word[2]);
    store_rows(row, 3, rows.word[3]);
}

// The words of a vector that is in memory, where they cost one load each.
typedef uint32_t __attribute__((may_alias)) Element;

static __attribute__((noinline)) Quad read_memory(const Memories& memories, const Vector& offset) {
    const Element* at = (const Element*)&offset;
    return gather([&](int lane) { return memories[lane] + at[lane]; });
}

static __attribute__((noinline)) void write_memory(const Memories& memories, const Vector& offset, const Quad& data) {
    const Element* at = (const Element*)&offset;
    scatter([&](int lane) { return memories[lane] + at[lane]; }, data);
}

static inline void write_memory(const Memories& memories, const Vector& offset, const Quad& data, const Quad& enable) {
    Quad merged = read_memory(memories, offset);
    for (int at = 0; at < 4; ++at) merged.word[at] = choose(enable.word[at], data.word[at], merged.word[at]);
    write_memory(memories, offset, merged);
}

// What a register holds at power-up: `value`, but for its `unknown` bits.
struct RegisterStart {
    uint32_t value, unknown;
    bool is_flag;
};

// A word of memory with bits that have an initial value.
struct MemoryStart {
    uint32_t offset, value, known;
};
