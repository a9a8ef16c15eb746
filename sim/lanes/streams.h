// Does what `Lane::clocked_in_stream` does, for all lanes at once and with no branch on any one of
// them. A clock with a fault, a pause, a change of pace or the end of a stream is left to the `Lane`.
//
// Clocks and beats are counted from where a lane was when it was last loaded.
#pragma once

#include "lane.h"

class Streams {
  public:
    // Takes over from `lane`, which has the inputs of the next clock.
    void load(int index, const Lane& lane) {
        const Core& core = *lane.core;
        offered[index] = lane.in_beat;
        in_valid[index] = -lane.in_valid;
        out_ready[index] = -lane.out_ready;
        if (lane.mode != Lane::Mode::kStream) return;

        const auto clock = [&](int64_t cycle) { return std::max<int64_t>(cycle - core.cycle, -1); };
        const auto beat = [&](int64_t number) { return number - lane.done; };
        const bool is_paced = core.options.paced;
        const auto [gap, stall] = is_paced ? core.pacer.chances : Pacer::Chances<int32_t>{};
        streaming[index] = -1;
        cores[index] = lane.core;
        randoms[index] = is_paced ? &lane.core->pacer.random : &spare_random;
        beats[index] = lane.task->beats + lane.done;
        responses[index] = lane.next_response();
        cycle[index] = done[index] = 0;
        sent[index] = beat(lane.sent);
        end[index] = beat(lane.end);
        held[index] = -lane.held;
        last_transfer[index] = -1;
        steady_until[index] = clock(std::min(lane.last_transfer + kTimeoutClocks, is_paced ? core.pacer.steady_until() : UINT64_MAX));
        chances.gap[index] = gap;
        chances.stall[index] = stall;
        update_clocks[index] = is_paced ? core.options.update_clocks : -1;
        rate.excused_until[index] = clock(core.rate.excused_until);
        rate.update_ends[index] = clock(core.rate.update_ends);
        rate.write_answered[index] = beat(core.rate.write_answered);
        rate.tick_waiting[index] = core.rate.tick_waiting;
    }

    // Leaves a lane with nothing that a clock could harm.
    void park(int index) {
        streaming[index] = sent[index] = done[index] = 0;
        randoms[index] = &spare_random;
        offered[index] = beats[index] = &spare_beat;
        responses[index] = &spare_response;
    }

    // Follows a clock. Returns a bit for each lane that is not in a stream or that it has handed back.
    template <bool Paced>
    __attribute__((always_inline)) uint32_t clocked(const Inputs& inputs, const Outputs& outputs, Lane* lanes) {
        const SignedVector in_ready = (SignedVector)outputs.in_ready_o, out_valid = (SignedVector)outputs.out_valid_o;
        const SignedVector header = (SignedVector)inputs.in_beat_i[0].word[0];
        // A flag is -1, so subtracting it counts.
        const SignedVector accepted = in_valid & in_ready, taken = out_valid & out_ready;
        const SignedVector now_sent = sent - accepted, now_done = done - taken;
        SignedVector is_unusual = (cycle + 1 >= steady_until) | (now_done == end) | (out_valid & (done == now_sent));
        RateCheck<SignedVector> next_rate = rate;
        if (Paced) {
            Vector changes = {};
            for (int at = 0; at < 4; ++at) changes |= outputs.out_response_o.word[at] ^ last_response.word[at];
            is_unusual |= held & (~out_valid | (changes != 0));
            is_unusual |= (update_clocks >= 0) & ~next_rate.allows(in_ready, out_ready, done, cycle, update_clocks);
            is_unusual |= accepted & ((header & 0xffff) == int{kPauseHeader});
            next_rate.clocked(accepted & header, now_sent);
        }
        for (uint32_t left = lane_bits((Vector)(is_unusual & streaming)); left; left &= left - 1) {
            hand_back(__builtin_ctz(left), lanes[__builtin_ctz(left)]);
        }

        scatter([&](int lane) { return responses[lane] + element(done, lane); }, outputs.out_response_o);
        last_transfer = accepted | taken ? cycle : last_transfer;
        cycle += 1;
        sent = now_sent & streaming;
        done = now_done & streaming;
        SignedVector may_offer = sent != end;
        if (Paced) {
            rate = next_rate;
            held = out_valid & ~out_ready;
            last_response = outputs.out_response_o;
            const SignedVector draws = draw();
            may_offer &= chances.may_offer(draws);
            out_ready = chances.out_ready(draws);
        }
        in_valid = (in_valid & ~accepted) | may_offer;
#pragma GCC unroll 16
        for (int lane = 0; lane < kLanes; ++lane) offered[lane] = beats[lane] + element(sent, lane);
        for (uint32_t left = lane_bits((Vector)(streaming & ~in_valid)); left; left &= left - 1) {
            Core& core = *cores[__builtin_ctz(left)];
            core.pacer.random.fill(core.noise);
            offered[__builtin_ctz(left)] = &core.noise;
        }
        return ~lane_bits((Vector)streaming);
    }

    // The inputs of the next clock.
    const Beat* offered[kLanes];
    SignedVector in_valid = {}, out_ready = {};

  private:
    static uint32_t element(const SignedVector& numbers, int lane) { return ((const Element*)&numbers)[lane]; }

    SignedVector draw() {
        SignedVector draws;
#pragma GCC unroll 16
        for (int lane = 0; lane < kLanes; ++lane) draws[lane] = (*randoms[lane])();
        return draws;
    }

    // Brings `lane` up to the clock that has just been simulated, which it must still follow.
    __attribute__((noinline)) void hand_back(int index, Lane& lane) {
        Core& core = *lane.core;
        const int64_t first_cycle = core.cycle, first_beat = lane.done;
        core.cycle += cycle[index];
        core.rate = {first_cycle + rate.excused_until[index], first_cycle + rate.update_ends[index],
                     first_beat + rate.write_answered[index], rate.tick_waiting[index]};
        if (last_transfer[index] >= 0) lane.last_transfer = first_cycle + last_transfer[index];
        lane.sent = first_beat + sent[index];
        lane.done = first_beat + done[index];
        lane.held = held[index];
        lane.in_beat = offered[index];
        lane.in_valid = in_valid[index];
        lane.out_ready = out_ready[index];
        park(index);
    }

    SignedVector streaming = {}, cycle = {}, steady_until = {}, last_transfer = {};
    SignedVector sent = {}, done = {}, end = {}, held = {}, update_clocks = {};
    Pacer::Chances<SignedVector> chances = {};
    RateCheck<SignedVector> rate;
    Quad last_response = {};
    Core* cores[kLanes];
    Random* randoms[kLanes];
    const Beat* beats[kLanes];
    Response* responses[kLanes];
    Random spare_random{0};
    Beat spare_beat = {};
    Response spare_response;
};
