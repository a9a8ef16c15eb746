// Clocks many copies of a core at once, one in each lane of a vector. It sees no expected value.
//
// The generated code above this defines `step`, which is one clock of all the lanes, and the sizes
// and initial values of the state. `Streams` follow the ordinary clocks, and a `Lane` all others.
#include <cstdlib>
#include <new>

#include "streams.h"

#define AQM_EXPORT extern "C" __attribute__((visibility("default")))

namespace {

class Driver {
  public:
    Driver(Task* tasks, size_t count) : waiting(tasks), tasks_end(tasks + count) {}

    void run() {
        const bool is_paced = std::any_of(waiting, tasks_end, [](const Task& task) { return task.core->options.paced; });
        for (int lane = 0; lane < kLanes; ++lane) take_task(lane);
        while (busy) is_paced ? clock<true>() : clock<false>();
    }

  private:
    template <bool Paced>
    __attribute__((always_inline)) void clock() {
        inputs.in_valid_i = (Vector)streams.in_valid;
        inputs.out_ready_i = (Vector)streams.out_ready;
        inputs.in_beat_i[0] = gather([&](int lane) { return streams.offered[lane]->words; });
        inputs.in_beat_i[1] = gather([&](int lane) { return streams.offered[lane]->words + 4; });
        step(now, next, inputs, outputs, memories);
        std::swap(now, next);
        for (uint32_t left = busy & streams.clocked<Paced>(inputs, outputs, lanes); left; left &= left - 1) follow(__builtin_ctz(left));
    }

    __attribute__((noinline)) void follow(int lane) {
        Response response;
        for (int at = 0; at < 4; ++at) response.words[at] = outputs.out_response_o.word[at][lane];
        if (lanes[lane].clocked(outputs.in_ready_o[lane], outputs.out_valid_o[lane], response)) return load(lane);
        for (size_t at = 0; at < kRegisters; ++at) lanes[lane].core->registers[at] = now[at][lane];
        take_task(lane);
    }

    __attribute__((noinline)) void take_task(int lane) {
        streams.park(lane);
        while (waiting != tasks_end) {
            if (!lanes[lane].start(*waiting++)) continue;
            busy |= 1u << lane;
            memories[lane] = lanes[lane].core->memory;
            inputs.choice[lane] = lanes[lane].core->options.choice;
            lanes[lane].has_new_registers = true;
            return load(lane);
        }
        busy &= ~(1u << lane);
        memories[lane] = spare_memory;
    }

    void load(int index) {
        Lane& lane = lanes[index];
        if (lane.has_new_registers) {
            for (size_t at = 0; at < kRegisters; ++at) now[at][index] = lane.core->registers[at];
            lane.has_new_registers = false;
        }
        inputs.rst_ni[index] = lane.in_reset ? 0 : ~0u;
        streams.load(index, lane);
    }

    Vector registers[2][kRegisters] = {};
    Vector* now = registers[0];
    Vector* next = registers[1];
    Inputs inputs = {};
    Outputs outputs;
    Memories memories;
    Streams streams;
    Lane lanes[kLanes];
    uint32_t busy = 0;  // a bit for each lane
    Task* waiting;
    Task* const tasks_end;
    alignas(64) uint32_t spare_memory[kMemoryWords] = {};  // for lanes with no task
};

// Placed by hand, so that the library needs nothing of C++'s runtime.
template <typename Type, typename... Arguments>
Type* make(Arguments... arguments) {
    void* place = aligned_alloc(alignof(Type), sizeof(Type));
    return place ? new (place) Type(arguments...) : nullptr;
}

}  // namespace

AQM_EXPORT size_t aqm_lanes_core_bytes() { return sizeof(Core); }

AQM_EXPORT Core* aqm_lanes_open(const Options* options) { return make<Core>(*options); }

AQM_EXPORT void aqm_lanes_close(Core* core) { free(core); }

// Does the tasks, which lanes take in order. Returns false if there is no memory for that.
AQM_EXPORT bool aqm_lanes_run(Task* tasks, size_t count) {
    Driver* driver = make<Driver>(tasks, count);
    if (!driver) return false;
    driver->run();
    free(driver);
    return true;
}
