// The yardstick for `aqm-cosim bench`: the Verilator program that one would write by hand.
//
// It has the same core and beats as the harness, is compiled whole with -O3, evaluates twice a
// clock, and only stores the responses. Only the loop is timed. It reads batches on standard
// input (a count, then the beats) and answers each with the nanoseconds taken and the responses.
#include <chrono>
#include <cstdio>
#include <cstring>
#include <vector>

#include "Vtop.h"

static void clock(Vtop& top) {
    top.clk_i = 0;
    top.eval();
    top.clk_i = 1;
    top.eval();
}

int main() {
    VerilatedContext context;
    context.threads(1);
    Vtop top(&context);
    top.in_valid_i = 0;
    top.out_ready_i = 1;
    top.rst_ni = 0;
    clock(top);
    top.rst_ni = 1;

    std::vector<uint32_t> beats, responses;
    for (uint64_t count; fread(&count, sizeof count, 1, stdin) == 1;) {
        beats.resize(8 * count);
        responses.resize(4 * count);
        if (fread(beats.data(), 32, count, stdin) != count) return 1;

        const auto start = std::chrono::steady_clock::now();
        for (uint64_t sent = 0, received = 0; received < count;) {
            top.in_valid_i = sent < count;
            if (sent < count) {
                memcpy(top.in_beat_i.data(), &beats[8 * sent], 32);
                sent += top.in_ready_o;
            }
            if (top.out_valid_o) memcpy(&responses[4 * received++], top.out_response_o.data(), 16);
            clock(top);
        }
        const uint64_t nanoseconds = std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();

        fwrite(&nanoseconds, sizeof nanoseconds, 1, stdout);
        fwrite(responses.data(), 16, count, stdout);
        fflush(stdout);
    }
    top.final();
}
