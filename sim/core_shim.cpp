// Clocks a core through a batch of beats. It sees no expected value; Rust does the comparing.
#include "Vtop___024root.h"
#include "harness.h"
#include "pacing.h"

namespace {

// The model's state. Its ports are plain members here, and references in `Vtop`.
using Root = Vtop___024root;

constexpr size_t kPrefetchBeats = 16;
#ifdef AQM_ONE_EVAL
constexpr bool kOneEval = true;
#else
constexpr bool kOneEval = false;
#endif

class CoreDriver : public Harness {
  public:
    using Input = Beat;
    using Output = Response;
    using Harness::Harness;

    // Sends the beats and collects one response for each, with its cycle.
    void run(const Beat* beats, size_t count, Response* responses, uint64_t* cycles, size_t& done) {
        if (cycle == 0 && (count == 0 || beats[0].power_up() == PowerUp::kNone)) power_on();
        while (done < count) {
            if (options.paced) {
                stream<true>(beats, count, responses, cycles, done);
            } else {
                stream<false>(beats, count, responses, cycles, done);
            }
            if (done == count) break;
            if (beats[done].power_up() == PowerUp::kNone) {
                reset_while_busy(beats, done);
            } else {
                power_up(beats[done]);
            }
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
            if (top->out_valid_o) throw std::runtime_error(kStrayResponse);
            edge();
        }
        top->final();
    }

  private:
    // Makes the outputs reflect the inputs. With one evaluation, that also takes the edge of the
    // clock before, in which any failure must be counted.
    void settle() {
        if (kOneEval) {
            top->clk_i = !top->clk_i;
            --cycle;
            top->eval();
            ++cycle;
        } else {
            top->clk_i = 0;
            top->eval();
            dump(0);
        }
    }

    void edge() {
        if (!kOneEval) {
            top->clk_i = 1;
            top->eval();
            dump(1);
        }
        ++cycle;
    }

    void power_on() {
        assertions(false);
        top->clk_i = 0;
        top->rst_ni = 0;
        top->in_valid_i = 0;
        top->out_ready_i = 0;
        top->eval();
        dump(0);
        leave_reset();
    }

    void power_up(const Beat& beat) {
        pacer = Pacer(options.seed, beat);
        const PowerUp state = beat.power_up();
        replace_model(state == PowerUp::kZeros ? kZeroState : state == PowerUp::kOnes ? kOneState : kRandomState, pacer.state_seed);
        std::fill_n(top->in_beat_i.data(), 8, kPowerUpNoise);
        // What `initial` blocks print is shown only the first time.
        const bool was_printing = printing;
        printing &= cycle == 0;
        power_on();
        printing = was_printing;
    }

    // A core may stretch its reset, so that is over only when it accepts a beat.
    void reset() {
        assertions(false);
        top->rst_ni = 0;
        settle();
        leave_reset();
    }

    void leave_reset() {
        edge();
        top->rst_ni = 1;
        rate.restart(cycle);
    }

    // Fills the pipeline with the latest beats again, so that the reset has something to clear.
    void reset_while_busy(const Beat* beats, size_t end) {
        for (size_t back = std::min<size_t>(end, pacer.random() % kMostRefill); back > 0; --back) {
            offer(*top->rootp, beats[end - back]);
            top->in_beat_i[0] &= ~kResetFlag;
            top->out_ready_i = pacer.random() & 1;
            settle();
            edge();
        }
        if (pacer.random() & 1) offer_bubble();
        reset();
    }

    static void offer(Root& core, const Beat& beat) {
        core.in_valid_i = 1;
        memcpy(core.in_beat_i.data(), &beat, sizeof beat);
    }

    // A bubble carries noise, which a core must ignore.
    void offer_bubble() {
        top->in_valid_i = 0;
        Beat noise;
        pacer.random.fill(noise);
        memcpy(top->in_beat_i.data(), &noise, sizeof noise);
    }

    // Word by word, as the model stored them: one wide load would wait for all four stores.
    static Response response_of(const Root& core) {
        const volatile uint32_t* words = core.out_response_o.data();
        return {{words[0], words[1], words[2], words[3]}};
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
            if (sent < end && beats[sent].is_reset()) end = sent;
            if (done == end) return;
            // Only a built-in core promises that out_valid_o does not wait for out_ready_i.
            const bool is_awaited = options.update_clocks >= 0 && done < sent && !held;
            const Pacer::Pace pace = Paced ? pacer.next(cycle, is_awaited) : Pacer::Pace{true, true};
            core.out_ready_i = pace.out_ready;
            if (!offering) {
                offering = sent < end && pace.may_offer;
                if (offering) {
                    // The other thread wrote the beats, so they are in another processor's cache.
                    __builtin_prefetch(beats + std::min(sent + kPrefetchBeats, end));
                    offer(core, beats[sent]);
                } else {
                    offer_bubble();
                }
            }
            settle();
            if (Paced && options.update_clocks >= 0 && !rate.is_flowing(core.in_ready_o, core.out_ready_i) &&
                !rate.allows(core.in_ready_o, core.out_ready_i, done, cycle, options.update_clocks)) {
                throw std::runtime_error(kBelowFullRate);
            }
            if (offering && core.in_ready_o) {
                assertions(true);
                if (Paced) {
                    if (!rate.ignores(beats[sent].words[0])) rate.clocked(beats[sent].words[0], sent + 1);
                    pacer.accepted(beats[sent], cycle);
                }
                ++sent;
                offering = false;
                last_transfer = cycle;
            }
            if (Paced && held && (!core.out_valid_o || memcmp(&responses[done], core.out_response_o.data(), sizeof(Response)))) {
                throw std::runtime_error(kUnsteadyResponse);
            }
            if (core.out_valid_o) {
                if (done == sent) throw std::runtime_error(kStrayResponse);
                responses[done] = response_of(core);
                held = !core.out_ready_i;
                if (!held) {
                    cycles[done++] = cycle;
                    last_transfer = cycle;
                }
            }
            if (pacer.has_hung(cycle, last_transfer)) {
                cycle = last_transfer;  // where the waveform is worth a look
                throw std::runtime_error(done == sent ? kHungAtInput : kHungAtOutput);
            }
            edge();
        }
    }

    RateCheck<int64_t> rate;
    Pacer pacer{options.seed};
};

}  // namespace

AQM_SHIM(CoreDriver)
