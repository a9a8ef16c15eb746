// The yardstick for `aqm-cosim bench`: the Verilator program that one would write by hand.
//
// It has the same core, wrapper and beats as the harness, is compiled whole with -O3, and only
// stores the responses. Only the loop is timed. It reads batches on standard input (a count, then
// the beats). It answers each with its nanoseconds of wall and of processor time, and the responses.
#include <cstdio>
#include <cstring>
#include <ctime>
#include <vector>

#include "Vtop.h"

// Sets the outputs for the present inputs, as sim/core_top.sv describes.
static void settle(Vtop& top) {
#ifdef AQM_ONE_EVAL
    top.clk_i = !top.clk_i;
#else
    top.clk_i = 0;
#endif
    top.eval();
}

static void edge([[maybe_unused]] Vtop& top) {
#ifndef AQM_ONE_EVAL
    top.clk_i = 1;
    top.eval();
#endif
}

static uint64_t nanoseconds(clockid_t clock) {
    timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * uint64_t{1000000000} + now.tv_nsec;
}

int main() {
    VerilatedContext context;
    context.threads(1);
    Vtop top(&context);
    top.in_valid_i = 0;
    top.out_ready_i = 1;
    top.rst_ni = 0;
    top.eval();
    edge(top);
    top.rst_ni = 1;

    std::vector<uint32_t> beats, responses;
    for (uint64_t count; fread(&count, sizeof count, 1, stdin) == 1;) {
        beats.resize(8 * count);
        responses.resize(4 * count);
        if (fread(beats.data(), 32, count, stdin) != count) return 1;

        const uint64_t wall = nanoseconds(CLOCK_MONOTONIC), processor = nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
        for (uint64_t sent = 0, received = 0; received < count;) {
            top.in_valid_i = sent < count;
            if (sent < count) memcpy(top.in_beat_i.data(), &beats[8 * sent], 32);
            settle(top);
            sent += top.in_valid_i && top.in_ready_o;
            if (top.out_valid_o) memcpy(&responses[4 * received++], top.out_response_o.data(), 16);
            edge(top);
        }
        const uint64_t times[] = {nanoseconds(CLOCK_MONOTONIC) - wall, nanoseconds(CLOCK_PROCESS_CPUTIME_ID) - processor};

        fwrite(times, sizeof times, 1, stdout);
        fwrite(responses.data(), 16, count, stdout);
        fflush(stdout);
    }
    top.final();
}
