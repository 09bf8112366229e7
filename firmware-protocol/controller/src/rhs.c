/* Start-up and the main loop. */
#include "rhs_internal.h"

rhs_state rhs;

void rhs_start(const rhs_config *config)
{
    memset(&rhs, 0, sizeof rhs);
    rhs.config = config;
    rhs.elements = config->rows * config->columns;
    while ((config->levels - 1) >> rhs.bits) {
        rhs.bits++;
    }
    rhs.pattern_bytes = RHS_PATTERN_BYTES(rhs.elements, rhs.bits);
    memset(config->memory, 0, (size_t)RHS_MEMORY_BYTES(rhs.elements, rhs.bits, config->list_capacity));
    rhs.latched = config->memory;
    rhs.staged = rhs.latched + rhs.pattern_bytes;
    rhs.ramping = rhs.staged + rhs.pattern_bytes;
    rhs.list = rhs.ramping + rhs.pattern_bytes;
    rhs.limit_uv = config->full_scale_uv;
    rhs.highest = (uint16_t)(config->levels - 1);
    rhs.events = 128; /* power on */
    rhs_reset_parser();
    rhs_preset();
    rhs.latches = 0;
}

uint32_t rhs_poll(void)
{
    rhs_take(board_read());
    rhs_watchdog_poll();
    return rhs_list_poll();
}
