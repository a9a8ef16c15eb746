// Goes inside sim/block_adapter.sv. It holds the block's outputs for each event to the claims, before
// the response FIFO, through which no prover could follow them.
  logic [255:0] asked;
  logic [3:0]   this_departure;

  always_comb begin
    asked      = '0;
    asked[4]   = due.packet[1] || due.full;
    asked[3]   = due.packet[0];
    asked[176] = due.capable[1];
    asked[240] = due.capable[0];
  end

  assign this_departure = drops[0] ? EarlyDrop : marks[0] ? EarlyMark : Pass;

  response_claims u_claims (
    .clk_i, .rst_ni, .sent_i(1'b0), .beat_i(256'd0), .due_i(rst_ni && due.valid && (due.happened || due.full)),
    .asked_i(asked), .response_i({32'd0, probability_i, average_i, 20'd0, this_departure, 4'd0, arrival})
  );
