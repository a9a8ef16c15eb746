// The golden models, for SystemVerilog test benches. Link with libaqm_model.
//
// The imports are the C library's functions, which aqm_model.h describes. The functions below them
// do the same, but end the simulation with the library's message on an error.
package aqm_dpi_pkg;

  typedef bit [255:0] aqm_beat_t;
  typedef bit [127:0] aqm_response_t;

  import "DPI-C" function string aqm_last_error();
  import "DPI-C" function chandle aqm_model_new(string name, string settings);
  import "DPI-C" function void aqm_model_free(chandle model);
  import "DPI-C" function int aqm_model_write(chandle model, int unsigned index, output aqm_beat_t beat);
  import "DPI-C" function int aqm_model_step(chandle model, aqm_beat_t beat, output aqm_response_t response);
  import "DPI-C" function chandle aqm_stress_new(string name, longint unsigned events, longint unsigned seed);
  import "DPI-C" function void aqm_stress_free(chandle stress);
  import "DPI-C" function int aqm_stress_next(chandle stress, output aqm_beat_t beat, output aqm_response_t response);

  function automatic int aqm_checked(int status);
    if (status < 0) $fatal(1, "%s", aqm_last_error());
    return status;
  endfunction

  // A model that has taken its writes. `settings` is text such as "rate=10Gbps buffer=200 min=20".
  function automatic chandle aqm_open(string name, string settings);
    chandle model = aqm_model_new(name, settings);
    if (model == null) $fatal(1, "%s", aqm_last_error());
    return model;
  endfunction

  // Gives the write at `index`, from 0, of those that set a core up. False past the last.
  function automatic bit aqm_write(chandle model, int unsigned index, output aqm_beat_t beat);
    return aqm_checked(aqm_model_write(model, index, beat)) == 1;
  endfunction

  // The model's response to the next beat.
  function automatic aqm_response_t aqm_step(chandle model, aqm_beat_t beat);
    aqm_response_t response;
    void'(aqm_checked(aqm_model_step(model, beat, response)));
    return response;
  endfunction

  // The regression's constrained-random beats, for a core that has just been reset.
  function automatic chandle aqm_open_stress(string name, longint unsigned events, longint unsigned seed);
    chandle stress = aqm_stress_new(name, events, seed);
    if (stress == null) $fatal(1, "%s", aqm_last_error());
    return stress;
  endfunction

  // Gives the next beat of a stress and its expected response. False after the last.
  function automatic bit aqm_next(chandle stress, output aqm_beat_t beat, output aqm_response_t response);
    return aqm_checked(aqm_stress_next(stress, beat, response)) == 1;
  endfunction

  // Whether to take the responses that are due and reset the core, in place of sending this beat.
  function automatic bit aqm_is_reset(aqm_beat_t beat);
    return (beat & 256'h80) != '0;
  endfunction

endpackage
