/* The surface controller's firmware: C99, no heap. A port fills in rhs_config, supplies the board_ functions,
 * calls rhs_start once, and then calls rhs_poll for ever. The protocol is in ../../README.md. */
#ifndef RHS_H
#define RHS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RHS_PATTERN_BYTES(elements, bits) (((uint32_t)(elements) * (bits) + 7) / 8)

/* The list, and three patterns more: the latched one, the one arriving, and one step of a ramp. */
#define RHS_MEMORY_BYTES(elements, bits, list_capacity) (RHS_PATTERN_BYTES(elements, bits) * ((uint32_t)(list_capacity) + 3))

#define RHS_NEVER UINT32_MAX

typedef struct {
    const char *identity; /* maker,model,serial,firmware */
    uint32_t rows;
    uint32_t columns;
    uint32_t levels; /* 2 to 65536 */
    uint16_t list_capacity;
    uint32_t settling_us;
    uint32_t full_scale_uv;     /* the bias at the top level */
    uint32_t shortest_dwell_us; /* twice the time of board_load and of the slowest query together */
    uint32_t clock_ppm;         /* how far board_micros may be off */
    uint32_t boots;             /* must differ after every reset */
    uint8_t *memory;            /* RHS_MEMORY_BYTES */
} rhs_config;

/* Latches the safe state. The configuration must outlive the firmware. */
void rhs_start(const rhs_config *config);

/* Does what is due, and takes at most one byte. Returns the microseconds until a list next needs it, or RHS_NEVER. */
uint32_t rhs_poll(void);

bool rhs_list_running(void);

/* One element's level in a packed pattern. */
uint16_t rhs_level(const uint8_t *pattern, uint32_t element);

/* The next byte from the host, or -1. */
int board_read(void);
void board_write(uint8_t byte);

/* Both wrap round. Microseconds time the patterns; milliseconds time the watchdog and the gaps in a block. */
uint32_t board_micros(void);
uint32_t board_millis(void);

/* Returns at that value of board_micros, or at once if it has passed. */
void board_wait_until(uint32_t time_us);

/* Shifts a packed pattern out without changing the elements; board_latch then changes them all at once. */
void board_load(const uint8_t *pattern);
void board_latch(void);

/* One rising edge on the trigger output. */
void board_pulse(void);

/* The rising edges on the trigger input since the last call. */
uint8_t board_edges(void);

#ifdef __cplusplus
}
#endif

#endif
