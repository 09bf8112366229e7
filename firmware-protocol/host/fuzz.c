/* Feeds the firmware seeded, mutated messages on boards of random shapes. Built with the address and undefined-behaviour sanitizers.
 * Beyond memory faults it fails if a level above the bias limit is ever latched, or if the firmware stops answering. */
#include <stdio.h>
#include <stdlib.h>

#include "../controller/src/rhs_internal.h"

static uint64_t seed;
static uint32_t now_us, now_ms;
static uint8_t message[4096];
static size_t length, position;
static char last_line[64];
static size_t line_length;
static unsigned long latches, pulses;
static uint16_t ceiling;

static uint32_t below(uint32_t bound)
{
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(seed >> 33) % bound;
}

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "%s\n", what);
        abort();
    }
}

int board_read(void) { return position < length ? message[position++] : -1; }
uint32_t board_micros(void) { return now_us += below(8); }
uint32_t board_millis(void) { return now_ms; }
void board_wait_until(uint32_t time_us) { now_us = (int32_t)(time_us - now_us) > 0 ? time_us : now_us; }
void board_latch(void) { latches++; }
void board_pulse(void) { pulses++; }
uint8_t board_edges(void) { return below(10) ? 0 : (uint8_t)below(3); }

void board_write(uint8_t byte)
{
    last_line[line_length] = (char)byte;
    line_length = (line_length + 1) % (sizeof last_line - 1);
}

/* A ramp down from under an older, higher limit may pass above the new one, but only downwards. */
void board_load(const uint8_t *pattern)
{
    for (uint32_t n = 0; n < rhs.elements; n++) {
        require(rhs_level(pattern, n) <= (pattern == rhs.latched ? rhs.highest : ceiling), "a level above the limit was latched");
    }
}

static void add(const void *bytes, size_t count)
{
    count = count < sizeof message - length ? count : sizeof message - length;
    memcpy(message + length, bytes, count);
    length += count;
}

static void add_text(const char *text) { add(text, strlen(text)); }

static void add_number(uint32_t value, const char *format)
{
    char text[32];
    snprintf(text, sizeof text, format, (unsigned long)value, (unsigned long)below(12));
    add_text(text);
}

static void add_block(uint32_t patterns)
{
    uint8_t payload[1024];
    uint32_t bytes = patterns * rhs.pattern_bytes, mask = below(2) ? 255 : below(256);
    for (uint32_t i = 0; i < bytes; i++) {
        payload[i] = (uint8_t)(below(256) & mask);
    }
    uint32_t crc = ~rhs_crc(CRC_START, payload, bytes);
    for (int shift = 24; shift >= 0; shift -= 8) {
        payload[bytes++] = (uint8_t)(crc >> shift);
    }
    add_number(bytes, "#4%04lu");
    add(payload, bytes);
}

static void add_command(void)
{
    static const char *const plain[] = {
        "*IDN?", "*RST", "*CLS", "*TRG", "*STB?", "*ESR?", "*OPC", ":SYST:ERR?", ":SYSTem:CAPability?", ":SYST:CHEC? 1", ":PATT?", ":LIST:STAT?",
        ":LIST:ABOR", ":LIST:STEP TRIG", ":LIST:STEP TIM", "STEP?", "DWEL?", "LIM?", ":PATT #9999999999", ":PATT #0", ":PATT 'a;b'", "ERR:COUN?",
    };
    static const char *const numeric[] = {
        "*ESE ", "*SRE ", ":PATT:FILL ", ":PATT:ELEM 1,", ":PATT:ELEM? ", ":PATT:SETT ", ":BIAS:LIM ", ":BIAS:RAMP ", ":LIST:DWEL ", ":SYST:WATC ", ":SYST:BOOT ",
    };
    static const char *const formats[] = {"%lu", "%lu.%lu", "%lue-%lu", "%luE+%lu", "-%lu", ".%06lu", "%lu99999999999999999%lu", "%lue%lu99999"};
    uint32_t first = below(5), count = 1 + below(4);
    switch (below(8)) {
    case 0:
        add_text(":PATT ");
        add_block(1);
        break;
    case 1:
        add_number(first, ":LIST:DATA %lu,");
        add_block(count);
        break;
    case 2:
        add_number(first, ":LIST:RUN %lu,");
        add_number(count, "%lu,");
        add_number(first + count <= rhs.config->list_capacity ? ~rhs_crc(CRC_START, rhs_slot(first), count * rhs.pattern_bytes) : 0, "%lu");
        break;
    case 3:
    case 4:
        add_text(numeric[below(COUNT_OF(numeric))]);
        add_number(below(1u << below(20)), formats[below(COUNT_OF(formats))]);
        break;
    default:
        add_text(plain[below(COUNT_OF(plain))]);
    }
}

static void mutate(void)
{
    size_t at = below((uint32_t)length), span = 1 + below((uint32_t)(length - at));
    uint8_t copy[sizeof message];
    switch (below(5)) {
    case 0:
        message[at] = (uint8_t)below(256);
        break;
    case 1:
        message[at] = (uint8_t)" ,;:#?*\n\r0"[below(10)];
        break;
    case 2:
        memmove(message + at, message + at + 1, --length - at);
        break;
    case 3:
        memset(message + at, message[at], span);
        break;
    default:
        memcpy(copy, message + at, span);
        length = 1 + below((uint32_t)length);
        add(copy, span);
    }
}

static void deliver(void)
{
    for (position = 0; position < length;) {
        ceiling = rhs.highest;
        rhs_poll();
    }
    for (ceiling = rhs.highest; below(6); now_us += below(20000)) {
        rhs_poll();
    }
    length = position = 0;
}

/* A silence and an LF must bring it back from anything. */
static void require_an_answer(void)
{
    now_ms += 300;
    rhs_poll();
    add_text("\n");
    deliver();
    line_length = 0;
    add_text("*OPC?\n");
    deliver();
    require(line_length == 2 && !memcmp(last_line, "1\n", 2), "the firmware did not recover");
}

int main(int count, char **arguments)
{
    unsigned long boards = count > 1 ? strtoul(arguments[1], NULL, 10) : 2000, messages = 0;
    seed = count > 2 ? strtoul(arguments[2], NULL, 10) : 1;
    while (boards--) {
        uint32_t bits = 1 + below(16);
        rhs_config config = {"A,B,C,D", 1 + below(4), 1 + below(9), (1u << bits) - below(1u << (bits - 1)), (uint16_t)below(9), 10, 10000000, 100, 50, 1, NULL};
        /* Exactly as large as promised, so that one byte too far is caught. */
        config.memory = malloc(RHS_MEMORY_BYTES(config.rows * config.columns, bits, config.list_capacity));
        now_us = UINT32_MAX - below(1000000);
        rhs_start(&config);
        for (int i = 0; i < 100; i++, messages++) {
            for (uint32_t commands = 1 + below(4); commands--; add_text(commands ? ";" : "\n")) {
                add_command();
            }
            while (length > 1 && !below(3)) {
                mutate();
            }
            deliver();
            if (!below(4)) {
                require_an_answer();
            }
        }
        free(config.memory);
    }
    printf("%lu messages, %lu latches, %lu pulses\n", messages, latches, pulses);
    return 0;
}
