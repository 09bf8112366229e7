/* Packed patterns, and the one way in which they reach the elements. */
#include "rhs_internal.h"

#define MAX_RAMP_STEPS 64

uint16_t rhs_level(const uint8_t *pattern, uint32_t element)
{
    uint32_t first_bit = element * rhs.bits, window = 0;
    uint8_t wanted = (uint8_t)((first_bit & 7) + rhs.bits), have;
    pattern += first_bit / 8;
    for (have = 0; have < wanted; have = (uint8_t)(have + 8)) {
        window = window << 8 | *pattern++;
    }
    return (uint16_t)(window >> (have - wanted)) & (uint16_t)(0xFFFFu >> (16 - rhs.bits));
}

void rhs_set_level(uint8_t *pattern, uint32_t element, uint16_t level)
{
    uint32_t last_bit = (element + 1) * rhs.bits - 1;
    uint8_t *byte = pattern + last_bit / 8, mask = (uint8_t)(0x80 >> (last_bit & 7));
    for (uint8_t left = rhs.bits; left; left--, level >>= 1) {
        if (!mask) {
            mask = 1;
            byte--;
        }
        *byte = (uint8_t)(level & 1 ? *byte | mask : *byte & ~mask);
        mask = (uint8_t)(mask << 1);
    }
}

/* The reason why the pattern may not be latched, or 0. */
int16_t rhs_fault_in(const uint8_t *pattern)
{
    uint16_t top = 0;
    if (rhs.highest == 0xFFFFu >> (16 - rhs.bits)) {
        return 0;
    }
    for (uint32_t n = 0; n < rhs.elements; n++) {
        uint16_t level = rhs_level(pattern, n);
        top = level > top ? level : top;
    }
    return top >= rhs.config->levels ? E_RANGE : top > rhs.highest ? E_BIAS : 0;
}

static uint32_t latch_at(const uint8_t *pattern, uint32_t time_us)
{
    board_load(pattern);
    board_wait_until(time_us);
    board_latch();
    return board_micros();
}

/* Ramps to the pattern, or to the safe state if it is NULL, and returns the time of the last latch. */
uint32_t rhs_show(const uint8_t *pattern, uint32_t start_us)
{
    uint32_t fit = rhs.config->levels > 2 ? rhs.ramp_us / rhs.config->shortest_dwell_us : 1;
    uint8_t steps = (uint8_t)(fit < MAX_RAMP_STEPS ? fit : MAX_RAMP_STEPS);
    uint8_t padding = (uint8_t)(8 * rhs.pattern_bytes - rhs.elements * rhs.bits);

    for (uint8_t step = 1; step < steps; step++) {
        for (uint32_t n = 0; n < rhs.elements; n++) {
            int32_t from = rhs_level(rhs.latched, n), to = pattern ? rhs_level(pattern, n) : 0;
            rhs_set_level(rhs.ramping, n, (uint16_t)(from + (to - from) * step / steps));
        }
        latch_at(rhs.ramping, start_us + rhs.ramp_us * step / steps);
    }
    if (pattern) {
        memcpy(rhs.latched, pattern, (size_t)rhs.pattern_bytes);
        rhs.latched[rhs.pattern_bytes - 1] &= (uint8_t)(0xFF << padding);
    } else {
        memset(rhs.latched, 0, (size_t)rhs.pattern_bytes);
    }
    rhs.latches++;
    return latch_at(rhs.latched, start_us + rhs.ramp_us);
}
