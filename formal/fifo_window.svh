// Added to aqm_response_fifo, because no name from outside reaches into a memory.
logic [PointerWidth-1:0] window_at;
logic [127:0]            window;

assign window = blanks_q[window_at] ? '0 : entries_q[window_at];
