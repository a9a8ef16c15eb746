# Baklizi, "Stabilizing Average Queue Length in Active Queue Management Method". DGRED and SDGRED's
# threshold rule are reconstructions chosen with the first two claims in view, so those prove little.
version: 1
about: SDGRED's slotted queue at six arrival probabilities, with GRED, DGRED and drop-tail
paper: SDGRED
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
  - { says: "SDGRED has the shortest queue under overload", figure: Figure 8,
      of: sdgred, metric: slotted.mql, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view",
      note: "The paper calls the gain marginal, and ours more than halves GRED's queue" }
  - { says: "SDGRED delays least under overload", figure: Figure 9,
      of: sdgred, metric: slotted.delay_slots, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "All three have the same queue below capacity", figure: Figure 8,
      of: [sdgred, dgred], metric: slotted.mql, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred,
      cause: not_reproduced,
      note: "At 0.48 the average is already above min, so the thresholds move" }
  - { says: "All three deliver 0.5 packets a slot under overload", figure: Figure 10,
      of: [sdgred, dgred, gred], metric: slotted.throughput, at: { slotted.arrival: [0.63, 0.78, 0.93] }, near: 0.5,
      cause: contradiction,
      note: "A queue whose average is held at 3 is empty in 7% to 10% of slots" }
  - { says: "DGRED overflows least under overload", figure: Figure 11,
      of: dgred, metric: slotted.overflow_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [sdgred, gred],
      cause: lost_setup,
      note: "The figure with the rule is lost. At equal throughput this excludes 'SDGRED drops most'" }
  - { says: "SDGRED drops most under overload, as the results section says", figure: Figure 12,
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, above: [dgred, gred],
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "SDGRED drops least under overload, as the summary says", figure: Figure 12,
      of: sdgred, metric: slotted.early_loss, at: { slotted.arrival: [0.63, 0.78, 0.93] }, below: [dgred, gred],
      cause: contradiction,
      note: "The paper also says that it drops most" }
  - { says: "All three have the same delay below capacity", figure: Figure 9,
      of: [sdgred, dgred], metric: slotted.delay_slots, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred,
      cause: not_reproduced,
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "All three have the same throughput below capacity", figure: Figure 10,
      of: [sdgred, dgred], metric: slotted.throughput, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred,
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "All three have the same overflow loss below capacity", figure: Figure 11,
      of: [sdgred, dgred], metric: slotted.overflow_loss, at: { slotted.arrival: [0.18, 0.33, 0.48] }, near: gred, within: 10%,
      cause: not_reproduced,
      assumes: "our reading of SDGRED's rule, and our reconstruction of DGRED, both chosen with the first two
        claims in view" }
  - { says: "SDGRED's average settles at min", figure: Figure 8,
      of: sdgred, metric: slotted.mean_average, at: { slotted.arrival: [0.63, 0.78, 0.93] }, near: 3,
      cause: contradiction,
      note: "At min the drop probability is 0.1 at most, and these loads need 21% to 46% of the packets dropped" }
figures:
  - { name: Figure 1, shows: a congested buffer, omitted: "It is a diagram, not a result" }
  - { name: Figure 2, shows: GRED's thresholds, omitted: "It is a diagram, not a result" }
  - { name: Figure 3, shows: DGRED's thresholds, omitted: "It is a diagram, not a result" }
  - { name: Figure 4, shows: SDGRED's stages, omitted: "It is a diagram, not a result" }
  - { name: Figure 5, shows: SDGRED's thresholds, omitted: "It is a diagram, not a result" }
  - { name: Figure 6, shows: the rule for the average, omitted: "It is a rule, not a result. Equations 1 and 2 give it" }
  - { name: Figure 7, shows: the rule for the thresholds, omitted: "It is a rule, and our copy lacks it. We read the rule from the prose" }
  - { name: Figure 8, shows: "the mean queue, in our reading", curves: slotted.mql, of: [sdgred, dgred, gred] }
  - { name: Figure 9, shows: "the delay, in our reading", curves: slotted.delay_slots, of: [sdgred, dgred, gred] }
  - { name: Figure 10, shows: "the throughput, in our reading", curves: slotted.throughput, of: [sdgred, dgred, gred] }
  - { name: Figure 11, shows: "the overflow loss, in our reading", curves: slotted.overflow_loss, of: [sdgred, dgred, gred] }
  - { name: Figure 12, shows: "the early drops, in our reading", curves: slotted.early_loss, of: [sdgred, dgred, gred] }
  - { name: Table I, shows: the parameters, omitted: "It holds settings, which are those of the scenario sdgred-slotted" }
