// What is taken of a ring's two RAMs: a word for each transfer, and a slot for each frame.
//
// An arrival reserves its space at once. Space that is given back shows two clocks later.
module aqm_oq_space #(
  parameter int Words = 2048,
  parameter int Slots = 512
) (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  logic [15:0]          upcoming_words_i,  // of the arrival that is held in the next clock
  input  logic [15:0]          held_words_i,
  output logic                 has_space_o,       // for the held arrival
  input  logic                 reserve_i,

  input  aqm_oq_pkg::settled_t settled_i,
  input  logic                 pop_i,             // frees a slot
  input  aqm_oq_pkg::removed_t removed_i          // frees words
);

  localparam int WordsWidth = $clog2(Words) + 1;
  localparam int SlotsWidth = $clog2(Slots) + 1;

  logic [SlotsWidth-1:0] slots_q, slots_freed_q, slots_without;
  logic [WordsWidth-1:0] words_q, words_freed_q, words_without, words_with;
  logic [27:0]           words_allowed_q;  // before the held arrival; negative for never
  logic                  unreserve, unused;

  assign unused = ^{held_words_i, settled_i, removed_i, words_allowed_q};

  assign has_space_o = !words_allowed_q[27] && !slots_q[SlotsWidth-1] && words_q <= words_allowed_q[WordsWidth-1:0];
  assign unreserve   = settled_i.dropped && settled_i.ruling.reserved;

  assign slots_without = slots_q - slots_freed_q;
  assign words_without = words_q - words_freed_q;
  assign words_with    = words_q - words_freed_q + WordsWidth'(held_words_i);

  always_ff @(posedge clk_i) begin
    words_allowed_q <= 28'(Words) - 28'(upcoming_words_i);
    if (!rst_ni) begin
      slots_q       <= '0;
      words_q       <= '0;
      slots_freed_q <= '0;
      words_freed_q <= '0;
    end else begin
      slots_q       <= reserve_i ? slots_without + 1'b1 : slots_without;
      words_q       <= reserve_i ? words_with : words_without;
      slots_freed_q <= SlotsWidth'({unreserve && pop_i, unreserve != pop_i});
      words_freed_q <= (unreserve ? WordsWidth'(settled_i.frame.words) : '0)
                     + (removed_i.valid ? WordsWidth'(removed_i.words) : '0);
    end
  end

`ifdef AQM_ASSERT
  WordsFitTheRam_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    words_q <= WordsWidth'(Words));
  SlotsFitTheRam_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    slots_q <= SlotsWidth'(Slots));
`endif

endmodule
