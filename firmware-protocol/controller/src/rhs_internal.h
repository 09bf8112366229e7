/* What the firmware's own files share. */
#ifndef RHS_INTERNAL_H
#define RHS_INTERNAL_H

#include <stddef.h>
#include <string.h>

#include "rhs.h"

/* An AVR would otherwise copy every table into its two kilobytes of RAM. */
#if defined(__FLASH) && !defined(__STRICT_ANSI__)
#define ROM const __flash
#else
#define ROM const
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CRC_START UINT32_MAX
#define MAX_PARAMETERS 3

enum {
    E_SYNTAX = -102,
    E_DATA_TYPE = -104,
    E_TOO_MANY = -108,
    E_MISSING = -109,
    E_HEADER = -113,
    E_BLOCK = -161,
    E_TRIGGER_IGNORED = -211,
    E_CONFLICT = -221,
    E_RANGE = -222,
    E_ILLEGAL = -224,
    E_OVERFLOW = -350,
    E_OVERRUN = -363,
    E_BLOCK_CRC = 101,
    E_BOOT = 102,
    E_BIAS = 103,
    E_WATCHDOG = 104,
    E_LIST_CRC = 105
};

typedef struct {
    char header[20];
    uint8_t least, most; /* text parameters */
    void (*run)(void);
    uint8_t *(*receive)(uint32_t bytes); /* if a block comes last: where it goes, or NULL after a failure */
} rhs_command;

typedef struct {
    const rhs_config *config;
    uint32_t elements, pattern_bytes;
    uint8_t bits;
    uint8_t *latched, *staged, *ramping, *list;
    uint32_t latches;

    uint32_t settling_us, ramp_us, dwell_us, limit_uv;
    uint16_t highest;
    bool by_timer;
    uint32_t watchdog_ms, fed_ms;
    bool tripped;

    uint16_t steps, answers, strays;

    int16_t errors[8];
    uint8_t error_count, events, event_mask, request_mask;

    /* The message under way. */
    const char *parameters[MAX_PARAMETERS];
    int16_t first_error;
    bool abandoned, replying;
    uint32_t received_crc, sent_crc;
} rhs_state;

extern rhs_state rhs;

/* Each file calls only those that stand above it here. */

/* rhs_crc.c */
uint32_t rhs_crc(uint32_t crc, const uint8_t *bytes, uint32_t count);

/* rhs_reply.c */
void rhs_put(uint8_t byte);
void rhs_put_text(ROM char *text);
void rhs_put_number(uint32_t value, uint8_t decimals);
void rhs_put_signed(int16_t value);
void rhs_put_field(uint32_t value, uint8_t decimals);
void rhs_begin_reply(void);
void rhs_reply(uint32_t value, uint8_t decimals);

/* rhs_status.c */
void rhs_report(int16_t code);
bool rhs_require(bool condition, int16_t code);
void rhs_reply_error(void);
void rhs_reply_status(void);

/* rhs_text.c */
bool rhs_matches(const char *word, ROM char *pattern);
bool rhs_number(uint8_t parameter, uint8_t decimals, uint32_t least, uint32_t most, uint32_t *value);

/* rhs_surface.c */
void rhs_set_level(uint8_t *pattern, uint32_t element, uint16_t level);
int16_t rhs_fault_in(const uint8_t *pattern);
uint32_t rhs_show(const uint8_t *pattern, uint32_t start_us);

/* rhs_list.c */
uint8_t *rhs_slot(uint32_t index);
void rhs_list_start(uint16_t first, uint16_t count);
void rhs_list_stop(void);
bool rhs_list_uses(uint32_t first, uint32_t count);
void rhs_list_edge(bool by_command);
uint32_t rhs_list_poll(void);

/* rhs_watchdog.c */
void rhs_go_safe(void);
void rhs_feed(void);
void rhs_watchdog_poll(void);

/* rhs_commands.c */
bool rhs_find(const char *header, rhs_command *command);
bool rhs_skips(const rhs_command *command);
void rhs_preset(void);

/* rhs_parser.c */
void rhs_reset_parser(void);
void rhs_take(int byte);

#endif
