// Clocks a board's test top, one set of pins a clock. Rust plays the host's side of the protocol.
#include "harness.h"

namespace {

// Mirror `PinsIn` and `PinsOut` in src/board/pins.rs.
struct PinsIn {
    uint32_t flags, address, data;
};
struct PinsOut {
    uint32_t flags, data;
};

#ifdef AQM_SERIAL
auto& clock_of(Vtop& top) { return top.clk_i; }

void drive(Vtop& top, const PinsIn& pins) {
    top.rst_ni = pins.flags & 1;
    top.rx_i = pins.flags >> 1 & 1;
}

PinsOut sample(const Vtop& top) { return {top.tx_o, 0}; }
#else
auto& clock_of(Vtop& top) { return top.S_AXI_ACLK; }

void drive(Vtop& top, const PinsIn& pins) {
    top.S_AXI_ARESETN = pins.flags & 1;
    top.S_AXI_AWVALID = pins.flags >> 1 & 1;
    top.S_AXI_WVALID = pins.flags >> 2 & 1;
    top.S_AXI_ARVALID = pins.flags >> 3 & 1;
    top.S_AXI_BREADY = pins.flags >> 4 & 1;
    top.S_AXI_RREADY = pins.flags >> 5 & 1;
    top.S_AXI_AWADDR = top.S_AXI_ARADDR = pins.address;
    top.S_AXI_WDATA = pins.data;
    top.S_AXI_WSTRB = 15;
}

// Each channel's bit is where `drive` has the other half of its handshake.
PinsOut sample(const Vtop& top) {
    const int flags = top.S_AXI_AWREADY << 1 | top.S_AXI_WREADY << 2 | top.S_AXI_ARREADY << 3 | top.S_AXI_BVALID << 4 |
                      top.S_AXI_RVALID << 5;
    return {static_cast<uint32_t>(flags), top.S_AXI_RDATA};
}
#endif

class BoardDriver : public Harness {
  public:
    using Input = PinsIn;
    using Output = PinsOut;
    using Harness::Harness;

    void run(const PinsIn* inputs, size_t count, PinsOut* outputs, uint64_t* cycles, size_t& done) {
        for (; done < count; ++done) {
            drive(*top, inputs[done]);
            clock_of(*top) = 0;
            top->eval();
            outputs[done] = sample(*top);
            clock_of(*top) = 1;
            top->eval();
            cycles[done] = cycle++;
        }
    }

    void finish() {}
};

}  // namespace

AQM_SHIM(BoardDriver)
