// Clocks a core through a batch of beats. It sees no expected value; Rust does the comparing.
#include "Vtop___024root.h"
#include "harness.h"

namespace {

// The model's state. Its ports are plain members here, and references in `Vtop`.
using Root = Vtop___024root;

struct Beat {
    uint32_t words[8];
};
struct Response {
    uint32_t words[4];
};

constexpr uint32_t kCommitFlag = 1 << 0;
constexpr uint32_t kTickFlag = 1 << 1;
constexpr uint32_t kWriteFlag = 1 << 6;
constexpr uint32_t kResetFlag = 1 << 7;
constexpr uint64_t kTimeoutClocks = 100000;  // clocks with no transfer before a core counts as hung
constexpr size_t kPrefetchBeats = 16;
#ifdef AQM_ONE_EVAL
constexpr bool kOneEval = true;
#else
constexpr bool kOneEval = false;
#endif
constexpr int kQuietClocks = 256;       // clocks to watch for a stray response at the end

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

// A built-in core has one clock and no combinational loop, so eval() always runs the inputs' logic once and
// the clocked logic once. Calling the two saves the scheduler's search and bookkeeping: up to 45% of the time.
// The names are Verilator's own and change between versions, so any other version takes eval().
void evaluate([[maybe_unused]] Vtop& top, [[maybe_unused]] Root& root) {
#if defined(AQM_NO_LOOPS) && VERILATOR_VERSION_INTEGER == 5006000
    static_assert(sizeof root.__VicoTriggered == sizeof(VlTriggerVec<1>) && sizeof root.__VnbaTriggered == sizeof(VlTriggerVec<1>));
    root.__VicoTriggered.at(0) = true;
    Vtop___024root___eval_ico(&root);
    root.__VnbaTriggered.at(0) = true;
    Vtop___024root___eval_nba(&root);
#elif defined(AQM_NO_LOOPS) && VERILATOR_VERSION_INTEGER == 5052000
    Vtop___024root___eval_ico(&root, true);
    Vtop___024root___eval_act(&root);  // sees the clock rise
    Vtop___024root___eval_nba(&root);
    Vtop___024root___eval_act(&root);  // and fall
#else
    top.eval();
#endif
}

class CoreDriver : public Harness {
  public:
    using Input = Beat;
    using Output = Response;
    using Harness::Harness;

    // Sends the beats and collects one response for each, with its cycle.
    void run(const Beat* beats, size_t count, Response* responses, uint64_t* cycles, size_t& done) {
        if (cycle == 0) power_on();
        while (done < count) {
            if (options.paced) {
                stream<true>(beats, count, responses, cycles, done);
            } else {
                stream<false>(beats, count, responses, cycles, done);
            }
            if (done == count) break;
            reset_while_busy(beats, done);
            responses[done] = {};
            cycles[done++] = cycle;
        }
    }

    void finish() {
        if (cycle == 0) power_on();
        top->in_valid_i = 0;
        top->out_ready_i = 1;
        for (int i = 0; i < kQuietClocks; ++i) {
            settle();
            if (top->out_valid_o) throw std::runtime_error("a response came with no beat to answer");
            edge();
        }
        top->final();
    }

  private:
    // Makes the outputs reflect the inputs. Registered outputs already do.
    void settle() {
#ifndef AQM_ONE_EVAL
        top->clk_i = 0;
        top->eval();
        dump(0);
#endif
    }

    void edge(Root& core) {
        core.clk_i = !core.clk_i;
        evaluate(*top, core);
        dump(1);
        ++cycle;
    }

    void edge() { edge(*top->rootp); }

    void power_on() {
        assertions(false);
        top->clk_i = 0;
        top->rst_ni = 0;
        top->in_valid_i = 0;
        top->out_ready_i = 0;
        top->eval();
        reset();
    }

    // A core may stretch its reset, so that is over only when it accepts a beat.
    void reset() {
        assertions(false);
        top->rst_ni = 0;
        settle();
        edge();
        top->rst_ni = 1;
        rate.restart(cycle);
    }

    // Fills the pipeline with the latest beats again, so that the reset has something to clear.
    void reset_while_busy(const Beat* beats, size_t end) {
        for (size_t back = std::min<size_t>(end, random() % 48); back > 0; --back) {
            offer(*top->rootp, beats[end - back]);
            top->in_beat_i[0] &= ~kResetFlag;
            top->out_ready_i = random() & 1;
            settle();
            edge();
        }
        if (random() & 1) offer_bubble();
        reset();
    }

    static void offer(Root& core, const Beat& beat) {
        core.in_valid_i = 1;
        memcpy(core.in_beat_i.data(), &beat, sizeof beat);
    }

    // A bubble carries noise, which a core must ignore.
    void offer_bubble() {
        top->in_valid_i = 0;
        for (int word = 0; word < 8; ++word) top->in_beat_i[word] = static_cast<uint32_t>(random());
    }

    // Chances out of 256. Both are zero half the time, since a full pipeline is the hardest case.
    void choose_pace() {
        static constexpr unsigned kChances[] = {0, 0, 0, 0, 0, 16, 96, 200};
        gap_chance = kChances[random() % 8];
        stall_chance = kChances[random() % 8];
        stalled_until = random() % 8 == 0 ? cycle + random() % 160 : 0;
        pace_until = cycle + 160 + random() % 256;
    }

    // Word by word, as the model stored them: one wide load would wait for all four stores.
    static Response response_of(const Root& core) {
        const volatile uint32_t* words = core.out_response_o.data();
        return {{words[0], words[1], words[2], words[3]}};
    }

    // The usual case of `stream`, in which each clock moves both a beat and a response. Returns the beats sent.
    size_t flow(const Beat* beats, size_t count, Response* responses, uint64_t* cycles, size_t& done) {
        Root& core = *top->rootp;
        size_t sent = 0;
        for (; sent < count && core.in_ready_o && core.out_valid_o && !(beats[sent].words[0] & kResetFlag); ++sent) {
            // The other thread wrote the beats, so they are in another processor's cache.
            __builtin_prefetch(beats + std::min(sent + kPrefetchBeats, count));
            offer(core, beats[sent]);
            const size_t answer = done++;
            responses[answer] = response_of(core);
            cycles[answer] = cycle;
            edge(core);
        }
        return sent;
    }

    // Runs until every beat before `end`, or before the next reset, is answered.
    template <bool Paced>
    void stream(const Beat* beats, size_t end, Response* responses, uint64_t* cycles, size_t& done) {
        Root& core = *top->rootp;
        size_t sent = done;
        uint64_t last_transfer = cycle;
        bool offering = false;
        bool held = false;
        core.out_ready_i = 1;
        rate.start_batch();
        for (;;) {
            if (!Paced && kOneEval && done < sent) {
                if (const size_t flowed = flow(beats + sent, end - sent, responses, cycles, done)) {
                    sent += flowed;
                    offering = false;
                    last_transfer = cycle - 1;
                }
            }
            if (sent < end && (beats[sent].words[0] & kResetFlag)) end = sent;
            if (done == end) return;
            uint64_t draw = 0;
            if (Paced) {
                if (cycle >= pace_until) choose_pace();
                draw = random();
                core.out_ready_i = cycle >= stalled_until && (draw >> 8 & 255) >= stall_chance;
            }
            if (!offering) {
                offering = sent < end && (!Paced || (draw & 255) >= gap_chance);
                if (offering) {
                    offer(core, beats[sent]);
                } else {
                    offer_bubble();
                }
            }
            settle();
            if (Paced && options.update_clocks >= 0 &&
                !rate.allows(core.in_ready_o, core.out_ready_i, done, cycle, options.update_clocks)) {
                throw std::runtime_error("in_ready_o is low with no write, slow update or back-pressure to wait for");
            }
            if (offering && core.in_ready_o) {
                assertions(true);
                if (Paced) rate.accepted(beats[sent].words[0], sent);
                ++sent;
                offering = false;
                last_transfer = cycle;
            }
            if (Paced && held && (!core.out_valid_o || memcmp(&responses[done], core.out_response_o.data(), sizeof(Response)))) {
                throw std::runtime_error("a response changed or was withdrawn before it was taken");
            }
            if (core.out_valid_o) {
                if (done == sent) throw std::runtime_error("a response came with no beat to answer");
                responses[done] = response_of(core);
                held = !core.out_ready_i;
                if (!held) {
                    cycles[done++] = cycle;
                    last_transfer = cycle;
                }
            }
            if (cycle - last_transfer > kTimeoutClocks) {
                cycle = last_transfer;  // where the waveform is worth a look
                throw std::runtime_error("the core hung: " + std::string(done == sent ? "it accepted no beat" : "it gave no response") +
                                         " in the next " + std::to_string(kTimeoutClocks) + " clocks");
            }
            edge(core);
        }
    }

    RateCheck rate;
    unsigned gap_chance = 0;
    unsigned stall_chance = 0;
    uint64_t stalled_until = 0;
    uint64_t pace_until = 0;
};

}  // namespace

AQM_SHIM(CoreDriver)
