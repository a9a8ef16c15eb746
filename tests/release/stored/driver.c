/* Goes through the set-up as a driver would, and prints the value that port 1 gets for RED's min. */
#include <stdio.h>

#include "aqm_registers.h"
#include "aqm_setup.h"

int main(void) {
    uint32_t low = 0;
    for (size_t index = 0; index < sizeof aqm_setup / sizeof aqm_setup[0]; index++) {
        uint32_t offset = aqm_setup[index].offset, value = aqm_setup[index].value;
        if (offset == AQM_OQ_VALUE_LOW) low = value;
        if (offset == AQM_OQ_CORE_WRITE(1) && value == AQM_RED_MIN) printf("min %u\n", low >> 16);
    }
    return sizeof AQM_RTL_HASH != 65;
}
