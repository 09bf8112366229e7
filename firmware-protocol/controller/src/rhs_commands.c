/* What each command does. The parser has already checked the number of parameters and any block's CRC. */
#include "rhs_internal.h"

#define MICRO 6
#define LONGEST_WAIT_US UINT32_C(10000000)

static ROM char by_timer[] = "TIMer", by_trigger[] = "TRIGger";

static bool no_list(void) { return rhs_require(!rhs_list_running(), E_CONFLICT); }

static bool allowed(const uint8_t *pattern)
{
    int16_t fault = rhs_fault_in(pattern);
    return rhs_require(!fault, fault);
}

/* A setting in millionths that cannot change while a list runs. */
static void set_micro(uint32_t *setting, uint32_t most)
{
    uint32_t value;
    if (rhs_number(0, MICRO, 0, most, &value) && no_list()) {
        *setting = value;
    }
}

static void set_mask(uint8_t *mask, uint8_t usable)
{
    uint32_t value;
    if (rhs_number(0, 0, 0, 255, &value)) {
        *mask = (uint8_t)value & usable;
    }
}

/* The limits and the watchdog outlast *RST. */
void rhs_preset(void)
{
    rhs_go_safe();
    rhs.settling_us = rhs.config->settling_us;
    rhs.dwell_us = 10000;
    rhs.by_timer = true;
}

static void nothing(void) {}
static void reply_zero(void) { rhs_reply(0, 0); }
static void reply_one(void) { rhs_reply(1, 0); }
static void clear_status(void) { rhs.error_count = rhs.events = 0; }
static void note_complete(void) { rhs.events |= 1; }
static void set_event_mask(void) { set_mask(&rhs.event_mask, 255); }
static void get_event_mask(void) { rhs_reply(rhs.event_mask, 0); }
static void set_request_mask(void) { set_mask(&rhs.request_mask, 255 - 64); }
static void get_request_mask(void) { rhs_reply(rhs.request_mask, 0); }
static void get_error_count(void) { rhs_reply(rhs.error_count, 0); }
static void get_boots(void) { rhs_reply(rhs.config->boots, 0); }
static void get_watchdog(void) { rhs_reply(rhs.watchdog_ms, 3); }
static void set_settling(void) { set_micro(&rhs.settling_us, LONGEST_WAIT_US); }
static void get_settling(void) { rhs_reply(rhs.settling_us, MICRO); }
static void set_ramp(void) { set_micro(&rhs.ramp_us, LONGEST_WAIT_US); }
static void get_ramp(void) { rhs_reply(rhs.ramp_us, MICRO); }
static void set_dwell(void) { set_micro(&rhs.dwell_us, LONGEST_WAIT_US); }
static void get_dwell(void) { rhs_reply(rhs.dwell_us, MICRO); }
static void get_limit(void) { rhs_reply(rhs.limit_uv, MICRO); }

static void get_identity(void)
{
    rhs_begin_reply();
    for (const char *c = rhs.config->identity; *c; c++) {
        rhs_put((uint8_t)*c);
    }
}

static void get_events(void)
{
    rhs_reply(rhs.events, 0);
    rhs.events = 0;
}

static void get_capability(void)
{
    const rhs_config *config = rhs.config;
    rhs_reply(1, 0);
    rhs_put_field(config->rows, 0);
    rhs_put_field(config->columns, 0);
    rhs_put_field(config->levels, 0);
    rhs_put_field(config->list_capacity, 0);
    rhs_put_field(config->settling_us, MICRO);
    rhs_put_field(config->full_scale_uv, MICRO);
    rhs_put_field(config->shortest_dwell_us, MICRO);
    rhs_put_field(config->clock_ppm, 0);
}

static void expect_boots(void)
{
    uint32_t boots;
    if (rhs_number(0, 0, 0, UINT32_MAX, &boots)) {
        rhs_require(boots == rhs.config->boots, E_BOOT);
    }
}

static void check(void)
{
    rhs_begin_reply();
    rhs_put_signed(rhs.first_error);
    rhs_put_field(rhs.config->boots, 0);
    rhs_put_field(rhs.latches, 0);
    rhs_put_field(~rhs.received_crc, 0);
    rhs_put(',');
    rhs_put_number(~rhs.sent_crc, 0);
}

static void set_watchdog(void)
{
    uint32_t milliseconds;
    if (rhs_number(0, 3, 0, UINT32_C(1000000), &milliseconds)) {
        rhs.watchdog_ms = milliseconds;
    }
}

static void set_limit(void)
{
    set_micro(&rhs.limit_uv, rhs.config->full_scale_uv);
    rhs.highest = (uint16_t)((uint64_t)rhs.limit_uv * (rhs.config->levels - 1) / rhs.config->full_scale_uv);
    if (rhs_fault_in(rhs.latched)) {
        rhs_go_safe();
    }
}

static uint8_t *receive_pattern(uint32_t bytes) { return rhs_require(bytes == rhs.pattern_bytes, E_BLOCK) ? rhs.staged : NULL; }

static void apply_staged(void)
{
    if (allowed(rhs.staged)) {
        rhs_list_stop();
        board_wait_until(rhs_show(rhs.staged, board_micros()) + rhs.settling_us);
    }
}

static void get_pattern(void)
{
    uint32_t crc = ~rhs_crc(CRC_START, rhs.latched, rhs.pattern_bytes);
    uint8_t width = '0';
    for (uint32_t length = rhs.pattern_bytes + 4; length; length /= 10) {
        width++;
    }
    rhs_begin_reply();
    rhs_put('#');
    rhs_put(width);
    rhs_put_number(rhs.pattern_bytes + 4, 0);
    for (uint32_t i = 0; i < rhs.pattern_bytes; i++) {
        rhs_put(rhs.latched[i]);
    }
    for (int shift = 24; shift >= 0; shift -= 8) {
        rhs_put((uint8_t)(crc >> shift));
    }
}

static void fill(void)
{
    uint32_t level;
    if (rhs_number(0, 0, 0, rhs.config->levels - 1, &level)) {
        for (uint32_t n = 0; n < rhs.elements; n++) {
            rhs_set_level(rhs.staged, n, (uint16_t)level);
        }
        apply_staged();
    }
}

static void set_element(void)
{
    uint32_t element, level;
    if (rhs_number(0, 0, 0, rhs.elements - 1, &element) && rhs_number(1, 0, 0, rhs.config->levels - 1, &level)) {
        memcpy(rhs.staged, rhs.latched, (size_t)rhs.pattern_bytes);
        rhs_set_level(rhs.staged, element, (uint16_t)level);
        apply_staged();
    }
}

static void get_element(void)
{
    uint32_t element;
    if (rhs_number(0, 0, 0, rhs.elements - 1, &element)) {
        rhs_reply(rhs_level(rhs.latched, element), 0);
    }
}

/* A list goes straight into its place, since there is no room for a copy. LIST:RUN checks what is there. */
static uint8_t *receive_list(uint32_t bytes)
{
    uint32_t first, count = bytes / rhs.pattern_bytes;
    bool fits = rhs_number(0, 0, 0, INT32_MAX, &first)
        && rhs_require(count && bytes % rhs.pattern_bytes == 0 && first + count <= rhs.config->list_capacity, E_BLOCK)
        && rhs_require(!rhs_list_uses(first, count), E_CONFLICT);
    return fits ? rhs_slot(first) : NULL;
}

static void run_list(void)
{
    uint32_t first, count, crc, capacity = rhs.config->list_capacity;
    bool ready = rhs_require(capacity, E_RANGE)
        && rhs_number(0, 0, 0, capacity - 1, &first) && rhs_number(1, 0, 1, capacity - first, &count) && rhs_number(2, 0, 0, UINT32_MAX, &crc)
        && no_list() && rhs_require(!rhs.by_timer || rhs.dwell_us >= rhs.config->shortest_dwell_us, E_CONFLICT)
        && rhs_require(crc == ~rhs_crc(CRC_START, rhs_slot(first), count * rhs.pattern_bytes), E_LIST_CRC);
    for (uint32_t i = 0; ready && i < count; i++) {
        ready = allowed(rhs_slot(first + i));
    }
    if (ready) {
        rhs_list_start((uint16_t)first, (uint16_t)count);
    }
}

static void set_stepping(void)
{
    bool timer = rhs_matches(rhs.parameters[0], by_timer);
    if (no_list() && rhs_require(timer || rhs_matches(rhs.parameters[0], by_trigger), E_ILLEGAL)) {
        rhs.by_timer = timer;
    }
}

static void get_stepping(void)
{
    rhs_begin_reply();
    for (ROM char *c = rhs.by_timer ? by_timer : by_trigger; *c <= 'Z'; c++) {
        rhs_put((uint8_t)*c);
    }
}

static void get_list_status(void)
{
    rhs_reply(rhs_list_running(), 0);
    rhs_put_field(rhs.steps, 0);
    rhs_put_field(rhs.answers, 0);
    rhs_put_field(rhs.strays, 0);
}

static void trigger(void)
{
    if (rhs_require(rhs_list_running(), E_TRIGGER_IGNORED)) {
        rhs_list_edge(true);
    }
}

static ROM rhs_command commands[] = {
    {"SYSTem:BOOT", 1, 1, expect_boots, NULL},
    {"SYSTem:BOOT?", 0, 0, get_boots, NULL},
    {"SYSTem:CHECk?", 0, 1, check, NULL},
    {"SYSTem:CAPability?", 0, 0, get_capability, NULL},
    {"SYSTem:ERRor?", 0, 0, rhs_reply_error, NULL},
    {"SYSTem:ERRor:NEXT?", 0, 0, rhs_reply_error, NULL},
    {"SYSTem:ERRor:COUNt?", 0, 0, get_error_count, NULL},
    {"SYSTem:WATChdog", 1, 1, set_watchdog, NULL},
    {"SYSTem:WATChdog?", 0, 0, get_watchdog, NULL},
    {"PATTern", 0, 0, apply_staged, receive_pattern},
    {"PATTern?", 0, 0, get_pattern, NULL},
    {"PATTern:DATA", 0, 0, apply_staged, receive_pattern},
    {"PATTern:DATA?", 0, 0, get_pattern, NULL},
    {"PATTern:FILL", 1, 1, fill, NULL},
    {"PATTern:ELEMent", 2, 2, set_element, NULL},
    {"PATTern:ELEMent?", 1, 1, get_element, NULL},
    {"PATTern:SETTling", 1, 1, set_settling, NULL},
    {"PATTern:SETTling?", 0, 0, get_settling, NULL},
    {"BIAS:LIMit", 1, 1, set_limit, NULL},
    {"BIAS:LIMit?", 0, 0, get_limit, NULL},
    {"BIAS:RAMP", 1, 1, set_ramp, NULL},
    {"BIAS:RAMP?", 0, 0, get_ramp, NULL},
    {"LIST:DATA", 1, 1, nothing, receive_list},
    {"LIST:STEP", 1, 1, set_stepping, NULL},
    {"LIST:STEP?", 0, 0, get_stepping, NULL},
    {"LIST:DWELl", 1, 1, set_dwell, NULL},
    {"LIST:DWELl?", 0, 0, get_dwell, NULL},
    {"LIST:RUN", 3, 3, run_list, NULL},
    {"LIST:STATus?", 0, 0, get_list_status, NULL},
    {"LIST:ABORt", 0, 0, rhs_list_stop, NULL},
    {"*IDN?", 0, 0, get_identity, NULL},
    {"*RST", 0, 0, rhs_preset, NULL},
    {"*CLS", 0, 0, clear_status, NULL},
    {"*ESE", 1, 1, set_event_mask, NULL},
    {"*ESE?", 0, 0, get_event_mask, NULL},
    {"*ESR?", 0, 0, get_events, NULL},
    {"*OPC", 0, 0, note_complete, NULL},
    {"*OPC?", 0, 0, reply_one, NULL},
    {"*SRE", 1, 1, set_request_mask, NULL},
    {"*SRE?", 0, 0, get_request_mask, NULL},
    {"*STB?", 0, 0, rhs_reply_status, NULL},
    {"*TRG", 0, 0, trigger, NULL},
    {"*TST?", 0, 0, reply_zero, NULL},
    {"*WAI", 0, 0, nothing, NULL},
};

bool rhs_find(const char *header, rhs_command *command)
{
    for (uint8_t i = 0; i < COUNT_OF(commands); i++) {
        if (rhs_matches(header, commands[i].header)) {
            *command = commands[i];
            return true;
        }
    }
    return false;
}

/* After an error only the query that reports it is carried out. */
bool rhs_skips(const rhs_command *command) { return rhs.first_error && command->run != check; }
