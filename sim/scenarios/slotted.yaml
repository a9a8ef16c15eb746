version: 1
about: an overloaded discrete-time queue with Bernoulli arrivals and departures
aqm:
  - droptail
  - { name: red, min: 3, max: 9 }
  - { name: gred, min: 3, max: 9, dmax: 18 }
slotted: { arrival: 0.63, departure: 0.5, buffer: 20, slots: 200000 }
