/* The firmware as a program for Linux or macOS. Its microseconds are simulated, so settling and lists take no real time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../controller/src/rhs.h"
#include "harness.h"

static uint64_t now_us;
static uint8_t *loaded;
static size_t pattern_bytes;
static bool in_list;

int board_read(void) { return harness_read(); }
void board_write(uint8_t byte) { harness_write(byte); }
uint32_t board_micros(void) { return (uint32_t)now_us; }
uint32_t board_millis(void) { return (uint32_t)(harness_real_micros() / 1000); }
void board_load(const uint8_t *pattern) { memcpy(loaded, pattern, pattern_bytes); }
void board_pulse(void) { harness_event('T', now_us, NULL, 0); }

void board_wait_until(uint32_t time_us)
{
    int32_t left = (int32_t)(time_us - board_micros());
    now_us += left > 0 ? (uint64_t)left : 0;
}

static void follow_list(void)
{
    if (in_list != rhs_list_running()) {
        in_list = !in_list;
        harness_event(in_list ? 'B' : 'E', now_us, NULL, 0);
    }
}

void board_latch(void)
{
    follow_list();
    harness_event('L', now_us, loaded, pattern_bytes);
}

uint8_t board_edges(void)
{
    uint8_t count = 0;
    for (; harness_next_edge() <= now_us; harness_drop_edge()) {
        count++;
    }
    return count;
}

static uint32_t argument(const char *text, const char *name, unsigned long least, unsigned long most)
{
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    if (*end || end == text || value < least || value > most) {
        fprintf(stderr, "%s is \"%s\"; it must be from %lu to %lu.\n", name, text, least, most);
        exit(2);
    }
    return (uint32_t)value;
}

int main(int count, char **arguments)
{
    static rhs_config config = {"HilTestbed,Native controller,1,1.0", 0, 0, 0, 0, 0, 0, 2, 1, 1, NULL};
    bool side_channel = count == 8 && !strcmp(arguments[7], "--side-channel");
    unsigned bits = 0;
    if (count != 7 && !side_channel) {
        fputs("usage: controller ROWS COLUMNS LEVELS LIST_CAPACITY SETTLING_US FULL_SCALE_UV [--side-channel]\n", stderr);
        return 2;
    }
    config.rows = argument(arguments[1], "ROWS", 1, 65536);
    config.columns = argument(arguments[2], "COLUMNS", 1, 65536 / config.rows);
    config.levels = argument(arguments[3], "LEVELS", 2, 65536);
    while ((config.levels - 1) >> bits) {
        bits++;
    }
    pattern_bytes = RHS_PATTERN_BYTES(config.rows * config.columns, bits);
    config.list_capacity = (uint16_t)argument(arguments[4], "LIST_CAPACITY", 0, pattern_bytes > 4096 ? (1UL << 28) / pattern_bytes : 65535);
    config.settling_us = argument(arguments[5], "SETTLING_US", 0, 10000000);
    config.full_scale_uv = argument(arguments[6], "FULL_SCALE_UV", 1, 4000000000UL);
    config.memory = malloc(RHS_MEMORY_BYTES(config.rows * config.columns, bits, config.list_capacity));
    loaded = malloc(pattern_bytes);
    if (!config.memory || !loaded) {
        perror("malloc");
        return 1;
    }

    harness_open(side_channel);
    rhs_start(&config);
    for (;;) {
        uint32_t wait = rhs_poll();
        uint64_t next = wait == RHS_NEVER || harness_next_edge() < now_us + wait ? harness_next_edge() : now_us + wait;
        follow_list();
        now_us = next != NO_EDGE && next > now_us ? next : now_us;
        if (!harness_has_input()) {
            harness_wait(next == NO_EDGE ? 50 : 0);
        }
    }
}
