# sdgred-slotted with the reading nearest the paper's prose. All three have its count of 1 on the upper ramp.
version: 1
about: SDGRED's slotted queue in the reading nearest the paper's prose
paper: SDGRED
seeds: 10
aqm:
  - { name: sdgred_prose, label: sdgred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
  - { name: sdgred_prose, label: dgred, thresholds: dgred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
  - { name: sdgred_prose, label: gred, thresholds: gred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
slotted: { arrival: 0.63, departure: 0.5, buffer: 20, slots: 2000000, warmup: 200000 }
series_points: 0
sweep:
  slotted.arrival: [0.18, 0.33, 0.48, 0.63, 0.78, 0.93]
claims:
  - { says: "Nearest the prose, SDGRED has the shortest queue under overload", figure: Figure 8,
      of: sdgred, metric: slotted.mql, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      cause: lost_setup,
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, SDGRED delays least under overload", figure: Figure 9,
      of: sdgred, metric: slotted.delay_slots, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      cause: lost_setup,
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, all three have the same queue below capacity", figure: Figure 8,
      of: [sdgred, dgred], metric: slotted.mql, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred,
      cause: not_reproduced,
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, all three deliver 0.5 packets a slot under overload", figure: Figure 10,
      of: [sdgred, dgred, gred], metric: slotted.throughput, at: { slotted.arrival: [0.63, 0.78, 0.93] }, near: 0.5,
      cause: lost_setup,
      note: "Only DGRED, whose rule we lack, is in doubt",
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, DGRED overflows least under overload", figure: Figure 11,
      of: dgred, metric: slotted.overflow_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [sdgred, gred],
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, SDGRED drops most under overload", figure: Figure 12,
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, above: [dgred, gred],
      cause: contradiction,
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
  - { says: "Nearest the prose, SDGRED drops least under overload", figure: Figure 12,
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      assumes: "the reading nearest the prose, and our reconstruction of DGRED" }
figures:
  - { name: Figure 8, shows: "the mean queue, nearest the prose", curves: slotted.mql, of: [sdgred, dgred, gred] }
  - { name: Figure 9, shows: "the delay, nearest the prose", curves: slotted.delay_slots, of: [sdgred, dgred, gred] }
  - { name: Figure 10, shows: "the throughput, nearest the prose", curves: slotted.throughput, of: [sdgred, dgred, gred] }
  - { name: Figure 11, shows: "the overflow loss, nearest the prose", curves: slotted.overflow_loss, of: [sdgred, dgred, gred] }
  - { name: Figure 12, shows: "the early drops, nearest the prose", curves: slotted.early_loss, of: [sdgred, dgred, gred] }
