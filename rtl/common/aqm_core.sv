// The core that an algorithm's name stands for. To use a core of your own, add a branch.
module aqm_core #(
  parameter logic [127:0] Algorithm = "red",
  /* verilator lint_off UNUSEDPARAM */
  parameter int           Queues    = 1024    // for a core with a queue for each flow
  /* verilator lint_on UNUSEDPARAM */
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               in_valid_i,
  output logic               in_ready_o,
  input  aqm_pkg::beat_t     in_beat_i,
  output logic               out_valid_o,
  input  logic               out_ready_i,
  output aqm_pkg::response_t out_response_o
);

  // A module that does not exist stops every tool, and its name is the message.
  case (Algorithm)
    128'("droptail"): begin : gen_droptail aqm_droptail u_core (.*); end
    128'("red"):      begin : gen_red      aqm_red      u_core (.*); end
    128'("gred"):     begin : gen_gred     aqm_gred     u_core (.*); end
    128'("dgred"):    begin : gen_dgred    aqm_dgred    u_core (.*); end
    128'("sdgred"):   begin : gen_sdgred   aqm_sdgred   u_core (.*); end
    128'("ared"):     begin : gen_ared     aqm_ared     u_core (.*); end
    128'("tred"):     begin : gen_tred     aqm_tred     u_core (.*); end
    128'("mred"):     begin : gen_mred     aqm_mred     u_core (.*); end
    128'("aqmrd"):    begin : gen_aqmrd    aqm_aqmrd    u_core (.*); end
    128'("blue"):     begin : gen_blue     aqm_blue     u_core (.*); end
    128'("newque"):   begin : gen_newque   aqm_newque   u_core (.*); end
    128'("pi"):       begin : gen_pi       aqm_pi       u_core (.*); end
    128'("rem"):      begin : gen_rem      aqm_rem      u_core (.*); end
    128'("laq"):      begin : gen_laq      aqm_laq      u_core (.*); end
    128'("mvac"):     begin : gen_mvac     aqm_mvac     u_core (.*); end
    128'("codel"):    begin : gen_codel    aqm_codel    u_core (.*); end
    128'("pie"):      begin : gen_pie      aqm_pie      u_core (.*); end
    128'("sfq"):      begin : gen_sfq      aqm_sfq      u_core (.*); end
    128'("dualpi2"):  begin : gen_dualpi2  aqm_dualpi2  u_core (.*); end
    128'("fq_codel"): begin : gen_fq_codel aqm_fq_codel #(.Queues(Queues)) u_core (.*); end
    128'("step"):     begin : gen_step     aqm_step     u_core (.*); end
    default: begin : gen_unknown
      ALGORITHM_is_not_the_name_of_an_algorithm u_refused ();
    end
  endcase

endmodule
