// One copy of a core, taken through its beats clock for clock as sim/core_shim.cpp would.
//
// A `Core` is that copy's state while it is in no lane. A `Task` is some beats for one core, and a
// `Lane` carries it out.
#pragma once

// These two mirror the structs in src/lanes/library.rs.
struct Options {
    uint64_t seed;
    uint32_t choice;        // for the input that picks a mutant
    int32_t update_clocks;  // for the check of the rate; negative for none
    bool paced;
};
struct Core;
struct Task {
    Core* core;
    const Beat* beats;    // from the start of a batch
    Response* responses;  // to those from `first` up to `end`
    size_t first, end;
    bool is_last;  // whether to watch for a stray response afterwards
    size_t answered;
    uint64_t clocks;
    const char* fault;
};
static_assert(sizeof(Options) == AQM_OPTIONS_BYTES && sizeof(Task) == AQM_TASK_BYTES, "the structs differ from Rust's");

struct Core {
    explicit Core(const Options& options) : options(options), pacer(options.seed) {}

    void power_up(PowerUp kind) {
        Random random(pacer.state_seed);
        const auto any = [&]() -> uint32_t { return kind == PowerUp::kZeros ? 0 : kind == PowerUp::kOnes ? ~0u : random(); };
        for (size_t at = 0; at < kRegisters; ++at) {
            const RegisterStart& start = kRegisterStarts[at];
            registers[at] = start.value | (start.unknown & (start.is_flag ? 0 - (any() & 1) : any()));
        }
        for (uint32_t& word : memory) word = any();
        for (const MemoryStart& start : kMemoryStarts) memory[start.offset] = (memory[start.offset] & ~start.known) | start.value;
        std::fill_n(noise.words, 8, kPowerUpNoise);
    }

    const Options options;
    Pacer pacer;
    RateCheck<int64_t> rate;
    uint64_t cycle = 0;
    Beat noise{};
    uint32_t registers[kRegisters];
    alignas(64) uint32_t memory[kMemoryWords];
};

constexpr size_t kBatch = AQM_BATCH;  // the pipeline drains after this many beats, as on Verilator

class Lane {
  public:
    // Both return false once the task is over, and otherwise leave the inputs of the next clock.
    bool start(Task& next) {
        task = &next;
        core = next.core;
        done = next.first;
        first_cycle = core->cycle;
        in_valid = false;
        in_beat = &core->noise;
        return begin();
    }

    bool clocked(bool in_ready, bool out_valid, const Response& response) {
        if (mode != Mode::kStream) return clocked_outside_stream(out_valid);
        return core->options.paced ? clocked_in_stream<true>(in_ready, out_valid, response)
                                   : clocked_in_stream<false>(in_ready, out_valid, response);
    }

    Response* next_response() const { return task->responses + (done - task->first); }

    Core* core = nullptr;
    const Beat* in_beat = nullptr;
    bool in_valid = false, out_ready = false, in_reset = false;
    bool has_new_registers = false;  // in `core`, from a power-up

  private:
    friend class Streams;

    enum class Mode { kStream, kRefill, kPowerOn, kReset, kQuiet };

    bool stop(const char* fault) {
        task->answered = done - task->first;
        task->clocks = core->cycle - first_cycle;
        task->fault = fault;
        return false;
    }

    bool power_up(PowerUp kind, Mode next) {
        core->power_up(kind);
        has_new_registers = in_reset = true;
        in_valid = out_ready = false;
        in_beat = &core->noise;
        mode = next;
        return true;
    }

    // Takes up whatever follows the beats that have been answered.
    __attribute__((noinline)) bool begin() {
        const Beat* beats = task->beats;
        if (done < task->end && beats[done].power_up() != PowerUp::kNone) {
            core->pacer = Pacer(core->options.seed, beats[done]);
            return power_up(beats[done].power_up(), Mode::kReset);
        }
        if (core->cycle == 0) return power_up(PowerUp::kRandom, Mode::kPowerOn);
        in_reset = false;
        out_ready = true;
        if (done == task->end) {
            mode = Mode::kQuiet;
            in_valid = false;
            clocks_left = kQuietClocks;
            return task->is_last || stop(nullptr);
        }
        if (beats[done].is_reset()) {
            clocks_left = std::min<size_t>(done % kBatch, core->pacer.random() % kMostRefill);
            return refill();
        }
        const size_t limit = std::min(task->end, (done / kBatch + 1) * kBatch);
        for (end = done; end < limit && !beats[end].is_reset();) ++end;
        mode = Mode::kStream;
        sent = done;
        last_transfer = core->cycle;
        held = in_valid = false;
        core->rate.start_batch();
        core->options.paced ? offer<true>() : offer<false>();
        return true;
    }

    // Fills the pipeline with the latest beats again, so that the reset has something to clear.
    bool refill() {
        if (clocks_left > 0) {
            mode = Mode::kRefill;
            core->noise = task->beats[done - clocks_left--];
            core->noise.words[0] &= ~kResetFlag;
            in_beat = &core->noise;
            in_valid = true;
            out_ready = core->pacer.random() & 1;
            return true;
        }
        if (core->pacer.random() & 1) offer_bubble();
        mode = Mode::kReset;
        in_reset = true;
        return true;
    }

    void offer_bubble() {
        in_valid = false;
        core->pacer.random.fill(core->noise);
        in_beat = &core->noise;
    }

    template <bool Paced>
    __attribute__((always_inline)) void offer() {
        const bool is_awaited = core->options.update_clocks >= 0 && done < sent && !held;
        const Pacer::Pace pace = Paced ? core->pacer.next(core->cycle, is_awaited) : Pacer::Pace{true, true};
        out_ready = pace.out_ready;
        if (in_valid) return;
        if (sent == end || !pace.may_offer) return offer_bubble();
        in_valid = true;
        in_beat = task->beats + sent;
    }

    template <bool Paced>
    __attribute__((always_inline)) bool clocked_in_stream(bool in_ready, bool out_valid, const Response& response) {
        const uint64_t cycle = core->cycle;
        const int update_clocks = core->options.update_clocks;
        if (Paced && update_clocks >= 0 && !core->rate.allows(in_ready, out_ready, done, cycle, update_clocks)) return stop(kBelowFullRate);
        if (in_valid && in_ready) {
            if (Paced) {
                core->rate.clocked(in_beat->words[0], sent + 1);
                core->pacer.accepted(*in_beat, cycle);
            }
            ++sent;
            in_valid = false;
            last_transfer = cycle;
        }
        if (Paced && held && (!out_valid || memcmp(next_response(), &response, sizeof response))) return stop(kUnsteadyResponse);
        if (out_valid) {
            if (done == sent) return stop(kStrayResponse);
            *next_response() = response;
            held = !out_ready;
            done += out_ready;
            last_transfer = out_ready ? cycle : last_transfer;
        }
        if (core->pacer.has_hung(cycle, last_transfer)) return stop(done == sent ? kHungAtInput : kHungAtOutput);
        core->cycle = cycle + 1;
        if (done == end) return begin();
        offer<Paced>();
        return true;
    }

    __attribute__((noinline)) bool clocked_outside_stream(bool out_valid) {
        if (mode == Mode::kQuiet && out_valid) return stop(kStrayResponse);
        ++core->cycle;
        if (mode == Mode::kQuiet) return --clocks_left > 0 || stop(nullptr);
        if (mode == Mode::kRefill) return refill();
        core->rate.restart(core->cycle);
        if (mode == Mode::kReset) {
            *next_response() = {};
            ++done;
        }
        return begin();
    }

    Task* task = nullptr;
    Mode mode = Mode::kPowerOn;
    bool held = false;  // whether a response is waiting to be taken
    size_t sent = 0, done = 0, end = 0, clocks_left = 0;
    uint64_t first_cycle = 0, last_transfer = 0;
};
