# Baklizi, "Stabilizing Average Queue Length in Active Queue Management Method". DGRED and SDGRED's
# threshold rule are reconstructions chosen with the first two claims in view, so those prove little.
version: 1
about: SDGRED's slotted queue at six arrival probabilities, with GRED, DGRED and drop-tail
seeds: 10
aqm:
  - { name: sdgred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
  - { name: dgred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
  - { name: gred, min: 3, max: 9, dmax: 18, max_p: 0.1, weight: 0.002 }
  - droptail
slotted: { arrival: 0.63, departure: 0.5, buffer: 20, slots: 2000000, warmup: 200000 }
series_points: 250
sweep:
  slotted.arrival: [0.18, 0.33, 0.48, 0.63, 0.78, 0.93]
claims:
  - { says: "SDGRED has the shortest queue under overload",
      of: sdgred, metric: slotted.mql, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view",
      note: "The paper calls the gain marginal, and ours more than halves GRED's queue" }
  - { says: "SDGRED delays least under overload",
      of: sdgred, metric: slotted.delay_slots, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "All three have the same queue below capacity",
      of: [sdgred, dgred], metric: slotted.mql, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred,
      cause: not_reproduced,
      note: "At 0.48 the average is already above min, so the thresholds move" }
  - { says: "All three deliver 0.5 packets a slot under overload",
      of: [sdgred, dgred, gred], metric: slotted.throughput, at: { slotted.arrival: [0.63, 0.78, 0.93] }, near: 0.5,
      cause: contradiction,
      note: "A queue whose average is held at 3 is empty in 7% to 10% of slots" }
  - { says: "DGRED overflows least under overload",
      of: dgred, metric: slotted.overflow_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [sdgred, gred],
      cause: lost_setup,
      note: "The figure with the rule is lost. At equal throughput this excludes 'SDGRED drops most'" }
  - { says: "SDGRED drops most under overload, as the results section says",
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, above: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "SDGRED drops least under overload, as the summary says",
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      cause: contradiction,
      note: "The paper also says that it drops most" }
