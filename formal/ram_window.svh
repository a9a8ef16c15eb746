// Added to aqm_oq_ram, because no name from outside reaches into a memory.
logic [Width*Depth-1:0] window;

for (genvar i = 0; i < Depth; i++) begin : gen_window
  assign window[Width*i+:Width] = words_q[i];
end
