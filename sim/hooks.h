// Included ahead of Verilator's own headers, so that RTL cannot print into a report.
#pragma once

int aqm_print(const char* format, ...) __attribute__((format(printf, 1, 2)));
#define VL_PRINTF aqm_print
