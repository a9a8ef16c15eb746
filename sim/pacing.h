// How a core's two handshakes are exercised, whichever simulator clocks it. With the same seed and
// beats, the Verilator shim and the lanes' driver therefore give a core the same clocks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

constexpr uint32_t kCommitFlag = 1 << 0;
constexpr uint32_t kTickFlag = 1 << 1;
constexpr uint32_t kWriteFlag = 1 << 6;
constexpr uint32_t kResetFlag = 1 << 7;
constexpr uint32_t kPauseHeader = 0xff00 | kWriteFlag;  // its address and flags
constexpr uint64_t kTimeoutClocks = 100000;  // clocks with no transfer before a core counts as hung
constexpr int kQuietClocks = 256;            // clocks to watch for a stray response at the end
constexpr size_t kMostRefill = 48;           // beats that go in again just before a reset
// Fills in_beat_i at a power-up, where all ones or all zeros might be a pattern that clears a fault.
constexpr uint32_t kPowerUpNoise = 0x9e3779b9;

constexpr char kStrayResponse[] = "a response came with no beat to answer";
constexpr char kUnsteadyResponse[] = "a response changed or was withdrawn before it was taken";
constexpr char kBelowFullRate[] = "in_ready_o is low with no write, slow update or back-pressure to wait for";
constexpr char kHungAtInput[] = "the core hung: it accepted no beat in the next 100000 clocks";
constexpr char kHungAtOutput[] = "the core hung: it gave no response in the next 100000 clocks";

// What the state holds before the first reset. crates/model/src/directive.rs has the encodings.
enum class PowerUp { kNone, kZeros, kOnes, kRandom };

struct Beat {
    bool is_reset() const { return words[0] & kResetFlag; }

    PowerUp power_up() const { return is_reset() ? static_cast<PowerUp>(words[0] >> 8 & 3) : PowerUp::kNone; }
    uint32_t power_up_seed() const { return words[2]; }

    bool is_pause() const { return (words[0] & 0xffff) == kPauseHeader && words[3] >> 9 == 0x706175 >> 1; }
    bool pauses_output() const { return words[3] >> 8 & 1; }
    unsigned beats_before_pause() const { return words[3] & 0xff; }
    uint32_t pause_clocks() const { return words[2]; }

    uint32_t words[8];
};

struct Response {
    uint32_t words[4];
};

// SplitMix64.
class Random {
  public:
    explicit Random(uint64_t seed) : state(seed) {}

    uint64_t operator()() { return mix(state += kStep); }

    void skip() { state += kStep; }

    // The next eight draws. They do not wait for each other, so they can share one vector.
    void fill(Beat& noise) {
#ifdef __AVX2__
        typedef uint64_t Draws __attribute__((vector_size(64)));
        typedef uint32_t Words __attribute__((vector_size(32)));
        const Words words = __builtin_convertvector(mix(state + Draws{1, 2, 3, 4, 5, 6, 7, 8} * kStep), Words);
        memcpy(noise.words, &words, sizeof words);
#else
        for (uint64_t word = 0; word < 8; ++word) noise.words[word] = static_cast<uint32_t>(mix(state + (word + 1) * kStep));
#endif
        state += 8 * kStep;
    }

  private:
    static constexpr uint64_t kStep = 0x9e3779b97f4a7c15;

    template <typename Bits>
    static Bits mix(Bits bits) {
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        return bits ^ bits >> 31;
    }

    uint64_t state;
};

// Chooses the bubbles and the back-pressure, from one power-up to the next.
class Pacer {
  public:
    // `Number` is an integer, or a vector with one for each lane.
    template <typename Number>
    struct Chances {
        auto may_offer(Number draw) const { return (draw & 255) >= gap; }
        auto out_ready(Number draw) const { return (draw >> 8 & 255) >= stall; }

        Number gap, stall;  // out of 256
    };

    struct Pace {
        bool may_offer;
        bool out_ready;
    };

    explicit Pacer(uint64_t seed) : random(seed), state_seed(random()) {}
    Pacer(uint64_t seed, const Beat& power_up) : Pacer(seed ^ (uint64_t{power_up.power_up_seed()} << 32 | 1)) {}

    // A stall does not end while a response `is_awaited`, as if the consumer were waiting to see it.
    Pace next(uint64_t cycle, bool is_awaited) {
        if (cycle >= next_change) change(cycle, is_awaited);
        if ((chances.gap | chances.stall) == 0) {
            random.skip();
            return {true, true};
        }
        const int32_t draw = random();
        return {chances.may_offer(draw), chances.out_ready(draw)};
    }

    // Before this clock, `next` does no more than draw with `chances`, and `accepted` does nothing
    // unless the beat is a pause.
    uint64_t steady_until() const { return beats_to_pause > 0 ? 0 : next_change; }

    void accepted(const Beat& beat, uint64_t cycle) {
        if (beat.is_pause()) {
            pause = beat;
            beats_to_pause = beat.beats_before_pause() + 1;
        }
        if (beats_to_pause == 0 || --beats_to_pause > 0) return;
        (pause.pauses_output() ? output_paused_until : input_paused_until) = cycle + 1 + pause.pause_clocks();
        stalled_until = std::max(stalled_until, output_paused_until);
        next_change = 0;
    }

    // A pause is not the core's doing, so the timeout starts after it.
    bool has_hung(uint64_t cycle, uint64_t last_transfer) const {
        return cycle - last_transfer > kTimeoutClocks && cycle > std::max(input_paused_until, output_paused_until) + kTimeoutClocks;
    }

    Random random;
    uint64_t state_seed;  // for a random power-up state
    Chances<int32_t> chances{};

  private:
    __attribute__((noinline)) void change(uint64_t cycle, bool is_awaited) {
        if (cycle == stalled_until) stalled_until += is_awaited;
        if (cycle >= chances_until) choose_chances(cycle);
        const bool is_paused = cycle < input_paused_until, is_stalled = cycle < stalled_until;
        chances = {is_paused ? 256 : gap_chance, is_stalled ? 256 : stall_chance};
        next_change = std::min({chances_until, is_paused ? input_paused_until : UINT64_MAX, is_stalled ? stalled_until : UINT64_MAX});
    }

    // Chances out of 256. Both are zero half the time, since a full pipeline is the hardest case.
    void choose_chances(uint64_t cycle) {
        static constexpr int32_t kChances[] = {0, 0, 0, 0, 0, 16, 96, 200};
        gap_chance = kChances[random() % 8];
        stall_chance = kChances[random() % 8];
        stalled_until = std::max(stalled_until, random() % 8 == 0 ? cycle + random() % 160 : 0);
        chances_until = cycle + 160 + random() % 256;
    }

    int32_t gap_chance = 0;
    int32_t stall_chance = 0;
    unsigned beats_to_pause = 0;
    uint64_t next_change = 0;
    uint64_t chances_until = 0;
    uint64_t stalled_until = 0;
    uint64_t input_paused_until = 0;
    uint64_t output_paused_until = 0;
    Beat pause{};
};

// The rate that the contract promises for built-in cores: in_ready_o is low only after a reset,
// back-pressure or a write, or while a tick or commit waits for the slow update before it.
//
// `Number` is a signed integer, or a vector with one for each lane. A flag is any number but 0.
template <typename Number>
struct RateCheck {
    void restart(Number cycle) { *this = {cycle}; }

    // Call it in each clock, before `clocked`. `done` counts the responses taken so far.
    auto allows(Number in_ready, Number out_ready, Number done, Number cycle, Number update_clocks) {
        excuse(out_ready == 0, cycle + kRecovery);
        update_ends = (in_ready != 0) & (tick_waiting != 0) ? cycle - 1 + update_clocks : update_ends;
        tick_waiting = in_ready != 0 ? Number{} : tick_waiting;
        return (in_ready != 0) | (cycle <= excused_until) | (done < write_answered);
    }

    // `flags` are those of the beat that the clock took, if it took one, and `sent` counts that beat.
    void clocked(Number flags, Number sent) {
        const auto is_write = (flags & int{kWriteFlag}) != 0;
        const Number timer_flags = is_write ? Number{} : flags & int{kTickFlag | kCommitFlag};
        write_answered = is_write ? sent : write_answered;
        excuse(timer_flags != 0, update_ends);
        tick_waiting |= timer_flags & int{kTickFlag};
    }

    // Whether `allows` would be true and change nothing, and whether `clocked` would change nothing.
    bool is_flowing(bool in_ready, bool out_ready) const { return in_ready && out_ready && !tick_waiting; }
    static bool ignores(uint32_t flags) { return !(flags & (kWriteFlag | kTickFlag | kCommitFlag)); }

    void start_batch() { write_answered = Number{}; }

    Number excused_until{}, update_ends{}, write_answered{}, tick_waiting{};

  private:
    static constexpr int kRecovery = 4;  // clocks for room in the response FIFO to reach in_ready_o

    template <typename Flag>
    void excuse(Flag applies, Number cycle) {
        excused_until = applies & (cycle > excused_until) ? cycle : excused_until;
    }
};
