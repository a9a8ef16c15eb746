// Turns checksummed frames of bytes into register reads and writes. docs/board.md has the frames.
//
// Words are written as they come, before the checksum is known. That is safe because the host
// gives up after any damaged frame, and resets the tester when it starts again.
module aqm_serial_bridge #(
  parameter int TimeoutWidth = 22  // a frame that pauses for 2^TimeoutWidth clocks is refused
) (
  input  logic        clk_i,
  input  logic        rst_ni,
  input  logic        received_i,
  input  logic [7:0]  received_byte_i,
  output logic        send_o,
  output logic [7:0]  send_byte_o,
  input  logic        sending_i,
  output logic [7:0]  address_o,
  output logic        write_o,
  output logic [31:0] write_data_o,
  output logic        read_o,
  input  logic [31:0] read_data_i
);

  // The first five take a byte in, and the last three give one out.
  typedef enum logic [2:0] {
    Command, Address, Count, WordsIn, SumIn,
    Verdict, WordsOut, SumOut
  } state_e;

  // CRC-16 with polynomial 0x1021, highest bit first. Over a frame and its own checksum it is zero.
  function automatic logic [15:0] crc_after(input logic [15:0] crc, input logic [7:0] data);
    crc_after = crc ^ {data, 8'd0};
    for (int i = 0; i < 8; i++) crc_after = {crc_after[14:0], 1'b0} ^ (crc_after[15] ? 16'h1021 : 16'h0);
  endfunction

  state_e                state_q;
  logic [9:0]            left_q;  // bytes
  logic [15:0]           crc_q;
  logic [TimeoutWidth:0] silence_q;
  logic                  writes_q, second_sum_byte_q, timed_out_q, good, last, replying;

  assign replying = state_q >= Verdict;
  assign good     = crc_q == '0 && !timed_out_q;
  assign last     = left_q == 10'd1;
  assign send_o   = replying && !sending_i;

  always_comb begin
    case (state_q)
      Verdict:  send_byte_o = good ? "K" : "E";
      WordsOut: send_byte_o = read_data_i[8*2'(-left_q[1:0])+:8];
      default:  send_byte_o = crc_q[15:8];
    endcase
  end

  always_ff @(posedge clk_i) begin
    {write_o, read_o} <= '0;
    silence_q <= received_i || replying || state_q == Command ? '0 : silence_q + 1'b1;
    if (!rst_ni) begin
      state_q           <= Command;
      second_sum_byte_q <= 1'b0;
      timed_out_q       <= 1'b0;
      silence_q         <= '0;
    end else if (replying ? send_o : received_i) begin
      // The checksum starts at 0xffff in each direction. Feeding it its own high byte shifts it.
      crc_q <= crc_after(state_q == Command || state_q == Verdict ? 16'hffff : crc_q,
                         replying ? send_byte_o : received_byte_i);
      case (state_q)
        Command: begin
          writes_q <= received_byte_i == "W";
          state_q  <= Address;
        end
        Address: begin
          address_o <= received_byte_i;
          state_q   <= Count;
        end
        Count: begin
          left_q  <= {received_byte_i, 2'd0};
          state_q <= writes_q && received_byte_i != '0 ? WordsIn : SumIn;
        end
        WordsIn: begin
          write_data_o <= {received_byte_i, write_data_o[31:8]};
          write_o      <= left_q[1:0] == 2'd1;
          left_q       <= left_q - 1'b1;
          if (last) state_q <= SumIn;
        end
        SumIn: begin
          second_sum_byte_q <= !second_sum_byte_q;
          if (second_sum_byte_q) state_q <= Verdict;
        end
        Verdict: begin
          second_sum_byte_q <= 1'b0;
          timed_out_q       <= 1'b0;
          read_o            <= good && left_q != '0;
          state_q           <= good && left_q != '0 ? WordsOut : SumOut;
        end
        WordsOut: begin
          read_o <= left_q[1:0] == 2'd1 && !last;
          left_q <= left_q - 1'b1;
          if (last) state_q <= SumOut;
        end
        default: begin
          second_sum_byte_q <= !second_sum_byte_q;
          if (second_sum_byte_q) state_q <= Command;
        end
      endcase
    end else if (silence_q[TimeoutWidth] && !replying) begin
      timed_out_q <= 1'b1;
      state_q     <= Verdict;
    end
  end

`ifdef AQM_ASSERT
  WordsAreLeft_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    state_q == WordsIn || state_q == WordsOut |-> left_q != '0);
  OneAccessAtATime_A: assert property (@(posedge clk_i) disable iff (!rst_ni)
    !(write_o && read_o));
`endif

endmodule
