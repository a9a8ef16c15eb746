// What every shim needs: a model with random initial state, a waveform window, and RTL failures
// turned into errors. A shim includes this once, after which `Vtop` is its top module. It
// derives a driver from `Harness`, and ends with `AQM_SHIM(Driver)`.
#pragma once

#include <algorithm>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string>

#include "Vtop.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif
#if VM_COVERAGE
#include <fstream>
#include <map>

#include "verilated_cov.h"
#endif

#define AQM_EXPORT extern "C" __attribute__((visibility("default")))

// Mirrors `RawOptions` in src/rtl/shim.rs.
struct Options {
    uint64_t seed;
    uint64_t waves_from;  // the first and last cycle of the waveform
    uint64_t waves_to;
    const char* waves;      // its path, or null
    const char* coverage;   // where to write the coverage counts, or null
    const char* plusarg;    // for the RTL's $value$plusargs, or null
    int32_t update_clocks;  // for the check of the rate; negative for none
    uint8_t paced;          // whether to add bubbles and back-pressure
    uint8_t quiet;          // whether to hide what the RTL prints
};

static_assert(sizeof(Options) == AQM_OPTIONS_BYTES, "Options differs from Rust's RawOptions");

// $fatal and assertions print their text, then stop. The error carries that text.
static thread_local std::string last_printed;
static thread_local bool printing;

// The clock of the model that this thread runs, and the first in which its assertions count.
struct Clocks {
    uint64_t cycle = 0;
    uint64_t assertions_from = 0;
};
static thread_local const Clocks* running;

static bool assertions_count() { return !running || running->cycle >= running->assertions_from; }

int aqm_print(const char* format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const bool is_failure = strstr(text, "%Error") || strstr(text, "%Fatal");
    if (printing && (assertions_count() || !is_failure)) fputs(text, stderr);
    last_printed = text;
    return length;
}

// Until a reset is over the state is random, so only a stop in an `initial` block, such as a check
// of parameters, counts. The model's code comes after this header, and so calls the macro.
static bool stop_counts(const char* function) {
    if (assertions_count() || strstr(function, "eval_initial")) return true;
    last_printed.clear();
    return false;
}
#define VL_STOP_MT(...) (stop_counts(__func__) ? VL_STOP_MT(__VA_ARGS__) : void())

// The files that the RTL may read. They were hashed with its sources, so no run reads a later one.
struct Table {
    const char* name;
    const char* text;
    size_t size;
};
static const Table kTables[] = {
#include "tables.h"
    {nullptr, nullptr, 0}};

extern "C" FILE* __real_fopen(const char* name, const char* mode);
extern "C" FILE* __wrap_fopen(const char* name, const char* mode) {
    if (mode[0] != 'r') return __real_fopen(name, mode);
    for (const Table* table = kTables; table->name; ++table) {
        if (!strcmp(table->name, name)) return fmemopen(const_cast<char*>(table->text), table->size, "r");
    }
    return nullptr;
}

void vl_warn(const char* file, int, const char*, const char* message) {
    if (strstr(message, "file not found")) {
        throw std::runtime_error("bad input: " + std::string(file) +
                                 ": $readmem finds no such file in the working folder, in an include folder or "
                                 "beside a source");
    }
    aqm_print("warning: %s: %s\n", file, message);
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + message);
}

void vl_stop(const char* file, int line, const char* scope) {
    const bool explained = last_printed.find('%') != std::string::npos;
    vl_fatal(file, line, scope, ("the RTL stopped" + (explained ? ": " + last_printed : "")).c_str());
}

void vl_finish(const char* file, int line, const char* scope) { vl_fatal(file, line, scope, "the RTL called $finish"); }

class Harness : public Clocks {
  public:
    // What registers and memories start with, as Verilator numbers it.
    enum State { kZeroState, kOneState, kRandomState };

    explicit Harness(const Options& options) : options(options), random_state(options.seed) {
        context.threads(1);
        context.traceEverOn(VM_TRACE);
        context.commandArgsAdd(options.plusarg ? 1 : 0, const_cast<const char**>(&options.plusarg));
        if (options.coverage) coverage_path = options.coverage;
        running = this;
        make_model(kRandomState, random());
#if VM_TRACE
        if (options.waves) {
            waves_path = options.waves;
            open_waves();
        }
#endif
    }

    ~Harness() {
#if VM_COVERAGE
        if (coverage_path.empty()) return;
        guarded([&] { take_coverage(); });
        std::ofstream file(coverage_path);
        for (const auto& [point, count] : coverage) file << point << ' ' << count << '\n';
#endif
    }

    // Runs `work`. Returns null, or the text of a failure, which lives as long as the harness.
    template <typename Work>
    const char* guarded(Work work) {
        Verilated::threadContextp(&context);
        printing = !options.quiet;
        running = this;
        try {
            work();
            return nullptr;
        } catch (const std::exception& failure) {
            error = failure.what();
            return error.c_str();
        }
    }

    // Switches the design off and on again. The waveform and the coverage counts go on.
    void replace_model(State state, uint64_t seed) {
#if VM_TRACE
        waves.reset();
#endif
#if VM_COVERAGE
        if (!coverage_path.empty()) take_coverage();
#endif
        top.reset();
        make_model(state, seed);
    }

    // Turn them off before a reset, and on once it is over. The clock after a reset never counts,
    // since a property may look back at the state before it.
    void assertions(bool on) {
        if (!on) reset_at = cycle;
        assertions_from = on ? std::min(assertions_from, std::max(cycle, reset_at + 2)) : UINT64_MAX;
    }

    // Adds the present values to the waveform. A clock lasts 4 ns, and `half` is 0 or 1.
    void dump([[maybe_unused]] int half) {
#if VM_TRACE
        if (!waves_path.empty() && cycle >= options.waves_from && cycle <= options.waves_to) {
            if (!waves) open_waves();
            waves->dump(cycle * 4000 + half * 2000);
        }
#endif
    }

    // SplitMix64.
    uint64_t random() {
        uint64_t bits = random_state += 0x9e3779b97f4a7c15;
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        return bits ^ bits >> 31;
    }

    const Options options;
    VerilatedContext context;
    std::unique_ptr<Vtop> top;

  private:
    void make_model(State state, uint64_t seed) {
        context.randReset(state);
        context.randSeed(static_cast<int>(seed % 0x7fffffff) + 1);
        top = std::make_unique<Vtop>(&context, "");
    }

#if VM_TRACE
    // Each model writes a header of its own, and src/rtl/waves.rs keeps only the first.
    void open_waves() {
        waves = std::make_unique<VerilatedVcdC>();
        top->trace(waves.get(), 99);
        waves->open(waves_path.c_str());
    }
#endif

#if VM_COVERAGE
    // The counters live in the model, and Verilator hands them over only as a file.
    void take_coverage() {
        context.coveragep()->write(coverage_path.c_str());
        context.coveragep()->clear();
        std::ifstream file(coverage_path);
        for (std::string line; std::getline(file, line);) {
            const size_t space = line.rfind(' ');
            if (line[0] == 'C') coverage[line.substr(0, space)] += std::stoull(line.substr(space));
        }
    }
#endif

    uint64_t reset_at = 0;
    uint64_t random_state;
    std::string error;
    std::string coverage_path;
#if VM_TRACE
    std::string waves_path;
    std::unique_ptr<VerilatedVcdC> waves;
#endif
#if VM_COVERAGE
    std::map<std::string, uint64_t> coverage;
#endif
};

// The five functions that `Verilated` in src/rtl/verilated.rs calls. A driver has the types `Input`
// and `Output`, whose sizes in Rust arrive as macros, and the methods `run` and `finish`.
#define AQM_SHIM(Driver)                                                                             \
    static_assert(sizeof(Driver::Input) == AQM_INPUT_BYTES, "Input differs from Rust's");            \
    static_assert(sizeof(Driver::Output) == AQM_OUTPUT_BYTES, "Output differs from Rust's");         \
                                                                                                     \
    AQM_EXPORT void* aqm_open(const Options* options) try {                                          \
        return new Driver(*options);                                                                 \
    } catch (const std::exception&) {                                                                \
        return nullptr;                                                                              \
    }                                                                                                \
                                                                                                     \
    AQM_EXPORT const char* aqm_run(void* handle, const void* inputs, size_t count, void* outputs,    \
                                   uint64_t* cycles, size_t* done) {                                 \
        auto& driver = *static_cast<Driver*>(handle);                                                \
        return driver.guarded([&] {                                                                  \
            driver.run(static_cast<const Driver::Input*>(inputs), count,                             \
                       static_cast<Driver::Output*>(outputs), cycles, *done);                        \
        });                                                                                          \
    }                                                                                                \
                                                                                                     \
    AQM_EXPORT const char* aqm_finish(void* handle) {                                                \
        auto& driver = *static_cast<Driver*>(handle);                                                \
        return driver.guarded([&] { driver.finish(); });                                             \
    }                                                                                                \
                                                                                                     \
    AQM_EXPORT uint64_t aqm_cycle(void* handle) { return static_cast<Driver*>(handle)->cycle; }      \
                                                                                                     \
    AQM_EXPORT void aqm_close(void* handle) {                                                        \
        auto* driver = static_cast<Driver*>(handle);                                                 \
        Verilated::threadContextp(&driver->context);                                                 \
        delete driver;                                                                               \
    }
