// Runs open-loop cases through ns-3's CoDel, FQ-CoDel and PIE, and prints each case with its result as CSV.
// crates/model/tests/data/ns3/README.md gives the method, and the tests in crates/model/tests/ietf run the same cases.

#include <cmath>
#include <cstdint>
#include <functional>
#include <iostream>
#include <random>
#include <string>
#include <vector>

#include "ns3/core-module.h"
#include "ns3/fq-codel-queue-disc.h"
#include "ns3/packet.h"
#include "ns3/queue-disc.h"

using namespace ns3;

namespace {

class Item : public QueueDiscItem {
  public:
    explicit Item(uint32_t bytes, uint32_t flow = 0) : QueueDiscItem(Create<Packet>(bytes), Address(), 0), flow_(flow) {}
    void AddHeader() override {}
    bool Mark() override { return false; }
    uint32_t Hash(uint32_t) const override { return flow_; }

  private:
    uint32_t flow_;
};

// Every setting that has a counterpart here is given, so that no default of ns-3 decides.
Ptr<QueueDisc> make_queue(const std::string& aqm, bool derandomise, uint32_t buffer) {
    ObjectFactory factory(aqm == "codel" ? "ns3::CoDelQueueDisc" : "ns3::PieQueueDisc");
    factory.Set("MaxSize", QueueSizeValue(QueueSize(QueueSizeUnit::PACKETS, buffer)));
    if (aqm == "codel") {
        factory.Set("Target", StringValue("5ms"), "Interval", StringValue("100ms"), "MinBytes", UintegerValue(1500));
    } else {
        factory.Set("QueueDelayReference", StringValue("15ms"), "Tupdate", StringValue("15ms"));
        factory.Set("A", DoubleValue(0.125), "B", DoubleValue(1.25), "MeanPktSize", UintegerValue(1000));
        factory.Set("MaxBurstAllowance", StringValue("150ms"), "UseCapDropAdjustment", BooleanValue(true));
        factory.Set("UseDequeueRateEstimator", BooleanValue(false), "UseDerandomization", BooleanValue(derandomise));
    }
    Ptr<QueueDisc> queue = factory.Create<QueueDisc>();
    queue->Initialize();
    return queue;
}

void run_until(Time end) {
    Simulator::Stop(end);
    Simulator::Run();
    Simulator::Destroy();
}

struct Overload {
    int mbps;
    double load;
    bool poisson;
    uint32_t size;  // 0 is a mix of 64, 576 and 1500 bytes, 7 to 4 to 1
    int end_s = 120;
};

void overload(const std::string& aqm, bool derandomise, const Overload& flow) {
    const uint32_t buffer = 1000;
    const Time warmup = Seconds(20), end = Seconds(flow.end_s);
    const double ns_per_byte = 8e3 / flow.mbps;
    Ptr<QueueDisc> queue = make_queue(aqm, derandomise, buffer);
    std::minstd_rand random;
    uint64_t offered_bytes = 0, sent = 0, warmup_drops = 0, warmup_early = 0;
    double waited_ms = 0;
    bool busy = false;

    std::function<void()> serve = [&] {
        Ptr<QueueDiscItem> item = queue->Dequeue();
        busy = bool(item);
        if (!busy) return;
        if (Now() >= warmup) {
            sent++;
            waited_ms += (Now() - item->GetTimeStamp()).GetSeconds() * 1e3;
        }
        Simulator::Schedule(NanoSeconds(std::llround(item->GetSize() * ns_per_byte)), [&] { serve(); });
    };
    std::function<void()> arrive = [&] {
        const uint32_t twelfth = random() % 12;
        const uint32_t size = flow.size ? flow.size : twelfth < 7 ? 64 : twelfth < 11 ? 576 : 1500;
        const double stretch = flow.poisson ? -std::log(double(random()) / std::minstd_rand::modulus) : 1;
        offered_bytes += size;
        queue->Enqueue(Create<Item>(size));
        if (!busy) serve();
        Simulator::Schedule(NanoSeconds(std::llround(size * ns_per_byte / flow.load * stretch)), [&] { arrive(); });
    };
    const std::string reason = aqm == "codel" ? "Target exceeded drop" : "Unforced drop";
    const auto early = [&] { return queue->GetStats().GetNDroppedPackets(reason); };
    Simulator::ScheduleNow([&] { arrive(); });
    Simulator::Schedule(warmup, [&] {
        warmup_drops = queue->GetStats().nTotalDroppedPackets;
        warmup_early = early();
    });
    run_until(end);

    std::cout << aqm << ',' << derandomise << ',' << flow.mbps << ',' << flow.load << ',' << flow.poisson << ','
              << flow.size << ',' << buffer << ',' << warmup.GetSeconds() << ',' << end.GetSeconds() << ','
              << offered_bytes << ',' << queue->GetStats().nTotalDroppedPackets - warmup_drops << ','
              << early() - warmup_early << ',' << waited_ms / sent << '\n';
}

// So many Poisson flows, each with its own queue and this share of the link's rate.
struct Group {
    uint32_t flows;
    double load;
    uint32_t size;
};

struct Mix {
    std::string name;
    int mbps;
    uint32_t buffer;
    std::vector<Group> groups;
};

void mix(const Mix& mix) {
    const Time warmup = Seconds(20), end = Seconds(220);
    const double ns_per_byte = 8e3 / mix.mbps;
    const auto queue = CreateObjectWithAttributes<FqCoDelQueueDisc>(
        "MaxSize", QueueSizeValue(QueueSize(QueueSizeUnit::PACKETS, mix.buffer)), "Target", StringValue("5ms"),
        "Interval", StringValue("100ms"), "Flows", UintegerValue(1024), "DropBatchSize", UintegerValue(1));
    queue->SetQuantum(1514);
    queue->Initialize();

    struct Totals {
        uint64_t offered = 0, sent = 0;
        double waited_ms = 0;
    };
    std::vector<Totals> totals(mix.groups.size());
    std::vector<size_t> group_of;
    std::vector<std::minstd_rand> randoms;
    for (size_t group = 0; group < mix.groups.size(); group++) group_of.insert(group_of.end(), mix.groups[group].flows, group);
    for (uint32_t flow = 0; flow < group_of.size(); flow++) randoms.emplace_back(1 + 7654321 * flow);
    bool busy = false;

    std::function<void()> serve = [&] {
        Ptr<QueueDiscItem> item = queue->Dequeue();
        busy = bool(item);
        if (!busy) return;
        if (Now() >= warmup) {
            Totals& total = totals[group_of[item->Hash(0)]];
            total.sent++;
            total.waited_ms += (Now() - item->GetTimeStamp()).GetSeconds() * 1e3;
        }
        Simulator::Schedule(NanoSeconds(std::llround(item->GetSize() * ns_per_byte)), [&] { serve(); });
    };
    std::function<void(uint32_t)> schedule = [&](uint32_t flow) {
        const Group& group = mix.groups[group_of[flow]];
        const double stretch = -std::log(double(randoms[flow]()) / std::minstd_rand::modulus);
        Simulator::Schedule(NanoSeconds(std::llround(group.size * ns_per_byte / group.load * stretch)), [&, flow] {
            totals[group_of[flow]].offered++;
            queue->Enqueue(Create<Item>(mix.groups[group_of[flow]].size, flow));
            if (!busy) serve();
            schedule(flow);
        });
    };
    for (uint32_t flow = 0; flow < group_of.size(); flow++) schedule(flow);
    run_until(end);

    for (size_t index = 0; index < mix.groups.size(); index++) {
        const Group& group = mix.groups[index];
        const Totals& total = totals[index];
        std::cout << mix.name << ',' << mix.mbps << ',' << mix.buffer << ',' << warmup.GetSeconds() << ','
                  << end.GetSeconds() << ',' << group.flows << ',' << group.load << ',' << group.size << ','
                  << total.offered << ',' << total.sent << ',' << total.waited_ms / total.sent << '\n';
    }
}

// A backlog at time 0, then at each step an optional arrival and one dequeue.
struct Minimal {
    std::string name, aqm;
    uint32_t backlog, size, first_us, period_us, steps;
    bool arrivals;
};

void minimal(const Minimal& script) {
    Ptr<QueueDisc> queue = make_queue(script.aqm, false, 65535);
    std::vector<int64_t> drops_us;
    for (uint32_t i = 0; i < script.backlog; i++) queue->Enqueue(Create<Item>(script.size));
    for (uint32_t step = 0; step < script.steps; step++) {
        Simulator::Schedule(MicroSeconds(script.first_us + step * script.period_us), [&] {
            if (script.arrivals) queue->Enqueue(Create<Item>(script.size));
            queue->Dequeue();
            drops_us.resize(queue->GetStats().nTotalDroppedPackets, Now().GetMicroSeconds());
        });
    }
    run_until(MicroSeconds(script.first_us + script.steps * script.period_us));

    std::cout << script.name << ',' << script.aqm << ',' << script.backlog << ',' << script.size << ','
              << script.first_us << ',' << script.period_us << ',' << script.steps << ',' << script.arrivals << ','
              << drops_us.size() << ',';
    for (size_t i = 0; i < drops_us.size() && i < 9; i++) std::cout << (i ? " " : "") << drops_us[i];
    std::cout << '\n';
}

}  // namespace

int main(int argc, char** argv) {
    const std::string table = argc == 2 ? argv[1] : "";
    if (table == "overloads") {
        const Overload flows[] = {
            {10, 1.1, false, 1000}, {10, 1.25, false, 1000}, {10, 1.5, false, 1000}, {10, 2, false, 1000},
            {2, 1.5, false, 1500},  {10, 1.2, true, 1000},   {5, 1.3, true, 0},      {50, 1.1, true, 1500},
        };
        std::cout << "aqm,derandomise,mbps,load,poisson,size,buffer,warmup_s,end_s,"
                     "offered_bytes,drops,early_drops,sojourn_ms\n";
        for (const Overload& flow : flows) overload("codel", false, flow);
        overload("codel", false, {10, 1.2, true, 1000, 2020});
        for (const bool derandomise : {false, true}) {
            for (const Overload& flow : flows) overload("pie", derandomise, flow);
        }
    } else if (table == "mixes") {
        std::cout << "name,mbps,buffer,warmup_s,end_s,flows,load,size,offered,sent,sojourn_ms\n";
        mix({"equal", 10, 1000, {{4, 0.3, 1500}, {1, 0.005, 100}}});
        mix({"unequal", 10, 1000, {{1, 0.8, 1500}, {1, 0.4, 1500}, {1, 0.15, 1500}, {2, 0.01, 200}}});
        mix({"lengths", 4, 1000, {{1, 0.45, 1500}, {1, 0.45, 576}, {1, 0.45, 200}}});
        mix({"overflow", 10, 40, {{1, 2, 1500}, {2, 0.2, 1000}, {4, 0.005, 100}}});
        mix({"many", 10, 1000, {{100, 0.011, 1000}, {10, 0.001, 100}}});
        mix({"light", 10, 1000, {{30, 0.03, 1000}}});
    } else if (table == "minimal") {
        std::cout << "name,aqm,backlog,size,first_us,period_us,steps,arrivals,drops,first_drops_us\n";
        minimal({"gaps", "codel", 60000, 1000, 10000, 10, 56000, false});
        minimal({"instant", "codel", 20, 1000, 10000, 100000, 2, false});
        minimal({"one mtu", "codel", 1, 1500, 10000, 10000, 20, true});
        minimal({"small packets", "pie", 10, 64, 10000, 10000, 1000, true});
        minimal({"burst", "pie", 5000, 1000, 50, 100, 1800, true});
    } else {
        std::cerr << "usage: " << argv[0] << " overloads|mixes|minimal\n";
        return 2;
    }
}
