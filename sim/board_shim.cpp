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

}  // namespace

AQM_EXPORT void* aqm_open(const Options* options) { return new Harness(*options); }

AQM_EXPORT const char* aqm_run(void* handle, const void* in, size_t count, void* out, uint64_t* cycles, size_t* done) {
    auto& harness = *static_cast<Harness*>(handle);
    Vtop& top = *harness.top;
    return harness.guarded([&] {
        for (size_t& i = *done; i < count; ++i) {
            drive(top, static_cast<const PinsIn*>(in)[i]);
            clock_of(top) = 0;
            top.eval();
            static_cast<PinsOut*>(out)[i] = sample(top);
            clock_of(top) = 1;
            top.eval();
            cycles[i] = harness.cycle++;
        }
    });
}

AQM_EXPORT const char* aqm_finish(void*) { return nullptr; }

AQM_EXPORT uint64_t aqm_cycle(void* handle) { return static_cast<Harness*>(handle)->cycle; }

AQM_EXPORT void aqm_close(void* handle) { delete static_cast<Harness*>(handle); }
