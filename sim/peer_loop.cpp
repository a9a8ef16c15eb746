// The yardstick for `aqm-cosim bench`: the Verilator loop that one would write by hand.
//
// It has the same core, compiler flags and beats as the harness, evaluates twice a clock, and
// only stores the responses. Its caller makes the beats and checks the responses off the clock.
#include "harness.h"

namespace {

void clock(Vtop& top) {
    top.clk_i = 0;
    top.eval();
    top.clk_i = 1;
    top.eval();
}

}  // namespace

AQM_EXPORT void* aqm_open(const Options* options) {
    auto* harness = new Harness(*options);
    Vtop& top = *harness->top;
    top.in_valid_i = 0;
    top.out_ready_i = 1;
    top.rst_ni = 0;
    clock(top);
    top.rst_ni = 1;
    return harness;
}

AQM_EXPORT const char* aqm_run(void* handle, const uint32_t* beats, size_t count, uint32_t* responses, uint64_t*, size_t* done) {
    Vtop& top = *static_cast<Harness*>(handle)->top;
    size_t sent = 0;
    size_t received = 0;
    while (received < count) {
        top.in_valid_i = sent < count;
        if (sent < count) {
            memcpy(top.in_beat_i.data(), beats + 8 * sent, 32);
            sent += top.in_ready_o;
        }
        if (top.out_valid_o) memcpy(responses + 4 * received++, top.out_response_o.data(), 16);
        clock(top);
    }
    *done = received;
    return nullptr;
}

AQM_EXPORT const char* aqm_finish(void*) { return nullptr; }

AQM_EXPORT uint64_t aqm_cycle(void*) { return 0; }

AQM_EXPORT void aqm_close(void* handle) { delete static_cast<Harness*>(handle); }
