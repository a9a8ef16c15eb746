series_points: 3
aqm: { name: red, min: 3, max: 9 }
slotted: { arrival: 0.6, departure: 0.5, buffer: 20, slots: 5000, warmup: 500 }
