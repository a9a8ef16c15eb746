// Clocks a whole queue on AXI-Stream, in the wrapper that src/axis/wrapper.rs writes. Rust plays
// the source and the sink. To spare it the idle clocks, one step lasts until something happens.
#include "harness.h"

namespace {

// These three mirror src/axis/pins.rs.
struct Transfer {
    uint8_t data[512], keep[64], sidebands[96];
    uint8_t valid, last;
};
struct Drive {
    Transfer source;
    uint8_t sink_ready, reset;
    uint32_t most_clocks;
};
struct Sample {
    Transfer sink;
    uint8_t source_ready, changed;
};

// Copies a port into `bytes`, and returns whether that changed them.
template <typename Port, size_t Size>
bool update(uint8_t (&bytes)[Size], const Port& port) {
    static_assert(sizeof port <= Size);
    const bool changed = memcmp(bytes, &port, sizeof port) != 0;
    memcpy(bytes, &port, sizeof port);
    return changed;
}

class QueueDriver : public Harness {
  public:
    using Input = Drive;
    using Output = Sample;
    using Harness::Harness;

    void run(const Drive* drives, size_t count, Sample* samples, uint64_t* cycles, size_t& done) {
        for (; done < count; ++done) {
            step(drives[done], samples[done]);
            cycles[done] = cycle;
        }
    }

    void finish() { top->final(); }

  private:
    // `sample` comes in as the clock before left it, and goes out as the last clock showed it.
    void step(const Drive& drive, Sample& sample) {
        Vtop& queue = *top;
        memcpy(&queue.s_data_i, drive.source.data, sizeof queue.s_data_i);
        memcpy(&queue.s_keep_i, drive.source.keep, sizeof queue.s_keep_i);
        memcpy(&queue.s_sidebands_i, drive.source.sidebands, sizeof queue.s_sidebands_i);
        queue.s_valid_i = drive.source.valid;
        queue.s_last_i = drive.source.last;
        queue.m_ready_i = drive.sink_ready;
        if (cycle == 0 || queue.reset_i != drive.reset) assertions(!drive.reset);
        queue.reset_i = drive.reset;

        for (uint32_t clock = 0; clock < drive.most_clocks; ++clock) {
            queue.clk_i = 0;
            queue.eval();
            dump(0);
            observe(sample);
            queue.clk_i = 1;
            queue.eval();
            dump(1);
            ++cycle;
            const bool entered = drive.source.valid && sample.source_ready;
            const bool left = sample.sink.valid && drive.sink_ready;
            if (entered || left || sample.changed) return;
        }
    }

    void observe(Sample& sample) {
        const Vtop& queue = *top;
        bool changed = sample.sink.valid != queue.m_valid_o;
        sample.source_ready = queue.s_ready_o;
        sample.sink.valid = queue.m_valid_o;
        if (queue.m_valid_o) {
            changed |= update(sample.sink.data, queue.m_data_o);
            changed |= update(sample.sink.keep, queue.m_keep_o);
            changed |= update(sample.sink.sidebands, queue.m_sidebands_o);
            changed |= sample.sink.last != queue.m_last_o;
            sample.sink.last = queue.m_last_o;
        }
        sample.changed = changed;
    }
};

}  // namespace

AQM_SHIM(QueueDriver)
