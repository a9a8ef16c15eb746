.PHONY: ns3

NS3_PEER = target/ns3/peer

ns3: tools-ns3 ## measure CoDel, FQ-CoDel and PIE in ns-3 again, into crates/model/tests/data/ns3, and compare with them
	mkdir -p $(dir $(NS3_PEER))
	$(CXX) -std=c++17 -O1 -o $(NS3_PEER) sim/ns3/peer.cpp -lns3-traffic-control -lns3-network -lns3-core
	for table in overloads mixes minimal; do $(NS3_PEER) $$table >$(NS3_PEER).csv && mv $(NS3_PEER).csv crates/model/tests/data/ns3/$$table.csv || exit; done
	$(CARGO) test --locked --test models ns3 -- --nocapture
