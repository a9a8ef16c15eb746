// Clocks the NetFPGA block: it sets the pins that Rust chose, and returns what the block showed.
#include "harness.h"

namespace {

// These three mirror src/netfpga/pins.rs.
struct Inputs {
    uint8_t data[128], keep[16], user[16];
    uint32_t flags, address, value;
};
struct PortOutputs {
    uint8_t beat[32], response[16], data[128], keep[16], user[16];
    uint32_t flags, bytes_removed;
};
struct Outputs {
    PortOutputs ports[5];
    uint32_t flags, value, access_address, access_value, bytes_stored, bytes_dropped;
};

// The bits of Inputs::flags that say which clocks rise.
constexpr uint32_t edge = 1 << 13, bus_edge = 1 << 14;

class BlockDriver : public Harness {
  public:
    using Input = Inputs;
    using Output = Outputs;
    using Harness::Harness;

    void run(const Inputs* inputs, size_t count, Outputs* outputs, uint64_t* cycles, size_t& done) {
        for (; done < count; ++done) {
            cycles[done] = cycle;
            clock(inputs[done], outputs[done]);
        }
    }

    void finish() { top->final(); }

  private:
    void clock(const Inputs& in, Outputs& out) {
        Vtop& block = *top;
        memcpy(block.data_i.data(), in.data, sizeof in.data);
        memcpy(block.keep_i.data(), in.keep, sizeof in.keep);
        memcpy(block.user_i.data(), in.user, sizeof in.user);
        block.flags_i = in.flags;
        block.address_i = in.address;
        block.value_i = in.value;
        block.clk_i = block.bus_clk_i = 0;
        block.eval();
        // A waveform shows only the bus's edges that come with one of the queues'.
        if (in.flags & edge) dump(0);

        out.flags = block.flags_o;
        out.value = block.value_o;
        out.access_address = block.access_address_o;
        out.access_value = block.access_value_o;
        out.bytes_stored = block.bytes_stored_o;
        out.bytes_dropped = block.bytes_dropped_o;
        for (int i = 0; i < 5; ++i) {
            PortOutputs& port = out.ports[i];
            memcpy(port.beat, block.beat_o[i].data(), sizeof port.beat);
            memcpy(port.response, block.response_o[i].data(), sizeof port.response);
            memcpy(port.data, block.data_o[i].data(), sizeof port.data);
            memcpy(port.keep, block.keep_o[i].data(), sizeof port.keep);
            memcpy(port.user, block.user_o[i].data(), sizeof port.user);
            port.flags = block.port_flags_o[i];
            port.bytes_removed = block.bytes_removed_o[i];
        }

        block.clk_i = (in.flags & edge) != 0;
        block.bus_clk_i = (in.flags & bus_edge) != 0;
        block.eval();
        if (in.flags & edge) {
            dump(1);
            ++cycle;
        }
    }
};

}  // namespace

AQM_SHIM(BlockDriver)
