// The behaviour that Yosys's RAMB18E1 and RAMB36E1 lack, in true dual-port mode with no output
// register and no cascade. It goes at the end of either module, after `Data` and `Parity`, which
// join its INIT parameters.

  localparam int Bytes = $bits(DIADI) / 8;

  logic [8*Bytes-1:0] data_q  [1024];
  logic [Bytes-1:0]   parity_q[1024];

  initial begin
    for (int row = 0; row < 1024; row++) begin
      data_q[row]   = Data[8*Bytes*row+:8*Bytes];
      parity_q[row] = Parity[Bytes*row+:Bytes];
    end
  end

  // A width of 9 or more includes a parity bit for each byte.
  function automatic int data_bits(input int width);
    return width >= 9 ? width / 9 * 8 : width > 0 ? width : 1;
  endfunction

  for (genvar port = 0; port < 2; port++) begin : gen_port
    localparam bit IsA        = port == 0;
    localparam int WriteWidth = IsA ? WRITE_WIDTH_A : WRITE_WIDTH_B;
    localparam int ReadBits   = data_bits(IsA ? READ_WIDTH_A : READ_WIDTH_B);
    localparam int WriteBits  = data_bits(WriteWidth);
    localparam bit WriteFirst = IsA ? WRITE_MODE_A == "WRITE_FIRST" : WRITE_MODE_B == "WRITE_FIRST";
    localparam bit NoChange   = IsA ? WRITE_MODE_A == "NO_CHANGE" : WRITE_MODE_B == "NO_CHANGE";

    wire               clk       = IsA ? CLKARDCLK : CLKBWRCLK;
    wire [8*Bytes-1:0] data_in   = IsA ? DIADI : DIBDI;
    wire [Bytes-1:0]   parity_in = IsA ? DIPADIP : DIPBDIP;
    wire [Bytes-1:0]   enables   = WriteWidth == 0 ? '0 : IsA ? WEA : WEBWE[Bytes-1:0];
    // An address counts data bits, and a port ignores those below its width.
    wire [31:0]        address   = 32'(IsA ? ADDRARDADDR : ADDRBWRADDR) % (8192 * Bytes);
    wire [9:0]         row       = 10'(address / (8 * Bytes));
    wire [31:0]        read_at   = address % (8 * Bytes) / ReadBits * ReadBits;
    wire [31:0]        write_at  = address % (8 * Bytes) / WriteBits * WriteBits;

    logic [8*Bytes-1:0] data_out_q, data;
    logic [Bytes-1:0]   parity_out_q, parity;

    // INIT and SRVAL have the parity bits just above the data.
    function automatic logic [9*Bytes-1:0] outputs_of(input logic [35:0] value);
      return {Bytes'(value >> ReadBits), (8 * Bytes)'(value)};
    endfunction

    initial {parity_out_q, data_out_q} = outputs_of(36'(IsA ? INIT_A : INIT_B));

    always @(posedge clk) begin
      if (IsA ? ENARDEN : ENBWREN) begin
        {parity, data} = {parity_q[row], data_q[row]};
        for (int i = 0; i < WriteBits; i++) begin
          if (enables[i/8]) data[write_at+i] = data_in[i];
          if (enables[i/8] && WriteBits >= 8) parity[(write_at+i)/8] = parity_in[i/8];
        end
        if (enables != '0) {parity_q[row], data_q[row]} <= {parity, data};
        if (!WriteFirst) {parity, data} = {parity_q[row], data_q[row]};

        if (IsA ? RSTRAMARSTRAM : RSTRAMB) {parity_out_q, data_out_q} <= outputs_of(36'(IsA ? SRVAL_A : SRVAL_B));
        else if (!NoChange || enables == '0) {parity_out_q, data_out_q} <= {parity >> read_at / 8, data >> read_at};
      end
    end
  end

  assign {DOPADOP, DOADO} = {gen_port[0].parity_out_q, gen_port[0].data_out_q};
  assign {DOPBDOP, DOBDO} = {gen_port[1].parity_out_q, gen_port[1].data_out_q};
