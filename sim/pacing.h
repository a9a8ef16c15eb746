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

    bool is_pause() const { return (words[0] & 0xffff) == (0xff00 | kWriteFlag) && words[3] >> 9 == 0x706175 >> 1; }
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

    // The next eight draws. They do not wait for each other, so they can share one vector.
    void fill(Beat& noise) {
#ifdef __AVX512DQ__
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
    struct Pace {
        bool may_offer;
        bool out_ready;
    };

    explicit Pacer(uint64_t seed) : random(seed), state_seed(random()) {}
    Pacer(uint64_t seed, const Beat& power_up) : Pacer(seed ^ (uint64_t{power_up.power_up_seed()} << 32 | 1)) {}

    // A stall does not end while a response `is_awaited`, as if the consumer were waiting to see it.
    Pace next(uint64_t cycle, bool is_awaited) {
        if (cycle == stalled_until) stalled_until += is_awaited;
        if (cycle >= chances_until) choose_chances(cycle);
        const uint64_t draw = random();
        return {static_cast<bool>((cycle >= input_paused_until) & ((draw & 255) >= gap_chance)),
                static_cast<bool>((cycle >= stalled_until) & ((draw >> 8 & 255) >= stall_chance))};
    }

    void accepted(const Beat& beat, uint64_t cycle) {
        if (beat.is_pause()) {
            pause = beat;
            beats_to_pause = beat.beats_before_pause() + 1;
        }
        if (beats_to_pause == 0 || --beats_to_pause > 0) return;
        (pause.pauses_output() ? output_paused_until : input_paused_until) = cycle + 1 + pause.pause_clocks();
        stalled_until = std::max(stalled_until, output_paused_until);
    }

    // A pause is not the core's doing, so the timeout starts after it.
    bool has_hung(uint64_t cycle, uint64_t last_transfer) const {
        return cycle - last_transfer > kTimeoutClocks && cycle > std::max(input_paused_until, output_paused_until) + kTimeoutClocks;
    }

    Random random;
    uint64_t state_seed;  // for a random power-up state

  private:
    // Chances out of 256. Both are zero half the time, since a full pipeline is the hardest case.
    void choose_chances(uint64_t cycle) {
        static constexpr unsigned kChances[] = {0, 0, 0, 0, 0, 16, 96, 200};
        gap_chance = kChances[random() % 8];
        stall_chance = kChances[random() % 8];
        stalled_until = std::max(stalled_until, random() % 8 == 0 ? cycle + random() % 160 : 0);
        chances_until = cycle + 160 + random() % 256;
    }

    unsigned gap_chance = 0;
    unsigned stall_chance = 0;
    unsigned beats_to_pause = 0;
    uint64_t chances_until = 0;
    uint64_t stalled_until = 0;
    uint64_t input_paused_until = 0;
    uint64_t output_paused_until = 0;
    Beat pause{};
};

// The rate that the contract promises for built-in cores: in_ready_o is low only after a reset,
// back-pressure or a write, or while a tick or commit waits for the slow update before it.
class RateCheck {
  public:
    void restart(uint64_t cycle) {
        *this = {};
        excuse(cycle);
    }

    // Call it in each clock, before `accepted`. `done` counts the responses taken so far.
    bool allows(bool in_ready, bool out_ready, size_t done, uint64_t cycle, int update_clocks) {
        if (!out_ready) excuse(cycle + kRecovery);
        if (in_ready && tick_waiting) {
            update_ends = cycle - 1 + update_clocks;
            tick_waiting = false;
        }
        return in_ready || cycle <= excused_until || done < write_answered;
    }

    void accepted(uint32_t flags, size_t index) {
        if (flags & kWriteFlag) {
            write_answered = index + 1;
        } else if (flags & (kTickFlag | kCommitFlag)) {
            excuse(update_ends);
            tick_waiting = flags & kTickFlag;
        }
    }

    void start_batch() { write_answered = 0; }

  private:
    static constexpr uint64_t kRecovery = 4;  // clocks for room in the response FIFO to reach in_ready_o

    void excuse(uint64_t cycle) { excused_until = std::max(excused_until, cycle); }

    uint64_t excused_until = 0;
    uint64_t update_ends = 0;
    size_t write_answered = 0;
    bool tick_waiting = false;
};
